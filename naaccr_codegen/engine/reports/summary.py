"""The totals of a report. Their size does not grow with the number of findings."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from naaccr_codegen.engine.reports.rows import Row, cell_of
from naaccr_codegen.runtime.common.findings import counted

#: The names under which findings without an item or a facility, and those past the limit, count.
NONE = "(none)"
OTHERS = "(others)"

# A broken file may name another unknown item in every record.
_NAMES_COUNTED = 5_000
_NOTES_KEPT = 100
#: The heading of each position that tells cases apart, and what such a case is called.
_CASES = {"patient": "patient", "message number": "message", "record": "record"}


@dataclass(slots=True)
class Count:
    name: str = ""
    #: An item's name, or why a file was not checked to its end.
    remark: str = ""
    errors: int = 0
    warnings: int = 0

    @property
    def total(self) -> int:
        return self.errors + self.warnings


class Tally(dict[str, Count]):
    """Errors and warnings by name."""

    def of(self, name: str, remark: str = "") -> Count:
        if name not in self and len(self) >= _NAMES_COUNTED:
            name, remark = OTHERS, ""
        if name not in self:
            self[name] = Count(name)
        self[name].remark = self[name].remark or remark
        return self[name]

    def worst(self) -> list[Count]:
        """Errors first: no number of warnings outranks one."""
        return sorted(self.values(), key=lambda count: (-count.errors, -count.warnings, count.name))


@dataclass
class Summary:
    shows_values: bool = False
    #: With `--split-by`: the item and the value that all its cases have.
    scope: str = ""
    total: Count = field(default_factory=Count)
    #: Every file that was given or found, in order, with or without findings.
    files: dict[str, Count] = field(default_factory=dict)
    codes: Tally = field(default_factory=Tally)
    items: Tally = field(default_factory=Tally)
    facilities: Tally = field(default_factory=Tally)
    #: How many patients, messages or records have a finding, by that noun.
    cases: Counter[str] = field(default_factory=Counter)
    #: How many findings each `--ignore` left out.
    ignored: Mapping[str, int] = field(default_factory=dict)
    _notes: dict[str, None] = field(default_factory=dict)
    _more_notes: int = 0
    #: For each file, a bit for each position that had a finding.
    _seen: defaultdict[str, bytearray] = field(default_factory=lambda: defaultdict(bytearray))

    def add(self, row: Row, source: Count | None) -> None:
        """`source` is one of `files`, which may be the zip that holds the row's own file."""
        counts = [
            self.total,
            self.codes.of(row["code"]),
            self.items.of(row.get("item", NONE), row.get("item name", "")),
            self.facilities.of(facility_in(row)),
        ]
        if source:
            counts.append(source)
            if row["code"] == "malformed" and not source.remark:
                member = row.get("file", "").removeprefix(source.name).lstrip("/")
                source.remark = f"{member} was not checked to its end: {row['message']}".lstrip()
        for count in counts:
            if row["severity"] == "error":
                count.errors += 1
            else:
                count.warnings += 1
        for heading, noun in _CASES.items():
            if heading in row:
                self.cases[noun] += self._is_new(row.get("file", ""), int(row[heading]))

    def _is_new(self, file: str, position: int) -> bool:
        seen, at, bit = self._seen[file], position // 8, 1 << position % 8
        if at >= len(seen):
            seen.extend(bytes(at + 1 - len(seen)))
        is_new = not seen[at] & bit
        seen[at] |= bit
        return is_new

    def note(self, text: str) -> None:
        if len(self._notes) < _NOTES_KEPT:
            self._notes[cell_of(text)] = None
        else:
            self._more_notes += 1

    def notes(self) -> list[str]:
        """What a reader must know beside the findings, such as what was left out."""
        notes = [
            cell_of(f"--ignore {name} left out {counted(count, 'finding')}")
            for name, count in self.ignored.items()
        ]
        notes += self._notes
        if self._more_notes:
            notes.append(f"... and {counted(self._more_notes, 'more note')}")
        return notes

    def unchecked(self) -> list[Count]:
        return [file for file in self.files.values() if file.remark]

    def has_facilities(self) -> bool:
        return bool(self.facilities.keys() - {NONE})

    def verdict(self) -> str:
        errors = counted(self.total.errors, "error") if self.total.errors else "No errors"
        files = counted(len(self.files), "file")
        if unchecked := len(self.unchecked()):
            return f"{unchecked:,} of {files} could not be checked in full. {errors} so far."
        warnings = counted(self.total.warnings, "warning") if self.total.warnings else "no warnings"
        return f"{errors} and {warnings} in {files}."

    def privacy(self) -> str:
        if self.shows_values:
            return "Made with --show-values: this report may hold names and other identifiers."
        return "Identifying values are withheld. The rest is still patient data."


def facility_in(row: Row) -> str:
    return row.get(_facility_heading(tuple(row)), NONE)


@lru_cache(256)
def _facility_heading(headings: tuple[str, ...]) -> str:
    return next((heading for heading in headings if heading.lower().endswith("facility")), "")
