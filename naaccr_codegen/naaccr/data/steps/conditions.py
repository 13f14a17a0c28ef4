"""Parses and tests one condition of `--where`."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.naaccr.data.common.item_ids import item_ids
from naaccr_codegen.runtime.common.findings import quoted
from naaccr_codegen.runtime.naaccr import rules
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.model import Model

_FORM = re.compile(r"([^=!<>]+)(!?=)(?!=)(.*)", re.DOTALL)
_DATES = ("date", "dateTime")
_DASHED = re.compile(r"(?<![0-9])([0-9]{4})-([0-9]{2})(?:-([0-9]{2}))?")


@dataclass(frozen=True)
class Condition:
    """One item, and the values, patterns and ranges of which it must match one, or none."""

    item: Item
    alternatives: tuple[str, ...]
    is_negated: bool

    @classmethod
    def parse(cls, text: str, model: Model, aliases: Mapping[str, str]) -> "Condition":
        if not (form := _FORM.fullmatch(text)):
            raise CodegenError(
                "--where takes ITEM=VALUES or ITEM!=VALUES, such as primarySite=C50*,C61* or "
                "dateOfDiagnosis=2018..2020"
            )
        item = model.items[item_ids("--where", [form[1].strip()], model, aliases)[0]]
        alternatives = tuple(part.strip() for part in form[3].split(","))
        if item.data_type in _DATES:
            alternatives = tuple(map(_compact, alternatives))
        for low, dots, high in (each.partition("..") for each in alternatives):
            shared = min(len(low), len(high))
            if dots and (not low + high or "*" in low + high or low[:shared] > high[:shared]):
                raise CodegenError(
                    f"--where: a range of {item.id} is malformed. Give the lower bound first, "
                    "with its leading zeros and no *, as in 005..010"
                )
        return cls(item, alternatives, form[2] == "!=")

    def test(self) -> Callable[[str], bool]:
        """Whether a value meets the condition. An unset item is the empty text."""
        ranges = [each.split("..", 1) for each in self.alternatives if ".." in each]
        exact = {each for each in self.alternatives if ".." not in each}
        patterns = [each.split("*") for each in exact if "*" in each]

        is_date = self.item.data_type in _DATES

        def matches(value: str) -> bool:
            value = _compact(value) if is_date else value
            if value in exact or not value:
                return value in exact
            in_range = any(a <= value[: len(a)] and value[: len(b)] <= b for a, b in ranges)
            return in_range or any(_fits(value, parts) for parts in patterns)

        return (lambda value: not matches(value)) if self.is_negated else matches

    def doubts(self) -> Iterator[str]:
        """Warnings of values that may match otherwise than the user meant."""
        for each in filter(None, self.alternatives):
            if doubt := _doubt(self.item, each):
                yield f"--where: {'a value' if self.item.identifying else quoted(each)} {doubt}"


def _doubt(item: Item, alternative: str) -> str | None:
    texts = [text for text in alternative.replace("*", "").split("..") if text]
    is_range, is_whole = ".." in alternative, texts == [alternative]
    if item.data_type in _DATES:
        if not all(text.partition("T")[0].isdigit() for text in texts):
            return f"matches no valid {item.id}; write a date as 20240131"
        is_cut = is_whole and len(alternative) < len(
            "YYYYMMDD" if item.length == 8 else "YYYYMMDDT"
        )
        return (
            "matches only a date that ends there; add * to match all within it" if is_cut else None
        )
    is_short = item.data_type == "digits" and any(len(text) < item.length for text in texts)
    if is_range and (is_short or item.data_type == "numeric"):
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
