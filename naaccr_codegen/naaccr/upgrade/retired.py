"""The user dictionary that keeps retired items, as section 2.1.1.3 of the standard suggests."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from urllib.parse import quote

from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.convert import dictionary_xml
from naaccr_codegen.naaccr.dictionary.diff import match_items
from naaccr_codegen.naaccr.dictionary.loader import load_dictionary
from naaccr_codegen.naaccr.dictionary.model import (
    COMPANIONS,
    LATEST_SPECIFICATION,
    DictionarySet,
    specification_number,
)
from naaccr_codegen.naaccr.dictionary.written import row_of
from naaccr_codegen.runtime.common.limits import MAX_VALUE_CHARS
from naaccr_codegen.runtime.naaccr.items import RECORD_TYPES, Item

_FIRST_USER_NUMBER = 9500
# Of the specifications 1.x.
_LAST_WITH_UNLIMITED_TEXT = 5
_NAME = "retired-naaccr-dictionary.xml"


def dictionary_path(target: Path) -> Path:
    return target.with_name(f"{_stem(target)}-naaccr-dictionary.xml")


def free_path(target: Path, dictionary: InputFile, inputs: Iterable[str]) -> Path:
    """`dictionary_path`, or a longer name if other data still needs the file that is there."""
    path = dictionary_path(target)
    if not path.is_file():
        return path
    others = (each for each in target.parent.iterdir() if each.name != target.name)
    is_shared = any(_stem(each) == _stem(target) and each.is_file() for each in others)
    if any(map(path.samefile, inputs)) or (is_shared and path.read_bytes() != dictionary.content):
        return path.with_stem(f"{path.stem}-{dictionary.sha256[:8]}")
    return path


def _stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz").removesuffix(".zip")).stem


def retired_items(olds: Sequence[DictionarySet], new: DictionarySet) -> list[Item]:
    """The items of any old set that the new one lacks, by id, as they were last defined."""
    found: dict[str, Item] = {}
    for old in sorted(olds, key=lambda each: (each.header.version, each.header.user_uris)):
        for item in (was for was, now in match_items(old, new) if was and not now):
            found[item.id] = _covering(item, found.get(item.id, item))
    return [found[item_id] for item_id in sorted(found)]


def _covering(item: Item, earlier: Item) -> Item:
    """The item, with room for the texts of an earlier definition, and no less private."""
    types = {*item.record_types, *earlier.record_types}
    types -= {"I"} if item.identifying or earlier.identifying else set()
    return replace(
        item,
        length=max(item.length, earlier.length) if item.data_type == "text" else item.length,
        record_types=tuple(each for each in RECORD_TYPES if each in types),
        allow_unlimited_text=item.allow_unlimited_text or earlier.allow_unlimited_text,
    )


def with_retired(new: DictionarySet, items: Iterable[Item], path: Path) -> DictionarySet:
    """The set with the dictionary of these items, which is the same whatever `path` is."""
    # The default user dictionary is in force only while a file names no other.
    default = new.default_user.items if new.default_user else ()
    return with_companion(new, [*items, *default], path, "retired", _NAME)


def with_companion(
    new: DictionarySet, items: Sequence[Item], path: Path, purpose: str, name: str
) -> DictionarySet:
    """The set with one more user dictionary, its last, and so without the default one."""
    default = new.default_user.lines if new.default_user else {}
    new = replace(new, default_user=None, items=tuple(i for i in new.items if i.id not in default))
    specification = specification_for(items, new.header.specification)
    rows = [row_of(item) for item in as_user_items(items, new, specification)]
    # Dictionaries that keep different items must not share a URI.
    digest = hashlib.sha256(repr(rows).encode()).hexdigest()[:12]
    uri = f"{COMPANIONS}{purpose}:{digest}/{quote(name, errors='replace')}"
    text = dictionary_xml(uri, None, specification, rows)
    kept = load_dictionary(InputFile(str(path), text.encode()), lambda finding: None)
    return replace(new, users=(*new.users, kept), items=(*new.items, *kept.items))


def specification_for(items: Sequence[Item], wanted: str) -> str:
    """The wanted specification, or the nearest that can define these items."""
    return LATEST_SPECIFICATION if any(item.data_type == "dateTime" for item in items) else wanted


def as_user_items(
    items: Sequence[Item], beside: DictionarySet, specification: str
) -> Iterator[Item]:
    """The items as a new dictionary can define them. One whose number is taken gets a free one."""
    taken = {item.number for item in beside.items}
    own = {item.number for item in items}
    spare = (n for n in count(_FIRST_USER_NUMBER) if n not in taken and n not in own)
    latest = max(map(specification_number, (specification, beside.header.specification)))
    is_late = latest > _LAST_WITH_UNLIMITED_TEXT
    for item in items:
        taken.add(number := next(spare) if item.number in taken else item.number)
        yield Item(
            item.id,
            number,
            item.name,
            MAX_VALUE_CHARS if item.allow_unlimited_text and is_late else item.length,
            item.data_type,
            item.parent,
            item.record_types,
            padding="leftZero" if item.padding == "leftZero" else "none",
            allow_unlimited_text=item.allow_unlimited_text and not is_late,
        )
