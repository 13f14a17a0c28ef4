"""The tables as a database has them, which need not be as the package declares them.

Engines cut wide tables at different columns, `convert` leaves columns out and adds others, and an
upgrade script keeps retired ones. So each item's column is looked up by its name.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.exc import NoSuchTableError

from ..naaccr.items import RECORD_VERSION, TUMOR, Item
from ..naaccr.model import Model
from .declared import KEY_TYPE, LEVELS, Layouts
from .failures import Failure

#: In `Table.c` and in rows to insert. An item's column goes by `slot_of`.
KEY, PATIENT_KEY = "__key", "__patient"


class _Reflected(NamedTuple):
    name: str
    #: Whether it gives text back as it was put in.
    is_text: bool
    length: int | None


#: The tables of one level, each with its name.
_Shape = tuple[tuple[str, tuple[_Reflected, ...]], ...]


@dataclass(frozen=True, eq=False)
class Place:
    """A column that is no key. `item` is None if the dictionaries have none of its name."""

    column: sa.Column[Any]
    item: Item | None
    is_text: bool
    length: int | None


@dataclass(frozen=True, eq=False)
class Level:
    """The table of patients or of tumors, and then those that continue it."""

    tables: list[sa.Table]
    places: list[Place]
    #: By naaccrId, the columns of the items that belong to this level.
    homes: dict[str, Place]

    @property
    def key(self) -> sa.Column[Any]:
        return self.tables[0].c[KEY]


class Stored(NamedTuple):
    patients: Level
    tumors: Level


def slot_of(item: Item) -> str:
    """A record's own name for the value if it has one, so that its fields serve as a row."""
    return item.field or f"__{item.number}"


def other_version(model: Model) -> Failure:
    return Failure(
        f"the tables have rows whose {RECORD_VERSION} is not {model.dictionaries.version}; use "
        "the package of their version, or run the script of `diff OLD NEW --format ENGINE`"
    )


class Finder:
    """Finds a package's tables. `full_names` has the columns that a full layout renames."""

    def __init__(self, model: Model, layouts: Layouts, full_names: Mapping[str, str]) -> None:
        self._model, self._layouts, self._full_names = model, layouts, full_names
        # SQLAlchemy compiles a statement anew for each Table object.
        self._level = lru_cache(16)(self._new_level)

    def find(self, connection: sa.Connection) -> Stored:
        default = self._layouts.default
        mains = zip(LEVELS, (default.patient, default.tumor), strict=True)
        return Stored(*(self._level(n, tuple(_shape(connection, n, main))) for n, main in mains))

    def _new_level(self, level: str, shape: _Shape) -> Level:
        items = self._items_by_column({c.name for _, columns in shape for c in columns})
        made, metadata = Level([], [], {}), sa.MetaData()
        for name, columns in shape:
            is_main = not made.tables
            key = sa.Column(
                f"{level}_key", KEY_TYPE, key=KEY, primary_key=True, autoincrement=is_main
            )
            made.tables.append(table := sa.Table(name, metadata, key))
            for at, (column_name, is_text, length) in enumerate(columns):
                if column_name == "patient_key" and level == "tumor" and is_main:
                    table.append_column(sa.Column(column_name, KEY_TYPE, key=PATIENT_KEY))
                elif column_name != key.name:
                    item = items.pop(column_name, None)
                    slot = slot_of(item) if item else f"__other_{at}"
                    column = sa.Column(column_name, sa.Unicode(), key=slot)
                    table.append_column(column)
                    made.places.append(place := Place(column, item, is_text, length))
                    if item and (item.parent == TUMOR) == (level == "tumor"):
                        made.homes[item.id] = place
        return made

    def _items_by_column(self, present: set[str]) -> dict[str, Item]:
        """A package with only some items may name a column otherwise than one with all."""
        found: dict[str, Item] = {}
        declared = self._layouts.columns
        for item in sorted(self._model.items.values(), key=lambda item: item.id not in declared):
            name = self._full_names.get(item.id, item.id)
            if name not in present and item.id in declared:
                name = declared[item.id].name
            found.setdefault(name, item)
        return found


def _shape(
    connection: sa.Connection, level: str, main: sa.Table
) -> Iterator[tuple[str, tuple[_Reflected, ...]]]:
    inspector, schema = sa.inspect(connection), connection.schema_for_object(main)
    for number in count(1):
        name = main.name if number == 1 else f"{main.name}_{number}"
        try:
            columns = inspector.get_columns(name, schema)
        except NoSuchTableError:
            columns = []
        keys = {f"{level}_key", "patient_key"} if number == 1 else {f"{level}_key"}
        if lacking := keys - {column["name"] for column in columns}:
            if number > 1:
                return
            if columns:
                raise Failure(f"the table {name} has no column {min(lacking)}")
            raise Failure(f"there is no table {name}; `metadata.create_all` makes the tables")
        yield name, tuple(_reflected(c["name"], c["type"], connection.dialect) for c in columns)


def _reflected(name: str, kind: object, dialect: sa.Dialect) -> _Reflected:
    if dialect.name == "sqlite":  # It pads nothing, and a column needs no type.
        return _Reflected(name, isinstance(kind, sa.String | sa.types.NullType), None)
    is_text = isinstance(kind, sa.String) and not isinstance(kind, sa.CHAR | sa.NCHAR)
    return _Reflected(name, is_text, getattr(kind, "length", None))
