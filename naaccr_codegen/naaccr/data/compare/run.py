"""Reads OLD and then NEW, and gives the changes between them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from naaccr_codegen.engine.case_changes import (
    ADDED,
    CHANGED,
    NOT_COMPARED,
    REMOVED,
    CaseChange,
    CaseComparison,
    key_text,
    summary_of,
)
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.engine.reports.changes import ChangeReport
from naaccr_codegen.engine.reports.files import check_target, naming_faults
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.compare.differences import Case, Differences
from naaccr_codegen.naaccr.data.compare.matching import Matcher, Row, open_matcher
from naaccr_codegen.naaccr.data.compare.rows import Content, Place, TakeRows
from naaccr_codegen.naaccr.data.compare.versions import EXTENSIONS, Versions
from naaccr_codegen.naaccr.data.plan import make_plan
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.files import input_files, open_cases
from naaccr_codegen.naaccr.data.write.writer import Writer, patients_in
from naaccr_codegen.runtime.common.atomic import scratch_file
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, printable
from naaccr_codegen.runtime.naaccr.extensions import extension_findings
from naaccr_codegen.runtime.naaccr.items import ROOT
from naaccr_codegen.runtime.naaccr.reader import Events

_SIDES = ("old", "new")
# A faulty value is compared like any other, and nothing is written.
_IRRELEVANT = frozenset(
    {"too-long", "too-short", "bad-type", "impossible-date", "blank-value", "outer-space"}
    | {"bad-character", "wrong-record-type", "not-written"}
)
Each = Callable[[CaseChange], None]


def compare_files(
    sides: Sequence[Sequence[Path]], options: DataOptions, report: Report, each: Each
) -> tuple[CaseComparison, str | None]:
    """Give `each` the changes. Returns the totals, and why some tumors were left out, if so."""
    target = options.report_file
    if target:
        check_target(target)
    files = [input_files(sources, options) for sources in sides]
    # Rows are matched by their keys, so a patient's id may recur anywhere.
    resolver = Resolver(replace(options, group=True), report, needs_codebook=False)
    with ExitStack() as stack:
        if target:
            refuse_overwriting(target, *files[0], *files[1], *options.named_files)
            stack.enter_context(naming_faults(target))
        old, new = (stack.enter_context(open_cases(f, resolver, mixes_roots=True)) for f in files)
        versions = Versions([*old.headers, *new.headers], options, report)
        written = None
        if target:
            scratch = stack.enter_context(scratch_file(target))
            written = ChangeReport(target, scratch, versions.key, options.show_values)
        with open_matcher(target) as matcher:
            run = _Run(versions, matcher, report, written)
            for side, cases in zip(_SIDES, (old, new), strict=True):
                run.read(side, cases, replace(options, group=False, exclude=()))
            run.refuse_misplaced()
            for change in run.changes():
                each(change)
                if written:
                    written.add(change)
        result = run.result()
        if written:
            written.write(result, [", ".join(map(str, sources)) for sources in sides])
    return result, run.failure()


class _Findings(Writer[None]):
    """The end of a side's plan, whose steps have taken the rows."""

    def __init__(self, versions: Versions, report: Report) -> None:
        self._versions, self._report = versions, report

    def write(self, shape: Shape, events: Events) -> None:
        for _ in patients_in(events, self._pass_on):
            pass

    def _pass_on(self, finding: Finding) -> None:
        if finding.code not in _IRRELEVANT and finding.item not in self._versions.excluded:
            self._report(self._versions.screened(finding))


class _Run:
    def __init__(
        self, versions: Versions, matcher: Matcher, report: Report, written: ChangeReport | None
    ) -> None:
        self._versions, self._matcher = versions, matcher
        self._report, self._written = report, written
        self._differences = Differences(versions.key)
        self._sources: list[TakeRows] = []
        self._counts: Counter[str] = Counter()
        self._unchanged = self._not_resent = self._incomplete = self._repeated = 0
        #: For each side: the record types of its rows, and the extensions of its roots.
        self._types = {side: set[str | None]() for side in _SIDES}
        self._extensions: dict[str, set[str]] = {}
        #: The sides that have a tumor with a whole key.
        self._keyed: set[str] = set()
        #: The key's items that some tumor has no one value for.
        self._lacking: set[str] = set()

    def read(self, side: str, cases: Cases, options: DataOptions) -> None:
        numbered = enumerate(cases.headers, len(self._sources))
        steps = [TakeRows(n, h, self._versions, partial(self._take, side)) for n, h in numbered]
        self._sources += steps
        before = self._incomplete
        plan = make_plan(cases, options, _Findings(self._versions, self._report), steps)
        plan.run()
        for note in plan.notes():
            options.note(note.text)
        if self._incomplete > before and side not in self._keyed:
            # All tumors of the other side would seem added or removed.
            raise CodegenError(f"no tumor of {side.upper()} has a whole key{self._advice()}")
        self._matcher.end(side)
        self._types[side] = self._types[side] or {step.root.record_type for step in steps}
        self._extensions[side] = {xml for step in steps for xml in step.root.extensions}

    def refuse_misplaced(self) -> None:
        """A misspelt Patient tag is kept as an extension of the root, with all its cases."""
        for xml in self._extensions["old"] ^ self._extensions["new"]:
            if any(found.code == "bad-structure" for found in extension_findings(xml, ROOT)):
                raise CodegenError(
                    "the sides differ in content that stands outside any Patient, and may hold "
                    "cases; mend the bad-structure errors first"
                )

    def _take(self, side: str, place: Place, content: Content, lacking: Sequence[str]) -> None:
        self._types[side].add(place.record_type)
        if not lacking:
            self._matcher.add(side, place, content)
            if None not in content.key:
                self._keyed.add(side)
            return
        self._incomplete += 1
        self._lacking.update(lacking)
        case = Case(self._sources[place.source], place, content)
        cause = f"the key needs one value of {' and of '.join(lacking)}"
        self._leave_out(side, case, ("incomplete-key", lacking[0], cause))

    def _leave_out(self, side: str, case: Case, fault: tuple[str, str | None, str] | None) -> None:
        """Count a tumor as not compared. `fault` is the code, item and cause of its finding."""
        self._counts[NOT_COMPARED] += 1
        old, new = (case, None) if side == "old" else (None, case)
        change = self._differences.of_tumor(NOT_COMPARED, old, new)
        if self._written:
            self._written.add(change)
        if fault:
            code, item_id, cause = fault
            message = f"{cause} [{key}]" if (key := key_text(change.key)) else cause
            self._report(
                Finding(code, "error", item_id, case.place.line, message, case.source.name)
            )

    def _case(self, row: Row) -> Case:
        return Case(self._sources[row.place.source], row.place, self._matcher.content(row))

    def changes(self) -> Iterator[CaseChange]:
        """Those of NEW's tumors in their order, and then the removals in OLD's."""
        for side in _SIDES:
            for row, count in self._matcher.repeated(side):
                self._repeated += 1
                fault = "repeated-key", None, f"{count:,} tumors of {side.upper()} have this key"
                self._leave_out(side, self._case(row), fault if count > 1 else None)
        roots = [source.of_root for source in self._sources]
        for old, new in self._matcher.pairs():
            if old is None:
                self._counts[ADDED] += 1
                yield self._differences.of_tumor(ADDED, None, self._case(new))
            elif (old.at, roots[old.place.source]) == (new.at, roots[new.place.source]):
                self._unchanged += 1
            elif found := self._differences.between(self._case(old), self._case(new)):
                self._counts[CHANGED] += 1
                yield from found
            else:
                self._unchanged += 1
        for row in self._matcher.only_old():
            if self._types["new"] == {"M"}:
                self._not_resent += 1
            else:
                self._counts[REMOVED] += 1
                yield self._differences.of_tumor(REMOVED, self._case(row), None)

    def result(self) -> CaseComparison:
        counts, differences = self._counts, self._differences
        not_held = sum(differences.not_held.values(), Counter[str]())
        return CaseComparison(
            added=counts[ADDED],
            removed=counts[REMOVED],
            changed=counts[CHANGED],
            unchanged=self._unchanged,
            items=dict(sorted(differences.items.items(), key=lambda pair: (-pair[1], pair[0]))),
            not_compared=dict(not_held),
            summary=summary_of(counts, self._unchanged, not_held.total()),
            notes=tuple(self._notes()),
        )

    def _notes(self) -> Iterator[str]:
        if excluded := sorted(self._versions.excluded):
            yield printable(f"excluded {', '.join(excluded)}")
        yield from self._differences.notes()
        if self._extensions["old"] != self._extensions["new"] and EXTENSIONS not in excluded:
            yield "the extensions of the roots differ, which is no change to a case"
        if self._not_resent:
            tumors = counted(self._not_resent, "tumor")
            yield f"NEW is of type M, so the {tumors} that it lacks did not count as removed"
        elif self._counts[REMOVED] and "M" in self._types["new"]:
            yield "only some of NEW is of type M, so the tumors that it lacks count as removed"
        if self._incomplete and (self._counts[ADDED] or self._counts[REMOVED]):
            yield "a tumor may only seem added or removed, since its key is incomplete on one side"
        if self._differences.has_hidden:
            yield "--show-values shows the hidden values"

    def failure(self) -> str | None:
        causes = []
        if self._incomplete:
            tumors = counted(self._incomplete, "tumor")
            causes.append(f"did not compare {tumors} with an incomplete key{self._advice()}")
        if self._repeated:
            causes.append(
                f"did not compare {counted(self._repeated, 'tumor')} with a repeated key; "
                "mend them, or name items that tell them apart with --key"
            )
        return "\n".join(causes) or None

    def _advice(self) -> str:
        key = self._versions.key
        lacking = ", ".join(item_id for item_id in key if item_id in self._lacking)
        if rest := ",".join(item_id for item_id in key if item_id not in self._lacking):
            return (
                f", for want of {lacking}; if the other items identify a tumor, give --key {rest}"
            )
        return f", for want of {lacking}; name the items that identify a tumor with --key"
