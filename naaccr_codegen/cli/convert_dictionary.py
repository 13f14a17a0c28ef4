"""`convert-dictionary`"""

from dataclasses import replace
from pathlib import Path

import click

from naaccr_codegen.cli.shared import dictionary_path_option, note, say_done
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.convert import convert_dictionary
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup
from naaccr_codegen.naaccr.lint.run import lint
from naaccr_codegen.naaccr.upgrade.keep_retired import convert_keeping_retired
from naaccr_codegen.runtime.common.findings import counted

# What a new version can bring about, as when its base has adopted an item.
_CLASHES = ("id-clash", "number-clash", "repeated-item", "other-version")


@click.command("convert-dictionary")
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--uri", metavar="URI", help="The dictionaryUri that OUT states.")
@click.option("--naaccr-version", "version", metavar="VERSION", help="The version that OUT is for.")
@click.option(
    "--keep-retired",
    "olds",
    metavar="OLD_DICT",
    multiple=True,
    help="Add the items of this version that OUT's has retired. If IN is the new version itself, "
    "write only those. Repeatable.",
)
@dictionary_path_option
def command(
    source: str,
    target: Path,
    uri: str | None,
    version: str | None,
    olds: tuple[str, ...],
    dictionary_path: tuple[Path, ...],
) -> None:
    """Write a NAACCR dictionary as .xml, .csv or .xlsx, or make next year's copy of it.

    Whatever OUT cannot hold is named in a warning.
    """
    path = Lookup(dictionary_path).find(source)
    if olds:
        count = convert_keeping_retired(path, target, uri, version, olds, dictionary_path, note)
    else:
        count = convert_dictionary(InputFile.read(path), target, uri, version, note)
    for finding in lint([str(target)], None, dictionary_path, note) if version else ():
        if finding.code in _CLASHES:
            note(replace(finding, severity="warning"))
    say_done(f"wrote {target}: {counted(count, 'item')}")
