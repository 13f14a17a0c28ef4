"""`lint`"""

from pathlib import Path

import click

from naaccr_codegen.cli.findings import FindingPrinter, format_option
from naaccr_codegen.cli.shared import dictionary_path_option, note
from naaccr_codegen.engine.folders import expanded_names
from naaccr_codegen.naaccr.lint.codes import SEVERITIES
from naaccr_codegen.naaccr.lint.run import is_other_kind, lint
from naaccr_codegen.runtime.common.findings import printable
from naaccr_codegen.standards import refuse_others


@click.command("lint")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--base", metavar="DICT", help="Check against this base, not that of naaccrVersion.")
@click.option("--strict", is_flag=True, help="Exit 1 on warnings too.")
@click.option(
    "--ignore",
    metavar="CODE",
    type=click.Choice(sorted(SEVERITIES)),
    multiple=True,
    help="Leave out the findings of this code. Repeatable.",
)
@click.option(
    "--only-dictionaries",
    is_flag=True,
    help="Pass over files of other kinds, such as code lists, as a pre-commit hook must.",
)
@format_option()
@dictionary_path_option
def command(
    files: tuple[str, ...],
    base: str | None,
    strict: bool,
    ignore: tuple[str, ...],
    only_dictionaries: bool,
    output_format: str,
    dictionary_path: tuple[Path, ...],
) -> None:
    """Check NAACCR dictionaries, XML or tables, against the standard. Exit 1 on an error.

    User dictionaries are also checked against their base, and against each other.
    """
    files = expanded_names(files)
    if only_dictionaries:
        for other in (others := list(filter(is_other_kind, files))):
            note(printable(f"{other}: passed over, as it is no NAACCR dictionary"))
        if not (files := tuple(file for file in files if file not in others)):
            return
    refuse_others("lint", *files, base)
    printer = FindingPrinter(output_format, ignore)
    for finding in lint(files, base, dictionary_path, note):
        printer(finding)
    printer.finish()
    if printer.errors or (strict and printer.warnings):
        raise SystemExit(1)
    if not printer.warnings:
        note("no findings")
