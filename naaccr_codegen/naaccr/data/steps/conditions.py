"""Parses and tests one condition of `--where`."""

import re
from collections.abc import Iterator, Mapping

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.naaccr.data.common.item_ids import item_ids
from naaccr_codegen.naaccr.data.steps.ranges import DATES, Range
from naaccr_codegen.runtime.common.findings import quoted
from naaccr_codegen.runtime.naaccr import rules
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.model import Model

_FORM = re.compile(r"([^=!<>]+)(!?=)(?!=)(.*)", re.DOTALL)
_DASHED = re.compile(r"(?<![0-9])([0-9]{4})-([0-9]{2})(?:-([0-9]{2}))?")


class Condition:
    """One item, and the values, patterns and ranges of which it must match one, or none."""

    def __init__(self, text: str, model: Model, aliases: Mapping[str, str]) -> None:
        if not (form := _FORM.fullmatch(text)):
            raise CodegenError(
                "--where takes ITEM=VALUES or ITEM!=VALUES, such as primarySite=C50*,C61* or "
                "dateOfDiagnosis=2018..2020"
            )
        self.item = item = model.items[item_ids("--where", [form[1].strip()], model, aliases)[0]]
        self.is_negated, self._is_date = form[2] == "!=", item.data_type in DATES
        texts = [self._spelled(part.strip()) for part in form[3].split(",")]
        self._ranges = {text: Range(item, text) for text in texts if ".." in text}
        self._others = dict.fromkeys(text for text in texts if ".." not in text)
        self._patterns = [text.split("*") for text in self._others if "*" in text]
        if any(span.is_malformed for span in self._ranges.values()):
            raise CodegenError(
                f"--where: a range of {item.id} is malformed. Give the lower bound first, "
                "and no *, as in 005..010"
            )

    def _spelled(self, text: str) -> str:
        return _compact(text) if self._is_date else text

    def holds(self, value: str) -> bool:
        """Whether a value meets the condition. An unset item is the empty text."""
        return self._matches(self._spelled(value)) != self.is_negated

    def _matches(self, value: str) -> bool:
        if value in self._others or not value:
            return value in self._others
        in_range = any(value in span for span in self._ranges.values())
        return in_range or any(_fits(value, parts) for parts in self._patterns)

    def takes_nines(self, value: str) -> bool:
        """Whether a range takes in a value of all nines, which no bound or alternative names."""
        is_nines = len(value) >= self.item.length and not value.strip("9")
        spans = [span for span in self._ranges.values() if is_nines and value in span]
        return bool(spans) and value not in (*self._others, *(b for s in spans for b in s.bounds))

    def cannot_read(self, value: str) -> bool:
        """Whether a range leaves a value out only for its spelling."""
        is_odd = any(span.cannot_read(value) for span in self._ranges.values())
        return is_odd and not self._matches(value)

    def cannot_decide(self, value: str) -> bool:
        """Whether a date is so partial that the day it stands for may or may not match."""
        if not (self._is_date and value) or (date := _compact(value)) in self._others:
            return False
        if any(_fits(date, parts) for parts in self._patterns):
            return False
        spans = self._ranges.values()
        if any(date in span and not span.cuts_through(date) for span in spans):
            return False
        starts = (text.partition("*")[0] for text in self._others)
        return any(span.cuts_through(date) for span in spans) or any(
            start != date and start.startswith(date) for start in starts
        )

    def doubts(self) -> Iterator[str]:
        """Warnings of values that may match otherwise than the user meant."""
        for text in filter(None, (*self._others, *self._ranges)):
            if doubt := _doubt(self.item, text, self._ranges.get(text)):
                yield f"--where: {'a value' if self.item.identifying else quoted(text)} {doubt}"


def _doubt(item: Item, alternative: str, span: Range | None) -> str | None:
    texts = span.bounds if span else list(filter(None, [alternative.replace("*", "")]))
    is_whole = texts == [alternative]
    if item.data_type in DATES:
        if not all(text.partition("T")[0].isdigit() for text in texts):
            return f"matches no valid {item.id}; write a date as 20240131"
        is_cut = is_whole and len(alternative) < len(
            "YYYYMMDD" if item.length == 8 else "YYYYMMDDT"
        )
        return (
            "matches only a date that ends there; add * to match all within it" if is_cut else None
        )
    if span and span.is_of_numbers:
        return None
    if span and span.may_be_meant_as_numbers:
        return f"is compared with the start of {item.id}, not as a number"
    codes = {f.code for t in texts for f in rules.value_findings(item, t) if f.severity == "error"}
    if not is_whole:
        codes -= {"too-short", "outer-space", *["bad-type"] * (item.data_type == "numeric")}
    form = f"{item.data_type} of length {item.length}"
    return f"matches no valid {item.id}, which is {form}" if codes else None


def _compact(text: str) -> str:
    """Dates without their dashes, so that one condition suits `date` and `dateTime` items."""
    return _DASHED.sub(r"\1\2\3", text) if "-" in text else text


def _fits(value: str, parts: list[str]) -> bool:
    """Whether the value is these parts, with anything between them."""
    first, *middle, last = parts
    at = len(first)
    for part in middle:
        if (at := value.find(part, at)) < 0:
            return False
        at += len(part)
    return value.startswith(first) and value.endswith(last, at)
