"""Our tables in a SQLite database that is being written."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import NamedTuple

from naaccr_codegen.engine.quoting import sql_name
from naaccr_codegen.engine.tables.sqlite import Inserter, column_types
from naaccr_codegen.naaccr.data.common.database import tables_of
from naaccr_codegen.naaccr.targets import sql
from naaccr_codegen.runtime.database.links import REFERRING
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


class Replaced(NamedTuple):
    """The ids of the values that a row got, lost, and did not take."""

    changed: list[str]
    cleared: list[str]
    refused: list[str]


class Level:
    """The table of patients or of tumors, and those that continue it."""

    def __init__(self, database: sqlite3.Connection, tables: Sequence[sql.Table]) -> None:
        self._database, self._key, self._prefix = database, tables[0].key, tables[0].prefix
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

    def last(self) -> int:
        """The highest key that a row has or refers to, as one may after a deletion; or 0."""
        places = [(table, self._key) for table in self.tables]
        places += self._database.execute(REFERRING, {"table": self.tables[0], "key": self._key})
        if self._key == "patient_key":
            places.append((f"{self._prefix}tumor", self._key))
        queries = (
            f"SELECT max({name}) FROM {table} WHERE typeof({name}) = 'integer'"
            for table, name in (map(sql_name, place) for place in places)
        )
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

    def held(self, key: int) -> Iterator[str]:
        """The ids of the items that a row has."""
        for names, inserter in zip(self._names, self._inserters, strict=True):
            yield from inserter.stored(list(names), f" {self._key}", key) or ()

    def count(self, patient_key: int) -> int:
        query = f"SELECT count(*) FROM {self.tables[0]} WHERE patient_key = ?"
        return int(self._database.execute(query, [patient_key]).fetchone()[0])

    def replace(self, key: int, values: Mapping[str, str]) -> Replaced:
        """Give a row these values, and clear its other items.

        The row keeps its key, and what it has in columns that the data's dictionaries do not know.
        """
        done, own_key = Replaced([], [], []), f" {self._key}"
        each = zip(self._names, self._inserters, self._by_table(values), strict=True)
        for names, inserter, row in each:
            others = [item_id for item_id in row if item_id not in names]
            if (stored := inserter.stored([*names, *others], own_key, key)) is None:
                inserter.insert({**row, own_key: key})
                done.changed.extend(row)
                continue
            changed = {i: value for i, value in row.items() if stored.get(i) != value}
            for item_id in others:
                if item_id in stored and changed.pop(item_id, ""):
                    done.refused.append(item_id)
            gone = [item_id for item_id in stored if item_id not in row]
            inserter.update({**changed, **dict.fromkeys(gone)}, own_key, key)
            done.changed.extend(changed)
            done.cleared.extend(gone)
        return done

    def _by_table(self, values: Mapping[str, str]) -> list[dict[str, str | int]]:
        if not self.tables[1:]:
            return [dict(values)]
        rows: list[dict[str, str | int]] = [{} for _ in self.tables]
        for item_id, value in values.items():
            rows[self._table_of.get(item_id, -1)][item_id] = value
        return rows
