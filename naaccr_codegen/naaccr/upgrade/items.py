"""An upgrade: which item of the new version takes each value, and in which spelling."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from naaccr_codegen.naaccr.dictionary.diff import match_items
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.naaccr.upgrade.mapping import Link
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.items import ROOT, Item
from naaccr_codegen.runtime.naaccr.values import Date

_DASHED = re.compile("[0-9]{4}(-[0-9]{2}){0,2}")


class Carried(NamedTuple):
    """A value in the new version. `item` is None if no item there takes it."""

    item: Item | None
    value: str
    #: The changes on the way, in the report's words.
    changes: tuple[str, ...] = ()


class Upgrade:
    def __init__(self, old: DictionarySet, new: DictionarySet, links: Mapping[str, Link]) -> None:
        self.old = {item.id: item for item in old.items}
        self.links = links
        pairs = match_items(old, new)
        self.added = [now for was, now in pairs if now and not was]
        #: A file may hold an item of the new version early, which the old one does not know.
        self._twins = {item.id: item for item in self.added}
        self._twins |= {was.id: now for was, now in pairs if was and now}

    def carry(self, item_id: str, value: str) -> Carried:
        new, changes = self._twins.get(item_id), []
        link = self.links.get(item_id)
        if link and (code := link.carry(value)) is not None:
            if link.item.id != item_id:
                changes.append(f"mapped to {link.item.id}")
            if code != value:
                changes.append("recoded")
            new, value = link.item, code
        elif new and new.id != item_id:
            changes.append(f"renamed to {new.id}")
        old = self.old.get(item_id)
        if old and new and (spelled := _respelled(value, old.data_type, new.data_type)) != value:
            changes.append(f"respelled as {new.data_type}")
            value = spelled
        return Carried(new, value, tuple(changes))

    def twin_id(self, item_id: str) -> str | None:
        return self._twins[item_id].id if item_id in self._twins else None

    def about_input(self, finding: Finding) -> Finding | None:
        """A finding on the input, unless it is of a fault that migrating mends."""
        new = self._twins.get(finding.item or "")
        if new and finding.code == "unknown-item":
            return None
        if new and finding.code == "wrong-parent" and new.parent != ROOT:
            message = f"{finding.message}; it is moved to {new.parent} if it can be"
            return replace(finding, severity="warning", message=message)
        return finding

    def moves(self, item_id: str, new: Item, parent: str) -> bool:
        """Whether a value changes level. A row's own value of a root item stays with its row."""
        was_in_place = item_id in self.old and self.old[item_id].parent == parent
        return new.parent != parent and (was_in_place or new.parent != ROOT)


def _respelled(value: str, old_type: str, new_type: str) -> str:
    """A date in its new type's spelling. UTC offsets are never added or removed."""
    if new_type == "dateTime" != old_type and Date(value).year:
        pairs = zip("--T::", re.findall("..", value[4:]), strict=False)
        return value[:4] + "".join(mark + digits for mark, digits in pairs)
    if (old_type, new_type) == ("dateTime", "date") and _DASHED.fullmatch(value):
        return value.replace("-", "")
    return value
