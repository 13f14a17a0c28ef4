"""`sample`"""

from pathlib import Path

import click

from naaccr_codegen.cli.findings import FindingPrinter
from naaccr_codegen.cli.progress import progress_bar
from naaccr_codegen.cli.shared import (
    DATA_PATH,
    dictionary_path_option,
    note,
    user_dictionary_option,
)
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.data.sample import write_sample
from naaccr_codegen.runtime.naaccr.items import RECORD_TYPES
from naaccr_codegen.standards import refuse_others


@click.command("sample")
@click.argument("dictionary", metavar="DICT")
@click.argument("target", metavar="OUT", type=DATA_PATH)
@user_dictionary_option
@dictionary_path_option
@click.option("--patients", metavar="N", type=click.IntRange(0), default=100, show_default=True)
@click.option(
    "--record-type",
    metavar="A|M|C|I",
    type=click.Choice(RECORD_TYPES, case_sensitive=False),
    default="A",
    show_default=True,
)
@click.option("--seed", metavar="N", default=0, show_default=True, help="Picks the data.")
@click.option("--codebook", is_flag=True, help="Draw the codes that the codebook lists.")
def command(
    dictionary: str,
    target: Path,
    user_dictionaries: tuple[str, ...],
    dictionary_path: tuple[Path, ...],
    patients: int,
    record_type: str,
    seed: int,
    codebook: bool,
) -> None:
    """Write synthetic NAACCR data, in the format that OUT ends in.

    It is valid for the dictionaries. The codes mean nothing clinically.
    """
    refuse_others("sample", dictionary)
    request = Request(dictionary, user_dictionaries, dictionary_path, codebook=codebook)
    printer = FindingPrinter(err=True)
    with progress_bar("writing", patients) as advance:
        written = write_sample(request, target, patients, record_type, seed, printer, advance)
    printer.finish("`lint` lists those of a dictionary")
    note(f"wrote {written} to {target}")
    if printer.errors:
        raise SystemExit(1)
