"""Our tables in a SQLite database that is being written."""

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing

from naaccr_codegen.engine.quoting import sql_name
from naaccr_codegen.engine.tables.sqlite import Inserter, column_types
from naaccr_codegen.naaccr.data.common.database import tables_of
from naaccr_codegen.naaccr.targets import sql
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION, TUMOR
from naaccr_codegen.runtime.naaccr.model import Model

# No naaccrId starts with a space, so no value can take the place of a key.
_KEYS = {" patient_key": "patient_key", " tumor_key": "tumor_key"}


def refuse_other_version(
    database: sqlite3.Connection, prefix: str, models: Sequence[Model]
) -> None:
    """Raise unless the stored cases and the new ones are all of one version."""
    patients, tumors = (
        {
            name
            for table in tables_of(database, prefix, level)
            for name in column_types(database, table)
        }
        for level in ("patient", "tumor")
    )
    new = sorted({model.dictionaries.version for model in models})
    stored = set()
    # The first and the last, since asking every row would take as long as the database is.
    for order in ("ASC", "DESC") if RECORD_VERSION in patients else ():
        query = (
            f'SELECT "{RECORD_VERSION}" FROM {sql_name(prefix + "patient")} '
            f"WHERE \"{RECORD_VERSION}\" <> '' ORDER BY patient_key {order} LIMIT 1"
        )
        stored |= {str(version)[:20] for (version,) in database.execute(query)}
    misplaced = [
        item.id
        for item in models[0].items.values()
        if item.id in (patients - tumors if item.parent == TUMOR else tumors - patients)
    ]
    if len({*new, *stored}) > 1:
        has = f"it holds version {' and '.join(sorted(stored))}, and " if stored else ""
        cause = f"{has}the data is version {' and '.join(new)}"
    elif misplaced and patients and tumors:
        cause = f"it has {misplaced[0]} in another table than version {new[0]} does"
    else:
        return
    raise sqlite3.DataError(
        f"{cause}. Bring the data to one version with `migrate`, or the database with the "
        "upgrade script of `diff OLD NEW --format sqlite`"
    )


def create_missing(database: sqlite3.Connection, model: Model, tables: Sequence[sql.Table]) -> None:
    """Run the layout's statements for the tables that the database lacks."""
    # In the database itself, `executescript` would commit.
    with closing(sqlite3.connect(":memory:")) as scratch:
        scratch.executescript(sql.sqlite_ddl(model, tables))
        statements = scratch.execute("SELECT tbl_name, sql FROM sqlite_master").fetchall()
    existing = {table.name: column_types(database, table.name) for table in tables}
    for table in (table for table in tables if existing[table.name]):
        if lacking := set(table.keys) - existing[table.name].keys():
            raise sqlite3.DataError(
                f"its table {table.name} has no column {min(lacking)}, so cases cannot be added; "
                "--table-prefix gives ours other names"
            )
    for name, statement in statements:
        if not existing[name]:
            database.execute(statement)


class Level:
    """The table of patients or of tumors, and those that continue it."""

    def __init__(self, database: sqlite3.Connection, tables: Sequence[sql.Table]) -> None:
        self._database, self._key = database, tables[0].key
        # Earlier data may have needed more tables, or have put an item in another.
        self.tables = list(tables_of(database, tables[0].prefix, tables[0].level))
        present = [column_types(database, table) for table in self.tables]
        names: list[dict[str, str]] = [{} for _ in self.tables]
        for column in (column for table in tables for column in table.columns):
            at = next((at for at, own in enumerate(present) if column.name in own), -1)
            names[at][column.item.id] = column.name
        self._inserters = [
            Inserter(database, table, own, _KEYS)
            for table, own in zip(self.tables, names, strict=True)
        ]
        self._names = names
        self._table_of = {item_id: at for at, own in enumerate(names) for item_id in own}

    def last(self, key: str) -> int:
        """The highest value of a key in any of the tables; 0 if there is none."""
        keyed = [table for table in self.tables if key in column_types(self._database, table)]
        queries = (f"SELECT max({key}) FROM {table}" for table in keyed)
        return max(int(self._database.execute(query).fetchone()[0] or 0) for query in queries)

    def place_of(self, item_id: str) -> tuple[str, str] | None:
        """The table and the column of an item that is written."""
        at = self._table_of.get(item_id)
        return None if at is None else (self.tables[at], self._names[at][item_id])

    def insert(self, keys: Mapping[str, int], values: Mapping[str, str]) -> None:
        """`keys` has the row's own, and for a tumor its patient's."""
        rows = self._by_table(values)
        for row in rows:
            row[f" {self._key}"] = keys[self._key]
        rows[0].update((f" {name}", key) for name, key in keys.items())
        for inserter, row in zip(self._inserters, rows, strict=True):
            inserter.insert(row)

    def replace(self, key: int, values: Mapping[str, str]) -> list[str]:
        """Give a row these values, and clear its other items. Returns the ids that had a value.

        The row keeps its key, and the columns that the data's dictionaries do not know.
        """
        cleared = []
        each = zip(self.tables, self._names, self._inserters, self._by_table(values), strict=True)
        for table, names, inserter, row in each:
            columns = "".join(f", {table}.{sql_name(name)}" for name in names.values())
            query = f"SELECT 1{columns} FROM {table} WHERE {self._key} = ?"
            if (old := self._database.execute(query, [key]).fetchone()) is None:
                inserter.insert({**row, f" {self._key}": key})
                continue
            stored = {
                i: value for i, value in zip(names, old[1:], strict=True) if value is not None
            }
            cleared += (gone := [item_id for item_id in stored if item_id not in row])
            changed = {
                item_id: value for item_id, value in row.items() if stored.get(item_id) != value
            }
            inserter.update({**changed, **dict.fromkeys(gone)}, f" {self._key}", key)
        return cleared

    def _by_table(self, values: Mapping[str, str]) -> list[dict[str, str | int]]:
        if not self.tables[1:]:
            return [dict(values)]
        rows: list[dict[str, str | int]] = [{} for _ in self.tables]
        for item_id, value in values.items():
            rows[self._table_of.get(item_id, -1)][item_id] = value
        return rows
