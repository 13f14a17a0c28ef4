"""The tables of the SQL layouts, as SQLAlchemy declares them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import sqlalchemy as sa

#: The engine whose tables serve for one that has no layout.
DEFAULT_ENGINE = "postgresql"
#: Keys of `info`: one marks the package's tables, and one has the id of a column's item.
IS_DECLARED, ITEM_ID = "naaccr", "naaccrId"
LEVELS = ("patient", "tumor")
# In SQLite, only an `integer` key numbers itself.
KEY_TYPE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


class ItemColumn(NamedTuple):
    item_id: str
    name: str
    type: str
    sqlserver_type: str
    comment: str


class Part(NamedTuple):
    """One table of an engine. It takes the next `width` of the package's columns."""

    name: str
    level: str
    width: int
    #: Pairs of an index's name and its column.
    indexes: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Tables:
    """One engine's tables. Overflow tables, such as `tumor_2`, are in `metadata.tables`."""

    metadata: sa.MetaData
    patient: sa.Table
    tumor: sa.Table


class Layouts:
    """The tables of each engine. Engines that cut them alike share one `Tables`."""

    def __init__(self, columns: Sequence[ItemColumn], parts: Mapping[str, tuple[Part, ...]]):
        self.columns = {column.item_id: column for column in columns}
        self._parts = parts
        self.default = self._declare(parts[DEFAULT_ENGINE], _AnyEngine(self))
        self._made = {parts[DEFAULT_ENGINE]: self.default}

    def of(self, engine: str) -> Tables:
        parts = self._parts.get(engine, self._parts[DEFAULT_ENGINE])
        if parts not in self._made:
            self._made.setdefault(parts, self._declare(parts, sa.MetaData()))
        return self._made[parts]

    def own_tables(self, engine: str) -> list[sa.Table]:
        """The engine's tables, without any that the user has added to their metadata."""
        parts = self._parts.get(engine, self._parts[DEFAULT_ENGINE])
        return [self.of(engine).metadata.tables[part.name] for part in parts]

    def users_columns(self, engine: str) -> set[tuple[str, str]]:
        """The table and name of each column that the user has appended, and of the keys."""
        tables = (*self.own_tables(DEFAULT_ENGINE), *self.own_tables(engine))
        return {(t.name, c.name) for t in tables for c in t.c if ITEM_ID not in c.info}

    def _declare(self, parts: Sequence[Part], metadata: sa.MetaData) -> Tables:
        columns = iter(self.columns.values())
        main: dict[str, sa.Table] = {}
        for part in parts:
            items = map(_column, islice(columns, part.width))
            indexes = (sa.Index(name, column) for name, column in part.indexes)
            table = sa.Table(part.name, metadata, *_keys(part.level, main), *items, *indexes)
            table.info[IS_DECLARED] = True
            main.setdefault(part.level, table)
        return Tables(metadata, main["patient"], main["tumor"])


class _AnyEngine(sa.MetaData):
    """Creates and drops the tables as the engine's own layout cuts them."""

    def __init__(self, layouts: Layouts) -> None:
        super().__init__()
        self._layouts = layouts

    def create_all(self, bind: Any, tables: Any = None, *more: Any, **options: Any) -> None:
        super().create_all(bind, self._as_cut_by(bind, tables), *more, **options)

    def drop_all(self, bind: Any, tables: Any = None, *more: Any, **options: Any) -> None:
        super().drop_all(bind, self._as_cut_by(bind, tables), *more, **options)

    def _as_cut_by(self, bind: Any, tables: Sequence[sa.Table] | None) -> Sequence[sa.Table] | None:
        layouts, engine = self._layouts, bind.dialect.name
        if tables is not None or layouts.of(engine) is layouts.default:
            return tables
        # A copy, so that the user's own tables come in order after those that they refer to.
        copy, replaced = sa.MetaData(), layouts.own_tables(DEFAULT_ENGINE)
        added = (table for table in self.tables.values() if table not in replaced)
        return [table.to_metadata(copy) for table in (*layouts.own_tables(engine), *added)]


def _keys(level: str, main: Mapping[str, sa.Table]) -> Iterator[sa.Column[int]]:
    def refers_to(other: str) -> sa.ForeignKey:
        return sa.ForeignKey(f"{main[other].name}.{other}_key", ondelete="CASCADE")

    key = f"{level}_key"
    if level in main:
        yield sa.Column(key, KEY_TYPE, refers_to(level), primary_key=True, autoincrement=False)
        return
    yield sa.Column(key, KEY_TYPE, sa.Identity(), primary_key=True)
    if level == "tumor":
        yield sa.Column("patient_key", KEY_TYPE, refers_to("patient"), nullable=False)


def _column(own: ItemColumn) -> sa.Column[str]:
    kind = _text_type(own.type, own.sqlserver_type)
    return sa.Column(own.name, kind, comment=own.comment, info={ITEM_ID: own.item_id})


@cache
def _text_type(usual: str, of_sqlserver: str) -> sa.String:
    length = _length_in(usual)
    kind = sa.String(length) if length else sa.Text()
    return kind.with_variant(sa.NVARCHAR(_length_in(of_sqlserver)), "mssql")


def _length_in(sql_type: str) -> int | None:
    digits = sql_type.partition("(")[2].rstrip(")")
    return int(digits) if digits.isdigit() else None
