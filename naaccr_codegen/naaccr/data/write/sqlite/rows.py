"""Turns patients into the values of their rows, and adds those to the tables."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from naaccr_codegen.naaccr.data.write.sqlite.levels import Level
from naaccr_codegen.runtime.naaccr.guard import Guard
from naaccr_codegen.runtime.naaccr.items import PATIENT, RECORD_VERSION, ROOT, TUMOR
from naaccr_codegen.runtime.naaccr.records import Record, tumors_of


class Case(NamedTuple):
    """The values by id of a patient's row, which has the root's too, and of its tumors' rows."""

    own: dict[str, str]
    tumors: list[dict[str, str]]


class Rows:
    """`chosen` are the ids that are written, if not all."""

    def __init__(
        self, guard: Guard, patients: Level, tumors: Level, chosen: Collection[str] | None
    ) -> None:
        self.guard, self.patients, self.tumors, self._chosen = guard, patients, tumors, chosen
        self._patient_key, self._tumor_key = patients.last(), tumors.last()
        #: Whether the tables held a case before.
        self.had_cases = bool(self._patient_key)
        self._of_root = self._values(guard.root, ROOT)
        if patients.place_of(RECORD_VERSION):
            self._of_root.setdefault(RECORD_VERSION, guard.model.dictionaries.version)

    def case(self, patient: Record) -> Case:
        """Reports all of the patient that the rows cannot hold."""
        guard, of_root = self.guard, self._of_root
        guard.next_patient(patient)
        own = self._values(patient, PATIENT)
        for item_id in of_root.keys() & own.keys():
            # A row's own root value stands for that row, as it does in a table.
            item = guard.model.items.get(item_id)
            if own[item_id] != of_root[item_id] and not (item and item.parent == ROOT):
                guard.lost(item_id, f"{item_id} is in the root and the patient; a row holds one")
        tumors = [self._values(tumor, TUMOR) for tumor in tumors_of(patient)]
        return Case(self.above(patient) | own, tumors)

    def above(self, patient: Record) -> dict[str, str]:
        """The root's values that hold for a patient."""
        return {k: v for k, v in self._of_root.items() if k not in patient._notes.unset_root_items}

    def add_patient(self, values: Mapping[str, str]) -> int:
        self._patient_key += 1
        self.patients.insert({"patient_key": self._patient_key}, values)
        return self._patient_key

    def add_tumor(self, patient_key: int, values: Mapping[str, str]) -> int:
        self._tumor_key += 1
        self.tumors.insert({"tumor_key": self._tumor_key, "patient_key": patient_key}, values)
        return self._tumor_key

    def _values(self, record: Record, parent: str) -> dict[str, str]:
        guard = self.guard
        guard.at(record)
        values = record.to_dict()
        if self._chosen is None:
            guard.lost_markup(record, parent)
        else:
            values = {item_id: v for item_id, v in values.items() if item_id in self._chosen}
        for item_id, value in record.repeated_items:
            if values.get(item_id, value) != value:
                guard.lost(item_id, f"{item_id} has several values; a column holds one")
        for item_id in values if guard.root.record_type == "I" else ():
            guard.writing(item_id)
        return values
