"""Puts what a reader finds into records, so that every format keeps and reports alike."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ..common.findings import Finding, draft_of, error, finished, without_value
from . import header, rules
from .items import ROOT, Item
from .model import Model
from .records import Notes, Record, assemble
from .retyped import padded
from .values import typed

_MAX_REMEMBERED, _MAX_REMEMBERED_CHARS = 10_000, 100


@dataclass(frozen=True)
class ReadOptions:
    show_values: bool = False
    encoding: str | None = None
    #: Other ids that items go by, such as those that version 18 shortened.
    aliases: Mapping[str, str] = field(default_factory=dict)
    #: Restore the leading zeros of all-digit values.
    pad: bool = False
    #: The caller wants the findings alone, so a sound tumor may come without its values.
    findings_only: bool = False
    #: Cells of a table that stand for an unset item, unless they are in quotes.
    missing: tuple[str, ...] = ()
    #: The caller joins the patients that share an id, and reports those that disagree.
    group: bool = False
    #: From a dictionary's old URI to its new one.
    uri_aliases: Mapping[str, str] = field(default_factory=dict)
    #: From the id of a grouped item to those of its members.
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    #: Changes each value before it is checked. One that it empties is unset.
    trim: Callable[[Item | None, str], str] | None = None


class Builder:
    """Builds the records of one file."""

    def __init__(self, model: Model, file: str, options: ReadOptions) -> None:
        self.model = model
        self.file = file
        self.options = options
        self.record_type: str | None = None
        self._faults: dict[tuple[str, str], list[Finding]] = {}

    def new(self, parent: str, line: int) -> Record:
        return assemble(self.model.classes[parent], {}, Notes(line))

    def report(self, record: Record, line: int, findings: Iterable[Finding]) -> None:
        placed = record.findings
        for draft in map(draft_of, findings):
            draft.line, draft.file = line, self.file
            placed.append(finished(draft))

    def value_findings(self, item: Item, value: str) -> Sequence[Finding]:
        """Faults are remembered, since a sender makes the same ones over and over."""
        if (found := self._faults.get((item.id, value))) is None:
            found = self.model.value_findings(item, value, self.options.show_values)
            if found and len(value) < _MAX_REMEMBERED_CHARS:
                if len(self._faults) > _MAX_REMEMBERED:
                    self._faults.clear()
                self._faults[item.id, value] = found
        return found

    def add(
        self, record: Record, parent: str, item_id: str, value: str, number: str | None = None
    ) -> list[Finding]:
        """Store one item, however faulty, and return its findings for `report`."""
        item = self.model.items.get(item_id)
        if item is None:
            item = self.model.items.get(self.options.aliases.get(item_id, ""))
        if self.options.trim and value and not (value := self.options.trim(item, value)):
            return []
        if item is None:
            found = [self._unknown(item_id, number), *rules.text_findings(item_id, value)]
        else:
            item_id = item.id
            if self.options.pad:
                value = padded(item, value)
            found = rules.place_findings(item, parent, self.record_type)
            found += self.value_findings(item, value)
            if number is not None and (wrong := rules.number_findings(item, number)):
                owner = self._by_number.get(number.strip().lstrip("+0"))
                if owner and self.model.items[owner].identifying:
                    found = self.doubted(record, item_id, found)
                found += wrong
        if found and rules.is_blank(value):
            return found
        if item and item.field and item.parent == parent:
            place, key, value = vars(record), item.field, typed(item.data_type, value)
        else:
            place, key = record.extra_items, item_id
        if parent == ROOT:
            if item_id == "recordType" and not record._notes.has_record_type_item:
                return found + self._add_record_type(record, value)
            found += header.version_findings(self.model, item_id, value)
        if key in place:
            record.repeated_items.append((item_id, value))
            found.append(rules.duplicate(item_id, parent))
        else:
            place[key] = value
        return found

    def doubted(self, record: Record, item_id: str, found: list[Finding]) -> list[Finding]:
        """Note a value that may be an identifying item's. Returns its findings without it."""
        record._notes.doubted |= {item_id}
        return found if self.options.show_values else list(map(without_value, found))

    def _unknown(self, item_id: str, number: str | None) -> Finding:
        if members := self.options.groups.get(item_id):
            message = f"{item_id} is a grouped item, which data cannot hold; give its members"
            return error("unknown-item", item_id, f"{message}: {', '.join(members)}")
        # Some writers make an id up from the number, as in item390.
        numbered = re.fullmatch(r"(?i)(?:item|n)[ _]?([0-9]+)", item_id)
        digits = (number or (numbered[1] if numbered else "")).strip().lstrip("+0")
        return rules.unknown(item_id, digits, self._by_number.get(digits))

    @cached_property
    def _by_number(self) -> dict[str, str]:
        return {str(item.number): item.id for item in self.model.items.values()}

    def _add_record_type(self, root: Record, value: str) -> list[Finding]:
        root._notes.has_record_type_item = True
        declared = self.record_type = vars(root).setdefault("record_type", value)
        if value == declared:
            return []
        root.repeated_items.append(("recordType", value))
        return [header.two_record_types(declared, value)]
