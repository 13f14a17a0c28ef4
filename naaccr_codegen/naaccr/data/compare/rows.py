"""Turns an input's patients into rows: a tumor's values with its patient's, after the upgrade.

A row has no levels. So an item that moves between them needs no survey, and no second reading.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.compare.versions import EXTENSIONS, Versions
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.naaccr.cases import may_hold_strays
from naaccr_codegen.runtime.naaccr.items import PATIENT, RECORD_TYPES, RECORD_VERSION, ROOT, TUMOR
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, Root, has_extras, line_of, tumors_of
from naaccr_codegen.runtime.naaccr.survey import values_of

_ABOUT_THE_FILE = ("recordType", RECORD_VERSION)


class Content(NamedTuple):
    """A row's data, in JSON's types. The root's items are not in it, since some may come late."""

    key: list[str | None]
    values: dict[str, str]
    #: The further values of the items that have several.
    more: dict[str, list[str]]
    #: The ids that the input's dictionaries lack.
    unknown: list[str]
    #: The root's items that this row of a table leaves empty.
    unset: list[str]

    def add(self, item_id: str, value: str) -> None:
        if self.values.setdefault(item_id, value) != value and value not in self.all(item_id):
            self.more.setdefault(item_id, []).append(value)

    def all(self, item_id: str) -> list[str]:
        return [self.values[item_id], *self.more.get(item_id, ())] if item_id in self.values else []


class Place(NamedTuple):
    """The facts of a row that are not compared."""

    #: The number of its input, among those of both sides.
    source: int
    line: int | None
    #: None unless it is a valid one.
    record_type: str | None
    #: Whether a name may stand in the place of a code.
    has_strays: bool


#: Takes a row, and the items for which its key has no one value.
Sink = Callable[[Place, Content, Sequence[str]], None]


class TakeRows(Step):
    """Gives the rows of one input to `sink`, and afterwards answers questions on that input."""

    reads = ALL

    def __init__(self, number: int, header: Header, versions: Versions, sink: Sink) -> None:
        self.name, self.root = header.name, header.root
        self._number, self._versions, self._sink = number, versions, sink
        self._model = model = header.loaded.model
        self._upgrade = upgrade = versions.upgrades[model]
        self._defined = versions.defined[model]
        timed = (i for i, item in versions.latest.items() if upgrade.offset_for(item))
        self._changing = {*upgrade.rules, *timed}
        self._ignored = {*_ABOUT_THE_FILE, *versions.excluded}
        #: The root's items, once all has been read.
        self.of_root = Content([], {}, {}, [], [])

    def apply(self, events: Events) -> Events:
        for event in events:
            if isinstance(event, Root):
                self.root, self.of_root = event, self._content([event])
            elif isinstance(event, Record):
                self._take(event)
            yield event
        self.of_root = self._content([self.root])
        # What a root has beside its items is about the file.
        self._leave_out(self.of_root, {*self._ignored, EXTENSIONS})

    def _take(self, patient: Record) -> None:
        has_strays = may_hold_strays(patient)
        twins = (self._upgrade.twin_id(i) or i for i in patient._notes.unset_root_items)
        unset = sorted(twins)
        for tumor in tumors_of(patient) or [self._model.tumor()]:
            content = self._content([tumor, patient])
            content.unset.extend(unset)
            record_type = content.values.get("recordType", self.root.record_type)
            lacking = list(self._set_key(content, has_tumor=any(vars(tumor).values())))
            self._leave_out(content, self._ignored)
            line = line_of(tumor) or line_of(patient)
            valid_type = record_type if record_type in RECORD_TYPES else None
            self._sink(Place(self._number, line, valid_type, has_strays), content, lacking)

    def _content(self, records: Sequence[Record]) -> Content:
        content = Content([], {}, {}, [], [])
        values = content.values
        if not any(map(has_extras, records)):
            for record in records:
                values.update(record.to_dict())
            changing = sorted(self._changing.intersection(values))
            self._carry(content, [(item_id, values.pop(item_id)) for item_id in changing])
            return content
        pairs = [pair for record in records for pair in values_of(record) if pair[1]]
        content.unknown.extend(sorted({i for i, _ in pairs if i not in self._model.items}))
        # The same order as without extras, since a map may send two items to one.
        self._carry(content, sorted(pairs, key=lambda pair: (pair[0] in self._changing, pair[0])))
        for record in records:
            attributes = (f"{name}={text}" for name, text in record.extra_attributes.items())
            for markup in (*record.extensions, *sorted(attributes)):
                content.add(EXTENSIONS, markup)
        return content

    def _carry(self, content: Content, pairs: Iterable[tuple[str, str]]) -> None:
        """Add values as the latest version has them. A retired item keeps its id."""
        for item_id, value in pairs:
            if item_id in self._changing:
                item, carried, _ = self._upgrade.carry(self._versions.latest, item_id, value)
                content.add(item.id if item else item_id, carried)
            else:
                content.add(item_id, value)

    def _set_key(self, content: Content, has_tumor: bool) -> Iterator[str]:
        """Yields the items that spoil the key. Without a tumor, the patient's part is enough."""
        levels = self._versions.key_levels
        for item_id, level in zip(self._versions.key, levels, strict=True):
            found = self.values(content, item_id)
            content.key.append(found[0] if len(found) == 1 else None)
            is_needed = has_tumor or level != TUMOR or PATIENT not in levels
            if len(found) > 1 or (is_needed and not found):
                yield item_id

    def _leave_out(self, content: Content, ids: set[str]) -> None:
        for item_id in ids:
            content.values.pop(item_id, None)
            content.more.pop(item_id, None)

    def values(self, content: Content, item_id: str) -> list[str]:
        """An item's values in a row. A row's own value of a root item replaces the root's."""
        own = content.all(item_id)
        if item_id not in self.of_root.values or item_id in content.unset:
            return own
        if own and (item := self._defined.get(item_id)) and item.parent == ROOT:
            return own
        return list(dict.fromkeys(own + self.of_root.all(item_id)))

    def shows(self, place: Place, content: Content, item_id: str) -> bool:
        has_strays = place.has_strays or may_hold_strays(self.root)
        return self._versions.shows(item_id, has_strays, content.unknown + self.of_root.unknown)

    def why_not_held(self, place: Place, item_id: str, other: "TakeRows") -> str | None:
        """The reason why a row of this input cannot have an item that one of `other` has."""
        if item_id == EXTENSIONS:
            return None if self.root._notes.columns is None else "a table cannot hold"
        own, theirs = self._defined.get(item_id), other._defined.get(item_id)
        version = self._model.dictionaries.version
        if theirs and not own and version > other._model.dictionaries.version:
            return f"the dictionaries of version {version} lack"
        if (item := own or theirs) and place.record_type not in (None, *item.record_types):
            return f"record type {place.record_type} lacks"
        return None
