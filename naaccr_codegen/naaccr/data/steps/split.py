"""`--split-by` and `--split-every`: notes on each patient which part it goes to."""

import copy
from collections.abc import Iterator

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.standard import SplitRefused
from naaccr_codegen.naaccr.data.common.item_ids import item_ids
from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.steps.shifted import refuse_shifted, refuse_shifted_roots
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import (
    Finding,
    located,
)
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    line_of,
    set_tumors,
    take_tumors,
    tumors_of,
)

_JOB = "naming files by an item"


def split_item(cases: Cases, options: DataOptions) -> Item | None:
    if options.split_by is None:
        return None
    return cases.model.items[
        item_ids("--split-by", [options.split_by], cases.model, cases.aliases)[0]
    ]


def refuse_identifying(item: Item) -> None:
    if item.identifying:
        raise SplitRefused(f"--split-by: {item.id} identifies patients, so it cannot name files")


def part_of(patient: Record) -> str:
    return str(vars(patient._notes)["part"])


def _in_part(part: str, patient: Record) -> Record:
    vars(patient._notes)["part"] = part
    return patient


class SplitEvery(Step):
    def __init__(self, size: int) -> None:
        self._size = size

    def apply(self, events: Events) -> Events:
        count = 0
        for event in events:
            if not isinstance(event, Finding):
                event, count = _in_part(str(count // self._size + 1), event), count + 1
            yield event


class SplitBy(Step):
    """Gives a patient once for each value of an item, with the tumors that have it."""

    #: It copies patients.
    reads = ALL

    def __init__(self, cases: Cases, item: Item) -> None:
        refuse_shifted_roots(cases, _JOB)
        refuse_identifying(item)
        self._item = item
        self._refuse_doubted(cases.root, str(cases.source))

    def apply(self, events: Events) -> Events:
        for event in events:
            yield from [event] if isinstance(event, Finding) else self._pieces(event)

    def _refuse_doubted(self, record: Record, file: str | None) -> None:
        if self._item.id in record._notes.doubted:
            cause = f"{self._item.id} may hold an identifying item's value. Mend it before {_JOB}"
            raise CodegenError(located(cause, file, line_of(record)))

    def _pieces(self, patient: Record) -> Iterator[Record]:
        refuse_shifted(patient, _JOB)
        for record in (patient, *tumors_of(patient)):
            self._refuse_doubted(record, patient._notes.file)
        by_value: dict[str, list[Record]] = {}
        tumors = take_tumors(patient)
        for tumor in tumors or [self._model.tumor()]:
            own = by_value.setdefault(self.cell(self._item.id, patient, tumor), [])
            own += [tumor] if tumors else []
        for value, own in by_value.items():
            piece = copy.deepcopy(patient) if len(by_value) > 1 else patient
            set_tumors(piece, own)
            yield _in_part(value, piece)
