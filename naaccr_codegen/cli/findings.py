"""Prints findings as text that stays readable in a flood, or as JSON lines."""

import json
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from naaccr_codegen.cli.options import Flag
from naaccr_codegen.cli.streams import tell
from naaccr_codegen.cli.terminal import fitted
from naaccr_codegen.engine.options.declaration import RESULTS
from naaccr_codegen.runtime.common.findings import Finding, counted, printable

_SHOWN_OF_A_KIND = 10
# Past this many lines, only the first of a code and the first error of a file are shown.
_SHOWN_IN_ALL = 200
_ITEMS_OF_A_CODE = 30
# A broken file may name another unknown item in every record.
_ITEMS_COUNTED = 5_000
_F = TypeVar("_F", bound=Callable[..., Any])


def format_option(each: str = "finding") -> Callable[[_F], _F]:
    return click.option(
        "--format",
        "output_format",
        cls=Flag,
        heading=RESULTS,
        type=click.Choice(["text", "json"]),
        default="text",
        help=f"Text abridges a flood; JSON has every {each}, one a line.  [default: text]",
    )


class FindingPrinter:
    """A `Report` that prints. Call `finish` after the last finding, for the counts."""

    def __init__(
        self,
        output_format: str = "text",
        ignore: Iterable[str] = (),
        *,
        err: bool = False,
        is_aside: bool = False,
    ) -> None:
        self.errors = self.warnings = 0
        self._json = output_format == "json"
        self._ignore = frozenset(ignore)
        self._err = err
        #: Whether the job's result is a file, so that a closed pipe must not stop it.
        self._is_aside = is_aside or err
        self._shown = 0
        self._failed_file: str | None = None
        self._codes: Counter[tuple[str, str]] = Counter()
        self._items: dict[tuple[str, str], Counter[str | None]] = {}

    def __call__(self, finding: Finding) -> None:
        if finding.code in self._ignore:
            return
        if finding.severity == "error":
            self.errors += 1
        else:
            self.warnings += 1
        if self._json:
            self._print(json.dumps(finding.to_dict()))
        elif self._count(finding):
            self._shown += 1
            self._print(str(finding))

    def finish(self, rest: str = "--format json lists them all") -> None:
        """Print the counts. `rest` says how to see the findings that were not shown."""
        if self._json or not self._codes:
            return
        if hidden := self.errors + self.warnings - self._shown:
            self._print(f"... and {hidden:,} more; {rest}")
        self._print("")
        width = len(f"{max(self._codes.values()):,}")
        for kind, total in sorted(self._codes.items()):
            listed = self._items[kind].most_common(_ITEMS_OF_A_CODE)
            if others := total - sum(count for _, count in listed):
                listed.append(("(other items)", others))
            for item, count in listed:
                name = printable((item or "")[:80])
                self._print(f"{count:>{width},}  {kind[0]} {kind[1]}  {name}".rstrip())
        self._print(f"{counted(self.errors, 'error')}, {counted(self.warnings, 'warning')}")

    def _count(self, finding: Finding) -> bool:
        """Returns whether the finding is worth a line of its own."""
        kind = finding.severity, finding.code
        self._codes[kind] += 1
        if kind not in self._items:
            self._items[kind] = Counter()
        items = self._items[kind]
        if finding.item in items or len(items) < _ITEMS_COUNTED:
            items[finding.item] += 1
        if finding.severity == "error" and finding.file not in (None, self._failed_file):
            self._failed_file = finding.file
            return True
        # `malformed` means that the rest of a file went unchecked.
        if self._codes[kind] == 1 or finding.code == "malformed":
            return True
        return self._shown < _SHOWN_IN_ALL and items[finding.item] <= _SHOWN_OF_A_KIND

    def _print(self, line: str) -> None:
        # Looked up each time, since a progress bar swaps the streams. click.echo would flush.
        stream = sys.stderr if self._err else sys.stdout
        text = line if self._json else fitted(line, stream)
        if self._is_aside:
            tell(text, stream)
        else:
            stream.write(f"{text}\n")
