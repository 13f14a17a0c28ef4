"""`--set`: gives items one value in every record."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.item_ids import item_ids
from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.steps.item_choice import ItemChoice
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding, counted, printable
from naaccr_codegen.runtime.naaccr import rules
from naaccr_codegen.runtime.naaccr.items import PATIENT, RECORD_VERSION, ROOT, TUMOR, Item
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, has_extras, tumors_of
from naaccr_codegen.runtime.naaccr.values import typed

_SET_BY = {"recordType": "--record-type", RECORD_VERSION: "`migrate`"}
# They name an item, but are about the file or a whole row.
_ABOUT_MORE = ("repeated-patient", "guessed-encoding", "missing-column")


class SetValues(Step):
    """An empty value unsets its item. The findings on the old values of the `deciding` stay."""

    reads = ALL

    def __init__(
        self,
        cases: Cases,
        options: DataOptions,
        choice: ItemChoice | None,
        deciding: Collection[str],
    ) -> None:
        self._deciding = deciding
        self._values: dict[Item, str] = {}
        self._warnings: list[Finding] = []
        self._replaced: Counter[str] = Counter()
        for name, value in options.set:
            (item_id,) = item_ids("--set", [name], cases.model, cases.aliases)
            item = cases.model.items[item_id]
            if item_id in _SET_BY:
                raise CodegenError(f"--set: {item_id} is changed by {_SET_BY[item_id]}")
            if self._values.setdefault(item, value) != value:
                raise CodegenError(f"--set gives {item_id} two values")
            if value:
                self._check(item, value, options.record_type or cases.root.record_type, options)
            if value and choice and not choice.keeps(item_id):
                raise CodegenError(f"--set: {item_id} is among the items that are left out")

    def _check(self, item: Item, value: str, record_type: str | None, options: DataOptions) -> None:
        found = rules.value_findings(item, value, options.show_values)
        for finding in (*found, *rules.place_findings(item, item.parent, record_type)):
            if finding.severity == "error":
                raise CodegenError(printable(f"--set: {finding.code}: {finding.message}"))
            self._warnings.append(replace(finding, message=f"--set: {finding.message}"))

    def reshape(self, shape: Shape) -> Shape:
        root = self._root = shape.root
        self._set(root, ROOT)
        if root._notes.columns is not None:
            ids = (item.id for item, value in self._values.items() if value)
            root._notes.columns = list(dict.fromkeys([*root._notes.columns, *ids]))
        return shape

    def apply(self, events: Events) -> Events:
        ids = {item.id for item in self._values}
        outdated = ids.difference(self._deciding)
        yield from self._warnings
        for event in events:
            if not isinstance(event, Finding):
                event._notes.unset_root_items -= ids
                self._set(event, PATIENT)
                for tumor in tumors_of(event):
                    self._set(tumor, TUMOR)
            elif event.item in outdated and event.code not in _ABOUT_MORE:
                continue
            yield event
        # A reader may have added to it.
        self._set(self._root, ROOT)

    def _set(self, record: Record, parent: str) -> None:
        own = vars(record)
        for item, value in self._values.items():
            old = [own.pop(item.field, None), *_taken_from_extras(record, item.id)]
            self._replaced[item.id] += sum(each not in (None, value) for each in old)
            if value and item.parent == parent:
                own[item.field] = typed(item.data_type, value)

    def notes(self) -> Iterator[Note]:
        counts: Mapping[str, int] = +self._replaced
        for item_id, count in counts.items():
            yield Note(f"--set replaced {counted(count, 'other value')} of {item_id}")


def _taken_from_extras(record: Record, item_id: str) -> list[str | None]:
    """Remove an item's repeats, and its value if that stands at the wrong level."""
    if not has_extras(record):
        return []
    repeats = [value for other, value in record.repeated_items if other == item_id]
    record.repeated_items = [pair for pair in record.repeated_items if pair[0] != item_id]
    return [record.extra_items.pop(item_id, None), *repeats]
