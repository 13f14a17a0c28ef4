"""`convert`"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from naaccr_codegen.api.conversion import convert_with
from naaccr_codegen.cli.findings import FindingPrinter
from naaccr_codegen.cli.options import GroupedCommand, flags_of
from naaccr_codegen.cli.progress import progress_bar, size_of
from naaccr_codegen.cli.shared import DATA_PATH, note
from naaccr_codegen.engine.folders import expanded
from naaccr_codegen.engine.options.data import DataOptions, data_options
from naaccr_codegen.engine.options.declaration import CONVERT
from naaccr_codegen.naaccr.data.write.formats import FORMATS


@click.command("convert", cls=GroupedCommand)
@click.argument("sources", metavar="IN...", nargs=-1, required=True, type=DATA_PATH)
@click.argument("target", metavar="OUT", type=DATA_PATH)
@flags_of(DataOptions, CONVERT, formats=", ".join(each.name for each in FORMATS))
def command(sources: tuple[Path, ...], target: Path, **given: Any) -> None:
    """Convert data to another format.

    OUT's extension picks the format: `convert cases.xml.gz cases.xlsx` makes a table with a row
    for each tumor. Several files, folders or patterns become one OUT.

    Invalid values are carried over and reported. Exit status 1 means that OUT was written, but
    the data has errors or a value did not fit; 2, that nothing was written.
    """
    inputs = expanded(sources)
    printer = FindingPrinter(err=True)
    options = data_options(CONVERT, given, printer)
    with progress_bar("converting", size_of(inputs)) as advance:
        options = replace(options, progress=advance, note=note)
        summary = convert_with(inputs, target, options, printer)
    printer.finish("`validate --format json` lists all those in the input")
    note(summary)
    if printer.errors:
        raise SystemExit(1)
