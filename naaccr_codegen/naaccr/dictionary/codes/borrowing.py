"""Applies an earlier version's codebook, or just its lists, to the items that are unchanged."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.codes.codebook import Codebook
from naaccr_codegen.naaccr.dictionary.item_forms import can_hold, has_changed
from naaccr_codegen.naaccr.dictionary.model import DictionaryFile
from naaccr_codegen.runtime.naaccr.codes import BLANK, Range
from naaccr_codegen.runtime.naaccr.items import Item

_Stored = Mapping[str, Any]


@dataclass(frozen=True)
class Loan:
    """An earlier codebook, and the ids of its items that a later version may and may not use."""

    codebook: Codebook
    unchanged: frozenset[str]
    withheld: frozenset[str]
    #: The earlier version's dictionary. Without it, the codes alone have decided.
    dictionary: DictionaryFile | None

    @classmethod
    def of(
        cls, codebook: Codebook, dictionary: DictionaryFile | None, items: Iterable[Item]
    ) -> "Loan":
        earlier = {item.id: item for item in dictionary.items} if dictionary else {}
        verdicts = {
            item.id: not has_changed(item, earlier[item.id])
            if item.id in earlier
            else _codes_fill(item, stored)
            for item in items
            if (stored := codebook.items.get(item.id)) and stored["number"] == item.number
        }
        unchanged = frozenset(item_id for item_id, is_same in verdicts.items() if is_same)
        return cls(codebook, unchanged, frozenset(verdicts) - unchanged, dictionary)

    def whole(self) -> Codebook:
        """The codebook, for a version that has none."""
        book = self.codebook
        items = {item_id: own for item_id, own in book.items.items() if item_id in self.unchanged}
        return replace(book, items=items, is_borrowed=True, other_files=self._files)

    def added_to(self, own: Codebook) -> Codebook:
        """A codebook made of one version's pages alone, with SEER's lists and the retired ids."""
        book = self.codebook
        items = {
            item_id: _with_list(stored, book.items[item_id])
            if item_id in self.unchanged
            else stored
            for item_id, stored in own.items.items()
        }
        named = (each for each in (*book.retired, *book.items.values()) if "id" in each)
        ids = {each["number"]: {"id": each["id"]} for each in named}
        retired = tuple({**ids.get(each["number"], {}), **each} for each in own.retired)
        return replace(own, items=items, retired=retired, other_files=(book.file, *self._files))

    @property
    def _files(self) -> tuple[InputFile, ...]:
        return (*self.codebook.other_files, *([self.dictionary.file] if self.dictionary else []))


def _codes_fill(item: Item, stored: _Stored) -> bool:
    """Whether any codes are valid values, and as long as the item: a wider one may have others."""
    codes = {*stored.get("codes", ()), *stored.get("listed", ())} - {BLANK}
    for span in _spans(stored):
        codes |= {span.letters + span.low, span.letters + span.high}
    return not codes or (max(map(len, codes)) == item.length and can_hold(item, codes))


def _with_list(own: _Stored, earlier: _Stored) -> _Stored:
    """A page's label wins, and a complete page needs no list."""
    if own.get("complete") or "listed" in own or "listed" not in earlier:
        return own
    spans = _spans(own)
    listed = {
        code: label
        for code, label in earlier["listed"].items()
        if code not in own.get("codes", ()) and not any(code in span for span in spans)
    }
    return {**own, "listed": listed, "complete": earlier.get("complete", False)}


def _spans(stored: _Stored) -> list[Range]:
    return [span for text in stored.get("ranges", ()) if (span := Range.parse(text))]
