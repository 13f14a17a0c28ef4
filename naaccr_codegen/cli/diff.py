"""`diff`"""

from dataclasses import replace
from typing import Any

import click

from naaccr_codegen.api.dictionaries import diff
from naaccr_codegen.cli.abridged import abridged_warnings
from naaccr_codegen.cli.options import flags_of
from naaccr_codegen.cli.shared import dictionary_path_option, note
from naaccr_codegen.engine.comparison import PARTIES
from naaccr_codegen.engine.diff_report import FORMATS
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.declaration import DIFF
from naaccr_codegen.engine.options.upgrade import ENGINES
from naaccr_codegen.standards import DEFAULT, owner_of

_NO_CODES = "Codes and their labels were not compared; for versions 18 and later, --codebook does."


@click.command("diff")
@click.argument("old")
@click.argument("new")
@click.option(
    "--old-user",
    "old_user_dictionaries",
    metavar="FILE",
    multiple=True,
    help="A user dictionary that goes with OLD. Repeatable.",
)
@click.option(
    "--new-user",
    "new_user_dictionaries",
    metavar="FILE",
    multiple=True,
    help="A user dictionary that goes with NEW. Repeatable.",
)
@click.option("--codebook", is_flag=True, help="Also compare the codes and their labels.")
@click.option(
    "--format",
    "form",
    type=click.Choice([*FORMATS, *ENGINES]),
    default="text",
    show_default=True,
    help="Markdown suits a pull request; html is one page with search and filters. An engine's "
    "name gives the SQL script that upgrades its tables.",
)
@click.option(
    "--fail-on",
    type=click.Choice(["breaking", "any", *PARTIES]),
    multiple=True,
    help="Exit 1 on a change that breaks anyone, on any change, or on one that breaks this "
    "party. Repeatable.",
)
@flags_of(DataOptions, DIFF)
@dictionary_path_option
def command(old: str, new: str, form: str, fail_on: tuple[str, ...], **given: Any) -> None:
    """Compare two dictionaries, and say whom each change breaks: code, data or layout.

    OLD and NEW are versions, URIs, files or bundled names, of one standard.
    """
    with abridged_warnings() as report:
        comparison = diff(
            old, new, format=form if form in ENGINES else None, report=report, **given
        )
    # A document may reach a reader who has not seen the command. Other standards' hold their codes.
    if form in ("html", "markdown") and not given["codebook"] and owner_of(Probe(old)) is DEFAULT:
        comparison = replace(comparison, notes=(*comparison.notes, _NO_CODES))
    click.echo(comparison.script or FORMATS[form](comparison), nl=False)
    if form in ("json", *ENGINES):
        for text in comparison.notes:
            note(text)
    found = {"any": comparison.changes, "breaking": comparison.breaking()}
    found.update((party, comparison.breaking(party)) for party in PARTIES)
    if any(found[condition] for condition in fail_on):
        raise SystemExit(1)
