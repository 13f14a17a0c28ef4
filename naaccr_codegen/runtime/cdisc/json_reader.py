"""Reads Dataset-JSON 1.1 as a stream of rows: as one object, a row a line, or that compressed."""

from collections.abc import Iterable
from dataclasses import replace
from typing import IO, Any

from ..common.decoding import text_chunks
from ..common.errors import OpenError, ReadError
from ..common.findings import Finding, counted, error, quoted
from ..common.limits import MAX_UNKNOWN_COLUMNS
from ..common.sources import Member
from .cells import RowMaker
from .columns import DatasetHeader, bind
from .definitions import Study
from .json_cursor import JsonCursor
from .json_metadata import Metadata
from .rows import Clean, Events

_Rows = Iterable[tuple[int, Any]]


def json_events(
    study: Study | None,
    member: Member,
    show_values: bool,
    encoding: str | None,
    clean: Clean | None,
) -> Events:
    cursor = JsonCursor(member.name, text_chunks(member, encoding))
    document = _Document(study, cursor, show_values, clean)
    try:
        yield from document.events()
    finally:
        if document.early_rows:
            document.early_rows.close()


class _Document:
    def __init__(
        self, study: Study | None, cursor: JsonCursor, show_values: bool, clean: Clean | None
    ) -> None:
        self._study, self._cursor, self._show_values = study, cursor, show_values
        self._clean = clean
        self._metadata = Metadata()
        self._lines: dict[str, int] = {}
        self._found: list[Finding] = []
        self._maker: RowMaker | None = None
        #: The rows of a file that has them before its columns.
        self.early_rows: IO[bytes] | None = None

    def events(self) -> Events:
        cursor, metadata = self._cursor, self._metadata
        if (start := cursor.peek()) != "{":
            wrong = "this is not Dataset-JSON, which starts with an object that names its columns"
            cursor.fail(wrong if start else "the file is empty")
        for _ in cursor.members("{}"):
            if (name := self._name()) != "rows":
                self._attribute(name)
            elif metadata.names >= {"columns", "itemGroupOID", "name", "label"}:
                yield from self._rows(cursor.row() for _ in cursor.members("[]"))
            else:
                self._save_early_rows(cursor.row() for _ in cursor.members("[]"))
        if self.early_rows:
            yield from self._rows(_saved_rows(self.early_rows))
        if "rows" not in metadata.names:
            yield from self._rows(cursor.row() for _ in iter(cursor.peek, ""))
        elif cursor.peek():
            cursor.fail("text follows the end of the dataset; a file holds one dataset")
        assert self._maker
        metadata.fill(self._header)
        self._report("records", metadata.last_findings(self._maker.count))
        yield from self._found

    def _name(self) -> str:
        cursor, names = self._cursor, self._metadata.names
        if cursor.peek() != '"':
            cursor.take('"')
        name: str = cursor.value()
        if name in ("clinicalData", "referenceData"):
            cause = "this is Dataset-JSON 1.0, and only version 1.1 is read"
            raise OpenError(cursor.name, cursor.line, cause)
        if name in names:
            cursor.fail(f"the dataset has the attribute {quoted(name)} twice")
        if len(names) > MAX_UNKNOWN_COLUMNS or len(name) > MAX_UNKNOWN_COLUMNS:
            limit = f"{MAX_UNKNOWN_COLUMNS:,} attributes, or as many characters in a name"
            cursor.fail(f"the dataset is over the limit of {limit}")
        names.add(name)
        self._lines[name] = cursor.line
        cursor.take(":")
        return name

    def _attribute(self, name: str) -> None:
        metadata, value = self._metadata, self._cursor.value()
        try:
            metadata.add(self._study, name, value)
        except ValueError as fault:
            raise ReadError(self._cursor.name, self._lines[name], str(fault)) from None
        self._report(name, metadata.findings)
        metadata.findings.clear()

    def _report(self, attribute: str, findings: Iterable[Finding]) -> None:
        line = self._lines.get(attribute, 1)
        self._found += [replace(f, line=line, file=self._cursor.name) for f in findings]

    def _save_early_rows(self, rows: _Rows) -> None:
        import marshal
        import tempfile

        self.early_rows = tempfile.TemporaryFile()  # noqa: SIM115
        for row in rows:
            marshal.dump(row, self.early_rows)

    def _rows(self, rows: _Rows) -> Events:
        """The header, the findings so far, and these rows."""
        file, metadata = self._cursor.name, self._metadata
        columns = metadata.columns
        if not columns:
            cause = "this is not Dataset-JSON: it needs the attribute columns, with one at least"
            raise ReadError(file, self._lines.get("columns", 1), cause)
        dataset, found = bind(self._study, metadata.own_dataset(), columns)
        self._report("columns", found)
        self._header = DatasetHeader(
            dataset=dataset, columns=columns, reference_data=dataset.reference_data
        )
        metadata.fill(self._header)
        yield self._header
        yield from self._found
        self._found = []
        maker = self._maker = RowMaker(
            file, self._header, self._show_values, self._clean, is_json=True
        )
        width = len(columns)
        for line, cells in rows:
            faults: list[Finding] = []
            if type(cells) is not list or len(cells) != width:
                cells = self._irregular(cells, line, maker.count + 1, faults)
            try:
                row = maker.row(cells, line, faults)
            except TypeError:
                cause = f"row {maker.count:,} holds an array or an object in place of a value"
                raise ReadError(file, line, cause) from None
            yield row

    def _irregular(self, cells: Any, line: int, number: int, faults: list[Finding]) -> list[Any]:
        names = [column.name for column in self._metadata.columns]
        # The specification of .dsjc allows an object for a row.
        if isinstance(cells, dict) and cells.keys() <= set(names):
            return list(map(cells.get, names))
        cause = f"row {number:,} is not an array; a file holds one dataset"
        if isinstance(cells, list):
            has, wanted = counted(len(cells), "value"), counted(len(names), "column")
            cause = f"row {number:,} has {has}, but the dataset has {wanted}"
            if len(cells) < len(names):
                faults.append(error("bad-structure", None, cause))
                return cells
        raise ReadError(self._cursor.name, line, cause)


def _saved_rows(rows: IO[bytes]) -> _Rows:
    import marshal

    size = rows.tell()
    rows.seek(0)
    while rows.tell() < size:
        yield marshal.load(rows)
