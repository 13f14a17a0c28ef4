"""What the table formats read and write."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple, Protocol

from naaccr_codegen.engine.formats import Format
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.tables import HeaderScore, Row, Table, filled_columns


class Rows(NamedTuple):
    """A table to write. With `may_grow`, `columns` may get longer as the rows come."""

    columns: Sequence[str]
    #: Each row, with a cell for every column so far.
    lists: Iterable[Sequence[str]]
    #: The same rows as their filled cells by column, if the source has them so. Read one form.
    dicts: Iterable[dict[str, str]] | None = None
    may_grow: bool = False
    #: The table's name in a database.
    name: str = "data"

    def filled(self) -> Iterator[dict[str, str]]:
        made = ({self.columns[at]: row[at] for at in filled_columns(row)} for row in self.lists)
        return iter(self.dicts or made)


class Sheet(Protocol):
    """One table of a file. Each call of `table` starts from the top."""

    name: str
    #: Whether it marks a missing value itself, so that no text stands for one.
    has_nulls: bool

    def table(self, score: HeaderScore, expected: str) -> Table: ...

    def rows(self) -> Iterator[Row]: ...


Sheets = AbstractContextManager[Sequence[Sheet]]


@dataclass(frozen=True)
class TableFormat(Format):
    #: Raises WriteError for a cell that the format cannot hold.
    write: Callable[[Path, Rows, DataOptions, Report], None]
    #: For a binary format. Takes the file's name and content; gives None for another format's.
    read: Callable[[str, IO[bytes]], Sheets | None] | None = None
