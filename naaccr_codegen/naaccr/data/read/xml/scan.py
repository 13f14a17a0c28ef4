"""Sorts a block into sure values, suspect values and doubtful patients, with numpy."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from naaccr_codegen.naaccr.data.common.buffers import Vector, integers
from naaccr_codegen.naaccr.data.common.projection import Projection
from naaccr_codegen.naaccr.data.common.store import Store
from naaccr_codegen.naaccr.data.read.xml.gaps import (
    IN_PATIENT,
    NONE,
    Cut,
    Cutter,
    Facts,
    line_feeds,
)
from naaccr_codegen.naaccr.data.read.xml.screen import Screen
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.builder import Builder
from naaccr_codegen.runtime.naaccr.cases import CASE_ITEMS
from naaccr_codegen.runtime.naaccr.plain import Doubt, unescaped
from naaccr_codegen.runtime.naaccr.values import VALUE_TYPES, typed

# Below every limit of the cursor, so that only what it would accept is taken.
_MAX_PATIENT_BYTES = 1_000_000
# Items times records. Real blocks have a hundredth of it.
_MAX_PLACES = 8_000_000

#: A line, and the findings on a value that stays in the store; or else, for the Builder to add,
#: an id, a value and a naaccrNum.
Suspect = tuple[int, Sequence[Finding], tuple[str, str, str | None] | None]
# Text that is not blank, is spelled as itself, and that no option would change.
_is_literal = re.compile(r"(?= *[^ ])[ -%'-;=?-~]+").fullmatch


class Scanned(NamedTuple):
    """A block as plain data. Records are counted in the order of the file, and lines from 0."""

    #: Each patient's record, and then the number of records.
    patients: list[int]
    #: By record.
    starts: list[int]
    fields: list[dict[str, str]]
    suspects: dict[int, list[Suspect]]
    store: Store | None
    lines: int
    #: By record: whether it is a tumor that the rule for site codes need not see.
    passed: list[bool]
    #: How many of those are too early or undated, by year.
    early: Counter[int | None]


class Stretch(NamedTuple):
    """Doubtful patients that follow each other, from `first` up to `end`."""

    first: int
    end: int
    line: int
    text: bytes


class Scanner:
    """Scans the blocks of one file and record type."""

    def __init__(self, builder: Builder, prefix: str, projection: Projection) -> None:
        # Once it has freed so large a piece, glibc keeps memory that is freed, and does not fetch
        # each block's arrays from the system anew.
        np.empty(30_000_000, np.uint8)
        self.builder, self.cutter = builder, Cutter(builder, prefix)
        self.items = list(builder.model.items.values())
        # One more, at NONE, is for unknown items.
        ids = [*builder.model.items, None]
        held, stored = {*CASE_ITEMS, *(projection.items or ())}, projection.columns or ()
        self.is_held = np.array([each in held for each in ids])
        self.is_stored = np.array([each in stored for each in ids])
        self.sites = None
        if projection.only_rule and projection.only_rule.can_be_screened:
            from naaccr_codegen.naaccr.data.read.xml.site_screen import SiteScreen

            self.sites = SiteScreen(projection.only_rule)

    def scan(self, chunks: list[bytes]) -> tuple[Scanned, list[Stretch]] | None:
        """None if the record reader must take the whole block, or would be as fast."""
        if (cut := self.cutter.cut(chunks)) is None:
            return None
        try:
            screen = Screen(cut.values, cut.table[len(Facts._fields) :], cut.which[:-1])
        except ValueError:
            return None
        return _Block(self, cut, screen).scanned()


class _Block:
    def __init__(self, scanner: Scanner, cut: Cut, screen: Screen) -> None:
        self._scanner, self._cut, self._screen = scanner, cut, screen
        self._which = which = cut.which[:-1]
        opens = cut.fact("opens").astype(np.int8).take(which)
        opens[0] = IN_PATIENT
        #: By record: its first value, its level and its patient.
        self._firsts = np.flatnonzero(opens != NONE)
        self._levels = opens[self._firsts]
        self._patient_of = np.cumsum(self._levels == IN_PATIENT) - 1
        self._patients = np.append(np.flatnonzero(self._levels == IN_PATIENT), len(self._firsts))
        self._is_doubtful = np.zeros(len(self._patients) - 1, bool)
        self._bounds = np.append(self._firsts, len(which))
        #: By value.
        self._record_of = np.repeat(np.arange(len(self._firsts)), np.diff(self._bounds))
        #: By gap: the line that it starts on.
        self._lines = np.append(0, np.cumsum(cut.fact("lines").take(which) + screen.lines))

    def scanned(self) -> tuple[Scanned, list[Stretch]] | None:
        cut, screen, scanner = self._cut, self._screen, self._scanner
        items, row_of_gap = np.unique(cut.fact("item"), return_inverse=True)
        if len(items) * len(self._firsts) > _MAX_PLACES:
            return None
        self._check_structure()
        rows = row_of_gap.take(self._which)
        screen.check_codes([scanner.items[at] for at in items.tolist()], rows)
        if screen.is_escaped.any():
            screen.is_sure &= ~(screen.is_escaped & scanner.is_held[items].take(rows))
        places = self._places(items, rows)
        unsure = np.flatnonzero(~screen.is_sure)
        if len(unsure) > max(len(rows) // 4, 100):
            return None
        suspects, removed = self._suspects(unsure)
        places[rows[removed], self._record_of[removed]] = 0
        store = None
        if scanner.is_stored.any():
            kept = scanner.is_stored[items]
            ids = [scanner.items[at].id for at in items[kept].tolist()]
            store = Store(screen.unescaped(), ids, places[kept])
        starts = cut.fact("lines_before_record")[self._which[self._firsts]]
        held = scanner.is_held[items]
        items, places = items[held], places[held]
        passed, early = self._passed(items, places, list(suspects))
        scanned = Scanned(
            self._patients.tolist(),
            (starts + self._lines[self._firsts]).tolist(),
            self._fields(items, places, np.flatnonzero(~passed)),
            suspects,
            store,
            int(self._lines[-1] + cut.fact("lines")[cut.which[-1]]),
            passed.tolist(),
            early,
        )
        return scanned, list(self._stretches())

    def _doubt(self, values: Vector) -> None:
        self._is_doubtful[self._patient_of[self._record_of[values]]] = True

    def _check_structure(self) -> None:
        cut, which, doubtful = self._cut, self._cut.which, self._is_doubtful
        if not (is_plain := cut.fact("is_plain").astype(bool)).all():
            self._doubt(~is_plain.take(self._which))
        doubtful[0] |= cut.fact("opens")[which[0]] != IN_PATIENT
        doubtful[-1] |= cut.fact("opens")[which[-1]] != IN_PATIENT
        # The gap after a record must close just that.
        is_unclosed = cut.fact("follows")[which[self._bounds[1:]]] != self._levels
        doubtful[self._patient_of[is_unclosed]] = True
        levels = cut.fact("level").astype(np.int8).take(self._which)
        self._doubt((levels != np.repeat(self._levels, np.diff(self._bounds))) & (levels != NONE))
        doubtful |= np.diff(cut.offsets[2 * self._bounds[self._patients]]) > _MAX_PATIENT_BYTES

    def _places(self, items: Vector, rows: Vector) -> Vector:
        """By item and record, the value's number from 1. A repeated item is a doubt."""
        places = np.zeros((len(items), len(self._firsts)), np.int32)
        keys = rows * len(self._firsts) + self._record_of
        numbers = np.arange(1, len(rows) + 1, dtype=np.int32)
        places.ravel()[keys] = numbers
        if np.count_nonzero(places) < len(rows):
            self._doubt((places.take(keys) != numbers) & (items.take(rows) != NONE))
        return places

    def _suspects(self, unsure: Vector) -> tuple[dict[int, list[Suspect]], list[int]]:
        """Those of each record, and the values that must leave the store."""
        unsure = unsure[~self._is_doubtful[self._patient_of[self._record_of[unsure]]]]
        suspects: dict[int, list[Suspect]] = {}
        removed, gaps, judge = [], self._cut.gaps, self._scanner.builder.value_findings
        texts = self._screen.texts.take(integers(unsure)).to_pylist()
        about = (each[unsure].tolist() for each in (self._record_of, self._which, self._lines))
        for at, text, record, which, line in zip(unsure.tolist(), texts, *about, strict=True):
            _, item_id, number, lines, item = gaps[which]
            if item and _is_literal(text):
                if found := judge(item, text):
                    suspects.setdefault(record, []).append((line + lines, found, None))
                continue
            try:
                added = item_id, unescaped(line_feeds(text)), number
                suspects.setdefault(record, []).append((line + lines, (), added))
                removed.append(at)
            except Doubt:
                self._is_doubtful[self._patient_of[record]] = True
        return suspects, removed

    def _passed(
        self, items: Vector, places: Vector, faulty: list[int]
    ) -> tuple[Vector, Counter[int | None]]:
        if not (sites := self._scanner.sites):
            return np.zeros(len(self._firsts), bool), Counter()
        is_faulty = self._is_doubtful[self._patient_of]
        is_faulty[faulty] = True
        patients = self._patients[self._patient_of]
        return sites.verdict(items, places, self._screen.texts, patients, is_faulty)

    def _fields(self, items: Vector, places: Vector, wanted: Vector) -> list[dict[str, str]]:
        fields: list[dict[str, str]] = [{} for _ in range(len(self._firsts))]
        rows, records = np.nonzero((places := places[:, wanted]) > 0)
        texts = self._screen.texts.take(integers(places[rows, records] - 1)).to_pylist()
        owners, start = [fields[at] for at in wanted[records].tolist()], 0
        ends = np.count_nonzero(places, axis=1).cumsum()
        for at, end in zip(items.tolist(), ends.tolist(), strict=True):
            item, own = self._scanner.items[at], texts[start:end]
            if item.data_type in VALUE_TYPES:
                own = [typed(item.data_type, text) for text in own]
            field = item.field
            for owner, text in zip(owners[start:end], own, strict=True):
                owner[field] = text
            start = end
        return fields

    def _stretches(self) -> Iterator[Stretch]:
        edges = np.flatnonzero(np.diff(self._is_doubtful, prepend=False, append=False))
        for first, end in edges.reshape(-1, 2).tolist():
            (start, line), (stop, _) = self._before(first), self._before(end)
            yield Stretch(first, end, line, self._cut.data[start:stop])

    def _before(self, patient: int) -> tuple[int, int]:
        """The offset and line at which the patient before this one ends."""
        cutter, data = self._scanner.cutter, self._cut.data
        if patient == len(self._is_doubtful):
            return len(data) - len(cutter.after), 0
        gap = self._bounds[self._patients[patient]]
        start = int(self._cut.offsets[2 * gap])
        end = data.index(cutter.patient_end, start) + len(cutter.patient_end)
        return end, int(self._lines[gap]) + line_feeds(data[start:end].decode()).count("\n")
