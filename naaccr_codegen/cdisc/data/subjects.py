"""Evaluates where clauses that look into another dataset, as `DM.COUNTRY` does, by USUBJID."""

from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.cdisc.data import read
from naaccr_codegen.cdisc.dictionary import lookup
from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import suffix_of
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.runtime.cdisc.checker import Checker, is_decidable
from naaccr_codegen.runtime.cdisc.definitions import Dataset, Variable, by_name
from naaccr_codegen.runtime.cdisc.rows import Row
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import Finding, counted

_SUBJECT = "USUBJID"
#: By subject, the values that clauses ask for. None where the subject's records disagree.
_Subjects = dict[str, dict[str, str] | None]


class ForeignClauses:
    """Checks one file's records by value-level metadata that depends on another dataset."""

    def __init__(self, define: Define, dataset: Dataset, path: Path, options: DataOptions) -> None:
        own = dataset.variables.values()
        levels = {
            v.name: [lv for lv in v.value_levels if not is_decidable(dataset, lv)] for v in own
        }
        asked = {c.variable for found in levels.values() for level in found for c in level.where}
        self._tables: dict[str, _Subjects] = {}
        self._unmatched = 0
        variables: list[Variable] = []
        for other in define.study.datasets.values() if _SUBJECT in dataset.variables else ():
            names = {n: key for n in other.variables if (key := f"{other.name}.{n}") in asked}
            if names and (table := _subjects(define, other, names, path, options)):
                self._tables[other.name] = table
                # Their own faults are reported with their own file.
                variables += [
                    Variable("", key, "", other.variables[n].data_type) for n, key in names.items()
                ]
        variables += [replace(v, value_levels=tuple(levels[v.name])) for v in own]
        self._joined = replace(dataset, variables=by_name(*variables))
        self._checker = Checker(self._joined, options.show_values)

    def findings(self, row: Row) -> Iterator[Finding]:
        if not self._tables:
            return
        values, subject = dict(row.values), row.values.get(_SUBJECT, "").strip()
        for table in self._tables.values():
            if (found := table.get(subject)) is None:
                self._unmatched += 1
                return
            values |= found
        said = {(finding.code, finding.item) for finding in row.findings}
        for finding in self._checker.findings(values):
            if finding.code.startswith("value-level-") and (finding.code, finding.item) not in said:
                yield finding

    def notes(self) -> Iterator[str]:
        for name, variable in self._joined.variables.items():
            if not all(is_decidable(self._joined, level) for level in variable.value_levels):
                yield (
                    f"where clauses of {name} that look into another dataset are not checked, "
                    f"since no file beside this one gives its values by {_SUBJECT}"
                )
        if self._unmatched:
            others = " or ".join(self._tables)
            yield (
                f"where clauses that look into {others} are not checked for "
                f"{counted(self._unmatched, 'record')}, whose subject has no single record there"
            )


def _subjects(
    define: Define, dataset: Dataset, names: Mapping[str, str], path: Path, options: DataOptions
) -> _Subjects:
    """Each subject's values in a dataset. Files named after it are tried first."""
    quiet = replace(options, progress=None, from_format=None, note=lambda text: None)
    folders = dict.fromkeys((path.parent, Path(define.file.name).parent))
    files = [file for folder in folders if folder.is_dir() for file in sorted(folder.iterdir())]
    files.sort(
        key=lambda f: (lookup.stem_of(f) != dataset.name.upper(), suffix_of(f) != suffix_of(path))
    )
    for file in [path, *files] if path.suffix.lower() == ".zip" else files:
        if lookup.is_dataset(Probe(str(file))):
            # That file's faults are reported when it is checked itself.
            with suppress(ReadError, CodegenError):
                if table := _table(define, dataset, names, file, quiet):
                    return table
    return {}


def _table(
    define: Define, dataset: Dataset, names: Mapping[str, str], file: Path, options: DataOptions
) -> _Subjects:
    table: _Subjects = {}
    with closing(read.data_events(define.study, file, options)) as events:
        for row in (event for event in events if isinstance(event, Row)):
            if row.dataset.oid != dataset.oid:
                if file.suffix.lower() != ".zip":
                    break
            elif subject := row.values.get(_SUBJECT, "").strip():
                values = {key: row.values[n] for n, key in names.items() if n in row.values}
                if table.setdefault(subject, values) != values:
                    table[subject] = None
    return table
