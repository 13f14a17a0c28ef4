"""`compare`"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from naaccr_codegen.api.comparing import compare_with
from naaccr_codegen.cli.findings import FindingPrinter, format_option
from naaccr_codegen.cli.options import GroupedCommand, flags_of
from naaccr_codegen.cli.progress import progress_bar, size_of
from naaccr_codegen.cli.shared import DATA_PATH, note
from naaccr_codegen.cli.streams import tell
from naaccr_codegen.cli.terminal import fitted
from naaccr_codegen.engine.case_changes import CaseChange, CaseComparison
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.folders import expanded
from naaccr_codegen.engine.options.data import DataOptions, data_options
from naaccr_codegen.engine.options.declaration import COMPARE
from naaccr_codegen.runtime.common.findings import printable

_SHOWN = 200


@click.command("compare", cls=GroupedCommand)
@click.argument("old", type=DATA_PATH)
@click.argument("new", type=DATA_PATH)
@flags_of(DataOptions, COMPARE)
@format_option("change")
def command(old: Path, new: Path, output_format: str, **given: Any) -> None:
    """List the tumors that were added, removed or changed between two sets of NAACCR data.

    OLD and NEW are each a file, a folder or a quoted pattern, of any format and version. Exit
    status 1 means that they differ; 2, that they could not be compared in full.
    """
    sides = [expanded([old]), expanded([new])]
    findings = FindingPrinter(err=True)
    options = data_options(COMPARE, given, findings)
    printer = _ChangePrinter(output_format == "json", is_aside=bool(options.report_file))
    with progress_bar("comparing", size_of([*sides[0], *sides[1]])) as advance:
        options = replace(options, progress=advance, note=note)
        result, failure = compare_with(sides, options, findings, printer)
    findings.finish("--report lists the tumors that were left out, and `validate` the other faults")
    printer.finish(result)
    if options.report_file:
        note(printable(f"wrote {options.report_file}"))
    if failure:
        raise CodegenError(failure)
    if result.differs:
        raise SystemExit(1)


class _ChangePrinter:
    """With `is_aside` the job's result is a file, so a closed pipe must not stop it."""

    def __init__(self, is_json: bool, is_aside: bool) -> None:
        self._is_json, self._is_aside = is_json, is_aside
        self._count = 0

    def __call__(self, change: CaseChange) -> None:
        self._count += 1
        if self._is_json:
            self._print(json.dumps(change.to_dict()))
        elif self._count <= _SHOWN:
            self._print(fitted(str(change), sys.stdout))

    def finish(self, result: CaseComparison) -> None:
        if not self._is_json and self._count:
            if self._count > _SHOWN:
                rest = "see the report" if self._is_aside else "--report or --format json has all"
                self._print(f"... and {self._count - _SHOWN:,} more; {rest}")
            self._print("")
            width = len(f"{max(result.items.values(), default=0):,}")
            for item_id, count in result.items.items():
                self._print(f"{count:>{width},}  {printable(item_id[:80])}")
        for text in result.notes:
            note(text)
        (note if self._is_json else self._print)(result.summary)

    def _print(self, line: str) -> None:
        # Looked up each time, since a progress bar swaps the streams.
        if self._is_aside:
            tell(line, sys.stdout)
        else:
            sys.stdout.write(f"{line}\n")
