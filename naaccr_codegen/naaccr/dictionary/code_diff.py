"""The codes that an item gained, lost or had relabelled between two codebooks."""

import re
import unicodedata
from collections.abc import Iterator
from functools import partial

from naaccr_codegen.engine.entries import Change, Party
from naaccr_codegen.naaccr.dictionary.codes.codebook import Codebook
from naaccr_codegen.naaccr.dictionary.official.catalog import short_version
from naaccr_codegen.runtime.naaccr.codes import BLANK, Range
from naaccr_codegen.runtime.naaccr.items import Item

# The editions set quotes, dashes and signs in different type.
_PLAIN_TYPE = str.maketrans(
    {"\u2018": "'", "\u2019": "'", "\u201c": '"', "\u201d": '"', "\u2013": "-", "\u2014": "-"}
    | {"\u2264": "<=", "\u2265": ">=", "\u2022": "-"}
)
# White space, and the marks that stand for lists, tables, footnotes and raised digits.
_LAYOUT = re.compile(r"(?<!\S)-(?!\S)|[\s|^*]")


def code_changes(old: Item, new: Item, books: tuple[Codebook, Codebook]) -> Iterator[Change]:
    # An earlier version's codebook does not know an item that has changed since.
    if any(b.is_borrowed and i.id not in b.items for b, i in zip(books, (old, new), strict=True)):
        return
    old_listed, new_listed = books[0].listed(old), books[1].listed(new)
    was, now = _labels(old), _labels(new)
    if any(book.lacks_lists for book in books):
        listed = {*old_listed, *new_listed}
        was, now = ({c: t for c, t in each.items() if c not in listed} for each in (was, now))
    # SEER's lists add to some pages in one version only, which is no change of NAACCR's.
    elif not (old_listed and new_listed):
        was = {c: t for c, t in was.items() if c not in old_listed} or was
        now = {c: t for c, t in now.items() if c not in new_listed} or now
    change = partial(Change, new.id, new.number, name=new.name)
    for code in was | now:
        if code not in was:
            yield change("code-added", None, code, ("code",), code=code, label=now[code])
        elif code not in now:
            breaks: tuple[Party, ...] = ("code",) if _allows(new, code) else ("code", "data")
            yield change("code-removed", code, None, breaks, code=code, label=was[code])
        elif (code in old_listed) != (code in new_listed):
            continue  # A page and SEER's list word a label differently.
        elif _words(was[code]) != _words(now[code]):
            yield change("code-label", was[code], now[code], (), code=code, label=now[code])


def uncompared(books: tuple[Codebook, Codebook], versions: tuple[str, str]) -> Iterator[str]:
    """Notes on the codes that are not their dictionary's own. `versions` are the dictionaries'."""
    sides = dict(zip(map(short_version, versions), books, strict=True))
    borrowed = {name: book for name, book in sides.items() if book.is_borrowed}
    if borrowed and books[0].version == books[1].version:
        yield (
            "Codes and their labels were not compared, since both dictionaries have only the "
            f"codebook of version {short_version(books[0].version)}. They may have changed."
        )
        return
    for name, book in borrowed.items():
        yield (
            f"Version {name} has the codebook of version {short_version(book.version)}, so later "
            "changes to codes are not shown, nor any of an item with another length or type."
        )
    for version in dict.fromkeys(short_version(b.version) for b in books if b.lacks_lists):
        yield (
            "The codes from SEER's lists, such as sites and histologies, were not compared, since "
            f"version {version} has no lists of its own."
        )


def _labels(item: Item) -> dict[str, str]:
    """Without the row for the unset item, which is no code."""
    return {code: label for code, label in item.codes or () if code != BLANK}


def _allows(item: Item, code: str) -> bool:
    span = Range.parse(code)
    values = (span.letters + span.low, span.letters + span.high) if span else (code,)
    return item.codes is None or all(map(item.codes.allows, values))


def _words(label: str) -> str:
    return _LAYOUT.sub("", unicodedata.normalize("NFKC", label).translate(_PLAIN_TYPE))
