"""Records as rows to insert. Whatever would not come back from the tables is refused."""

import re
from operator import le

from ..common.findings import Finding, counted, error
from ..common.limits import MAX_VALUE_CHARS
from ..naaccr import header, rules
from ..naaccr.guard import Guard
from ..naaccr.items import RECORD_VERSION, ROOT, Item
from ..naaccr.records import Record, fields_of, has_extras
from .stored import Level, slot_of

#: Values by their slots. A tumor's also gets its patient's key.
Row = dict[str, object]

_NOT_STORABLE = re.compile("[\0\ud800-\udfff]")


class Rows:
    """Makes the rows of one parent's records."""

    def __init__(self, guard: Guard, level: Level, parent: str, engine: str) -> None:
        self._guard, self._level, self._parent = guard, level, parent
        self._counts_utf16 = engine == "mssql"
        #: By field, the room in its column. An item gets here once it is known to have a place.
        self._room: dict[str, int] = {}
        #: The characters so far.
        self.size = 0

    def of(self, record: Record) -> Row:
        guard = self._guard
        guard.model.parent_of(record, self._parent)
        guard.at(record)
        values = fields_of(record)
        if self._parent == ROOT:
            values = {field: value for field, value in values.items() if field in record._items}
        try:
            text, rooms = "".join(values.values()), map(self._room.__getitem__, values)
            is_sure = (
                all(map(le, map(len, values.values()), rooms))
                and min(values.values(), default="!") >= "!"
                and text.isascii()
                and "\0" not in text
            )
        except (KeyError, TypeError):
            is_sure = False
        row: Row = {}
        if is_sure:
            self.size += len(text)
            # Not every driver takes a subclass of str, such as Date.
            row.update(zip(values, map(str.__str__, values.values()), strict=True))
        else:
            for field, value in values.items():
                if value is not None:
                    row[field] = self._checked(record._items[field], value)
        if has_extras(record):
            self._add_extras(row, record)
        return row

    def of_root(self) -> Row:
        guard = self._guard
        found = list(header.header_findings(guard.model, guard.root))
        if stated := guard.root.to_dict().get(RECORD_VERSION):
            found += header.version_findings(guard.model, RECORD_VERSION, stated)
        guard.refuse(finding for finding in found if finding.code == "wrong-version")
        row = self.of(guard.root)
        if place := self._level.homes.get(RECORD_VERSION):
            # It is all that tells which dictionary the rows follow.
            row.setdefault(place.column.key, guard.model.dictionaries.version)
        return row

    def _add_extras(self, row: Row, record: Record) -> None:
        guard = self._guard
        for item_id, value in record.extra_items.items():
            if (item := guard.model.items.get(item_id)) is None:
                raise guard.impossible(rules.unknown(item_id))
            guard.refuse(rules.place_findings(item, self._parent, None))
            if slot_of(item) in row:
                raise guard.impossible(rules.duplicate(item_id, self._parent))
            row[slot_of(item)] = self._checked(item, value)
        guard.refuse(rules.duplicate(item_id, self._parent) for item_id, _ in record.repeated_items)
        guard.lost_markup(record, self._parent)

    def _checked(self, item: Item, value: object) -> str:
        room = self._room.get(slot_of(item)) or self._room_of(item)
        if not isinstance(value, str) or rules.is_blank(value):
            raise self._guard.impossible(rules.text_findings(item.id, value)[0])
        if fault := self._fault(item, value, room):
            raise self._guard.impossible(fault)
        self.size += len(value)
        return str.__str__(value)

    def _fault(self, item: Item, value: str, room: int) -> Finding | None:
        if found := _NOT_STORABLE.search(value):
            message = f"{item.id} holds U+{ord(found[0]):04X}, which a database cannot store"
            return error("bad-character", item.id, message)
        # Spaces count, since the servers would cut them in silence.
        length = len(value.encode("utf-16-le")) // 2 if self._counts_utf16 else len(value)
        if length > room:
            message = f"{item.id} has {counted(length, 'character')}, and its column holds {room}"
            return error("too-long", item.id, message)
        return None

    def _room_of(self, item: Item) -> int:
        guard, place = self._guard, self._level.homes.get(item.id)
        if place is None or not place.is_text:
            kind = "column of varying text" if place else "column"
            hint = "" if item.field else "; it is not among the package's items"
            message = f"{item.id} has no {kind} in the database{hint}"
            raise guard.impossible(error("not-written", item.id, message))
        guard.writing(item.id)
        allowed = MAX_VALUE_CHARS if item.allow_unlimited_text else item.length
        room = self._room[slot_of(item)] = min(allowed, place.length or allowed)
        return room
