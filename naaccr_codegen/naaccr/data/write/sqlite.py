"""Fills the patient and tumor tables of layouts/sqlite.sql."""

import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing

from naaccr_codegen.engine.tables.database import open_database
from naaccr_codegen.engine.tables.sqlite import Inserter, column_types
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.naaccr.targets import sql
from naaccr_codegen.runtime.naaccr.guard import Guard
from naaccr_codegen.runtime.naaccr.items import PATIENT, RECORD_VERSION, ROOT, TUMOR
from naaccr_codegen.runtime.naaccr.records import Record, tumors_of

# No naaccrId starts with a space, so no value can take the place of a key.
_PATIENT_KEY, _TUMOR_KEY = " patient", " tumor"


def write(to: Destination, patients: Iterable[Record]) -> None:
    """A value that has no column, such as an unknown item, adds one to its record's table."""
    guard, columns = to.guard(), to.columns
    model = guard.model
    # Whatever the record type, so that an upgrade script finds the columns of the layout.
    items = model.columns(None) if columns is None else [model.items[i] for i in columns]
    tables = sql.tables(model, only=items)
    chosen = None if columns is None else set(columns)
    with guard.locating(), open_database(to.path, to.options) as database:
        _create_missing(database, sql.sqlite_ddl(model, tables))
        of_patients, of_tumors = (
            _Level(database, [t for t in tables if t.level == level], guard)
            for level in ("patient", "tumor")
        )
        patient_key = max(of_patients.last("patient_key"), of_tumors.last("patient_key"))
        tumor_key = of_tumors.last("tumor_key")
        of_root = _values(guard, guard.root, ROOT, chosen)
        if any(item.id == RECORD_VERSION for item in items):
            of_root.setdefault(RECORD_VERSION, model.dictionaries.version)
        for patient in patients:
            guard.next_patient(patient)
            patient_key += 1
            own = _values(guard, patient, PATIENT, chosen)
            for item_id in of_root.keys() & own.keys():
                # A row's own root value stands for that row, as it does in a table.
                item = model.items.get(item_id)
                if own[item_id] != of_root[item_id] and not (item and item.parent == ROOT):
                    guard.lost(
                        item_id, f"{item_id} is in the root and the patient; a row holds one"
                    )
            of_patients.insert(
                {_PATIENT_KEY: patient_key},
                {k: v for k, v in of_root.items() if k not in patient._notes.unset_root_items}
                | own,
            )
            for tumor in tumors_of(patient):
                tumor_key += 1
                keys = {_TUMOR_KEY: tumor_key, _PATIENT_KEY: patient_key}
                of_tumors.insert(keys, _values(guard, tumor, TUMOR, chosen))
        guard.finish_rows()


def _create_missing(database: sqlite3.Connection, script: str) -> None:
    """Run the statements of the tables that the database lacks. `executescript` would commit."""
    with closing(sqlite3.connect(":memory:")) as scratch:
        scratch.executescript(script)
        statements = scratch.execute("SELECT tbl_name, sql FROM sqlite_master").fetchall()
    existing = {table: column_types(database, table) for table, _ in statements}
    for table, statement in statements:
        keys = {f"{table.partition('_')[0]}_key", *(["patient_key"] if table == "tumor" else [])}
        if not existing[table]:
            database.execute(statement)
        elif lacking := keys - existing[table].keys():
            cause = f"its table {table} has no column {min(lacking)}, so cases cannot be added"
            raise sqlite3.DataError(cause)


def _values(guard: Guard, record: Record, parent: str, chosen: set[str] | None) -> dict[str, str]:
    guard.at(record)
    values = record.to_dict()
    if chosen is None:
        guard.lost_markup(record, parent)
    else:
        values = {item_id: value for item_id, value in values.items() if item_id in chosen}
    for item_id, value in record.repeated_items:
        if values.get(item_id, value) != value:
            guard.lost(item_id, f"{item_id} has several values; a column holds one")
    return values


class _Level:
    """The table of patients or of tumors, and those that continue it."""

    def __init__(self, database: sqlite3.Connection, tables: list[sql.Table], guard: Guard) -> None:
        self._database, self._guard = database, guard
        self._is_type_i = guard.root.record_type == "I"
        level = tables[0].level
        self._key = _TUMOR_KEY if level == "tumor" else _PATIENT_KEY
        self._tables = [table.name for table in tables]
        # Earlier data may have needed more tables, or have put an item in another.
        while f"{level}_key" in column_types(database, more := f"{level}_{len(self._tables) + 1}"):
            self._tables.append(more)
        present = [column_types(database, table) for table in self._tables]
        names: list[dict[str, str]] = [{} for _ in self._tables]
        for column in (column for table in tables for column in table.columns):
            at = next((at for at, own in enumerate(present) if column.name in own), -1)
            names[at][column.item.id] = column.name
        keys = {_PATIENT_KEY: "patient_key", _TUMOR_KEY: "tumor_key"}
        self._inserters = [
            Inserter(database, table, own, keys)
            for table, own in zip(self._tables, names, strict=True)
        ]
        self._table_of = {item_id: at for at, own in enumerate(names) for item_id in own}

    def last(self, key: str) -> int:
        """The highest value of a key in any of the tables; 0 if there is none."""
        keyed = [table for table in self._tables if key in column_types(self._database, table)]
        queries = (f"SELECT max({key}) FROM {table}" for table in keyed)
        return max(int(self._database.execute(query).fetchone()[0] or 0) for query in queries)

    def insert(self, keys: Mapping[str, int], values: dict[str, str]) -> None:
        rows: list[dict[str, str | int]] = [{self._key: keys[self._key]} for _ in self._inserters]
        rows[0].update(keys)
        for item_id, value in values.items():
            if self._is_type_i:
                self._guard.writing(item_id)
            rows[self._table_of.get(item_id, -1)][item_id] = value
        for inserter, row in zip(self._inserters, rows, strict=True):
            inserter.insert(row)
