"""`validate`: a plan for each part of a file, whose writer gives the findings."""

from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.standard import Checker
from naaccr_codegen.naaccr.data.common.projection import Reads
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.plan import make_plan
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.files import one_input
from naaccr_codegen.naaccr.data.read.parts import Part, parts_of
from naaccr_codegen.naaccr.data.write.writer import Writer
from naaccr_codegen.runtime.common.errors import OpenError, Report, until_malformed
from naaccr_codegen.runtime.common.findings import Finding, draft_of, finished
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events


class NaaccrChecker(Checker):
    def __init__(self, options: DataOptions, report: Report) -> None:
        self._options, self._resolver = options, Resolver(options, report)

    def check(self, path: Path) -> Iterator[Finding]:
        """A faulty part does not stop those that follow."""
        return until_malformed(self._of_file(path))

    def _of_file(self, path: Path) -> Iterator[Finding]:
        failures = []
        with closing(parts_of(path, self._resolver)) as parts:
            for part in parts:
                try:
                    if isinstance(part, Finding):
                        yield part
                    else:
                        yield from until_malformed(self._of_part(path, part))
                except (CodegenError, OpenError) as error:
                    failures.append(str(error))
        if failures:
            raise CodegenError("\n".join(dict.fromkeys(failures)))

    def _of_part(self, path: Path, part: Part) -> Iterator[Finding]:
        with (opened := part.open()).body:
            plan = make_plan(one_input(path, opened), self._options, _FindingsWriter())
            yield from plan.run()
        for note in plan.notes():
            self._options.note(note.text)


class _FindingsWriter(Writer[Iterator[Finding]]):
    """Gives the findings, each with its item's number and name for a report."""

    reads: Reads = frozenset()
    needs_tumors = False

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
                    yield event


@lru_cache(16)
def _descriptions(model: Model) -> dict[str, tuple[int, tuple[tuple[str, str], ...]]]:
    return {
        item.id: (item.number, (("item number", str(item.number)), ("item name", item.name)))
        for item in model.items.values()
    }
