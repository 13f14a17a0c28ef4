"""Cuts a block of patients into values and the gaps between them, and proves each distinct gap.

A gap runs from an Item's end tag through the next Item's start tag, and a block has only a few
hundred different ones. Where the cuts fall is a guess. If the gaps are plain and follow each other
as they should, and no value holds markup, then the text is well-formed and the guess was right.
"""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from naaccr_codegen.naaccr.data.common.buffers import (
    Array,
    Vector,
    distinct,
    every_other,
    laid_over,
)
from naaccr_codegen.naaccr.data.read.xml.screen import NEVER_SURE, Form, form_of
from naaccr_codegen.runtime.common.limits import MEMO_ENTRIES
from naaccr_codegen.runtime.naaccr import rules
from naaccr_codegen.runtime.naaccr.builder import Builder
from naaccr_codegen.runtime.naaccr.items import PARENTS, PATIENT, TUMOR, Item
from naaccr_codegen.runtime.naaccr.plain import Doubt, StartTag

IN_PATIENT, IN_TUMOR = PARENTS.index(PATIENT), PARENTS.index(TUMOR)
NONE = -1
_MAX_MEMO_BYTES = 400
_ENDS_START_TAG = np.isin(np.arange(256), list(b"\"' \t\r\n"))


class Facts(NamedTuple):
    """The meaning of a gap as numbers, so that those of many gaps make a table."""

    lines: int
    is_plain: int = False
    #: The level of the record that it opens, and of the one that must be open before it.
    opens: int = NONE
    follows: int = NONE
    lines_before_record: int = 0
    #: The item's place in the model, and its level.
    item: int = NONE
    level: int = NONE


class Gap(NamedTuple):
    #: Facts and then Form, as 32-bit integers.
    row: bytes
    item_id: str = ""
    number: str | None = None
    lines_before_item: int = 0
    #: The item, if only its value can be at fault and is kept as it is.
    sound_item: Item | None = None


class Cut(NamedTuple):
    """A block. Gap `i` comes before value `i`, and one more gap ends the block."""

    data: bytes
    #: Where each gap and value starts, in turn.
    offsets: Vector
    values: Array
    gaps: list[Gap]
    #: Which of `gaps` each gap is.
    which: Vector
    #: A row for each field of Facts and Form, and a column for each of `gaps`.
    table: Vector

    def fact(self, name: str) -> Vector:
        """By distinct gap."""
        row: Vector = self.table[(*Facts._fields, *Form._fields).index(name)]
        return row


def line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


class Cutter:
    """Cuts the blocks of one file and record type."""

    def __init__(self, builder: Builder, prefix: str) -> None:
        self._builder = builder
        self._places = {item_id: at for at, item_id in enumerate(builder.model.items)}
        self._start_tag = StartTag(prefix)
        self._item_end_size = len(f"</{prefix}Item>".encode())
        p, s = re.escape(prefix), "[ \t\n]*"
        self._pattern = re.compile(
            f"</{p}Item>(?:{s}(</{p}Tumor>{s})?(?:<{p}Tumor()>|</{p}Patient>{s}<{p}Patient()>))?"
            f"([^>]*)>"
        )
        self.patient_end = f"</{prefix}Patient>".encode()
        # With these around a block, its first and last gap are like any other.
        self.before = f"</{prefix}Item>".encode() + self.patient_end
        self.after = f'<{prefix}Patient><{prefix}Item naaccrId="_">'.encode()
        self._memo: dict[bytes, Gap] = {}

    def cut(self, chunks: list[bytes]) -> Cut | None:
        """None if the block shows no Item. It must be in UTF-8, and end with a patient."""
        data = b"".join([self.before, *chunks, self.after])
        text = np.frombuffer(data, np.uint8)
        closes = np.flatnonzero(text == ord(">"))
        last, back = text.take(closes - 1), self._item_end_size - 1
        is_end = (last == ord("m")) & (text.take(closes - back) == ord("<"))
        is_tag = is_end | _ENDS_START_TAG.take(last)
        closes, is_end = closes[is_tag], is_end[is_tag]
        if (repeats := is_end[1:] == is_end[:-1]).any():
            closes = closes[np.append(True, ~repeats)]
        offsets = closes.astype(np.int32)
        offsets[::2] -= back
        offsets[1::2] += 1
        if len(offsets) < 4 or offsets[-1] != len(data) or (offsets[1:] < offsets[:-1]).any():
            return None
        only_gaps = np.full(len(offsets) // 8 + 1, 0b01010101, np.uint8)
        texts, which = distinct(laid_over(data, offsets, pa.binary(), only_gaps))
        gaps = [self._memo.get(each) or self._gap(each) for each in texts]
        table = np.frombuffer(b"".join([gap.row for gap in gaps]), np.int32).reshape(len(gaps), -1)
        values = every_other(data, offsets, 1)
        return Cut(data, offsets, values, gaps, which[::2].astype(np.intp), table.T.copy())

    def _gap(self, source: bytes) -> Gap:
        try:
            gap = self._proved(line_feeds(source.decode()))
        except (Doubt, UnicodeDecodeError):
            gap = Gap(_row(Facts(line_feeds(source.decode("latin-1")).count("\n")), NEVER_SURE))
        if len(source) < _MAX_MEMO_BYTES:
            if len(self._memo) > MEMO_ENTRIES:
                self._memo.clear()
            self._memo[source] = gap
        return gap

    def _proved(self, text: str) -> Gap:
        if not (parts := self._pattern.fullmatch(text)):
            raise Doubt
        item_id, number = self._start_tag.id_and_number(parts[4])
        facts, form = Facts(text.count("\n"), True), NEVER_SURE
        if parts[2] is not None or parts[3] is not None:
            facts = facts._replace(
                opens=IN_PATIENT if parts[2] is None else IN_TUMOR,
                follows=IN_TUMOR if parts[1] else IN_PATIENT,
                lines_before_record=text.count("\n", 0, parts.start(4)),
            )
        builder, items = self._builder, self._builder.model.items
        if item := items.get(item_id) or items.get(builder.options.aliases.get(item_id, "")):
            facts = facts._replace(item=self._places[item.id], level=PARENTS.index(item.parent))
            is_faulty = rules.place_findings(item, item.parent, builder.record_type) or (
                number and rules.number_findings(item, number)
            )
            if item.field and not is_faulty:
                form = form_of(item, builder.options.pad)
        is_sound = form is not NEVER_SURE and item_id in items and not builder.options.pad
        lines = text.count("\n", 0, text.rindex("<"))
        return Gap(_row(facts, form), item_id, number, lines, item if is_sound else None)


def _row(facts: Facts, form: Form) -> bytes:
    return np.array([*facts, *form], np.int32).tobytes()
