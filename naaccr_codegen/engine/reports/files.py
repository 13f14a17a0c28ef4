"""The file of a report: where it may be written, and what is collected for it."""

import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.reports.rows import FIRST, LAST, NOT_CHECKED, Spool, cell_of, row_of
from naaccr_codegen.engine.reports.summary import Count, Summary
from naaccr_codegen.runtime.common.atomic import scratch_file
from naaccr_codegen.runtime.common.findings import Finding

_SUFFIXES = (".csv", ".xlsx", ".html", ".htm")
# A spreadsheet may have saved the report again, with quotes or another separator.
_SEPARATOR = re.compile(r'"?[,;\t|]"?')
_FIRST_SHEETS = re.compile(
    rb'<sheet [^>]*name="Summary"[^>]*>\s*<sheet [^>]*name="(Findings|Changes)"'
)
#: The first and the last headings of a report of `compare`.
CHANGES_FIRST, CHANGES_LAST = ("kind",), ("old file", "old line", "new file", "new line")


class ReportFile:
    """Collects the findings of each file, and then writes the report."""

    def __init__(self, target: Path, rows: Spool, summary: Summary) -> None:
        self.summary = summary
        self._target = target
        self._rows = rows
        self._file: Count | None = None

    def begin(self, file: Path | None) -> None:
        """What follows is about this file; with None, about no single one."""
        name = cell_of(str(file))
        self._file = self.summary.files.setdefault(name, Count(name)) if file else None

    def expect(self, headings: Iterable[str]) -> None:
        self._rows.expect(headings)

    def add(self, finding: Finding) -> None:
        row = row_of(finding)
        self._rows.add(row)
        self.summary.add(row, self._file)

    def fail(self, cause: str) -> None:
        """The file could not be checked."""
        if self._file:
            cause = cell_of(" ".join(cause.splitlines())).removeprefix(f"{self._file.name}: ")
            self._file.remark = cause
            self._rows.add({"file": self._file.name, "severity": NOT_CHECKED, "message": cause})

    def write(self) -> None:
        from naaccr_codegen.engine.reports import page, tables  # Jinja is slow to import.

        writers = {".csv": tables.write_csv, ".xlsx": tables.write_xlsx}
        writers.get(self._target.suffix.lower(), page.write)(self._target, self._rows, self.summary)


@contextmanager
def open_report(target: Path, shows_values: bool) -> Iterator[ReportFile]:
    """Write the report if the block ends well. Until then, an earlier one stays in place."""
    with naming_faults(target), scratch_file(target) as scratch:
        report = ReportFile(target, Spool(scratch), Summary(shows_values))
        yield report
        report.write()


@contextmanager
def naming_faults(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # A full disk names no file, and readers raise errors of their own.
        if error.filename is None and not isinstance(error, BrokenPipeError):
            error.filename = str(target)
        raise


def check_target(target: Path, needs_folder: bool = True) -> None:
    """Refuse a report that could not or should not be written, before any work is done."""
    if target.suffix.lower() not in _SUFFIXES:
        raise CodegenError(f"{target}: a report's name must end in .csv, .xlsx or .html")
    if needs_folder and not target.parent.is_dir():
        raise CodegenError(f"{target}: there is no folder {target.parent}")
    if target.is_dir():
        raise CodegenError(f"{target} is a folder; name a file for the report")
    if target.is_file():
        # `--report *.csv` would otherwise put the report in place of the first data file.
        if _holds_table(target) and not is_report(target):
            raise CodegenError(f"{target} holds a table that is no report; name another file")
        # Windows refuses this while a spreadsheet has the file open.
        target.open("rb+").close()


def _holds_table(path: Path) -> bool:
    if path.suffix.lower() == ".xlsx":
        return zipfile.is_zipfile(path)
    return path.suffix.lower() == ".csv" and bool(_SEPARATOR.search(Probe(str(path)).head))


def is_report(path: Path) -> bool:
    """Whether the file is a report of ours, which could be taken for a table of data."""
    if path.suffix.lower() == ".csv":
        header = Probe(str(path)).head.partition("\n")[0].strip('"\r')
        headings = tuple(_SEPARATOR.split(header))
        return any(
            (headings[: len(first)], headings[-len(last) :]) == (first, last)
            for first, last in ((FIRST, LAST), (CHANGES_FIRST, CHANGES_LAST))
        )
    if path.suffix.lower() == ".xlsx" and path.is_file():
        faults = (OSError, EOFError, KeyError, RuntimeError, zipfile.BadZipFile, zlib.error)
        with suppress(*faults), zipfile.ZipFile(path) as book, book.open("xl/workbook.xml") as part:
            return bool(_FIRST_SHEETS.search(part.read(1 << 16)))
    return False
