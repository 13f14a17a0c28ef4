"""`validate`"""

from pathlib import Path
from typing import Any

import click

from naaccr_codegen.checking import Check
from naaccr_codegen.cli.findings import FindingPrinter, format_option
from naaccr_codegen.cli.options import GroupedCommand, flags_of
from naaccr_codegen.cli.progress import progress_bar, size_of
from naaccr_codegen.cli.shared import DATA_PATH, note
from naaccr_codegen.engine.options.data import DataOptions, data_options
from naaccr_codegen.engine.options.declaration import VALIDATE
from naaccr_codegen.runtime.common.findings import counted, printable


@click.command("validate", cls=GroupedCommand)
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=DATA_PATH)
@flags_of(DataOptions, VALIDATE)
@format_option()
def command(paths: tuple[Path, ...], output_format: str, **given: Any) -> None:
    """Check data files, and the data files in folders.

    FILE is NAACCR XML, a table, fixed-width records, CDISC Dataset-XML or HL7 messages; plain,
    gzip or zip. Exit status 1 means errors in the data; 2, that a file could not be checked.
    """
    options = data_options(VALIDATE, given, note)
    check, report = Check(paths, options, note), options.report_file
    printer = FindingPrinter(output_format, is_aside=bool(report))
    with progress_bar("validating", size_of(check.files)) as advance:
        check.run(printer, note, advance)
    reports = "see the reports" if options.split_by else "see the report"
    printer.finish(reports if report else "--report FILE or --format json lists them all")
    for warning in check.unmatched_ignores():
        note(f"warning: {warning}")
    for failure in dict.fromkeys(check.failures):
        note(f"error: {failure}")
    if report:
        size = f"{counted(len(check.written), 'report')}, " if options.split_by else ""
        note(printable(f"wrote {size}{report}"))
    files = counted(len(check.files), "file")
    if check.failures:
        if len(check.files) > 1:
            note(f"{len(check.failures):,} of {files} could not be checked")
        raise SystemExit(2)
    if printer.errors:
        raise SystemExit(1)
    note(f"checked {files}: no errors")
