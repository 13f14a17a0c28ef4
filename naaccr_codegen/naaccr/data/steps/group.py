"""`--group`: joins the rows of a patient, wherever they stand."""

from collections.abc import Iterator
from pathlib import Path

from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.common.spool import Spool
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.atomic import check_writable
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.limits import MAX_RECORD_ELEMENTS
from naaccr_codegen.runtime.naaccr.cases import (
    PATIENT_ID,
    disagreement,
    on_case,
    repeated,
)
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    Root,
    fields_of,
    line_of,
    set_tumors,
    take_tumors,
    tumors_of,
)

# Real patients have a few dozen tumors at most. More means that an id such as 99999999 is shared.
_MOST_VALUES = 10 * MAX_RECORD_ELEMENTS


class Group(Step):
    """Patients with one id become one if all their own items agree; the others are reported.

    They wait beside `target`, or else in the system's temporary folder. A step that is not
    the last to group leaves the reporting to that one.
    """

    reads = ALL

    def __init__(self, root: Root, target: Path | None, is_last: bool = True) -> None:
        self._from_rows = root._notes.columns is not None
        self._target, self._is_last = target, is_last

    def apply(self, events: Events) -> Events:
        with Spool(self._model, self._near()) as spool:
            for event in events:
                if isinstance(event, Finding | Root):
                    yield event
                else:
                    spool.add(self.value(event, PATIENT_ID), event)
            for group in spool.groups():
                for event in _joined(self._model, group, self._from_rows):
                    if isinstance(event, Record) and all(map(self._number, tumors_of(event))):
                        set_tumors(event, sorted(tumors_of(event), key=self._number))
                    if self._is_last or isinstance(event, Record):
                        yield event

    def _near(self) -> Path | None:
        """The target, or the nearest path above it whose folder exists."""
        if (target := self._target) is None:
            return None
        if target.is_file():
            check_writable(target)  # Nothing is written until all has been read.
        return next(path for path in (target, *target.absolute().parents) if path.parent.is_dir())

    def _number(self, tumor: Record) -> str:
        return self.value(tumor, "tumorRecordNumber") or ""


def _joined(model: Model, group: Iterator[Record], from_rows: bool) -> Iterator[Record | Finding]:
    variants: dict[object, Record] = {}
    size = 0
    for patient in group:
        size += sum(len(fields_of(record)) for record in (patient, *tumors_of(patient)))
        if size > _MOST_VALUES and variants:
            cause = (
                f"the rows with this patientIdNumber are over the limit of {_MOST_VALUES:,} values"
            )
            raise ReadError(patient._notes.file, line_of(patient), cause)
        earlier = variants.setdefault(_content(patient), patient)
        first = next(iter(variants.values()))
        if earlier is not patient:
            # Beside other rows, one without tumor items is a tumor too, as when they are adjacent.
            each = [
                take_tumors(p) or ([model.tumor()] if from_rows else []) for p in (earlier, patient)
            ]
            set_tumors(earlier, [*each[0], *each[1]])
            earlier._notes.doubted |= patient._notes.doubted
            earlier.findings.extend(patient._notes.findings)
            earlier._notes.shifted_line = earlier._notes.shifted_line or patient._notes.shifted_line
        elif patient is not first:
            elsewhere = (
                "" if first._notes.file == patient._notes.file else f" of {first._notes.file}"
            )
            message = (
                f"line {line_of(first)}{elsewhere} has this id, but differs in "
                f"{disagreement(first.to_dict(), patient.to_dict())}, so the two are not joined"
            )
            yield on_case(model, repeated(patient, message), patient)
    yield from variants.values()


def _content(patient: Record) -> object:
    """All that a patient holds beside its tumors."""
    keyed = (fields_of(patient), patient.extra_items, patient.extra_attributes)
    lists = (
        tuple(patient.repeated_items),
        tuple(patient.extensions),
        patient._notes.unset_root_items,
    )
    return *(frozenset(each.items()) for each in keyed), *lists
