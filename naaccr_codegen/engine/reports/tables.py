"""Writes a report as .csv or .xlsx, with a row for each finding."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from naaccr_codegen.engine.quoting import csv_file
from naaccr_codegen.engine.reports.rows import Spool
from naaccr_codegen.engine.reports.summary import Summary
from naaccr_codegen.engine.tables import xlsx_writer
from naaccr_codegen.engine.tables.xlsx_writer import Heading, Number, Worksheet
from naaccr_codegen.runtime.common.atomic import open_output

_NUMBERS = frozenset({"line", "patient", "tumor", "message number", "record", "item number"})
_ROWS_MEASURED = 2_000
_WIDEST_COLUMN = 50
_WIDEST_MESSAGE = 110


def write_csv(target: Path, rows: Spool, summary: Summary) -> None:
    columns = rows.columns()
    with open_output(target) as stream:
        stream.write(csv_file([columns]).encode())
        for row in rows:
            stream.write(csv_file([[row.get(column, "") for column in columns]]).encode())


def write_xlsx(target: Path, rows: Spool, summary: Summary) -> None:
    """The summary comes first. Findings that one sheet cannot hold go on to the next."""
    columns, room = rows.columns(), xlsx_writer.MAX_ROWS - 1
    headings, widths = [Heading(column) for column in columns], _widths(columns, rows)
    cells = _cells(columns, rows)
    names = ["Findings", *(f"Findings {n + 2}" for n in range((rows.count - 1) // room))]
    title = [Heading(text) for text in ("Validation report", " ", " ", " ")]
    first = min(max([40, *map(len, summary.files)]) + 4, _WIDEST_MESSAGE)
    sheets = [Worksheet("Summary", title, _summary(summary, names), (first, 11, 11, 80))]
    sheets += [Worksheet(n, headings, islice(cells, room), widths, filters=True) for n in names]
    xlsx_writer.write_workbook(target, sheets)


def _cells(columns: Sequence[str], rows: Spool) -> Iterator[list[str]]:
    numbers = [at for at, column in enumerate(columns) if column in _NUMBERS]
    for row in rows:
        cells = [row.get(column, "") for column in columns]
        for at in numbers:
            # A number would lose a leading zero.
            if cells[at].isascii() and cells[at].isdigit() and cells[at][0] != "0":
                cells[at] = Number(cells[at])
        yield cells


def _widths(columns: Sequence[str], rows: Spool) -> list[int]:
    sample = list(islice(rows, _ROWS_MEASURED))
    widths = []
    for column in columns:
        longest = max((len(row.get(column, "")) for row in sample), default=0)
        widest = _WIDEST_MESSAGE if column == "message" else _WIDEST_COLUMN
        # The filter's button covers the end of a heading.
        widths.append(max(len(column) + 5, min(longest + 2, widest)))
    return widths


def _summary(summary: Summary, sheets: Sequence[str]) -> Iterator[Sequence[str]]:
    yield [summary.verdict()]
    yield [summary.privacy()]
    if summary.scope:
        yield [f"Only the cases with {summary.scope}, and the findings on their files."]
    if len(sheets) > 1:
        yield [f"The findings fill {len(sheets)} sheets, from {sheets[0]} to {sheets[-1]}."]
    yield from ([note] for note in summary.notes())
    yield []
    yield ["Errors", Number(summary.total.errors)]
    yield ["Warnings", Number(summary.total.warnings)]
    for noun, number in summary.cases.items():
        yield [f"{noun.capitalize()}s with findings", Number(number)]
    sections = [
        ("File not checked in full", "Cause", summary.unchecked()),
        ("Code", " ", summary.codes.worst()),
        ("Facility", " ", summary.facilities.worst() if summary.has_facilities() else []),
        ("Item", "Name", summary.items.worst()),
        ("File checked", " ", [file for file in summary.files.values() if not file.remark]),
    ]
    for subject, remark, counts in sections:
        if counts:
            yield []
            yield [Heading(text) for text in (subject, "Errors", "Warnings", remark)]
            yield from ([c.name, Number(c.errors), Number(c.warnings), c.remark] for c in counts)
