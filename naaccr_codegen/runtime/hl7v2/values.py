"""What the classes of all data types can do."""

from collections.abc import Iterable
from typing import ClassVar, TypeVar

from ..common.errors import ReadError
from ..common.hints import Self
from .delimiters import REPETITION, STANDARD, Delimiters

_V = TypeVar("_V", bound="Value")


class Value:
    __slots__ = ()

    _type: ClassVar[str]

    @classmethod
    def parse(cls: type[_V], text: str, delimiters: Delimiters = STANDARD) -> _V:
        """One value, as it stands in a field. Faults are kept, for `validate` to report."""
        first, *others = _repetitions(text, delimiters)
        if others:
            raise ReadError(None, None, "the text holds several values; use parse_repetitions")
        return cls._read(first, delimiters, REPETITION)

    @classmethod
    def parse_repetitions(cls: type[_V], text: str, delimiters: Delimiters = STANDARD) -> list[_V]:
        """All the values of a field."""
        raws = _repetitions(text, delimiters)
        return [cls._read(raw, delimiters, REPETITION) for raw in raws] if text else []

    @classmethod
    def encode_repetitions(cls, values: Iterable[Self], delimiters: Delimiters = STANDARD) -> str:
        """The reverse of `parse_repetitions`."""
        return delimiters.repetition.join(v._write(delimiters, REPETITION) for v in values)

    def to_xml(self, tag: str | None = None) -> str:
        """One element in HL7's XML encoding, named after the type unless `tag` is given."""
        from .xml_encoding import to_xml  # It imports every kind of value, and lxml.

        return to_xml(self, tag or self._type)

    @classmethod
    def from_xml(cls: type[_V], xml: str) -> _V:
        """The reverse of `to_xml`, whatever the element's name. Raises ReadError."""
        from .xml_encoding import from_xml

        return from_xml(cls, xml)

    @classmethod
    def _read(cls, raw: str, delimiters: Delimiters, depth: int) -> Self:
        raise NotImplementedError

    @classmethod
    def _from_text(cls, text: str) -> Self:
        raise NotImplementedError

    def _write(self, delimiters: Delimiters, depth: int) -> str:
        raise NotImplementedError


def _repetitions(text: str, delimiters: Delimiters) -> list[str]:
    if not isinstance(text, str):
        raise TypeError(f"expected text, not {type(text).__name__}")
    if delimiters.field in text:
        cause = f"the text holds the field separator {delimiters.field}; give one field without it"
        raise ReadError(None, None, cause)
    return text.split(delimiters.repetition)
