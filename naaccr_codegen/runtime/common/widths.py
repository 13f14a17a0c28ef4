"""Tells which rows of a table may not fit its columns, so that a name may pose as a code."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import TypeVar

from .errors import ReadError
from .findings import Finding, counted, error, warning
from .limits import MAX_HEADER_CHARS
from .tables import Row, Table

_T = TypeVar("_T")
_LOOKED_AT = 20
_QUOTES = "a value that holds the separator must be in double quotes"
_ROW_NAMES = "the first cell may be a row name, which R leaves out with row.names = FALSE"


def looked_ahead(rows: Iterator[_T], size: Callable[[_T], int]) -> tuple[list[_T], Iterator[_T]]:
    """The first rows, and then all. A fault waits until the rows before it have been taken."""
    first: list[_T] = []
    room = MAX_HEADER_CHARS

    def failing(fault: ReadError) -> Iterator[_T]:
        yield from first
        raise fault

    try:
        for row in rows:
            first.append(row)
            if len(first) == _LOOKED_AT or (room := room - size(row)) < 0:
                break
    except ReadError as fault:
        return first, failing(fault)
    return first, chain(first, rows)


def with_misfits(
    table: Table, rows: Iterator[Row], faults: Callable[[Sequence[str]], int] = lambda cells: 0
) -> Iterator[tuple[int, list[str], Finding | None]]:
    """Each row, with a finding if it may not fit. `faults` counts a row's malformed values."""
    header, separator = table.header, table.separator
    width = usual = len(header)
    has_row_names = is_unsure = False
    if separator:
        ahead, rows = looked_ahead(rows, lambda row: sum(map(len, row[1])))
        first = [cells for _, cells in ahead]
        # Some writers end every row in a separator, or only the header.
        widths = Counter(len(cells) for cells in first if not any(header[len(cells) :]))
        usual = min(widths, key=lambda each: (-widths[each], each), default=width)
        has_row_names = usual == width + 1 and _have_row_names(first, faults)
        # Then the usual rows may be the shifted ones, and only their values can tell.
        is_unsure = 0 < 2 * widths[usual] <= widths.total() or (
            usual > width and (len(widths) > 1 or all(map(faults, first)))
        )
    for line, cells in rows:
        size, misfit = len(cells), None
        if size != width or size != usual or is_unsure:
            cause = f"the row has {counted(size, 'cell')}, but the header has {width}"
            hint = _ROW_NAMES if has_row_names else _QUOTES
            if any(cells[width:]):
                raise ReadError(table.name, line, f"{cause}; {hint}")
            if has_row_names or any(header[size:]):
                misfit = error("bad-structure", None, cause + f"; {hint}" * has_row_names)
            elif separator and (size != usual or (is_unsure and faults(cells))):
                cause = cause if size != width else f"the row has {size} cells, but others do not"
                misfit = warning("bad-structure", None, f"{cause}; {hint}")
        is_long = separator and not misfit and "\n" in "".join(cells)
        if is_long and _holds_rows(cells, separator, bool(faults(cells))):
            cause = "a quoted value seems to hold whole rows; look for a stray double quote"
            misfit = warning("bad-structure", None, cause)
        yield line, cells, misfit


def _have_row_names(rows: Sequence[list[str]], faults: Callable[[Sequence[str]], int]) -> bool:
    as_they_are, without = (sum(faults(cells[start:]) for cells in rows) for start in (0, 1))
    are_numbered = [cells[0] for cells in rows] == [str(at) for at in range(1, len(rows) + 1)]
    return without < as_they_are + are_numbered


def _holds_rows(cells: Sequence[str], separator: str, is_faulty: bool) -> bool:
    """Whether a cell reads as the end of this row, any whole rows, and the start of another."""
    last = len(cells) - 1
    for at, cell in enumerate(cells):
        counts = [line.count(separator) for line in cell.split("\n")] if "\n" in cell else []
        is_prose = cell.count(separator) == cell.count(f"{separator} ") and not is_faulty
        if last and counts and (counts[0], counts[-1]) == (last - at, at) and not is_prose:
            return True
    return False
