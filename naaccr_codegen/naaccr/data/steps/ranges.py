"""The ranges of `--where`: of numbers for a measurement, and else of the starts of values."""

import re
from decimal import Decimal

from naaccr_codegen.runtime.naaccr.items import Item

DATES = ("date", "dateTime")
_NUMBER = re.compile(r"-?[0-9]*\.?[0-9]+")
# No dictionary says which items are measurements, so their names must.
_MEASURED = re.compile(
    r"\b(age|size|value|dose|number of|count|counter|percent|ratio|rate|score|index|thickness"
    r"|diameter|width|height|weight|density|margin|copy|limits|deposits|mos|months|days|years"
    r"|(nodes|ln) (positive|examined|removed)|sequence|latitude|longitude|ki 67|pd l1)\b"
)
# The first digits of such a code name a group.
_NESTED = re.compile(r"\b(histolog|morph|icd|postal|zip|tract\b|cause of death|accession)")


def _words(item: Item) -> str:
    spaced = re.sub("(?=[A-Z])", " ", item.id)
    return " ".join(re.findall("[a-z0-9]+", f"{spaced} {item.name}".lower()))


class Range:
    """`LOW..HIGH`, in which either bound may be left out."""

    def __init__(self, item: Item, text: str) -> None:
        self._item = item
        self.low, _, self.high = (part.strip() for part in text.partition(".."))
        self.bounds = bounds = [bound for bound in (self.low, self.high) if bound]
        self._may_be_numbers = (
            all(map(_NUMBER.fullmatch, bounds))
            and item.data_type not in DATES
            and not _NESTED.search(_words(item))
        )
        self.is_of_numbers = self._may_be_numbers and bool(
            item.data_type == "numeric"
            or _MEASURED.search(_words(item))
            or not all(map(str.isdigit, bounds))
            or len(set(map(len, bounds))) > 1
        )
        if self._may_be_numbers:
            self._least, self._most = Decimal(self.low or "-inf"), Decimal(self.high or "inf")

    @property
    def is_malformed(self) -> bool:
        if self.is_of_numbers:
            return not self.bounds or self._least > self._most
        shared = min(len(self.low), len(self.high))
        is_reversed = self.low[:shared] > self.high[:shared]
        return not self.bounds or "*" in self.low + self.high or is_reversed

    @property
    def may_be_meant_as_numbers(self) -> bool:
        """Whether it compares the starts of values, though its bounds look like short numbers."""
        is_short = any(len(bound) < self._item.length for bound in self.bounds)
        is_likely = self._may_be_numbers or self._item.data_type == "digits"
        return is_short and is_likely and not self.is_of_numbers

    def __contains__(self, value: str) -> bool:
        if self.is_of_numbers or (self._may_be_numbers and "." in value):
            number = _NUMBER.fullmatch(value.strip())
            return bool(number and self._least <= Decimal(number[0]) <= self._most)
        return self.low <= value[: len(self.low)] and value[: len(self.high)] <= self.high

    def cannot_read(self, value: str) -> bool:
        """Whether a value is meant as a number but spelled otherwise, as 12,5 and <0.1 are."""
        is_meant = self.is_of_numbers and re.match(r" *[<>=~+-]* *[0-9]", value)
        return bool(is_meant and not _NUMBER.fullmatch(value.strip()))

    def cuts_through(self, date: str) -> bool:
        """Whether a bound lies within the time that a partial date stands for."""
        return any(bound != date and bound.startswith(date) for bound in self.bounds)
