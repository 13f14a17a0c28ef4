"""Reads a workbook's sheets as tables of text.

No library is used. openpyxl makes an object of every empty cell and style, and calamine holds a
whole sheet and drops the number formats, so a small file can take all time or memory in either.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain
from typing import IO

from naaccr_codegen.engine.tables.xlsx_cells import Cells, read_styles
from naaccr_codegen.engine.tables.xlsx_parts import CORRUPT, Attributes, Fault, Handler, Package
from naaccr_codegen.engine.tables.xlsx_writer import MAX_COLUMNS
from naaccr_codegen.runtime.common.csvrows import LONG_ROW
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.limits import MAX_HEADER_CHARS, MAX_RECORD_CHARS
from naaccr_codegen.runtime.common.sources import open_zip
from naaccr_codegen.runtime.common.tables import (
    HEADER_WITHIN,
    HeaderScore,
    NoHeader,
    Row,
    Table,
    header_index,
)

MAX_SHEETS = 1_000
_WORKBOOK = "xl/workbook.xml"
_WIDE_ROW = f"the row has more than the limit of {MAX_COLUMNS:,} cells"

#: A cell's column, type, style and stored value.
_Stored = tuple[int, str, str, str]


@contextmanager
def open_sheets(name: str, stream: IO[bytes]) -> Iterator[list[Sheet]]:
    """The sheets that hold anything."""
    with open_zip(name, stream) as archive:
        try:
            sheets = _sheets(Package(name, archive))
        except Fault as fault:
            raise ReadError(name, 1, str(fault)) from None
        if not (filled := [sheet for sheet in sheets if next(sheet.rows(), None)]):
            raise ReadError(name, 1, "the file is empty")
        yield filled


def _sheets(package: Package) -> list[Sheet]:
    related = package.related(_WORKBOOK)
    parts = dict(related.values())
    found = package.elements(_WORKBOOK, "workbook/workbookPr", "sheets/sheet")
    listed = [own for name, own in found if name == "sheets/sheet"]
    if len(listed) > MAX_SHEETS:
        raise Fault(f"the workbook has more than the limit of {MAX_SHEETS:,} sheets")
    if not all(own.get("id") in related for own in listed):
        raise Fault(CORRUPT)
    styles = read_styles(package, parts.get("styles", "xl/styles.xml"))
    strings = package.strings(parts.get("sharedStrings", "xl/sharedStrings.xml"))
    cells = Cells(strings, styles, any(own.get("date1904") in ("1", "true") for _, own in found))
    listed = [own for own in listed if related[own["id"]][0] == "worksheet"]
    return [
        Sheet(
            f"{package.name}/{own.get('name')}" if len(listed) > 1 else package.name,
            own.get("state", "visible") != "visible",
            package,
            related[own["id"]][1],
            cells,
        )
        for own in listed
    ]


class Sheet:
    has_nulls = False

    def __init__(self, name: str, hidden: bool, package: Package, part: str, cells: Cells) -> None:
        self.name = name
        self._hidden = hidden
        self._package, self._part, self._cells = package, part, cells
        self._all_rows: list[Row] | None = None

    def table(self, score: HeaderScore, expected: str) -> Table:
        """Each call starts from the top."""
        if self._hidden:
            raise NoHeader(self.name, 1, "the sheet is hidden")
        rows, top, size = self.rows(), [], 0
        for row in rows:
            top.append(row)
            if (size := size + sum(map(len, row[1]))) > MAX_HEADER_CHARS or len(
                top
            ) == HEADER_WITHIN:
                break
        else:
            # A million formatted empty rows may follow these few, and are not worth a second pass.
            self._all_rows = [(line, list(cells)) for line, cells in top]
        lines, cells = [line for line, _ in top], [row for _, row in top]
        index = header_index(self.name, cells, score, expected, lines)
        header = [str(cell).strip() for cell in cells[index]]
        # A sheet stores no empty cells, so its rows are never too short.
        below = chain(top[index + 1 :], rows)
        padded = ((line, row + [""] * (len(header) - len(row))) for line, row in below)
        return Table(self.name, header, lines[index], padded)

    def rows(self) -> Iterator[Row]:
        if self._all_rows is not None:
            yield from ((line, list(cells)) for line, cells in self._all_rows)
            return
        handler = _Rows()
        try:
            for _ in self._package.parse(self._part, handler):
                yield from self._finished(handler)
        except Fault as fault:
            yield from self._finished(handler)
            raise ReadError(self.name, handler.line or 1, str(fault)) from None
        yield from self._finished(handler)

    def _finished(self, handler: _Rows) -> Iterator[Row]:
        rows, handler.rows = handler.rows, []
        for line, stored in rows:
            texts, size = [""] * (max(stored)[0] + 1), 0
            for at, kind, style, value in stored:
                try:
                    if texts[at]:
                        raise ValueError("two cells in one place")
                    texts[at] = text = self._cells.text(kind, style, value)
                except (ValueError, IndexError):
                    raise ReadError(self.name, line, CORRUPT) from None
                if (size := size + len(text)) > MAX_RECORD_CHARS:
                    raise ReadError(self.name, line, LONG_ROW)
            if any(map(str.strip, texts)):
                yield line, texts


class _Rows(Handler):
    """Gathers the filled cells of a sheet's rows."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[int, list[_Stored]]] = []
        self.line = 0
        self._row: list[_Stored] = []
        self._cell: Attributes = {}
        self._at = self._count = self._chars = 0
        self._is_formula = self._has_result = False

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            # A cell or row may leave out its place, and then follows the one before.
            place = attributes.get("r")
            self._at = _column(place.rstrip("0123456789")) if place else self._at + 1
            self._cell, self._is_formula, self._has_result = attributes, False, False
            self._count += 1
            if self._count > MAX_COLUMNS or self._at >= MAX_COLUMNS:
                raise Fault(_WIDE_ROW)
        elif tag == "v":
            self._has_result = True
        elif tag == "is":
            self.text()  # A cell may give its text as a stored value too.
        elif tag == "f":
            self._is_formula = True
        elif tag == "row" and self.path[-1:] == ["sheetData"]:
            number = attributes.get("r", "")
            self.line = int(number) if number.isdecimal() and len(number) < 10 else self.line + 1
            self._at, self._count, self._chars = -1, 0, 0

    def closed(self, tag: str) -> None:
        if tag == "c":
            kind = self._cell.get("t", "n")
            if value := self.text():
                self._row.append((self._at, kind, self._cell.get("s", "0"), value))
                self._chars += len(value)
                if self._chars > MAX_RECORD_CHARS:
                    raise Fault(LONG_ROW)
            elif self._is_formula and not (kind == "str" and self._has_result):
                cell = self._cell.get("r") or f"{self._at + 1} of the row"
                raise Fault(
                    f"cell {cell[:20]} is a formula with no stored result; "
                    "open the workbook in a spreadsheet and save it"
                )
        elif tag == "row" and self._row:
            self.rows.append((self.line, self._row))
            self._row = []


@lru_cache(MAX_COLUMNS)
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha()):
        raise Fault(CORRUPT)
    number = 0
    for letter in letters[:4].upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
