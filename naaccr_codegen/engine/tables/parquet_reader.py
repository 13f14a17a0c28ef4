"""Reads a Parquet file as one table of texts. A row's line is its number, from 1."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from naaccr_codegen.engine.formats import optional
from naaccr_codegen.engine.tables.model import Sheet, Sheets
from naaccr_codegen.engine.tables.parquet_limits import batch_rows, open_file
from naaccr_codegen.runtime.common.csvrows import LONG_ROW, LONG_VALUE
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.limits import MAX_RECORD_CHARS, MAX_VALUE_CHARS
from naaccr_codegen.runtime.common.missing import MARKERS, QuotedCell
from naaccr_codegen.runtime.common.tables import (
    HeaderScore,
    NoHeader,
    NumberCell,
    Row,
    Table,
    TypedCell,
)

#: Keys of a column's metadata: its id, if its name is another; and what it was derived as.
ID, ADDED = b"naaccrId", b"added"
#: A key of the file's metadata, and the version of what these keys mean.
LAYOUT, LAYOUT_VERSION = b"naaccr-codegen", b"1"


def read(name: str, stream: IO[bytes]) -> Sheets | None:
    """It is known by its content, whatever its name. A pipe is never one."""
    if not stream.seekable():
        return None
    mark = stream.read(4)
    stream.seek(0)
    return _opened(name, stream) if mark == b"PAR1" else None


@contextmanager
def _opened(name: str, stream: IO[bytes]) -> Iterator[list[Sheet]]:
    with _as_read_error(name, 1):
        sheet = _Sheet(name, stream, open_file(name, stream))
    yield [sheet]


@contextmanager
def _as_read_error(name: str, line: int) -> Iterator[None]:
    arrow = optional("pyarrow", "parquet")
    try:
        yield
    except ReadError:
        raise
    except MemoryError:
        raise ReadError(name, line, "these rows need more memory than there is") from None
    except (arrow.ArrowException, OSError, ValueError, OverflowError):
        # pyarrow's message may quote a value.
        raise ReadError(name, line, "the Parquet file is corrupt, truncated or encrypted") from None


def _meaning(field: Any) -> tuple[str, str]:
    """A column's id, and what it was derived as. Metadata outlives a renaming, which wins."""
    item_id, added = ((field.metadata or {}).get(key, b"").decode() for key in (ID, ADDED))
    ours = f"{re.escape(item_id)}(_[0-9]+)?_*{re.escape(added)}_*"
    return (item_id, added) if item_id and re.fullmatch(ours, field.name) else (field.name, "")


class _Sheet:
    has_nulls = True

    def __init__(self, name: str, stream: IO[bytes], file: Any) -> None:
        self.name, self._stream, self._file = name, stream, file
        schema = file.schema_arrow
        if (schema.metadata or {}).get(LAYOUT, LAYOUT_VERSION) != LAYOUT_VERSION:
            raise ReadError(name, 1, "a later release wrote this file; upgrade naaccr-codegen")
        self._header: list[str] = []
        self._places: list[int] = []
        meanings = [_meaning(field) for field in schema]
        for at, (key, added) in enumerate(meanings):
            # pandas saves its row numbers under such a name.
            if not (key.startswith("__index_level_") or (added and (key, "") in meanings)):
                self._header.append(f"{key}_{added}" if added else key)
                self._places.append(at)

    def table(self, score: HeaderScore, expected: str) -> Table:
        if not score(self._header):
            raise NoHeader(self.name, 1, f"no column has a known name; expected {expected}")
        return Table(self.name, [*self._header], 1, self._data())

    def rows(self) -> Iterator[Row]:
        yield 1, [*self._header]
        yield from self._data()

    def _data(self) -> Iterator[Row]:
        line, file = 1, self._file
        for group in range(file.num_row_groups):
            with _as_read_error(self.name, line):
                size = batch_rows(self.name, self._stream, file, group, line)
                batches = file.iter_batches(size, [group], use_threads=False)
            while True:
                with _as_read_error(self.name, line):
                    if (batch := next(batches, None)) is None:
                        break
                    rows = self._rows(batch, line)
                yield from ((at, row) for at, row in enumerate(rows, line) if any(row))
                line += len(rows)

    def _rows(self, batch: Any, line: int) -> list[list[str]]:
        rows = [[""] * len(self._header) for _ in range(batch.num_rows)]
        for at, column in enumerate(map(batch.column, self._places)):
            if column.null_count == len(rows):
                continue
            if column.type.num_fields:
                cause = f"the column {self._header[at][:80]} holds lists or records, not values"
                raise ReadError(self.name, line, cause)
            if column.type == "float":
                # As a double, 42.1 would show the digits that a float32 never had.
                column = column.cast("string").cast("double")
            for number, value in enumerate(column.to_pylist()):
                if value is None:
                    continue
                cell = value if type(value) is str and value not in MARKERS else _text(value)
                if len(cell) > MAX_VALUE_CHARS:
                    raise ReadError(self.name, line + number, LONG_VALUE)
                rows[number][at] = cell
        for number, row in enumerate(rows if batch.nbytes > MAX_RECORD_CHARS else ()):
            if sum(map(len, row)) > MAX_RECORD_CHARS:
                raise ReadError(self.name, line + number, LONG_ROW)
        return rows


def _text(value: object) -> str:
    """A cell that is no plain text. Parquet has real nulls, so its NA is a value."""
    from decimal import Decimal

    if isinstance(value, str | bytes):
        return QuotedCell(value.decode() if isinstance(value, bytes) else value)
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        return TypedCell(value.isoformat() if hasattr(value, "isoformat") else value)
    # pandas makes floats of integers with gaps, and NaN of the gaps.
    number = Decimal(repr(value).removesuffix(".0")) if isinstance(value, float) else Decimal(value)
    return "" if number.is_nan() else NumberCell(format(number, "f"))
