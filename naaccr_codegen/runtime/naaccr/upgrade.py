"""An upgrade, as plain data: which item of the new version takes each value, and how it is spelled.

`migrate`, a package's `upgrade` and the SQL scripts only carry it out.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from .codes import CodeList
from .items import NAMESPACE, ROOT, Item
from .values import Date, DateTime

#: `dashes` writes a compact date as a dateTime, and `no dashes` does the reverse.
Spelling = Literal["dashes", "no dashes"]
_DEFAULT_USER = f"{NAMESPACE}/user-defined-naaccr-dictionary-"
_DASHED = re.compile("[0-9]{4}(-[0-9]{2}){0,2}")


@dataclass(frozen=True)
class Link:
    """The rows of a map for one old item: the new item, and the new codes."""

    item_id: str
    codes: Mapping[str, str] = field(default_factory=dict)
    #: A row without codes sends the values that `codes` lacks along unchanged.
    takes_all: bool = False

    def gave(self, old_id: str, new_id: str, value: str) -> bool:
        """Whether a value of the new version has its item or its code from the map."""
        return new_id == self.item_id and (new_id != old_id or value in self.codes.values())


@dataclass(frozen=True)
class Rule:
    """The treatment of one old item. `parent` and `data_type` are the old ones."""

    #: The item that takes the values that `link` leaves. None if the old one is retired.
    new_id: str | None
    parent: str
    data_type: str
    link: Link | None = None
    #: Whether only the old item identifies patients, so that findings must still hide its values.
    was_identifying: bool = False
    #: The old codes and ranges that the new version does not list, with their labels.
    removed_codes: Mapping[str, str] = field(default_factory=dict)
    removed_ranges: Mapping[str, str] = field(default_factory=dict)

    def old_label(self, value: str) -> str | None:
        return CodeList(self.removed_codes, self.removed_ranges).label(value)


class Carried(NamedTuple):
    """A value in the new version. `item` is None if no item there takes it."""

    item: Item | None
    value: str
    #: The changes on the way, in the report's words.
    changes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Upgrade:
    """The way from the dictionaries that these URIs name. `items` are always the new ones."""

    base_uri: str
    user_uris: Sequence[str]
    #: By old id. An item without a rule keeps its id, its level and its values.
    rules: Mapping[str, Rule]
    #: For a time of day that has none.
    utc_offset: str | None = None

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Upgrade":
        rules = {
            old_id: Rule(**{**rule, "link": Link(**rule["link"]) if "link" in rule else None})
            for old_id, rule in stored["rules"].items()
        }
        return cls(**{**stored, "rules": rules})

    def twin_id(self, old_id: str) -> str | None:
        """The id of the same item in the new version; None if it is retired."""
        return self.rules[old_id].new_id if old_id in self.rules else old_id

    def unsupplied(self, uris: str | None) -> list[str]:
        """The URIs in an old header whose dictionaries were not given, and which stay in it."""
        named = (uris or "").split()
        return [u for u in named if u not in self.user_uris and not u.startswith(_DEFAULT_USER)]

    def carry(self, items: Mapping[str, Item], old_id: str, value: str) -> Carried:
        rule, changes = self.rules.get(old_id), []
        new_id = rule.new_id if rule else old_id
        if rule and (link := rule.link) and (link.takes_all or value in link.codes):
            if link.item_id != old_id:
                changes.append(f"mapped to {link.item_id}")
            if link.codes.get(value, value) != value:
                changes.append("recoded")
            new_id, value = link.item_id, link.codes.get(value, value)
        elif new_id and new_id != old_id:
            changes.append(f"renamed to {new_id}")
        if (new := items.get(new_id or "")) is None:
            return Carried(None, value)
        if rule and (spelled := _respelled(value, spelling(rule.data_type, new))) != value:
            changes.append(f"respelled as {new.data_type}")
            value = spelled
        if (offset := self.offset_for(new)) and (whole := _with_offset(value, offset)) != value:
            changes.append(f"given the offset {offset}")
            value = whole
        return Carried(new, value, tuple(changes))

    def offset_for(self, new: Item) -> str | None:
        return self.utc_offset if new.data_type == "dateTime" else None

    def moves(self, old_id: str, new: Item, parent: str) -> bool:
        """Whether a value changes level. A row's own value of a root item stays with its row."""
        was_in_place = old_id in self.rules and self.rules[old_id].parent == parent
        return new.parent != parent and (was_in_place or new.parent != ROOT)


def spelling(old_type: str, new: Item) -> Spelling | None:
    if new.data_type == "dateTime" != old_type:
        return "dashes"
    return "no dashes" if (old_type, new.data_type) == ("dateTime", "date") else None


def lacks_offset(value: str) -> bool:
    return _with_offset(value, "Z") != value


def _respelled(value: str, how: Spelling | None) -> str:
    if how == "dashes" and Date(value).year:
        pairs = zip("--T::", re.findall("..", value[4:]), strict=False)
        return value[:4] + "".join(mark + digits for mark, digits in pairs)
    return value.replace("-", "") if how == "no dashes" and _DASHED.fullmatch(value) else value


def _with_offset(value: str, offset: str) -> str:
    """The standard lets unknown seconds be zero, but not unknown minutes."""
    whole = value + ":00" * (len(value) == len("YYYY-MM-DDThh:mm")) + offset
    return whole if DateTime(whole).year else value
