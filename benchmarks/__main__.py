"""Makes the inputs, times ours and the baselines in turn, and prints a Markdown table."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import click

from benchmarks import cdisc, database, hl7v2, limits, naaccr, upgrade
from benchmarks.harness import Row, print_rows

#: The groups that take the number of tumors.
_SIZED = {"naaccr": naaccr.rows, "database": database.rows}
_OTHERS = {"cdisc": cdisc.rows, "hl7v2": hl7v2.rows, "limits": limits.rows, "upgrade": upgrade.rows}
_GROUPS = (*_SIZED, *_OTHERS)


@click.command(help=__doc__)
@click.argument("groups", nargs=-1, type=click.Choice(_GROUPS))
@click.option("--repeats", default=5, show_default=True, type=click.IntRange(min=1))
@click.option("--tumors", default=50_000, show_default=True, type=click.IntRange(min=1))
def main(groups: tuple[str, ...], repeats: int, tumors: int) -> None:
    def rows() -> Iterator[Row]:
        for group in groups or _GROUPS:
            with tempfile.TemporaryDirectory() as folder:
                if group in _SIZED:
                    yield from _SIZED[group](Path(folder), repeats, tumors)
                else:
                    yield from _OTHERS[group](Path(folder), repeats)

    print_rows(rows())


main()
