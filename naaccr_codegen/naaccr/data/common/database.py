"""Finds our tables in a SQLite database, which may hold many others."""

import sqlite3
from collections.abc import Iterator
from itertools import count

from naaccr_codegen.engine.tables.sqlite import column_types


def prefixes_in(database: sqlite3.Connection) -> list[str]:
    """The prefix of each pair of a patient and a tumor table that have our keys."""
    # Views and virtual tables could run code, or never end.
    query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 ORDER BY name"
    names = [name for (name,) in database.execute(query)]
    prefixes = (name.removesuffix("patient") for name in names if name.endswith("patient"))
    return [
        prefix
        for prefix in prefixes
        if f"{prefix}tumor" in names
        and "patient_key" in column_types(database, f"{prefix}patient")
        and {"patient_key", "tumor_key"} <= column_types(database, f"{prefix}tumor").keys()
    ]


def tables_of(database: sqlite3.Connection, prefix: str, level: str) -> Iterator[str]:
    """The table of patients or of tumors, and then its overflow tables."""
    yield prefix + level
    query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND name = ?"
    for name in (f"{prefix}{level}_{number}" for number in count(2)):
        if not database.execute(query, [name]).fetchone():
            return
        if f"{level}_key" not in column_types(database, name):
            return
        yield name
