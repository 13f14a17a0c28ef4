"""An item's codes and their labels."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any

_NUMBER = r"[0-9]+(?:\.[0-9]+)?"
_RANGE = re.compile(rf"([A-Za-z]*)({_NUMBER}) *[-\u2013] *\1({_NUMBER})")
_VALUE = re.compile(rf"([A-Za-z]*)({_NUMBER})")

#: The key of the label that an unset item has.
BLANK = ""


@dataclass(frozen=True)
class Range:
    """Such as 002-988, C000-C009 or 0.1-99.9."""

    letters: str
    low: str
    high: str

    @classmethod
    def parse(cls, text: str) -> Range | None:
        found = _RANGE.fullmatch(text)
        return cls(*found.groups()) if found and float(found[2]) <= float(found[3]) else None

    def __contains__(self, value: str) -> bool:
        found = _VALUE.fullmatch(value)
        if not found or found[1] != self.letters:
            return False
        number = found[2]
        if "." in self.low + self.high:
            return float(self.low) <= float(number) <= float(self.high)
        # 050 is in 002-988, but 50 is another code.
        fits = "." not in number and len(self.low) <= len(number) <= len(self.high)
        return fits and int(self.low) <= int(number) <= int(self.high)


@dataclass(frozen=True)
class CodeRange:
    """The codes from `low` to `high`, both included, which share a label."""

    low: str
    high: str
    label: str


class CodeList:
    """An item's codes. Iterating gives each code or range with its label."""

    #: Of a `digits` item: its length. A shorter code may be listed again, with leading zeros.
    _width = 0

    def __init__(
        self, codes: Mapping[str, str], ranges: Mapping[str, str], complete: bool = True
    ) -> None:
        self._tables = {"codes": codes, "ranges": ranges}
        #: False if the list names only examples or special values.
        self.complete = complete

    def tables(self) -> Mapping[str, Mapping[str, str]]:
        """What a package's JSON file holds."""
        return self._tables

    @property
    def codes(self) -> Mapping[str, str]:
        """The label of each single code, in the list's order. The blank is not among them."""
        return MappingProxyType(self._distinct)

    @property
    def ranges(self) -> tuple[CodeRange, ...]:
        """The ranges, in the list's order."""
        return tuple(CodeRange(r.letters + r.low, r.letters + r.high, t) for r, t in self._ranges)

    @cached_property
    def _distinct(self) -> dict[str, str]:
        listed, width = self._codes, self._width
        whole = (c.zfill(width) if c.zfill(width) in listed else c for c in listed if c != BLANK)
        return {code: listed[code] for code in whole}

    @cached_property
    def _codes(self) -> Mapping[str, str]:
        return self.tables()["codes"]

    @cached_property
    def _ranges(self) -> list[tuple[Range, str]]:
        parsed = ((Range.parse(text), label) for text, label in self.tables()["ranges"].items())
        return [(span, label) for span, label in parsed if span]

    def label(self, value: str) -> str | None:
        """A code's own label comes before that of a range around it."""
        if (label := self._codes.get(value)) is not None:
            return label
        return next((label for span, label in self._ranges if value in span), None)

    def allows(self, value: str) -> bool:
        """Whether the value is listed, or the list is not complete."""
        return not self.complete or self.label(value) is not None

    def __iter__(self) -> Iterator[tuple[str, str]]:
        for table in self.tables().values():
            yield from table.items()


class StoredCodeList(CodeList):
    """A code list that is read from the package on first use: it may have 90,000 codes."""

    def __init__(self, module: str, resource: str, complete: bool = True, width: int = 0) -> None:
        self._place = module, resource
        self.complete, self._width = complete, width
        self._tables = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return StoredCodeList, (*self._place, self.complete, self._width)

    def tables(self) -> Mapping[str, Mapping[str, str]]:
        if not self._tables:
            import json
            import pkgutil  # Unlike a path, it also reads from a zipped package.

            self._tables = json.loads(pkgutil.get_data(*self._place) or b"")
        return self._tables
