"""Reads the root and the patients of the rows that a condition chooses."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any

import sqlalchemy as sa

from ..common.errors import ReadError, warn
from ..common.findings import Finding
from ..naaccr import header
from ..naaccr.builder import Builder, ReadOptions
from ..naaccr.cases import with_cases
from ..naaccr.items import PATIENT, RECORD_VERSION, ROOT, TUMOR
from ..naaccr.model import Model
from ..naaccr.reader import Events
from ..naaccr.records import Record, add_tumor
from .failures import Failure, without_values
from .records import Fetcher, Records, as_text, text_of
from .selection import Condition, Selection
from .stored import Finder, Level, Place, other_version

_SOURCE = "database"
_RECORD_TYPE = "recordType"
#: Far more than the ways in which rows can spell one root.
_MOST_ROOTS = 200


def events(
    model: Model,
    finder: Finder,
    connection: sa.Connection,
    where: Condition | None,
    skipped: Collection[tuple[str, str]],
) -> Events:
    """`skipped` has the table and name of each column that is the user's own."""
    # A database holds many files, so an id that recurs is no fault.
    options = ReadOptions(group=True)
    own = _events(Builder(model, _SOURCE, options), finder, connection, where, skipped)
    with closing(with_cases(model, own, options, _SOURCE)) as named:
        following, error = partial(next, named, None), partial(ReadError, _SOURCE, None)
        while (event := without_values(following, error)) is not None:
            if isinstance(event, Finding):
                warn(event)
            yield event


def _events(
    builder: Builder,
    finder: Finder,
    connection: sa.Connection,
    where: Condition | None,
    skipped: Collection[tuple[str, str]],
) -> Events:
    def places(level: Level) -> list[Place]:
        homes = set(level.homes.values())
        return [
            place
            for place in level.places
            if place in homes or (place.column.table.name, place.column.name) not in skipped
        ]

    stored = finder.find(connection)
    selection = Selection(connection, stored, where)
    of_root = [p for p in stored.patients.places if p.item and p.item.parent == ROOT]
    roots = _Roots(builder.model, of_root)
    yield roots.only(builder, selection.distinct([*map(as_text, of_root)], _MOST_ROOTS))
    patient_rows, tumor_rows = (Fetcher(connection, level, places(level)) for level in stored)
    root_cells = [patient_rows.places.index(place) for place in of_root]
    patients = Records(builder, PATIENT, patient_rows.places)
    tumors = Records(builder, TUMOR, tumor_rows.places)
    for page in selection.pages():
        # Both are fetched at once, so that the caller's changes cannot come between them.
        of_patients = list(patient_rows.rows(list(page)))
        of_tumors = iter(list(tumor_rows.rows([key for own in page.values() for key in own])))
        for row, tumor_keys in zip(map(list, of_patients), page.values(), strict=True):
            roots.check(tuple([row[at] for at in root_cells]))
            for at in root_cells:
                row[at] = None
            patient = patients.of(row)
            for tumor_row in islice(of_tumors, len(tumor_keys)):
                add_tumor(patient, tumors.of(tumor_row))
            yield from _taken(patients.warnings)
            yield from _taken(tumors.warnings)
            yield patient


def _taken(findings: list[Finding]) -> Iterator[Finding]:
    while findings:
        yield findings.pop(0)


class _Roots:
    """Holds all rows to one root."""

    def __init__(self, model: Model, places: Sequence[Place]) -> None:
        self._model = model
        self._items = [place.item for place in places if place.item]
        self._seen: set[tuple[Any, ...]] = set()
        self._first: dict[str, str] | None = None

    def only(self, builder: Builder, rows: Sequence[Sequence[Any]]) -> Record:
        """The root of these rows, which are all that differ in their root."""
        given = [self._values(row) for row in rows]
        self._refuse_several(given)
        values = {item_id: value for own in given for item_id, value in own.items()}
        if len({own.get(_RECORD_TYPE) for own in given}) != 1:
            values[_RECORD_TYPE] = "A"  # Also without any rows: a file needs a record type.
        root = self._model.root()
        # The record type comes first, since the other items are checked against it.
        for item_id in sorted(values, key=lambda item_id: item_id != _RECORD_TYPE):
            root.findings.extend(builder.add(root, ROOT, item_id, values[item_id]))
        root.findings.extend(header.header_findings(self._model, root))
        return root

    def check(self, row: tuple[Any, ...]) -> None:
        """The database's DISTINCT may ignore case, and a row may have changed since."""
        if row not in self._seen:
            self._refuse_several([self._values(row)])
            self._seen.add(row)

    def _values(self, row: Sequence[Any]) -> dict[str, str]:
        pairs = zip(self._items, row, strict=False)
        values = {item.id: text_of(item, value) for item, value in pairs if value}
        version = self._model.dictionaries.version
        if values.get(RECORD_VERSION, version) != version:
            raise other_version(self._model)
        return values

    def _refuse_several(self, given: Sequence[dict[str, str]]) -> None:
        differing: set[str] = set()
        for values in given:
            # A row that states no version is taken for this one. M has the items of A.
            own = {item_id: v for item_id, v in values.items() if item_id != RECORD_VERSION}
            if own.get(_RECORD_TYPE) == "M":
                own[_RECORD_TYPE] = "A"
            self._first = own if self._first is None else self._first
            differing.update(item_id for item_id, _ in own.items() ^ self._first.items())
        if differing:
            raise Failure(
                f"the rows have several roots, which differ in {', '.join(sorted(differing))}; "
                f"read one at a time, as with where=database.column({min(differing)!r}) == ..."
            )
