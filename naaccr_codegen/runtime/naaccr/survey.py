"""The facts of a whole file that its header in the new version depends on."""

from collections.abc import Iterator, Mapping

from .items import PATIENT, ROOT, TUMOR, Item
from .records import Record, has_extras, tumors_of
from .upgrade import Upgrade


def values_of(record: Record) -> Iterator[tuple[str, str]]:
    """Every item that a record holds, however faulty."""
    items = record._items
    yield from ((items[name].id, value) for name, value in vars(record).items() if name in items)
    if has_extras(record):
        yield from record.extra_items.items()
        yield from record.repeated_items


class Survey:
    """Add each patient, and then the root: a reader adds to it what it finds among them."""

    def __init__(self, upgrade: Upgrade, items: Mapping[str, Item]) -> None:
        self.upgrade, self._items = upgrade, items
        #: The ids of the retired items that have values.
        self.retired: set[str] = set()
        #: By new id, up to two values of each item that moves up to the root, with their old ids.
        self.for_root: dict[str, dict[str, str]] = {}
        #: The levels that the file has.
        self.levels: set[str] = set()

    def add(self, record: Record, parent: str = PATIENT) -> None:
        upgrade = self.upgrade
        self.levels.add(parent)
        for old_id, value in values_of(record):
            if old_id not in upgrade.rules:
                continue
            new, value, _ = upgrade.carry(self._items, old_id, value)
            if new is None:
                self.retired.add(old_id)
            elif new.parent == ROOT and upgrade.moves(old_id, new, parent):
                seen = self.for_root.setdefault(new.id, {})
                if len(seen) < 2:
                    seen.setdefault(value, old_id)
        for tumor in tumors_of(record):
            self.add(tumor, TUMOR)
