"""Tells which item a table's heading names."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from ..common.tables import fold
from .model import Model

EXPECTED_HEADER = "a row of naaccrIds, item numbers or item names; --aliases maps other headings"
_NUMBER = "(?P<number>[1-9][0-9]{0,8})"
_MARKED = r"(?:naaccr ?(?:item ?)?|item ?|^)# ?|\[(?:naaccr ?)?(?:item ?)?#? ?|(?<=\w)_N|^N\d\d[_ ]"
# Not a bare N400, which is also a code of ICD-10. The other forms need the item's name too.
_SURE = re.compile(rf"(?i)(?P<name>.*?)[ (]*(?:{_MARKED}){_NUMBER}[\])]?")
_NUMBER_LAST = re.compile(rf"(?P<name>.+?)[ _(#-]+{_NUMBER}\)?")
_NUMBER_FIRST = re.compile(rf"[#\[(]?{_NUMBER}[\]) _.:-]+(?P<name>.+)")


def name_and_number(heading: str) -> tuple[str, str, bool]:
    """The parts of a heading such as `Primary Site [400]`, and whether the number is sure."""
    for form in (_SURE, _NUMBER_FIRST, _NUMBER_LAST) if len(heading) < 100 else ():
        if found := form.fullmatch(heading):
            return found["name"], found["number"], form is _SURE
    return heading, "", False


class Headings:
    """Knows a column by its naaccrId in any case, or by the item's number or name."""

    def __init__(
        self, model: Model, aliases: Mapping[str, str], groups: Iterable[str] = ()
    ) -> None:
        self._items = model.items
        self._ids: dict[str, str] = {}
        items = model.items.values()
        for spellings in (
            [(item.id, item.id) for item in items],
            [(old, new) for old, new in aliases.items() if new in model.items],
            [(str(item.number), item.id) for item in items],
            [(item.name, item.id) for item in items],
            [(group, group) for group in groups],
        ):
            meanings: dict[str, set[str]] = {}
            for spelling, item_id in spellings:
                meanings.setdefault(fold(spelling), set()).add(item_id)
            for key, ids in meanings.items():
                if key and len(ids) == 1:
                    self._ids.setdefault(key, ids.pop())

    def item_id(self, heading: str) -> str | None:
        heading = heading.strip()
        if heading in self._items:
            return heading
        key = fold(heading)
        # "1.0" or "2-0" is a value, not item 10 or 20.
        plain = None if key.isdigit() and key != heading else self._ids.get(key)
        if plain:
            return plain
        named, numbered, is_sure = self.meanings(heading)
        return numbered if named == numbered or (is_sure and not named) else None

    def meanings(self, heading: str) -> tuple[str | None, str | None, bool]:
        """The items that a heading's name and its number stand for, and whether that is sure."""
        name, number, is_sure = name_and_number(heading)
        named = None if fold(name).isdigit() else self._ids.get(fold(name))
        return named, self._ids.get(number), is_sure

    def ids(self, header: Sequence[str]) -> list[str]:
        """Each column's item; an unknown column keeps its heading."""
        headings = [heading.strip() for heading in header]
        # Beside an item's own column, its id in another case is another item.
        exact = {heading.casefold() for heading in headings if heading in self._items}
        ids = (h if h.casefold() in exact else self.item_id(h) or h for h in headings)
        return [item_id or f"column{at + 1}" for at, item_id in enumerate(ids)]

    def recur_in(self, cells: Sequence[str], above: Collection[str]) -> bool:
        """Whether a row below the header is a header too. `above` are that header's ids."""
        first = [cell for cell in cells[:4] if self.item_id(cell)]
        if sum(not cell.strip().isdigit() for cell in first) > 1:
            return 2 * self.score(cells) > sum(map(bool, cells))
        # Codes look like item numbers, but hardly like those of their own table's columns.
        is_numbered = len(first) > 1 and all(cell.strip().isdigit() for cell in cells if cell)
        return is_numbered and self.score(cells) > 0 and len(set(self.ids(cells)) & set(above)) > 1

    def score(self, cells: Sequence[str]) -> int:
        filled = [cell.strip() for cell in cells if cell.strip()]
        known = [cell for cell in filled if self.item_id(cell)]
        if all(cell.isdigit() for cell in known):
            # Codes look like item numbers, and a row of data must never pass for the header.
            plausible = len(set(known)) >= 0.8 * len(filled) and all(map(str.isdigit, filled))
            return len(known) if plausible else 0
        # So may a word, such as the town of Telephone. The row's values would then be quoted.
        has_values = any(cell[0].isdigit() for cell in set(filled) - set(known))
        return 0 if has_values and 2 * len(known) <= len(filled) else len(known)
