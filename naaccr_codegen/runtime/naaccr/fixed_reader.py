"""Reads fixed-width records: one line for each tumor, grouped as a table's rows are."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from operator import itemgetter
from typing import cast

from ..common.errors import ReadError
from ..common.findings import Finding, counted, error
from ..common.sources import Member, Source, open_members
from ..common.tables import (
    LINE_BREAK,
    check_line_break,
    filled_columns,
    has_line_break_symbol,
    text_lines,
    with_line_breaks,
)
from ..common.widths import looked_ahead
from .builder import Builder, ReadOptions
from .cases import with_cases
from .fixed_layout import Slot, record_length, slots
from .items import RECORD_TYPES, RECORD_VERSION, TUMOR, Item
from .model import Model
from .reader import Events
from .records import Record
from .unflatten import CheckedRow, Grouper

_A_VERSION = re.compile("[1-9][0-9]{1,2}")


def fixed_events(
    model: Model, source: Source, options: ReadOptions, line_break: str = LINE_BREAK
) -> Events:
    check_line_break(line_break)
    with closing(open_members(source)) as members:
        for member in members:
            events = member_events(model, member, options, line_break)
            yield from with_cases(model, events, options, member.name)


def member_events(
    model: Model,
    member: Member,
    options: ReadOptions,
    line_break: str,
    is_sure: bool = False,
    made_missing: Counter[str] | None = None,
) -> Events:
    """With `is_sure`, the user has said that this is fixed-width, whatever it looks like.

    `made_missing` gets, by item, the count of the values that `options.missing` lists.
    """
    layout = _with_gaps(slots(model))
    grouper = Grouper(Builder(model, member.name, options), [s.item.id for s in layout], _review)
    lines = _Lines(model, layout, line_break, is_sure)
    rows = lines.rows(member, options, Counter() if made_missing is None else made_missing)
    with closing(grouper.events(rows, 1)) as events:
        root = cast("Record", next(events))
        root._notes.columns = [slot.item.id for slot in slots(model, lines.first_type)]
        yield root
        for event in events:
            yield event
            while lines.on_file:
                yield lines.on_file.pop(0)


def _review(item: Item, cell: str, found: list[Finding]) -> list[Finding]:
    # In an item that is never trimmed, blanks say where the rest of the value stands.
    return [f for f in found if f.code != "outer-space"] if item.trim == "none" else found


def _with_gaps(layout: list[Slot]) -> list[Slot]:
    """Text in columns that belong to no item is kept as an unknown item."""

    def gap(start: int, end: int, name: str) -> Slot:
        return Slot(start, end, Item(name, 0, name, 0, "text", TUMOR, (), trim="none"))

    whole: list[Slot] = []
    end = 0
    for slot in layout:
        if slot.start > end:
            whole.append(gap(end, slot.start, f"columns{end + 1}To{slot.start}"))
        whole.append(slot)
        end = slot.end
    return [*whole, gap(end, 1 << 30, f"columnsFrom{end + 1}")]


class _Lines:
    """Cuts lines into cells, and checks each line as a whole."""

    def __init__(self, model: Model, layout: list[Slot], line_break: str, is_sure: bool) -> None:
        #: The record type of the first line: its own, or else the one that its length tells.
        self.first_type: str | None = None
        self.on_file: list[Finding] = []
        self._layout, self._line_break, self._is_sure = layout, line_break, is_sure
        self._version = model.dictionaries.version
        self._lengths = {kind: record_length(model, kind) for kind in RECORD_TYPES}
        places = {slot.item.id: slice(slot.start, slot.end) for slot in layout}
        self._first, self._usual_length = "", 0
        self._version_place = places.get(RECORD_VERSION, slice(0))

    def rows(
        self, member: Member, options: ReadOptions, made_missing: Counter[str]
    ) -> Iterator[CheckedRow]:
        layout, line_break, encoding = self._layout, self._line_break, options.encoding
        cut = itemgetter(*(slice(slot.start, slot.end) for slot in layout))
        is_first = True
        ahead, lines = looked_ahead(text_lines(member, encoding, self.on_file.append), len)
        first = [text for ended in ahead if (text := ended.rstrip("\r\n\x1a")).strip(" ")]
        self._first = first[0] if first else ""
        # Some writers give all records a length of their own.
        if len(set(map(len, first))) == 1 < len(first):
            self._usual_length = len(first[0])
        for line, ended in enumerate(lines, 1):
            text = ended.rstrip("\r\n")
            # DOS programs end a file with Ctrl-Z.
            if not text.strip(" \x1a"):
                continue
            if is_first:
                self.first_type, is_first = self._type_of(text), False
                has_version = text[self._version_place] == self._version
                if not (self.first_type or has_version or self._is_sure):
                    cause = "this is no fixed-width record: column 1 must be A, M, C or I"
                    raise ReadError(member.name, line, cause)
            cells = [cell if cell.strip(" ") else "" for cell in cut(text)]
            has_breaks = has_line_break_symbol(text, line_break)
            for at in list(filled_columns(cells)):
                value = layout[at].value(cells[at])
                if value.strip(" ") in options.missing:
                    made_missing[layout[at].item.id] += 1
                    value = ""
                cells[at] = with_line_breaks(value, line_break) if has_breaks else value
            found = self._findings(text)
            is_in_place = self._is_in_place(text) and all(f.severity != "error" for f in found)
            if not (found or is_in_place):
                message = "the record does not start as the others do, or has not their length"
                found = [Finding("bad-structure", "warning", None, None, message)]
            yield line, cells, found, is_in_place
        if is_first:
            raise ReadError(member.name, 1, "the file is empty")

    def _type_of(self, text: str) -> str | None:
        by_length = (kind for kind, length in self._lengths.items() if length == len(text))
        return text[0] if text[0] in self._lengths else next(by_length, None)

    def _is_in_place(self, text: str) -> bool:
        """Whether a line is surely one record, and has neither lost nor gained a character."""
        kind, version = self._type_of(text), text[self._version_place].strip()
        versions = (self._version, self._first[self._version_place].strip())
        starts_well = kind and text[0] in (kind, self._first[:1]) and version in versions
        if kind and len(text) == self._lengths[kind]:
            return bool(starts_well or (text[0] == kind and not version))
        # A line that ends in a blank has not just been stripped of them.
        is_stripped = kind and len(text) < self._lengths[kind] and not text.endswith(" ")
        is_usual = len(text) in (self._usual_length, *self._lengths.values())
        return bool(starts_well and (is_stripped or is_usual))

    def _findings(self, text: str) -> list[Finding]:
        version = text[self._version_place].strip()
        if _A_VERSION.fullmatch(version) and version.ljust(3, "0") != self._version:
            message = (
                f"this record is version {version}, so the columns of version {self._version} do "
                "not apply to it, and its values are misread; give each version its own file"
            )
            return [error("wrong-version", RECORD_VERSION, message)]
        if kind := self._type_of(text):
            return _length_findings(text, kind, self._lengths[kind])
        message = "neither column 1 nor the record's length tells its record type"
        return [Finding("bad-structure", "warning", None, None, message)]


def _length_findings(text: str, kind: str, length: int) -> list[Finding]:
    if len(text) == length or len(text.rstrip(" ")) <= length < len(text):
        return []
    message = f"the record has {counted(len(text), 'character')}; type {kind} has {length:,}"
    if len(text) > length:
        return [error("bad-structure", None, message)]
    if len(text.encode(errors="replace")) == length:
        cause = "its columns count bytes, so values are out of place; try --encoding latin-1"
        return [error("bad-structure", None, f"{message}: {cause}")]
    # Editors strip the blanks at the end of a line, but a cut file looks the same.
    return [Finding("bad-structure", "warning", None, None, message)]
