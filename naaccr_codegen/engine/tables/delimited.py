"""Writes .psv, .csv and .tsv."""

from collections import Counter
from pathlib import Path

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.model import Rows
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted
from naaccr_codegen.runtime.common.tables import LINE_BREAK
from naaccr_codegen.runtime.common.tablewriter import Dialect, write_rows

SEPARATORS = {"psv": "|", "csv": ",", "tsv": "\t"}


def write(name: str, target: Path, rows: Rows, options: DataOptions, report: Report) -> None:
    guarded: Counter[str] = Counter()
    # The others are for spreadsheets, which read quoted line breaks and run formulas.
    is_for_programs = name == "psv"
    dialect = Dialect(
        SEPARATORS[name],
        f".{name}",
        options.line_break or LINE_BREAK,
        one_line=is_for_programs or options.line_break is not None,
        guarded=None if is_for_programs or options.raw else lambda c: guarded.update([c]),
    )
    write_rows(target, dialect, rows.columns, rows.lists, rows.may_grow)
    for column, count in guarded.items():
        message = (
            f"{column} has {counted(count, 'value')} that a spreadsheet would run as a "
            "formula, now behind an apostrophe that reading removes; --raw turns this off"
        )
        report(Finding("formula-guard", "warning", column, None, message, str(target)))
