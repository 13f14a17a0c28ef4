"""The facts of a whole file that its header in the new version depends on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from naaccr_codegen.naaccr.upgrade.items import Upgrade
from naaccr_codegen.runtime.naaccr.items import PATIENT, ROOT, TUMOR, Item
from naaccr_codegen.runtime.naaccr.records import Record, Root, tumors_of


def values_of(record: Record) -> Iterator[tuple[str, str]]:
    """Every item that a record holds, however faulty."""
    items = record._items
    yield from ((items[name].id, value) for name, value in vars(record).items() if name in items)
    yield from record.extra_items.items()
    yield from record.repeated_items


@dataclass
class Survey:
    #: The longest value of each id that `--map` does not take.
    longest: dict[str, int] = field(default_factory=dict)
    #: Up to two values of each item that moves up to the root.
    for_root: dict[str, set[str]] = field(default_factory=dict)
    patients: int = 0
    tumors: int = 0

    @classmethod
    def of(cls, upgrade: Upgrade, root: Root, patients: Iterable[Record]) -> Survey:
        survey = cls()
        for patient in patients:
            survey.patients += 1
            survey._note(upgrade, patient, PATIENT)
            for tumor in tumors_of(patient):
                survey.tumors += 1
                survey._note(upgrade, tumor, TUMOR)
        # Last, since a reader adds what it finds among the patients.
        survey._note(upgrade, root, ROOT)
        return survey

    def retired(self, upgrade: Upgrade) -> list[Item]:
        """The old items with values that no new item takes."""
        return [
            i for i in upgrade.old.values() if i.id in self.longest and not upgrade.twin_id(i.id)
        ]

    def _note(self, upgrade: Upgrade, record: Record, parent: str) -> None:
        for item_id, value in values_of(record):
            link = upgrade.links.get(item_id)
            if not link or link.carry(value) is None:
                self.longest[item_id] = max(len(value), self.longest.get(item_id, 0))
            new, value, _ = upgrade.carry(item_id, value)
            if new and new.parent == ROOT and upgrade.moves(item_id, new, parent):
                seen = self.for_root.setdefault(new.id, set())
                if len(seen) < 2:
                    seen.add(value)
