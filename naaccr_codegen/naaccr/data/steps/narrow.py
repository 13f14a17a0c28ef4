"""Takes out of each record the items that are not to be written."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.steps.item_choice import MOST_NAMED, ItemChoice
from naaccr_codegen.naaccr.data.steps.shifted import refuse_shifted, refuse_shifted_roots
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding, counted, printable
from naaccr_codegen.runtime.naaccr.guard import about_the_file
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, has_extras, tumors_of

_MARKUP = "(extensions and extra attributes)"


class Narrow(Step):
    """Removes, in place, the items that an `ItemChoice` does not keep, and counts them."""

    def __init__(self, cases: Cases, choice: ItemChoice) -> None:
        self._choice = choice
        items = cases.model.items.values()
        self._dropped_keys = {item.field for item in items if not choice.keeps(item.id)}
        self._left_out = Counter(dict.fromkeys(choice.lacking, 0))
        self._doubted: Counter[str] = Counter()
        is_type_i = choice.record_type == "I"
        self._job = "writing record type I" if is_type_i else "leaving identifiers out"
        if choice.hides:
            refuse_shifted_roots(cases, self._job)
        users = (user for header in cases.headers for user in header.loaded.dictionaries.users)
        of_users = {item_id for user in users for item_id in user.lines} if is_type_i else ()
        #: The user items that type I keeps on their dictionary's word, and those that had a value.
        self._trusted, self._met = set(filter(choice.keeps, of_users)), set[str]()
        if choice.record_type:
            lacking = (item.id for item in items if choice.record_type not in item.record_types)
            self.reads = frozenset({*lacking, *self._trusted})

    def reshape(self, shape: Shape) -> Shape:
        choice, self._root = self._choice, shape.root
        self._cut(shape.root)
        if choice.record_type:
            shape.root.record_type = choice.record_type
        model = _without_columns(shape.model, choice.excluded)
        return shape._replace(model=model, columns=choice.columns, keeps=choice.keeps)

    def apply(self, events: Events) -> Events:
        for event in events:
            if not isinstance(event, Finding):
                if self._choice.hides:
                    refuse_shifted(event, self._job)
                for record in (event, *tumors_of(event)):
                    self._cut(record)
            yield event
        # A reader may have added to it.
        self._cut(self._root)

    def _cut(self, record: Record) -> None:
        values = vars(record)
        for key in self._dropped_keys.intersection(values):
            del values[key]
            self._count(self._model.by_field[key].id)
        if self._choice.hides and (doubted := record._notes.doubted):
            self._cut_doubted(record, doubted)
        if self._trusted:
            self._met.update(item_id for item_id in self._trusted if self.value(record, item_id))
        if not has_extras(record):
            return
        record.extra_items = dict(self._kept_pairs(record.extra_items.items()))
        record.repeated_items = list(self._kept_pairs(record.repeated_items))
        attributes = {
            k: v
            for k, v in record.extra_attributes.items()
            if self._choice.keeps_others or about_the_file(k)
        }
        # A misspelt Tumor tag is kept as an extension, with its items.
        extensions = [
            x
            for x in record.extensions
            if self._choice.keeps_others and not any(i in x for i in self._choice.excluded)
        ]
        if (extensions, attributes) != (record.extensions, record.extra_attributes):
            self._count(_MARKUP)
        record.extensions, record.extra_attributes = extensions, attributes

    def _cut_doubted(self, record: Record, doubted: frozenset[str]) -> None:
        for item_id in filter(self._choice.keeps, doubted):
            self._doubted[item_id] += 1
            vars(record).pop(self._model.items[item_id].field, None)
            record.extra_items.pop(item_id, None)
        record.repeated_items = [pair for pair in record.repeated_items if pair[0] not in doubted]

    def _kept_pairs(self, pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
        for item_id, value in pairs:
            if not self._choice.keeps(item_id):
                self._count(item_id)
            elif not (self._choice.record_type and item_id == "recordType"):
                yield item_id, value

    def _count(self, item_id: str) -> None:
        if item_id not in self._choice.excluded and (
            self._choice.columns is None or item_id in self._left_out
        ):
            is_named = item_id in self._left_out or len(self._left_out) < MOST_NAMED
            self._left_out[item_id if is_named else "(others)"] += 1

    def notes(self) -> Iterator[Note]:
        """The counts of what was left out, apart from what `--items` and `--exclude` name."""
        known = {i: n for i, n in self._left_out.items() if i in self._model.items}
        others = {i: n for i, n in self._left_out.items() if i not in known}
        risk = "identifiers" if self._choice.hides else "excluded items"
        for counts, why in (
            (known, f"that record type {self._choice.record_type} lacks"),
            (others, f"that no dictionary in use defines, and that may hold {risk}"),
            (self._doubted, "that may belong to an identifying item"),
        ):
            if counts:
                names = ", ".join(printable(item_id[:80]) for item_id in sorted(counts))
                text = f"left out {counted(sum(counts.values()), 'value')} {why}: {names}"
                yield _wrapped(text)
        if self._met:
            names = ", ".join(map(printable, sorted(self._met)))
            yield _wrapped(
                "kept these user items, which their dictionary allows in record type I; "
                f"check that none identifies patients: {names}"
            )


def _wrapped(text: str) -> Note:
    return Note(textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False))


def _without_columns(model: Model, excluded: set[str]) -> Model:
    """The model to write with, whose layouts have no place for an excluded item."""
    if not excluded:
        return model
    items = (replace(i, field="") if i.id in excluded else i for i in model.items.values())
    return Model(model.dictionaries, items, (model.root, model.patient, model.tumor))
