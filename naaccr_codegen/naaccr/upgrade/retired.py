"""The user dictionary that keeps retired items, as section 2.1.1.3 of the standard suggests."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path
from urllib.parse import quote

from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.convert import dictionary_xml
from naaccr_codegen.naaccr.dictionary.entries import entry_of
from naaccr_codegen.naaccr.dictionary.loader import load_dictionary
from naaccr_codegen.naaccr.dictionary.model import LATEST_SPECIFICATION, DictionarySet
from naaccr_codegen.runtime.naaccr.items import Item

_FIRST_USER_NUMBER = 9500
_ATTRIBUTES = ("naaccrId", "naaccrNum", "naaccrName", "length", "recordTypes", "parentXmlElement")


def dictionary_path(target: Path) -> Path:
    stem = Path(target.name.removesuffix(".gz").removesuffix(".zip")).stem
    return target.with_name(f"{stem}-naaccr-dictionary.xml")


def with_retired(
    new: DictionarySet,
    items: Iterable[Item],
    longest: Mapping[str, int],
    path: Path,
    purpose: str = "retired",
) -> DictionarySet:
    """The set with one more user dictionary, its last, and so without the default one."""
    default = new.default_user.lines if new.default_user else {}
    new = replace(new, default_user=None, items=tuple(i for i in new.items if i.id not in default))
    rows = list(_rows(new, items, longest))
    # Two outputs keep different items, so their dictionaries must not share a URI.
    digest = hashlib.sha256(repr(rows).encode()).hexdigest()[:12]
    uri = f"urn:naaccr-codegen:{purpose}:{digest}/{quote(path.name, errors='replace')}"
    needs_latest = any(row["dataType"] == "dateTime" for row in rows)
    specification = LATEST_SPECIFICATION if needs_latest else new.header.specification
    text = dictionary_xml(uri, None, specification, rows)
    kept = load_dictionary(InputFile(str(path), text.encode()), lambda finding: None)
    return replace(new, users=(*new.users, kept), items=(*new.items, *kept.items))


def _rows(
    new: DictionarySet, items: Iterable[Item], longest: Mapping[str, int]
) -> Iterator[dict[str, str | int]]:
    items = list(items)
    taken = {item.number for item in new.items}
    own = {item.number for item in items}
    spare = (n for n in count(_FIRST_USER_NUMBER) if n not in taken and n not in own)
    for item in items:
        if item.number in taken:
            item = replace(item, number=next(spare))
        if item.allow_unlimited_text:
            # Later specifications have no such attribute.
            item = replace(item, length=max(item.length, longest.get(item.id, 0)))
        attributes = entry_of(item).attributes
        row = {name: attributes[name] or "" for name in (*_ATTRIBUTES, "dataType")}
        yield {**row, "padding": "leftZero"} if item.padding == "leftZero" else row
