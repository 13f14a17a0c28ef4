"""`validate` for a dataset's file, and for a study's folder as a whole."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from naaccr_codegen.cdisc.data import read
from naaccr_codegen.cdisc.data.keys import Keys
from naaccr_codegen.cdisc.data.subjects import ForeignClauses
from naaccr_codegen.cdisc.dictionary import lookup
from naaccr_codegen.cdisc.dictionary.loader import load_define
from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.standard import Checker
from naaccr_codegen.runtime.cdisc.columns import DatasetHeader
from naaccr_codegen.runtime.cdisc.header import Header, has_extensions
from naaccr_codegen.runtime.cdisc.rows import Row, placed
from naaccr_codegen.runtime.common.errors import Report, until_malformed
from naaccr_codegen.runtime.common.findings import Finding, located, printable


class _Note(Finding):
    """A remark on what was not checked, which is no fault of the data."""

    def __str__(self) -> str:
        return printable(located(f"note: {self.message}", self.file, self.line))


@dataclass
class _Checked:
    """A file's define and the names of its datasets, kept for the check of its folder."""

    define: Define | None
    datasets: set[str] = field(default_factory=set)


class StudyChecker(Checker):
    def __init__(self, options: DataOptions, report: Report) -> None:
        self._options, self._report = options, report
        self._defines = read.Defines(options, report)
        self._checked: dict[Path, _Checked] = {}

    def check(self, path: Path) -> Iterator[Finding]:
        if lookup.is_define(Probe(str(path))):
            return until_malformed(_define_findings(path))
        checked = self._checked[path] = _Checked(self._defines.of(path))
        return until_malformed(_findings(path, checked, self._options, self._report))

    def check_folder(self, folder: Path, files: Sequence[Path]) -> Iterator[Finding]:
        checked = {file: self._checked[file] for file in files if file in self._checked}
        return _missing_datasets(folder, checked, self._options)


def _define_findings(path: Path) -> Iterator[Finding]:
    """A define's own warnings, so that `validate *.xml` works in a study's folder."""
    found: list[Finding] = []
    load_define(lookup.read_define(path), found.append)
    yield from sorted(found, key=lambda finding: finding.line or 0)


def _findings(
    path: Path, checked: _Checked, options: DataOptions, report: Report
) -> Iterator[Finding]:
    define, show = checked.define, options.show_values
    header = Header()
    keys = Keys(define.partial_keys if define else frozenset(), show)
    clauses: dict[str, ForeignClauses] = {}
    is_extended = False
    with closing(read.data_events(define.study if define else None, path, options)) as events:
        for event in events:
            if isinstance(event, Row):
                dataset = event.dataset
                if define and dataset.variables and dataset.oid not in clauses:
                    checked.datasets.add(dataset.name.upper())
                    clauses[dataset.oid] = ForeignClauses(define, dataset, path, options)
                is_extended = is_extended or bool(event.extras and event.extras._is_extended())
                yield from event.findings
                yield from keys.findings(event)
                if dataset.oid in clauses and (found := list(clauses[dataset.oid].findings(event))):
                    yield from placed(found, event, show)
            elif isinstance(event, Finding):
                yield event
            else:
                is_extended, header = is_extended or has_extensions(header), event
                # A zip may hold a dataset in several forms.
                keys.forget()
                if isinstance(event, DatasetHeader):
                    checked.datasets.add(event.dataset.name.upper())
    notes = [note for each in clauses.values() for note in each.notes()]
    if is_extended or has_extensions(header):
        notes.append("the file holds extensions, whose content is not checked")
    for name in keys.unchecked:
        notes.append(f"the keys of {name} are not checked, since one is not among its variables")
    if define is None:
        notes.append("found no define.xml, so it is checked against its own columns alone")
    for note in notes:
        report(_Note("note", "warning", None, None, note, str(path)))


def _missing_datasets(
    folder: Path, files: Mapping[Path, _Checked], options: DataOptions
) -> Iterator[Finding]:
    """Report the datasets of a define that no file holds."""
    studies: dict[str, tuple[Define, set[str]]] = {}
    for file, checked in files.items():
        if define := checked.define:
            present = studies.setdefault(define.file.name, (define, set()))[1]
            # Only its name tells the dataset of a broken file, or of Dataset-XML without records.
            present |= checked.datasets or {lookup.stem_of(file)}
    for name, (define, present) in studies.items():
        # A folder of split datasets is not the whole study of the define above it.
        if options.dictionary or Path(name).resolve().is_relative_to(folder.resolve()):
            for dataset in define.study.datasets.values():
                if dataset.name.upper() not in present and dataset.oid not in define.without_data:
                    message = f"the define has the dataset {dataset.name}, but no file holds it"
                    yield Finding(
                        "missing-dataset", "warning", dataset.name, None, message, str(folder)
                    )
