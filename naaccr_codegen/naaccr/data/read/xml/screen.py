"""Tells which of a block's values are surely valid. It never faults one: the rules do that."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from naaccr_codegen.naaccr.data.common.buffers import (
    Array,
    Vector,
    as_mask,
    distinct,
    every_other,
    integers,
    laid_over,
    offsets_of,
)
from naaccr_codegen.runtime.common.limits import MAX_VALUE_CHARS
from naaccr_codegen.runtime.naaccr import patterns
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.retyped import takes_zeros

# The kinds of byte, as bits.
_DIGIT, _CAPITAL, _OTHER, _AMPERSAND, _BREAK, _GREATER, _BRACKET, _ODD = (1 << n for n in range(8))
_KINDS = {
    _OTHER: [9, *range(32, 256)],
    _DIGIT: b"0123456789",
    _CAPITAL: bytes(range(ord("A"), ord("Z") + 1)),
    _AMPERSAND: b"&",
    _BREAK: b"\r\n",
    _GREATER: b">",
    _BRACKET: b"]",
    # 0xEF begins U+FFFE and U+FFFF, which XML does not allow.
    _ODD: b"<\xef",
}
_KIND_OF = {byte: kind for kind, members in _KINDS.items() for byte in members}
_TO_KINDS = bytes(_KIND_OF.get(byte, _ODD) for byte in range(256))
_ALLOWED = {
    "digits": _DIGIT,
    "alpha": _CAPITAL,
    "mixed": _DIGIT | _CAPITAL,
    "date": _DIGIT,
    "text": 0xFF & ~_ODD,
}
_TYPES = ("", "date", "numeric", "dateTime")
_PATTERNS = {"numeric": patterns.NUMERIC, "dateTime": patterns.DATE_TIME}
_is_sure_date = re.compile(patterns.SURE_DATE).fullmatch
# The pattern as two tables: by the first two digits, and by month the last day.
_SURE_CENTURIES = np.array([bool(_is_sure_date(f"{century:02}00")) for century in range(101)])
_SURE_DAYS = np.array(
    [sum(bool(_is_sure_date(f"2000{m:02}{d:02}")) for d in range(32)) for m in range(14)], np.uint8
)
_REFERENCES = {
    b"&amp;": "&",
    b"&lt;": "<",
    b"&gt;": ">",
    b"&quot;": '"',
    b"&apos;": "'",
    b"&#10;": "\n",
    b"&#13;": "\r",
    b"&#xA;": "\n",
    b"&#xD;": "\r",
    b"&#39;": "'",
}


class Form(NamedTuple):
    """The form of an item's sure values. Sizes count bytes, so they err on the safe side."""

    shortest: int
    longest: int
    forbidden: int = 0xFF
    #: The place in `_TYPES` of a type that takes more than a look at each character.
    data_type: int = 0
    has_complete_list: int = False


NEVER_SURE = Form(1, 0)


def form_of(item: Item, pad: bool) -> Form:
    shortest, longest = patterns.length_range(item)
    return Form(
        # A short text is valid, yet the Builder must pad it.
        max(item.length if pad and takes_zeros(item) else shortest, 1),
        min(longest or MAX_VALUE_CHARS, MAX_VALUE_CHARS),
        0xFF & ~_ALLOWED.get(item.data_type, _DIGIT | _CAPITAL | _OTHER),
        _TYPES.index(item.data_type) if item.data_type in _TYPES else 0,
        bool(item.codes and item.codes.complete),
    )


class Screen:
    """The values of a block as they stand in the XML. Raises ValueError unless they are UTF-8.

    `forms` has a row for each field of Form, and `which` gives each value's column in it.
    """

    def __init__(self, values: Array, forms: Vector, which: Vector) -> None:
        self._offsets = offsets_of(values).astype(np.intp)
        self._starts, self._ends = starts, ends = self._offsets[:-1], self._offsets[1:]
        # The padding lets eight bytes be read from any place.
        data = b"".join([memoryview(values.buffers()[2])[: ends[-1]], b"0" * 8])
        self.texts = laid_over(data, self._offsets, pa.string())
        if not data.isascii():
            self.texts.validate(full=True)
        self._bytes = np.frombuffer(data, np.uint8)
        self._words = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
        each_byte = np.frombuffer(data.translate(_TO_KINDS), np.uint8, ends[-1] + 1)
        kinds = np.bitwise_or.reduceat(each_byte, self._offsets)[:-1]
        shortest, longest, forbidden, data_type, has_list = forms
        sizes = ends - starts
        self.is_sure = (sizes >= shortest.take(which)) & (sizes <= longest.take(which))
        self.is_sure &= kinds & forbidden.astype(np.uint8).take(which) == 0
        self.is_sure &= kinds & (_GREATER | _BRACKET) != _GREATER | _BRACKET
        self.is_sure &= np.minimum(self._bytes.take(starts), self._bytes.take(ends - 1)) > ord(" ")
        self._check_types(data_type.astype(np.uint8).take(which), sizes)
        # `reduceat` gives an empty value the next one's first byte.
        kinds[sizes == 0] = 0
        #: Whether a value differs from its spelling in the XML, or might.
        self.is_escaped = kinds & (_AMPERSAND | _BREAK) != 0
        #: The line ends in each value.
        self.lines: Vector | int = 0
        #: Places, the bytes that go there, and how many after each are dropped.
        self._changes: list[tuple[Vector, Vector, Vector]] = []
        present = np.bitwise_or.reduce(kinds)
        if present & _AMPERSAND:
            self._check_references(np.flatnonzero(kinds & _AMPERSAND != 0))
        if present & _BREAK:
            self._count_lines()
        self._is_listed = has_list.astype(bool).take(which) if has_list.any() else None

    def _check_types(self, types: Vector, sizes: Vector) -> None:
        typed = np.flatnonzero(types != 0)
        for number, name in enumerate(_TYPES):
            if not len(at := typed[types[typed] == number]):
                continue
            if name == "date":
                self.is_sure[at] &= _are_dates(self._words[self._starts[at]], sizes[at])
            else:
                texts = self.texts.take(integers(at))
                fits = pc.match_substring_regex(texts, f"^(?:{_PATTERNS[name]})$")
                self.is_sure[at] &= as_mask(fits)

    def _find(self, character: str) -> Vector:
        return np.flatnonzero(self._bytes == ord(character))

    def _owners(self, places: Vector) -> Vector:
        return np.searchsorted(self._offsets, places, "right") - 1

    def _check_references(self, values: Vector) -> None:
        """`values` are those with an ampersand."""
        places = self._find("&")
        words = self._words[places]
        sizes, meanings = np.zeros((2, len(places)), np.uint8)
        for spelling, character in _REFERENCES.items():
            mask, word = np.uint64(256 ** len(spelling) - 1), int.from_bytes(spelling, "little")
            fits = (words & mask == np.uint64(word)).view(np.uint8)
            sizes += fits * np.uint8(len(spelling))
            meanings += fits * np.uint8(ord(character))
            if sizes.all():
                break
        # A reference must end within its value, and put no space at either end of that.
        starts, ends = self._starts[values], self._ends[values]
        first, last = np.searchsorted(places, starts), np.searchsorted(places, ends) - 1
        room = ends - places[last] - sizes[last]
        sizes[last[(room < 0) | ((room == 0) & (meanings[last] <= ord(" ")))]] = 0
        sizes[first[(places[first] == starts) & (meanings[first] <= ord(" "))]] = 0
        if not sizes.all():
            self.is_sure[self._owners(places[sizes == 0])] = False
            places, meanings, sizes = (each[sizes > 0] for each in (places, meanings, sizes))
        self._changes.append((places, meanings, sizes - np.uint8(1)))

    def _count_lines(self) -> None:
        owners = self._owners(places := self._find("\r"))
        is_pair = (self._bytes[places + 1] == ord("\n")) & (places + 1 < self._ends[owners])
        line_feeds = np.full(len(places), ord("\n"), np.uint8)
        self._changes.append((places, line_feeds, is_pair.view(np.uint8)))
        ends = np.concatenate([self._owners(self._find("\n")), owners[~is_pair]])
        self.lines = np.bincount(ends, minlength=len(self._starts))

    def check_codes(self, items: Sequence[Item], item_of: Vector) -> None:
        """Look each distinct value of an item with a complete code list up once."""
        if self._is_listed is None:
            return
        self.is_sure &= ~(self._is_listed & self.is_escaped)
        if not len(at := np.flatnonzero(self._is_listed & self.is_sure)):
            return
        texts, which = distinct(self.texts.take(integers(at)))
        keys = pa.py_buffer(item_of[at].astype(np.int64) * len(texts) + which)
        pairs, which = distinct(pa.Array.from_buffers(pa.int64(), len(at), [None, keys]))
        labels = (items[key // len(texts)].label(texts[key % len(texts)]) for key in pairs)
        self.is_sure[at] = np.array([label is not None for label in labels])[which]

    def unescaped(self) -> Array:
        """An empty text, and then each value with its references replaced."""
        data, offsets = self._bytes, self._offsets
        if self._changes:
            places, meanings, sizes = map(np.concatenate, zip(*self._changes, strict=True))
            if len(self._changes) > 1:
                order = np.argsort(places, kind="stable")
                places, meanings, sizes = places[order], meanings[order], sizes[order]
            # Runs of kept bytes and of dropped bytes alternate.
            edges = np.zeros(2 * len(places) + 2, np.int32)
            edges[1:-1:2], edges[2:-1:2], edges[-1] = places + 1, places + 1 + sizes, len(data)
            kept = every_other(data, edges, 0)
            data, ends = np.frombuffer(kept.buffers()[2], np.uint8), offsets_of(kept)
            data[ends[1:-1] - 1] = meanings
            pieces = np.searchsorted(places, offsets)
            offsets = offsets - edges[2 * pieces] + ends[pieces]
        return laid_over(data, np.append(0, offsets), pa.string())


def _are_dates(words: Vector, sizes: Vector) -> Vector:
    """`words` are the first eight bytes from each value on. The values are all digits."""
    digits = words.view(np.uint8).reshape(-1, 8).T - np.uint8(ord("0"))
    century, month, day = (digits[at] * np.uint8(10) + digits[at + 1] for at in (0, 4, 6))
    days = _SURE_DAYS.take(month, mode="clip")
    is_whole = (sizes == 8) & (day > 0) & (day <= days)
    fits: Vector = is_whole | (sizes == 4) | ((sizes == 6) & (days > 0))
    fits &= _SURE_CENTURIES.take(century, mode="clip")
    return fits
