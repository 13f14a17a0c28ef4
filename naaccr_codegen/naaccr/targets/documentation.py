"""The texts on an item that a package has in docstrings, schemas and comments.

These texts are read in an editor's hover, so they are cut short. `ITEMS` has them whole.
"""

import textwrap
from typing import NamedTuple

from naaccr_codegen.runtime.naaccr import patterns
from naaccr_codegen.runtime.naaccr.items import Item

_LINE_CHARS = 96


class Room(NamedTuple):
    description_chars: int
    codes: int
    label_chars: int


IN_PYTHON = Room(360, 30, 80)
# Less, or the two schemas would add a megabyte to a package.
IN_SCHEMAS = Room(160, 8, 40)


def describe(item: Item) -> str:
    """One line, from the dictionary alone."""
    shortest, longest = patterns.length_range(item)
    size = f"length {longest}" if shortest == longest else f"up to {longest}"
    return (
        f"{item.name} [{item.id}, number {item.number}]: {item.data_type}, "
        f"{size if longest else 'any length'}, record types {','.join(item.record_types)}."
    )


def explain(item: Item, room: Room = IN_SCHEMAS) -> str:
    """The start of the item's description, and its first codes. Empty if it has neither."""
    if not (item.documentation or item.codes):
        return ""
    description = _short(item.description or "", room.description_chars)
    lines = textwrap.wrap(description, _LINE_CHARS, break_on_hyphens=False, break_long_words=False)
    return "\n\n".join("\n".join(part) for part in (lines, _code_lines(item, room)) if part)


def listed_codes(item: Item) -> list[tuple[str, str]]:
    # A code that lost its leading zeros is there a second time, with them.
    shortest = item.length if item.data_type == "digits" else 0
    return [pair for pair in item.codes or () if not 0 < len(pair[0]) < shortest]


def _code_lines(item: Item, room: Room) -> list[str]:
    listed = listed_codes(item)
    lines = [
        f"- {code or 'blank'}: {_short(label, room.label_chars)}"
        for code, label in listed[: room.codes]
    ]
    if more := len(listed) - len(lines):
        where = f"; see ITEMS[{item.id!r}].label()" if room is IN_PYTHON else ""
        lines.append(f"- and {more:,} more{where}")
    is_whole = item.codes and item.codes.complete
    return ["Codes:" if is_whole else "Some codes:", *lines] if lines else []


def _short(text: str, longest: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else text[: longest - 5].rsplit(" ", 1)[0] + " [...]"
