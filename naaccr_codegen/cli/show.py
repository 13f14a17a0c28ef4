"""`show`"""

from typing import Any

import click

from naaccr_codegen.api.dictionaries import load_to_show
from naaccr_codegen.cli.abridged import abridged_warnings
from naaccr_codegen.cli.options import flags_of
from naaccr_codegen.cli.shared import note
from naaccr_codegen.engine import display, search, show
from naaccr_codegen.engine.options.declaration import SHOW
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.runtime.common.findings import quoted


@click.command("show")
@click.argument("dictionary", metavar="DICT")
@click.argument("words", metavar="[QUERY]", nargs=-1)
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "html"]),
    default="text",
    show_default=True,
    help="html is one page with search that needs no other file.",
)
@flags_of(Request, SHOW)
def command(dictionary: str, words: tuple[str, ...], form: str, **given: Any) -> None:
    """Look items up by id, by number, or by words of their names, descriptions and labels.

    DICT is a version (26), a URI, a file or a bundled name (example). Without QUERY: list them
    all. Exit 1 if nothing matches.
    """
    width = display.terminal_width()

    def remark(text: str) -> None:
        note("\n".join(display.wrapped(text, width)))

    with abridged_warnings() as report:
        loaded = load_to_show(dictionary, given, report, remark)
    query = " ".join(words).strip()
    entries = [*loaded.entries.values(), *(loaded.retired if query or form == "html" else ())]
    matches = search.find(entries, query)
    if query and not matches:
        near = " or ".join(search.nearest(entries, query))
        remark(f"nothing matches {quoted(query)}" + (f"; did you mean {near}?" if near else ""))
        raise SystemExit(1)
    if given["site_codes"] and query and not any(match.entry.site_codes for match in matches):
        remark("no site schema has codes for what was found")
    if form == "text":
        text = show.as_text(matches, bool(query), width)
    else:
        write = show.as_json if form == "json" else show.as_html
        text = write(loaded.title, [match.entry for match in matches])
    click.echo(text, nl=False)
