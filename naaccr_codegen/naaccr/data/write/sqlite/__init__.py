"""Fills the patient and tumor tables of layouts/sqlite.sql."""

import sqlite3
from collections.abc import Iterable
from contextlib import nullcontext

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.tables.database import open_database
from naaccr_codegen.naaccr.data.common.database import prefixes_in
from naaccr_codegen.naaccr.data.common.key import DEFAULT_KEY, key_ids
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.naaccr.data.write.sqlite.keys import Stored, StoredKeys
from naaccr_codegen.naaccr.data.write.sqlite.levels import (
    Level,
    create_missing,
    refuse_other_version,
)
from naaccr_codegen.naaccr.data.write.sqlite.replacing import Replacer
from naaccr_codegen.naaccr.data.write.sqlite.rows import Rows
from naaccr_codegen.naaccr.targets import sql
from naaccr_codegen.runtime.common.findings import Finding, counted
from naaccr_codegen.runtime.naaccr.cases import on_case
from naaccr_codegen.runtime.naaccr.records import Record, line_of, tumors_of


def write(to: Destination, patients: Iterable[Record]) -> None:
    """A value that has no column, such as an unknown item, adds one to its record's table."""
    guard, model, options = to.guard(), to.model, to.options
    # Whatever the data's own record type, so that an upgrade script finds the layout's columns.
    items = (
        model.columns(options.record_type)
        if to.columns is None
        else [model.items[i] for i in to.columns]
    )
    ids = _key(to, {item.id for item in items})
    with guard.locating(), open_database(to.path, options) as database:
        prefix = options.table_prefix or _only_prefix(database)
        tables = sql.tables(model, only=items, prefix=prefix)
        if options.append:
            refuse_other_version(database, prefix, [model, *to.merged])
        create_missing(database, model, tables)
        levels = [
            Level(database, [t for t in tables if t.level == n]) for n in ("patient", "tumor")
        ]
        rows = Rows(guard, levels[0], levels[1], None if to.columns is None else set(to.columns))
        with StoredKeys(database, levels[0], levels[1], ids) if ids else nullcontext() as keys:
            if keys and options.replace:
                replacer = Replacer(to, rows, keys)
                replacer.write(patients)
                for text in replacer.notes():
                    options.note(text)
            else:
                _add(to, rows, keys, patients)
        guard.finish_rows()


def _key(to: Destination, written: set[str]) -> list[str]:
    """The ids of the key, if stored tumors are to be looked for."""
    options = to.options
    if not (options.replace or options.key):
        # A dictionary without these items must not stop what needs no key.
        return list(DEFAULT_KEY) if options.append and written >= set(DEFAULT_KEY) else []
    ids = key_ids(options.key, to.model, {})
    if lacking := [item_id for item_id in ids if item_id not in written]:
        raise CodegenError(f"the key has {', '.join(lacking)}, which the options leave out")
    return ids


def _only_prefix(database: sqlite3.Connection) -> str:
    """That of the database's own tables, so that a forgotten option makes no second pair."""
    found = prefixes_in(database)
    if found[1:] and "" not in found:
        raise sqlite3.DataError(f"give --table-prefix, as one of {', '.join(found)}")
    return found[0] if found and "" not in found else ""


def _add(to: Destination, rows: Rows, keys: StoredKeys | None, patients: Iterable[Record]) -> None:
    unsought = 0
    for patient in patients:
        own, tumors = rows.case(patient)
        patient_key = rows.add_patient(own)
        for tumor, values in zip(tumors_of(patient), tumors, strict=True):
            key = keys.key_in(own | values) if keys else ("",)
            stored = keys.find(key) if keys and all(key) else None
            tumor_key = rows.add_tumor(patient_key, values)
            if keys and stored is not None:
                keys.add(key, Stored(tumor_key, patient_key, None))
            unsought += stored is None
            if stored:
                message = (
                    f"tumor_key {stored[0].tumor_key} has this tumor's key, so it is now stored "
                    "again; --replace puts a tumor in the place of the stored one"
                )
                place = line_of(tumor), message, patient._notes.file
                finding = Finding("already-stored", "warning", None, *place)
                to.report(on_case(to.model, finding, patient, tumor))
    if unsought and rows.had_cases:
        named = ", ".join(keys.ids if keys else DEFAULT_KEY)
        to.options.note(
            f"did not look for {counted(unsought, 'tumor')} among the stored ones, for want of a "
            f"whole key ({named}); --key names another"
        )
