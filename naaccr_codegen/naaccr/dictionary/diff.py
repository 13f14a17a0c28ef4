"""Which items of two dictionaries are the same item, what changed, and whom that breaks."""

import re
from collections.abc import Iterator
from functools import partial

from naaccr_codegen.engine.entries import Change, Entry, Party, changes_of
from naaccr_codegen.engine.naming import snake_case
from naaccr_codegen.naaccr.dictionary.code_diff import code_changes, uncompared
from naaccr_codegen.naaccr.dictionary.codes.lists import codebook_of
from naaccr_codegen.naaccr.dictionary.entries import entry_of
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.runtime.common.tables import fold
from naaccr_codegen.runtime.naaccr import patterns
from naaccr_codegen.runtime.naaccr.items import Item

Pair = tuple[Item | None, Item | None]

# The types that take every value of another. Text takes all.
_WIDER = {"digits": ("mixed", "numeric"), "alpha": ("mixed",), "date": ("numeric",)}
# Their fields have a class of their own; all others are `str`.
_OWN_CLASS = frozenset({"numeric", "date", "dateTime"})
_LONGEST_VALUE = {"date": 14, "dateTime": 25}


def match_items(old: DictionarySet, new: DictionarySet) -> list[Pair]:
    """Every item of both sets once: the old ones in their order, then the added ones.

    The id decides first, then the number. NAACCR never gives a number to another item, but
    registries do, so outside base dictionaries the names must agree too.
    """
    by_id = {item.id: item for item in new.items}
    old_ids = {item.id for item in old.items}
    spare = {item.number: item for item in new.items if item.id not in old_ids}
    old_standard, new_standard = _standard_ids(old), _standard_ids(new)
    pairs: list[Pair] = []
    for item in old.items:
        twin = by_id.get(item.id)
        if twin is None and (other := spare.get(item.number)):
            standard = item.id in old_standard and other.id in new_standard
            if standard or _are_related(item, other):
                twin = spare.pop(item.number)
        pairs.append((item, twin))
    return [*pairs, *((None, item) for item in spare.values())]


def diff_sets(old: DictionarySet, new: DictionarySet) -> list[Change]:
    """The changes between two sets, leaving out default user dictionaries, which may be absent."""
    old_default, new_default = (s.default_user.lines if s.default_user else {} for s in (old, new))
    changes: list[Change] = []
    old_book, new_book = codebook_of(old), codebook_of(new)
    for was, now in _with_adopted(match_items(old, new), old, new):
        was = None if was and was.id in old_default else was
        now = None if now and now.id in new_default else now
        entries = entry_of(was) if was else None, entry_of(now) if now else None
        changes += changes_of(*entries, partial(_breaks, was, now))
        if was and now and (homes := _move(was, old, now, new)):
            changes.append(Change(now.id, now.number, "moved", *homes, (), now.name))
        if was and now and old_book and new_book:
            changes += code_changes(was, now, (old_book, new_book))
    return changes


def _with_adopted(pairs: list[Pair], old: DictionarySet, new: DictionarySet) -> list[Pair]:
    """Also pair a user item that went with a base item that came, if their names agree.

    NAACCR gives an item that it adopts an id and a number of its own. `migrate` moves no values
    on a name alone.
    """
    theirs = {item_id for user in old.users for item_id in user.lines}
    came = [now for was, now in pairs if now and not was and now.id in new.base.lines]
    adopted: dict[str, Item] = {}
    for item in (was for was, now in pairs if was and not now and was.id in theirs):
        if twin := next((other for other in came if _are_related(item, other)), None):
            adopted[item.id] = twin
            came.remove(twin)
    return [
        (was, now or adopted.get(was.id)) if was else (was, now)
        for was, now in pairs
        if was or now not in adopted.values()
    ]


def _move(was: Item, old: DictionarySet, now: Item, new: DictionarySet) -> tuple[str, str] | None:
    """Where an item was and is, if it went from a user dictionary to the base, or back."""
    before, after = (
        next(file for file in dictionaries.dictionaries if item.id in file.lines)
        for item, dictionaries in ((was, old), (now, new))
    )
    return (before.uri, after.uri) if (before is old.base) != (after is new.base) else None


def unreported(old: DictionarySet, new: DictionarySet) -> Iterator[str]:
    """Notes on what `diff_sets` leaves out."""
    if old.base.is_base != new.base.is_base:
        yield "Only one of these is a base dictionary. To find clashes with it, use `lint --base`."
    if (old_book := codebook_of(old)) and (new_book := codebook_of(new)):
        versions = old.base.version or "", new.base.version or ""
        yield from uncompared((old_book, new_book), versions)
    default = old.default_user.lines if old.default_user else {}
    gone = [was.id for was, now in match_items(old, new) if was and not now and was.id in default]
    if gone:
        yield (
            "Default user dictionaries are not compared. These items of the old one are gone: "
            + ", ".join(gone)
        )


def _standard_ids(dictionaries: DictionarySet) -> set[str]:
    return set(dictionaries.base.lines) if dictionaries.base.is_base else set()


def _are_related(old: Item, new: Item) -> bool:
    """Whether two items are one. It is strict, because `migrate` moves values along a match."""
    return _same_words(old.id, new.id) or _same_words(old.name, new.name)


def _same_words(one: str, other: str) -> bool:
    """Equal but for case and punctuation, or for words that lost letters: a typo, a short form."""
    if fold(one) == fold(other):
        return bool(fold(one))
    first, second = (re.findall(r"[a-z]+|[0-9]+", snake_case(text)) for text in (one, other))
    if len(first) != len(second):
        return False
    unequal = [
        sorted(pair, key=len) for pair in zip(first, second, strict=True) if pair[0] != pair[1]
    ]
    return 0 < len(unequal) * 2 <= len(first) and all(_shortens(*pair) for pair in unequal)


def _shortens(short: str, word: str) -> bool:
    letters = iter(word)
    is_word = len(short) > 3 and short.isalpha()
    return is_word and short[0] == word[0] and all(letter in letters for letter in short)


def _breaks(
    old: Item | None, new: Item | None, kind: str, *entries: Entry | None
) -> tuple[Party, ...]:
    if old is None:
        return ("layout",)
    if new is None or kind == "parentXmlElement":
        return ("code", "data", "layout")
    broken: dict[Party, bool] = {
        "code": _breaks_code(kind, old, new),
        "data": _breaks_data(kind, old, new),
        "layout": _breaks_layout(kind, old, new),
    }
    return tuple(party for party, is_broken in broken.items() if is_broken)


def _breaks_code(kind: str, old: Item, new: Item) -> bool:
    if kind == "naaccrId":
        return True  # Even if the field keeps its name, ITEMS and to_dict are keyed by id.
    return kind == "dataType" and not _OWN_CLASS.isdisjoint({old.data_type, new.data_type})


def _breaks_data(kind: str, old: Item, new: Item) -> bool:
    match kind:
        case "length":
            longest = min(old.length, _LONGEST_VALUE.get(old.data_type, old.length))
            is_cut = new.length < longest and not new.allow_unlimited_text
            return is_cut or new.data_type in patterns.CHARACTERS
        case "dataType":
            return new.data_type not in ("text", *_WIDER.get(old.data_type, ()))
        case "recordTypes":
            return not set(old.record_types) <= set(new.record_types)
        case "allowUnlimitedText":
            return old.allow_unlimited_text
    return kind in ("naaccrId", "naaccrNum")


def _breaks_layout(kind: str, old: Item, new: Item) -> bool:
    if kind in ("padding", "trim"):
        # They act on fixed-width records alone.
        return bool(old.start_column and new.start_column)
    if kind == "allowUnlimitedText":
        return new.allow_unlimited_text
    if kind == "startColumn":
        return old.start_column is not None
    return kind in ("naaccrId", "length", "recordTypes")
