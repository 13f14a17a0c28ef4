"""`validate --split-by`: a report for each value of an item, with nothing of the others in it."""

import heapq
import pickle
from array import array
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.folders import Note
from naaccr_codegen.engine.ignoring import Ignored
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.part_paths import PartPaths
from naaccr_codegen.engine.replacing import Replacement, refuse_overwriting, replacing
from naaccr_codegen.engine.reports.files import check_target, naming_faults, open_report
from naaccr_codegen.engine.standard import SplitRefused, Standard
from naaccr_codegen.runtime.common.atomic import scratch_file
from naaccr_codegen.runtime.common.findings import Finding, printable, quoted

#: The value of whatever has none, or none that is sure. Its report is for the registry itself.
UNSET = ""
_HELD_IN_MEMORY = 10_000

#: Its place in the run, its file, and a finding or else why the file could not be checked.
_Entry = tuple[int, Path, Finding | str]


@dataclass(eq=False)
class Audience:
    """The values that get a finding on a file. They are all known only when it has been read."""

    values: set[str] = field(default_factory=set)


class _Shelves:
    """Entries by key, in one nameless file, however many keys there are."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._held: defaultdict[str | Audience, list[_Entry]] = defaultdict(list)
        self._offsets: defaultdict[str | Audience, array[int]] = defaultdict(lambda: array("q"))
        self._count = 0

    def add(self, key: str | Audience, file: Path, content: Finding | str) -> None:
        self._count += 1
        self._held[key].append((self._count, file, content))
        if self._count % _HELD_IN_MEMORY == 0:
            for each, entries in self._held.items():
                self._offsets[each].append(self._scratch.tell())
                pickle.dump(entries, self._scratch)
            self._held.clear()

    def entries(self, key: str | Audience) -> Iterator[_Entry]:
        """Ask only once all have been added."""
        for offset in self._offsets.get(key, ()):
            self._scratch.seek(offset)
            yield from pickle.load(self._scratch)
        yield from self._held.get(key, ())


class SplitReports:
    """Collects the findings of each file by value, and then writes one report at a time."""

    def __init__(self, options: DataOptions, scratch: IO[bytes]) -> None:
        #: The id of the item, once an input's dictionaries have it.
        self.item_id: str | None = None
        #: The error if those of no input have it.
        self.unknown_item: str | None = None
        #: The standard of the findings.
        self.standard: Standard[Any] | None = None
        self._options = options
        self._shelves = _Shelves(scratch)
        self._file = Path()
        self._audiences: dict[Path, list[Audience]] = {}
        self._notes: defaultdict[Path, list[str]] = defaultdict(list)

    def begin(self, file: Path) -> None:
        """Start on the next input."""
        self._file, self._audiences[file] = file, []

    def audience(self) -> Audience:
        """A new one, within the current input. If it gets no value, it stands for UNSET."""
        self._audiences[self._file].append(audience := Audience())
        return audience

    def add(self, content: Finding | str, to: str | Audience | None = None) -> None:
        """Add a finding, or why a part could not be checked. A value must be in an audience."""
        self._shelves.add(self.audience() if to is None else to, self._file, content)

    def fail(self, cause: str) -> None:
        """The input could not be checked. If its checker was at work, that has said whose part."""
        if not self._audiences[self._file]:
            self.add(cause)

    def note(self, text: str) -> None:
        """Keep a remark on all of the current input. A report gets it if that has one value."""
        self._notes[self._file].append(text)

    def write(self, paths: PartPaths, files: Replacement, note: Note) -> None:
        if self.unknown_item and not self.item_id:
            raise SplitRefused(self.unknown_item)
        item_id = self.item_id or str(self._options.split_by)
        audiences: defaultdict[str, list[Audience]] = defaultdict(list)
        #: By value: its inputs, with the notes that it may see.
        inputs: defaultdict[str, dict[Path, list[str]]] = defaultdict(dict)
        for file, own in self._audiences.items():
            values = {value for each in own for value in each.values or [UNSET]}
            for value in values:
                inputs[value][file] = self._notes[file] if len(values) == 1 else []
                if value and UNSET in values:
                    cause = (
                        f"has data with no sure {item_id}, whose findings are not in this report"
                    )
                    inputs[value][file] = [printable(f"{file} also {cause}")]
            for audience in own:
                for value in audience.values or [UNSET]:
                    audiences[value].append(audience)
        for value, target in paths.of_values(item_id, inputs).items():
            refuse_overwriting(target, *self._audiences, *self._options.named_files)
            check_target(target, needs_folder=False)
            scope = f"{item_id} {quoted(value)}" if value else f"no sure {item_id}"
            keys: list[str | Audience] = [value, *audiences[value]]
            entries = heapq.merge(*map(self._shelves.entries, keys))
            self._write_one(files.place_for(target), scope, inputs[value], entries)
            if not value:
                note(f"{target} has the cases and files with {scope}; it may mix several senders")

    def _write_one(
        self, place: Path, scope: str, inputs: dict[Path, list[str]], entries: Iterator[_Entry]
    ) -> None:
        ignored, standard, begun = Ignored(self._options.ignore), self.standard, None
        with open_report(place, self._options.show_values) as report:
            report.summary.scope, report.summary.ignored = scope, ignored.counts
            report.expect(standard.report_headings if standard else ())
            for file, notes in inputs.items():
                report.begin(file)
                for text in notes:
                    report.summary.note(text)
            for _, file, content in entries:
                if file is not begun:
                    report.begin(begun := file)
                if isinstance(content, str):
                    report.fail(content)
                else:
                    for finding in ignored.kept([content], standard) if standard else [content]:
                        report.add(finding)


@contextmanager
def open_split_reports(
    options: DataOptions, paths: PartPaths, written: list[Path], note: Note
) -> Iterator[SplitReports]:
    """Write all reports if the block ends well, or else none. They are added to `written`."""
    with naming_faults(paths.named("{}")), replacing() as files:
        files.make_folder(paths.folder)
        with scratch_file(paths.folder / "spool") as scratch:
            yield (reports := SplitReports(options, scratch))
            reports.write(paths, files, note)
    written += files.targets


def report_paths(options: DataOptions, note: Note) -> PartPaths:
    """Refuse a pattern that could not be written, before any work is done."""
    if not options.report_file:
        raise CodegenError('--split-by needs a report to split, as in --report "findings-{}.xlsx"')
    paths = PartPaths(options.report_file, "with --split-by, the report's name", note)
    check_target(options.report_file, needs_folder=False)
    return paths
