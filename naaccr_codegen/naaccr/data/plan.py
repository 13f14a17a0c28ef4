"""A plan: a reader, steps and a writer, all settled before the first patient is read.

`validate`, `convert`, `migrate`, data frames and Spark differ only in these three.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, Generic, TypeVar

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.column import Column
from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.common.projection import WHOLE, All, Projection
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.data.steps.add_columns import AddColumns, added_columns
from naaccr_codegen.naaccr.data.steps.control import AdviseOnControl, StripControl
from naaccr_codegen.naaccr.data.steps.item_choice import ItemChoice
from naaccr_codegen.naaccr.data.steps.name_cases import NameCases
from naaccr_codegen.naaccr.data.steps.narrow import Narrow
from naaccr_codegen.naaccr.data.steps.relevant_findings import RelevantFindings
from naaccr_codegen.naaccr.data.steps.require import Require
from naaccr_codegen.naaccr.data.steps.split import SplitBy, SplitEvery, split_item
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.naaccr.data.steps.versions import CompareVersions
from naaccr_codegen.naaccr.data.steps.where import Where
from naaccr_codegen.naaccr.data.write.writer import Writer
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Root

_T = TypeVar("_T")


def make_plan(
    cases: Cases,
    options: DataOptions,
    writer: Writer[_T],
    upgrades: Sequence[Step] = (),
    last: Sequence[Step] = (),
) -> "Plan[_T]":
    """The plan with the steps that the options ask for, and those that a command brings.

    `upgrades` has a step for each input, or none.
    """
    by_row = _labelled_by_row(cases) if options.labels else frozenset()
    input_steps = [list(_input_steps(cases, each, options, by_row)) for each in cases.headers]
    for own, header, upgrade in zip(input_steps, cases.headers, upgrades, strict=False):
        # A value can move up only once all the rows of its patient are together.
        if options.group:
            own.append(_group(header.root, writer, is_last=not cases.headers[1:]))
        own.append(upgrade)
    if upgrades and not cases.headers[1:]:
        options = replace(options, group=False)
    steps = [*_steps(cases, options, writer, by_row), *last]
    return Plan(cases, steps, writer, input_steps)


def _labelled_by_row(cases: Cases) -> frozenset[str]:
    from naaccr_codegen.naaccr.data.steps.labels import labelled_by_row

    rules = [rule for header in cases.headers if (rule := header.loaded.site_rule)]
    return labelled_by_row(cases.models, rules)


def _group(root: Root, writer: Writer[Any], is_last: bool = True) -> Step:
    from naaccr_codegen.naaccr.data.steps.group import Group

    return Group(root, writer.target, is_last)


def _input_steps(
    cases: Cases, header: Header, options: DataOptions, by_row: Collection[str]
) -> Iterator[Step]:
    """The steps of one input, in order. They work with its own dictionaries."""
    if options.require:
        yield Require(header, options.require)
    yield NameCases(header)
    if by_row:
        from naaccr_codegen.naaccr.data.steps.labels import NoteLabels

        yield NoteLabels(header.loaded.model, by_row, cases.models, header.loaded)
    if rule := header.loaded.site_rule:
        from naaccr_codegen.naaccr.data.steps.site_codes import CheckSiteCodes

        yield CheckSiteCodes(rule, header.name, options.show_values)


def _steps(
    cases: Cases, options: DataOptions, writer: Writer[Any], by_row: Collection[str]
) -> Iterator[Step]:
    """The steps of all inputs together, in order."""
    narrows = options.items is not None or options.exclude or options.record_type
    where = Where(cases, options.where, options.replace) if options.where else None
    split_by = split_item(cases, options)
    choice = ItemChoice(cases, options) if narrows or where or split_by else None
    if by_row and not cases.headers:
        from naaccr_codegen.naaccr.data.steps.labels import NoteLabels

        yield NoteLabels(cases.model, by_row)
    if options.strip_control:
        yield StripControl()
    elif writer.is_xml:
        yield AdviseOnControl()
    if choice:
        yield RelevantFindings(cases, choice, where, split_by)
    if choice and cases.headers[1:]:
        deciding = {
            "--where": sorted(where.items if where else ()),
            "--split-by": [split_by.id] if split_by else [],
        }
        excluded = sorted(choice.excluded.intersection(cases.model.items))
        chosen = {"--items": choice.columns or (), "--exclude": excluded}
        yield CompareVersions(cases, {**deciding, **chosen}, set(chain(*deciding.values())))
    # Grouping must see every row, to find those that disagree.
    if options.group:
        yield _group(cases.root, writer)
    if where:
        yield where
    if options.set:
        from naaccr_codegen.naaccr.data.steps.set_values import SetValues

        yield SetValues(cases, options, choice, where.items if where else ())
    if split_by:
        yield SplitBy(cases, split_by)
    if options.split_every:
        yield SplitEvery(options.split_every)
    if choice and narrows:
        yield Narrow(cases, choice)
    if options.labels or options.dates:
        yield AddColumns(added_columns(cases.model, options, by_row))


class Plan(Generic[_T]):
    """It runs once. `input_steps` has a list for each of the reader's headers."""

    def __init__(
        self,
        reader: Cases,
        steps: Sequence[Step],
        writer: Writer[_T],
        input_steps: Sequence[Sequence[Step]] = (),
    ) -> None:
        self.reader, self.writer = reader, writer
        self.input_steps, self.steps = tuple(map(tuple, input_steps)), tuple(steps)
        added: dict[Column, None] = {}
        for header, own in zip(reader.headers, self.input_steps, strict=True):
            added |= dict.fromkeys(_begin(own, Shape(header.loaded.model, header.root)).added)
        #: The shape that the writer gets.
        self.shape = _begin(self.steps, Shape(reader.model, reader.root, added=tuple(added)))
        self.projection = self._projection()

    def run(self) -> _T:
        checks = [partial(_through, own) for own in self.input_steps]
        events = _through(self.steps, self.reader.events(self.projection, checks))
        return self.writer.write(self.shape, events)

    def notes(self) -> Iterator[Note]:
        """The remarks of the reader and the steps, once the plan has run."""
        yield from dict.fromkeys(n for step in chain(*self.input_steps) for n in step.notes())
        yield from self.reader.notes()
        yield from (note for step in self.steps for note in step.notes())

    def _projection(self) -> Projection:
        steps, writer = (*chain(*self.input_steps), *self.steps), self.writer
        items: set[str] = set()
        for reads in (writer.reads, *(step.reads for step in steps)):
            if isinstance(reads, All):
                return WHOLE
            items |= reads
        kept = filter(self.shape.keeps, self.reader.model.items)
        needing = [step for step in steps if step.needs_tumors]
        return Projection(
            frozenset(items),
            frozenset(kept) if writer.is_columnar else None,
            writer.needs_tumors or bool(needing),
            needing[0].only_rule if len(needing) == 1 and not writer.needs_tumors else None,
        )


def _begin(steps: Iterable[Step], shape: Shape) -> Shape:
    for step in steps:
        shape = step.begin(shape)
    return shape


def _through(steps: Iterable[Step], events: Events) -> Events:
    """The events after these steps. Closing them closes every step, and so its files."""
    with ExitStack() as stack:
        for step in steps:
            stack.callback(events.close)
            events = step.apply(events)
        yield from events
