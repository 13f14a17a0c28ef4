"""Typed views of a value. Each is the file's own text, so an invalid value survives."""

import datetime
import re
from decimal import Decimal
from typing import TypeVar

from ..common.dates import Dated, compact_date, compact_part
from ..common.hints import Self
from ..common.interop import TextValue
from . import patterns

_DATE = re.compile(f"{patterns.DATE}|{patterns.DATE_AND_TIME}")
_DATE_TIME = re.compile(patterns.DATE_TIME_FORM)
_NUMERIC = re.compile(patterns.NUMERIC)
_V = TypeVar("_V", bound="_Value")


class _Value(str, TextValue):
    __slots__ = ()

    @classmethod
    def of(cls: type[_V], value: str | None) -> _V | None:
        """The same text in this class, or None for None. It takes another package's value too."""
        return None if value is None else cls(value)


class _Dated(_Value, Dated):
    __slots__ = ()

    def _digits(self) -> str:
        """The value as YYYYMMDD, as far as it goes; empty if its form is wrong."""
        raise NotImplementedError

    def _date_part(self, index: int) -> int | None:
        return compact_part(self._digits(), index)


class Date(_Dated):
    """`YYYY`, `YYYYMM` or `YYYYMMDD`. Takes text or a `datetime.date`."""

    __slots__ = ()

    def __new__(cls, value: str | datetime.date) -> Self:
        if isinstance(value, datetime.date):
            value = compact_date(value)
        return super().__new__(cls, _text(value, "a date"))

    @classmethod
    def from_date(cls, value: datetime.date) -> Self:
        return cls(value)

    def _digits(self) -> str:
        return self if _DATE.fullmatch(self) else ""

    def to_datetime(self) -> datetime.datetime | None:
        """The naive time in a 14-character date of versions 15 to 24; None if it has none."""
        day = self.to_date()
        if day is None or len(self) == len("YYYYMMDD"):
            return None
        hour, minute, second = (int(self[at : at + 2] or 0) for at in (8, 10, 12))
        return datetime.datetime.combine(day, datetime.time(hour, minute, min(second, 59)))


class DateTime(_Dated):
    """`YYYY`, `YYYY-MM`, `YYYY-MM-DD` or `YYYY-MM-DDThh:mm:ss` with an offset or `Z`.

    Takes text, a `date` or an aware `datetime`. The format has no fractions of a second.
    """

    __slots__ = ()

    def __new__(cls, value: str | datetime.date) -> Self:
        if isinstance(value, datetime.datetime):
            if value.utcoffset() is None:
                raise ValueError("a time of day needs an offset: give the datetime a tzinfo")
            value = value.isoformat(timespec="seconds")
        elif isinstance(value, datetime.date):
            value = value.isoformat()
        return super().__new__(cls, _text(value, "a date or datetime"))

    @classmethod
    def from_date(cls, value: datetime.date) -> Self:
        return cls(datetime.date(value.year, value.month, value.day))

    @classmethod
    def from_datetime(cls, value: datetime.datetime) -> Self:
        return cls(value)

    def _digits(self) -> str:
        return self[:10].replace("-", "") if _DATE_TIME.fullmatch(self) else ""

    def to_datetime(self) -> datetime.datetime | None:
        """An aware datetime; None without a time. A leap second becomes second 59."""
        if self.to_date() is None or "T" not in self:
            return None
        offset = self[19:].replace("Z", "+00:00")
        return datetime.datetime.fromisoformat(self[:17] + min(self[17:19], "59") + offset)


class Numeric(_Value):
    """Digits, then optionally a period and digits. Takes text, a Decimal, an int or a float."""

    __slots__ = ()

    def __new__(cls, value: str | Decimal | float) -> Self:
        if isinstance(value, Decimal | int | float) and not isinstance(value, bool):
            value = format(Decimal(str(value)), "f")
        return super().__new__(cls, _text(value, "a number"))

    @classmethod
    def from_decimal(cls, value: Decimal) -> Self:
        return cls(value)

    def to_decimal(self) -> Decimal | None:
        """None if the text is not a valid `numeric`."""
        return Decimal(self) if _NUMERIC.fullmatch(self) else None


def _text(value: object, alternative: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"expected text or {alternative}, not {type(value).__name__}")
    # `str` would give the name of an enum's member, not its text.
    return str.__str__(value)


VALUE_TYPES: dict[str, type[str]] = {"date": Date, "dateTime": DateTime, "numeric": Numeric}


def typed(data_type: str, text: str) -> str:
    kind = VALUE_TYPES.get(data_type)
    if kind is None or not isinstance(text, str) or isinstance(text, kind):
        return text
    return str.__new__(kind, str.__str__(text))
