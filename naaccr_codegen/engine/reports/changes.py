"""The report of `compare`, with a row for each change, as .csv, .xlsx or .html."""

import html
import pickle
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import IO

from naaccr_codegen.engine.case_changes import HIDDEN, CaseChange, CaseComparison
from naaccr_codegen.engine.quoting import csv_file
from naaccr_codegen.engine.reports.files import CHANGES_FIRST, CHANGES_LAST
from naaccr_codegen.engine.reports.rows import cell_of
from naaccr_codegen.engine.resources import TEMPLATES
from naaccr_codegen.engine.tables import xlsx_writer
from naaccr_codegen.engine.tables.xlsx_writer import Heading, Number, Worksheet
from naaccr_codegen.runtime.common.atomic import open_output
from naaccr_codegen.runtime.common.findings import printable

#: The page lists this many changes at most. Its totals count them all.
MAX_LISTED = 10_000
_TITLE = "Comparison of cases"


class ChangeReport:
    """Keeps the changes in `scratch`, since the totals come before them."""

    def __init__(
        self, target: Path, scratch: IO[bytes], key: Sequence[str], shows_values: bool
    ) -> None:
        self._target, self._scratch = target, scratch
        self._columns = [*CHANGES_FIRST, *key, "item", "old", "new", *CHANGES_LAST]
        self._count = 0
        self._privacy = (
            "This report shows identifying values."
            if shows_values
            else f"{HIDDEN} stands for a value that may identify a patient."
        )

    def add(self, change: CaseChange) -> None:
        places = change.old_file, change.old_line, change.new_file, change.new_line
        cells = change.kind, *change.key.values(), change.item, change.old, change.new, *places
        pickle.dump(["" if cell is None else str(cell) for cell in cells], self._scratch)
        self._count += 1

    def write(self, result: CaseComparison, sides: Sequence[str]) -> None:
        """`sides` are OLD and NEW, as the user named them."""
        about = f"OLD: {sides[0]}", f"NEW: {sides[1]}", *result.notes, self._privacy
        lines = list(map(cell_of, about))
        suffix = self._target.suffix.lower()
        if suffix == ".xlsx":
            xlsx_writer.write_workbook(self._target, self._sheets(result, lines))
            return
        table = (csv_file([row]) for row in chain([self._columns], self._rows()))
        with open_output(self._target) as stream:
            for piece in table if suffix == ".csv" else self._page(result, lines):
                stream.write(piece.encode(errors="backslashreplace"))

    def _rows(self) -> Iterator[list[str]]:
        self._scratch.seek(0)
        for _ in range(self._count):
            yield pickle.load(self._scratch)

    def _sheets(self, result: CaseComparison, lines: Sequence[str]) -> list[Worksheet]:
        """The summary comes first. Changes that one sheet cannot hold go on to the next."""
        summary: list[Sequence[str]] = [[result.summary], *([line] for line in lines)]
        if result.items:
            summary += [[], [Heading("Item"), Heading("Tumors changed")]]
            summary += ([item, Number(count)] for item, count in result.items.items())
        room, rows = xlsx_writer.MAX_ROWS - 1, self._rows()
        names = ["Changes", *(f"Changes {n + 2}" for n in range((self._count - 1) // room))]
        headings = [Heading(column) for column in self._columns]
        widths = [13 if c.endswith(("kind", " line")) else max(len(c) + 5, 24) for c in headings]
        return [
            Worksheet("Summary", [Heading(_TITLE), Heading(" ")], summary, (70, 18)),
            *(Worksheet(n, headings, islice(rows, room), widths, filters=True) for n in names),
        ]

    def _page(self, result: CaseComparison, lines: Sequence[str]) -> Iterator[str]:
        from naaccr_codegen.engine.render import environment  # Jinja is slow to import.

        env = environment(TEMPLATES)
        env.filters.update(html=_html, number="{:,}".format)
        return env.get_template("compare/page.html.jinja").generate(
            title=_TITLE,
            result=result,
            lines=lines,
            columns=self._columns,
            rows=islice(self._rows(), MAX_LISTED),
            left_out=max(0, self._count - MAX_LISTED),
        )


def _html(text: str) -> str:
    """Spaces stay and control characters are spelled out, since they may be all that changed."""
    return html.escape("\n".join(map(printable, text.split("\n"))))
