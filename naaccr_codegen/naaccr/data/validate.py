"""`validate`: a plan for each part of a file, whose writer gives the findings."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.standard import Checker, SplitRefused
from naaccr_codegen.naaccr.data.common.projection import Reads
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.plan import make_plan
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.files import one_input
from naaccr_codegen.naaccr.data.read.input import Part
from naaccr_codegen.naaccr.data.read.parts import parts_of
from naaccr_codegen.naaccr.data.write.writer import Writer
from naaccr_codegen.runtime.common.errors import OpenError, ReadError, Report, finding_of
from naaccr_codegen.runtime.common.findings import Finding, draft_of, finished
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events

if TYPE_CHECKING:
    from naaccr_codegen.engine.reports.split import Audience, SplitReports


class NaaccrChecker(Checker):
    def __init__(self, options: DataOptions, report: Report) -> None:
        self._options, self._resolver = options, Resolver(options, report)

    def check(self, path: Path) -> Iterator[Finding]:
        """A faulty part does not stop those that follow."""
        return self._of_file(path, None)

    def check_split(self, path: Path, reports: SplitReports) -> Iterator[Finding]:
        return self._of_file(path, reports)

    def _of_file(self, path: Path, reports: SplitReports | None) -> Iterator[Finding]:
        failures: list[str] = []

        def to_the_end(findings: Iterator[Finding], to: Audience | None) -> Iterator[Finding]:
            """Turn whatever stops the reading into a last finding or a failure."""
            try:
                yield from findings
            except SplitRefused:
                raise
            except (CodegenError, OpenError) as error:
                failures.append(str(error))
                if reports:
                    reports.add(str(error), to)
            except ReadError as error:
                yield _added(finding_of(error), reports, to)

        def of_parts() -> Iterator[Finding]:
            with closing(parts_of(path, self._resolver)) as parts:
                for part in parts:
                    # Each member or sheet has its own, since each may be another sender's.
                    audience = reports.audience() if reports else None
                    if isinstance(part, Finding):
                        yield _added(part, reports, audience)
                    else:
                        yield from to_the_end(
                            self._of_part(path, part, reports, audience), audience
                        )

        yield from to_the_end(of_parts(), None)
        if failures:
            raise CodegenError("\n".join(dict.fromkeys(failures)))

    def _of_part(
        self, path: Path, part: Part, reports: SplitReports | None, audience: Audience | None
    ) -> Iterator[Finding]:
        # A split is made of the reports, and not of the data.
        options = replace(self._options, split_by=None)
        with (opened := part.open()).body:
            cases = one_input(path, opened)
            if reports and audience:
                from naaccr_codegen.naaccr.data.steps.route_findings import RouteFindings

                step = RouteFindings(opened.header, self._options, reports, audience)
                plan = make_plan(
                    step.watch(cases), options, _FindingsWriter(step.route), last=[step]
                )
            else:
                plan = make_plan(cases, options, _FindingsWriter())
            yield from plan.run()
        for note in plan.notes():
            options.note(note.text)


def _added(finding: Finding, reports: SplitReports | None, to: Audience | None) -> Finding:
    if reports:
        reports.add(finding, to)
    return finding


class _FindingsWriter(Writer[Iterator[Finding]]):
    """Gives the findings, each with its item's number and name for a report."""

    reads: Reads = frozenset()
    needs_tumors = False

    def __init__(self, route: Report | None = None) -> None:
        self._route = route

    def write(self, shape: Shape, events: Events) -> Iterator[Finding]:
        about = _descriptions(shape.model)
        with closing(events):
            for event in events:
                if isinstance(event, Finding):
                    if event.item in about:
                        draft = draft_of(event)
                        draft._item_number, details = about[event.item]
                        draft._details += details
                        event = finished(draft)
                    if self._route:
                        self._route(event)
                    yield event


@lru_cache(16)
def _descriptions(model: Model) -> dict[str, tuple[int, tuple[tuple[str, str], ...]]]:
    return {
        item.id: (item.number, (("item number", str(item.number)), ("item name", item.name)))
        for item in model.items.values()
    }
