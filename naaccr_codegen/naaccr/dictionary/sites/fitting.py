"""Leaves out the tables that were written for another length or type of their item."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from naaccr_codegen.naaccr.dictionary.item_forms import can_hold, has_changed
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.site_rule import SCHEMA_ID
from naaccr_codegen.runtime.naaccr.site_schemas import DIAGNOSIS, KNOWN_TABLES, SiteSchemas


def fitted(
    schemas: SiteSchemas, items: Sequence[Item], written_for: Iterable[Item] = ()
) -> tuple[SiteSchemas, set[str]]:
    """The schemas for these items, and the ids of those that were left out.

    The tables state no lengths or types, so their codes tell, and the items `written_for`.
    """
    cells = _cells_by_item(schemas.content())
    # Of a date, the tables have only the year.
    own = [item for item in items if item.id in cells and item.id != DIAGNOSIS]
    unfit = {item.id for item in own if not _suits(item, cells[item.id])}
    earlier = {item.id: item for item in written_for}
    changed = unfit | {i.id for i in own if i.id in earlier and has_changed(i, earlier[i.id])}
    if not changed:
        return schemas, changed
    # A key whose codes still suit it goes on picking schemas, or no other item would be checked.
    return SiteSchemas(_without(schemas.content(), changed, unfit)), changed


def _cells_by_item(content: Mapping[str, Any]) -> dict[str, set[str]]:
    cells = {key: set(content["tables"][name]) for key, name in KNOWN_TABLES.items()}
    for schema in content["schemas"]:
        cells.setdefault(SCHEMA_ID, set()).add(schema["naaccr_id"])
        for item_id, name in schema["items"].items():
            cells.setdefault(item_id, set()).update(content["tables"][name])
        for key, cell in (pair for row in schema["selection"] for pair in row.items()):
            cells.setdefault(key, set()).add(cell)
    return cells


def _suits(item: Item, cells: Iterable[str]) -> bool:
    parts = {part.strip() for cell in cells for part in cell.split(",")} - {"", "*"}
    codes = {part for part in parts if not _ends(part)}
    ends = {end for part in parts for end in _ends(part)}
    widest = max(map(len, codes | ends), default=0)
    # A range of numbers compares as numbers, so its ends may lack their zeros.
    codes |= {end.zfill(widest) for end in ends} if item.data_type == "digits" else ends
    # Text may be shorter than its item, but codes of one width were made for that width.
    is_wider = set(map(len, codes)) == {widest} and widest < item.length
    return not is_wider and can_hold(item, codes)


def _ends(part: str) -> tuple[str, ...]:
    """The ends of a range. A code such as N0(i-) has none."""
    low, _, high = map(str.strip, part.partition("-"))
    are_numbers = (low + high).replace(".", "").isdecimal()
    return (low, high) if low and high and (are_numbers or len(low) == len(high)) else ()


def _without(
    content: Mapping[str, Any], ids: Collection[str], keys: Collection[str]
) -> dict[str, Any]:
    """The content without the codes of `ids`, and with schemas that `keys` do not pick."""
    schemas = [
        {
            **schema,
            "selection": [{k: row[k] for k in row if k not in keys} for row in schema["selection"]],
            "items": {i: name for i, name in schema["items"].items() if i not in ids},
            "required": {
                agency: [span for span in spans if span[0] not in ids]
                for agency, spans in schema["required"].items()
            },
        }
        for schema in content["schemas"]
    ]
    opened = {name: {"*": ""} for key, name in KNOWN_TABLES.items() if key in keys}
    tables = {**content["tables"], **opened}
    return {**content, "schemas": schemas, "tables": tables, "left_out": sorted(ids)}
