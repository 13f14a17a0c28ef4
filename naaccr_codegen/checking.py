"""The work of `validate`, for the command and the public function alike."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.folders import Note, data_files, expanded
from naaccr_codegen.engine.ignoring import Ignored
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.engine.standard import Checker, SplitRefused, Standard
from naaccr_codegen.runtime.common.errors import ReadError, Report
from naaccr_codegen.runtime.common.findings import Finding, printable
from naaccr_codegen.standards import STANDARDS, to_validate, why_not_data

if TYPE_CHECKING:
    from naaccr_codegen.engine.part_paths import PartPaths
    from naaccr_codegen.engine.reports.files import ReportFile
    from naaccr_codegen.engine.reports.split import SplitReports


class Check:
    """One run of `validate`. Making it finds the files, and refuses a report it cannot write."""

    def __init__(self, paths: Sequence[Path], options: DataOptions, note: Note) -> None:
        if not paths:
            raise CodegenError("name at least one file to validate")
        #: Why each file that could not be checked was not.
        self.failures: list[str] = []
        #: The reports that were written.
        self.written: list[Path] = []
        self._options = options
        self._ignored = Ignored(options.ignore)
        self._checkers: dict[Standard[Any], Checker] = {}
        self._report: ReportFile | None = None
        self._split: SplitReports | None = None
        self._paths: PartPaths | None = None
        self._show_note = note
        self._early_notes: list[str] = []
        if options.split_by is not None:
            from naaccr_codegen.engine.reports.split import report_paths

            self._paths = report_paths(options, note)
        elif options.report_file:
            from naaccr_codegen.engine.reports.files import check_target

            check_target(options.report_file)
            if "{}" in str(options.report_file):
                note("warning: without --split-by, one report holds all cases, and {} stays as is")
        self._found = {path: self._files_in(path) for path in expanded(paths)}
        # A file that is named and also lies in a named folder must not count twice.
        self.files = list(dict.fromkeys(file for own in self._found.values() for file in own))
        if not self.files:
            raise CodegenError(f"found no data file in {', '.join(map(str, paths))}")

    def _files_in(self, path: Path) -> list[Path]:
        files = []
        for file in data_files(path, why_not_data, self._note):
            if _is_report(file):
                self._note(printable(f"passed over {file}: a report of findings"))
            else:
                files.append(file)
        return files

    def run(
        self, each: Report, warn: Report, progress: Callable[[int], None] | None = None
    ) -> None:
        """Give `each` the data's findings and `warn` the dictionaries', and write the report."""

        def on_dictionary(finding: Finding) -> None:
            warn(finding)
            self._keep_note(str(finding))

        options = replace(self._options, note=self._note, progress=progress)
        with ExitStack() as stack:
            if self._paths:
                from naaccr_codegen.engine.reports.split import open_split_reports

                opening = open_split_reports(options, self._paths, self.written, self._show_note)
                self._split = stack.enter_context(opening)
            elif target := options.report_file:
                from naaccr_codegen.engine.reports.files import open_report

                refuse_overwriting(target, *self.files, *options.named_files)
                self._report = stack.enter_context(open_report(target, options.show_values))
                self._report.summary.ignored = self._ignored.counts
                for text in self._early_notes:
                    self._report.summary.note(text)
            for file in self.files:
                self._check_file(file, options, each, on_dictionary)
            if self._report:
                self._report.begin(None)
            for folder in filter(Path.is_dir, self._found):
                for standard, checker in self._checkers.items():
                    self._pass_on(checker.check_folder(folder, self._found[folder]), standard, each)
        if self._paths:
            self._paths.note_older_files([*self.written, *self.files])
        elif options.report_file:
            self.written.append(options.report_file)

    def _check_file(self, file: Path, options: DataOptions, each: Report, warn: Report) -> None:
        if self._report:
            self._report.begin(file)
        if self._split:
            self._split.begin(file)
        try:
            standard = to_validate(file, options)
            if self._report:
                self._report.expect(standard.report_headings)
            if standard not in self._checkers:
                self._checkers[standard] = standard.checker(options, warn)
            checker = self._checkers[standard]
            if self._split:
                self._split.standard = standard
            found = checker.check_split(file, self._split) if self._split else checker.check(file)
            self._pass_on(found, standard, each)
        except SplitRefused:
            raise
        except (CodegenError, ReadError) as error:
            self.failures.append(str(error))
            if self._report:
                self._report.fail(str(error))
            if self._split:
                self._split.fail(str(error))

    def _pass_on(self, findings: Iterable[Finding], standard: Standard[Any], each: Report) -> None:
        for finding in self._ignored.kept(findings, standard):
            each(finding)
            if self._report:
                self._report.add(finding)

    def _note(self, text: str) -> None:
        self._show_note(text)
        self._keep_note(text)

    def _keep_note(self, text: str) -> None:
        if self._report:
            self._report.summary.note(text)
        elif self._split:
            self._split.note(text)
        else:
            self._early_notes.append(text)

    def unmatched_ignores(self) -> list[str]:
        return list(self._ignored.warnings(STANDARDS))


def _is_report(file: Path) -> bool:
    if file.suffix.lower() in (".xml", ".gz"):
        return False  # Most runs are then spared the import.
    from naaccr_codegen.engine.reports.files import is_report

    return is_report(file)
