"""A dictionary as it is written out: its rows, and its XML."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from naaccr_codegen.engine import quoting
from naaccr_codegen.naaccr.dictionary.entries import entry_of
from naaccr_codegen.naaccr.dictionary.model import DictionaryFile
from naaccr_codegen.runtime.naaccr.items import NAMESPACE, Item

Row = Mapping[str, str | int]
#: Items do not keep these, as they change nothing about data.
VERBATIM = ("sourceOfStandard", "regexValidation")
_DEFAULTS = {"padding": "none", "trim": "all", "allowUnlimitedText": False, "startColumn": None}


def rows_of(dictionary: DictionaryFile, described: bool = True) -> Iterator[Row]:
    """Each item as it was understood, so that what loaded with a warning is mended."""
    given = {d.attributes.get("naaccrId", "").strip(): d.attributes for d in dictionary.raw.items}
    for item in dictionary.items:
        more = {name: given.get(item.id, {}).get(name) for name in VERBATIM}
        more["itemDescription"] = item.description if described else None
        yield row_of(item, **more)


def row_of(item: Item, **more: str | None) -> Row:
    return {
        name: "true" if value is True else value
        for name, value in {**entry_of(item).attributes, **more}.items()
        if value and value != _DEFAULTS.get(name)
    }


def xml_text(root: Row, rows: Iterable[Row], comments: Mapping[object, Sequence[str]]) -> str:
    """`comments` has those before each item by its id, before the root by "", and else by None."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        *comments.get("", ()),
        f"<NaaccrDictionary {_attributes({'xmlns': NAMESPACE, **root})}>",
        "  <ItemDefs>",
    ]
    for row in rows:
        own = (*comments.get(row["naaccrId"], ()), f"<ItemDef {_attributes(row)}/>")
        lines += (f"    {line}" for line in own)
    lines += (f"    {comment}" for comment in comments.get(None, ()))
    return "\n".join([*lines, "  </ItemDefs>", "</NaaccrDictionary>\n"])


def _attributes(row: Row) -> str:
    return " ".join(f'{name}="{quoting.xml(value)}"' for name, value in row.items() if value)
