"""Rows as records, with the findings that any reader gives."""

from collections.abc import Collection, Iterator, Sequence
from itertools import compress
from typing import Any

import sqlalchemy as sa

from ..common.findings import Finding
from ..common.limits import MEMO_ENTRIES, MEMO_VALUES_OF_AN_ITEM
from ..naaccr import rules
from ..naaccr.builder import Builder
from ..naaccr.items import Item
from ..naaccr.records import Notes, Record, assemble
from ..naaccr.values import typed
from .failures import Failure
from .selection import PAGE_ROWS
from .stored import KEY, Level, Place

_MAX_MEMO_CHARS = 100
#: The field of a value that the builder must look at.
_ASIDE = ""


def as_text(place: Place) -> sa.ColumnElement[Any]:
    return place.column if place.is_text else sa.cast(place.column, sa.Unicode())


def text_of(item: Item, value: object) -> str:
    if not isinstance(value, str):  # SQLite lets any column hold bytes.
        raise Failure(f"{item.id} must be text, but a row has {type(value).__name__}")
    return value


class Fetcher:
    """Gets a level's rows by their keys. A row has a cell for each of `places`."""

    def __init__(self, connection: sa.Connection, level: Level, places: Collection[Place]) -> None:
        self._connection = connection
        self.places: list[Place] = []
        self._queries: list[tuple[Any, int]] = []
        # An overflow table may lack a row. The first table comes last, and shows if it was deleted.
        for table in (*level.tables[1:], level.tables[0]):
            own = [place for place in places if place.column.table is table]
            # What is in an unknown column stays in the database.
            cells = [
                as_text(p) if p.item else sa.case((p.column.is_not(None), sa.literal_column("1")))
                for p in own
            ]
            chosen = table.c[KEY].in_(sa.bindparam("keys", expanding=True))
            self._queries.append((sa.select(*cells, table.c[KEY]).where(chosen), len(own)))
            self.places += own

    def rows(self, keys: Sequence[int]) -> Iterator[tuple[Any, ...]]:
        for start in range(0, len(keys), PAGE_ROWS):
            some = keys[start : start + PAGE_ROWS]
            rows: list[tuple[Any, ...]] = [()] * len(some)
            found = {}
            for query, width in self._queries:
                result = self._connection.execute(query, {"keys": some}).all()
                found, empty = {row[-1]: row[:-1] for row in result}, (None,) * width
                rows = [row + found.get(key, empty) for key, row in zip(some, rows, strict=True)]
            if len(found) < len(some):
                raise Failure("rows were deleted while they were read; read them in a snapshot")
            yield from rows


class Records(dict[tuple[Place, Any], tuple[str, str]]):
    """Builds one parent's records. It remembers valid values, since most codes repeat."""

    def __init__(self, builder: Builder, parent: str, places: Sequence[Place]) -> None:
        self._builder, self._parent, self._places = builder, parent, places
        self._class = builder.model.classes[parent]
        self._room = dict.fromkeys(places, MEMO_VALUES_OF_AN_ITEM)
        self._tests = {
            place: builder.model.quick_test(item)
            for place in places
            if (item := place.item)
            and item.field
            and not rules.place_findings(item, parent, builder.record_type)
        }
        self._aside: list[tuple[Item, str]] = []
        self._unknown: set[Place] = set()
        #: On the columns that are not read. The caller takes them.
        self.warnings: list[Finding] = []

    def of(self, row: Sequence[Any]) -> Record:
        cells = zip(compress(self._places, row), filter(None, row), strict=True)
        values = dict(map(self.__getitem__, cells))
        values.pop(_ASIDE, None)
        record = assemble(self._class, values, Notes())
        for item, value in self._aside:
            if found := self._builder.add(record, self._parent, item.id, value):
                record.findings.extend(found)
        self._aside.clear()
        return record

    def __missing__(self, key: tuple[Place, Any]) -> tuple[str, str]:
        place, value = key
        if (item := place.item) is None:
            self._warn_of(place)
            return _ASIDE, ""
        test = self._tests.get(place)
        if not (test and test(text_of(item, value))):
            self._aside.append((item, text_of(item, value)))
            return _ASIDE, ""
        cell = item.field, typed(item.data_type, value)
        if self._room[place] and len(value) < _MAX_MEMO_CHARS and len(self) < MEMO_ENTRIES:
            self._room[place] -= 1
            self[key] = cell
        return cell

    def _warn_of(self, place: Place) -> None:
        if place not in self._unknown:
            self._unknown.add(place)
            name = f"{place.column.table.name}.{place.column.name}"
            message = f"{name} is in none of the dictionaries, so its values are not read"
            self.warnings.append(
                Finding("unknown-item", "warning", place.column.name, None, message)
            )
