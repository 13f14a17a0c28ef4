"""Writes SQLite databases. Every value is text, and an empty cell is NULL."""

import re
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.quoting import sql_name
from naaccr_codegen.engine.tables.database import open_database
from naaccr_codegen.engine.tables.model import Rows
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import quoted
from naaccr_codegen.runtime.common.tablewriter import unencodable

# The types in which SQLite keeps text as it is. In any other, 01 becomes 1.
_KEEPS_TEXT = re.compile(r"(?i)(?!.*INT).*(?:CHAR|CLOB|TEXT|BLOB).*|")


def column_types(database: sqlite3.Connection, table: str) -> dict[str, str]:
    """By column; empty if there is no such table."""
    return dict(database.execute("SELECT name, type FROM pragma_table_info(?)", [table]))


class Inserter:
    """Adds rows to a table, and a text column for each key that has none.

    `names` gives the column of a key that is not named after it. `numbers` are the keys of
    integer columns that exist.
    """

    def __init__(
        self,
        database: sqlite3.Connection,
        table: str,
        names: Mapping[str, str],
        numbers: Mapping[str, str] | None = None,
    ) -> None:
        self._database = database
        self._table = sql_name(table)
        self._columns = {key: sql_name(name) for key, name in (numbers or {}).items()}
        self._unclaimed = column_types(database, table)
        self._taken = {name.lower() for name in self._unclaimed}
        for name in (numbers or {}).values():
            self._unclaimed.pop(name, None)
        for key, name in names.items():
            self._claim(key, name)

    def insert(self, values: Mapping[str, str | int]) -> None:
        if not self._columns.keys() >= values.keys():
            self.add_columns(values)
        names = ",".join(map(self._columns.__getitem__, values))
        given = f"({names}) VALUES ({','.join('?' * len(values))})" if values else "DEFAULT VALUES"
        try:
            self._database.execute(f"INSERT INTO {self._table} {given}", list(values.values()))
        except UnicodeEncodeError:
            raise unencodable(list(values), list(map(str, values.values()))) from None

    def update(self, values: Mapping[str, str | int | None], key: str, number: int) -> None:
        """Change the row whose `key` is that number."""
        self.add_columns(values)
        changes = ", ".join(f"{self._columns[each]} = ?" for each in values)
        statement = f"UPDATE {self._table} SET {changes} WHERE {self._columns[key]} = ?"
        try:
            if values:
                self._database.execute(statement, [*values.values(), number])
        except UnicodeEncodeError:
            raise unencodable(list(values), list(map(str, values.values()))) from None

    def stored(self, keys: Sequence[str], key: str, number: int) -> dict[str, object] | None:
        """What the row whose `key` is that number has for `keys`. None if there is no such row."""
        self.add_columns(keys)
        columns = "".join(f", {self._table}.{self._columns[each]}" for each in keys)
        query = f"SELECT 1{columns} FROM {self._table} WHERE {self._columns[key]} = ?"
        if (row := self._database.execute(query, [number]).fetchone()) is None:
            return None
        return {each: value for each, value in zip(keys, row[1:], strict=True) if value is not None}

    def add_columns(self, keys: Iterable[str]) -> None:
        for key in keys:
            if key not in self._columns:
                self._claim(key, key.replace("\0", ""))

    def _claim(self, key: str, name: str) -> None:
        # SQLite's names ignore case, and ids do not.
        while name.lower() in self._taken and name not in self._unclaimed:
            name += "_"
        if name not in self._unclaimed:
            self._database.execute(f"ALTER TABLE {self._table} ADD {sql_name(name)} TEXT")
            self._taken.add(name.lower())
        elif not _KEEPS_TEXT.fullmatch(self._unclaimed.pop(name)):
            cause = f"the column {quoted(name)} of {self._table} is not text, so codes would change"
            raise sqlite3.DataError(cause)
        self._columns[key] = sql_name(name)


def write(target: Path, rows: Rows, options: DataOptions, report: Report) -> None:
    columns = rows.columns
    with open_database(target, options) as database:
        table, first = sql_name(rows.name), sql_name(columns[0])
        database.execute(f"CREATE TABLE IF NOT EXISTS {table} ({first} TEXT)")
        inserter = Inserter(database, rows.name, {})
        inserter.add_columns(columns)
        for row in rows.filled():
            inserter.insert(row)
        inserter.add_columns(columns)
