"""`migrate`"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from naaccr_codegen.api.conversion import migrate_with
from naaccr_codegen.cli.findings import FindingPrinter
from naaccr_codegen.cli.options import Flag, GroupedCommand, flags_of
from naaccr_codegen.cli.progress import progress_bar, size_of
from naaccr_codegen.cli.shared import DATA_PATH, note, say_done
from naaccr_codegen.cli.terminal import fitted
from naaccr_codegen.engine.folders import expanded
from naaccr_codegen.engine.options.data import DataOptions, data_options
from naaccr_codegen.engine.options.declaration import MIGRATE, MIGRATING


@click.command("migrate", cls=GroupedCommand)
@click.argument("sources", metavar="IN...", nargs=-1, required=True, type=DATA_PATH)
@click.argument("target", metavar="OUT", type=DATA_PATH)
@click.option(
    "--to",
    cls=Flag,
    heading=MIGRATING,
    metavar="DICT",
    required=True,
    help="The version to move to, such as 26.",
)
@flags_of(DataOptions, MIGRATE)
def command(sources: tuple[Path, ...], target: Path, to: str, **given: Any) -> None:
    """Move NAACCR data to another version.

    Several files, folders or patterns, of any versions, become one OUT.

    Retired items are kept, and defined in a user dictionary beside OUT. Exit status 1 means that
    OUT was written, but has errors; 2, that nothing was written.
    """
    inputs = expanded(sources)
    printer = FindingPrinter(err=True)
    options, size = data_options(MIGRATE, given, printer), size_of(inputs)
    with progress_bar("migrating", size and 2 * size) as advance:
        options = replace(options, progress=advance, note=note)
        summary = migrate_with(inputs, target, to, options, printer)
    printer.finish("`validate --format json` lists all those in the output")
    say_done(fitted(summary, sys.stdout))
    if printer.errors:
        raise SystemExit(1)
