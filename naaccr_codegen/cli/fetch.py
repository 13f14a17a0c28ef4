"""`fetch`"""

from pathlib import Path

import click

from naaccr_codegen.cli.progress import progress_bar
from naaccr_codegen.cli.shared import note, say_done
from naaccr_codegen.naaccr.dictionary.official.catalog import (
    cache_folder,
    read_catalog,
    read_codebook_source,
    read_site_codes_source,
)
from naaccr_codegen.naaccr.dictionary.official.download import Downloader
from naaccr_codegen.naaccr.dictionary.official.fetch import Order, fetch_dictionaries, store
from naaccr_codegen.naaccr.dictionary.official.fetch_codebook import fetch_codebooks
from naaccr_codegen.naaccr.dictionary.official.fetch_site_codes import fetch_site_codes
from naaccr_codegen.naaccr.dictionary.official.sources import open_sources


@click.command("fetch")
@click.argument("versions", metavar="[VERSION]...", nargs=-1)
@click.option("--codebook", is_flag=True, help="Also get what the items and their codes mean.")
@click.option("--site-codes", is_flag=True, help="Also get SEER's codes for each kind of cancer.")
@click.option(
    "--from",
    "origins",
    metavar="URL|FOLDER|ZIP|JAR",
    multiple=True,
    help="Take the files from here, such as the naaccr-xml jar, not from where they are "
    "published. Repeatable: each gives what it has.",
)
@click.option(
    "--into",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Store them here, not in the user's cache.",
)
@click.option(
    "--timeout",
    metavar="SECONDS",
    type=click.FloatRange(0, 86400, min_open=True),
    default=30,
    show_default=True,
    help="How long each megabyte of a download may take.",
)
def command(
    versions: tuple[str, ...],
    codebook: bool,
    site_codes: bool,
    origins: tuple[str, ...],
    into: Path | None,
    timeout: float,
) -> None:
    """Get official NAACCR dictionaries, verify them and store them.

    Without VERSION: every version whose hash is known. No other command uses the network.
    """
    with open_sources(origins, Downloader(timeout, progress_bar)) as sources:
        order = Order(versions, sources, into or cache_folder(), note)
        extras = fetch_codebooks(order, read_codebook_source()) if codebook else []
        extras += [fetch_site_codes(order, read_site_codes_source())] if site_codes else []
        files = fetch_dictionaries(order, read_catalog(), required=not extras) + extras
    store(files)
    for file in files:
        say_done(f"{file.path}  sha256 {file.sha256}  {file.state}")
