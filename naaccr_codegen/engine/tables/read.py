"""Opens a file that holds one table, as text or as a workbook."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.formats import sheets_in
from naaccr_codegen.engine.tables.model import Sheet
from naaccr_codegen.runtime.common.errors import OpenError, ReadError, Report, warn
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.foreign import refuse_foreign
from naaccr_codegen.runtime.common.missing import without_missing
from naaccr_codegen.runtime.common.sources import Member, open_members
from naaccr_codegen.runtime.common.tables import (
    LINE_BREAK,
    HeaderScore,
    NoHeader,
    Row,
    Table,
    read_table,
    restored,
)

_UNREADABLE = {
    b"PAR1": "a Parquet file cannot be read inside an archive or from a pipe; unpack it first",
    b"SQLite format 3\0": "SQLite files are written, but not read",
    b"HEADER RECORD*******LIB": "a SAS transport file (.xpt) is read only as a CDISC dataset",
    b"PK\x03\x04": "a workbook or archive cannot be read inside another archive; unpack it first",
}


@contextmanager
def open_table(
    path: Path,
    score: HeaderScore,
    expected: str,
    options: DataOptions | None = None,
    report: Report = warn,
) -> Iterator[Table]:
    """`score` and `expected` describe the header, as for `read_table`. Rows read back as written.

    A workbook's cells that are not text come as NumberCell or TypedCell. `report` gets the sheets
    that were not read, and the table's findings as its rows are read. Without `options` the table
    is not data, and a cell such as NA is like any other.
    """
    with _opened(path, score, expected, options, report) as table:

        def pass_on() -> None:
            while table.findings:
                report(table.findings.pop(0))

        def rows() -> Iterator[Row]:
            for row in table.rows:
                pass_on()
                yield row
            pass_on()

        pass_on()
        yield replace(table, rows=rows())


@contextmanager
def _opened(
    path: Path, score: HeaderScore, expected: str, options: DataOptions | None, report: Report
) -> Iterator[Table]:
    with (options or DataOptions()).open(path) as stream:
        if opening := sheets_in(str(path), stream):
            with opening as sheets:
                sheet = _only_sheet(str(path), sheets, score, expected, report)
                yield sheet_table(sheet, score, expected, options)
            return
        with closing(open_members(stream)) as members:
            yield delimited_table(next(members), score, expected, options)
            if next(members, None):
                raise ReadError(str(path), None, "the zip file holds several files; unpack it")


def delimited_table(
    member: Member, score: HeaderScore, expected: str, options: DataOptions | None
) -> Table:
    refuse_unreadable(member)
    if options is None:
        return restored(read_table(member, score, expected))
    table = read_table(member, score, expected, options.encoding, options.missing)
    return restored(table, options.line_break or LINE_BREAK, options.raw)


def sheet_table(
    sheet: Sheet, score: HeaderScore, expected: str, options: DataOptions | None
) -> Table:
    table = sheet.table(score, expected)
    if options is None:
        return table
    report = table.findings.append
    rows = without_missing(table.name, table.header, table.rows, options.missing, report)
    return replace(table, rows=rows)


def refuse_unreadable(member: Member) -> None:
    refuse_foreign(member.name, member.head)
    for mark, cause in _UNREADABLE.items():
        if member.head.startswith(mark):
            raise OpenError(member.name, None, cause)


def skipped(name: str, why: str) -> Finding:
    return Finding("skipped-member", "warning", None, 1, f"this was not read: {why}", name)


def _only_sheet(
    name: str, sheets: Sequence[Sheet], score: HeaderScore, expected: str, report: Report
) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    headed = []
    for sheet in sheets:
        try:
            sheet.table(score, expected)
            headed.append(sheet)
        except NoHeader as error:
            report(skipped(sheet.name, error.cause))
    if len(headed) != 1:
        cause = f"{len(headed)} sheets have a header row; expected one, with {expected}"
        raise ReadError(name, None, cause)
    return headed[0]
