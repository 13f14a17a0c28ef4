"""The lines of a message."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, TypeVar

from ..common.astext import text_schema
from ..common.errors import ReadError, WriteError
from ..common.findings import error
from ..common.hints import Self
from .composites import Parts, Slot, text_of
from .definitions import VARIES
from .delimiters import (
    ALLOWED,
    FIELD,
    REPETITION,
    STANDARD,
    Delimiters,
    assumed,
    with_codec,
)
from .escapes import extras_of, read_undecoded, write_undecoded
from .values import Value

_S = TypeVar("_S", bound="TypedSegment")

HEADER = "MSH"
#: The segments of an ORU^R01.
ORU_SEGMENTS = frozenset(
    re.findall(r"\w+", "MSH SFT PID PD1 NTE NK1 PV1 PV2 ORC OBR TQ1 TQ2 CTD OBX FT1 CTI SPM DSC")
)
SEGMENT_NAME = re.compile("[A-Z][A-Z0-9]{2}")


class Segment(Parts):
    """One line of a message."""

    # Where it was read, and all that stood between it and the next segment.
    __slots__ = ("_end", "_line")

    _end: str
    _line: int | None

    @property
    def name(self) -> str:
        """Such as `PID`. Empty for a broken line."""
        return ""

    @property
    def line(self) -> int | None:
        """Its line in the file, if it was read from one."""
        return getattr(self, "_line", None)

    def encode(self, delimiters: Delimiters = STANDARD) -> str:
        """The line, without its end."""
        raise NotImplementedError


@dataclass(kw_only=True, slots=True, repr=False)
class BrokenLine(Segment):
    """A line that is no segment, often the rest of a value that held a raw line break."""

    text: str

    def encode(self, delimiters: Delimiters = STANDARD) -> str:
        return _one_line(self.text, "a broken line")


@dataclass(kw_only=True, slots=True, repr=False)
class OtherSegment(Segment):
    """A segment that the table does not describe."""

    id: str
    fields: list[str] = field(default_factory=list)
    """From field 1 on, still encoded, in the usual delimiters."""

    @property
    def name(self) -> str:
        return self.id

    def encode(self, delimiters: Delimiters = STANDARD) -> str:
        if not SEGMENT_NAME.fullmatch(self.id):
            raise _refusal("a segment's id is three capitals or digits")
        raws = (write_undecoded(text, delimiters, FIELD) for text in self.fields)
        return delimiters.field.join([self.id, *raws])


class TypedSegment(Segment):
    """The base of the generated dataclasses for segments."""

    # The delimiters that it was read with, and the lines that a raw line break cut off.
    __slots__ = ("_delimiters", "_rest")

    _delimiters: Delimiters
    _rest: list[Segment]
    #: The number of the field that holds a report's text, if one does.
    _text_field: ClassVar[int] = 0
    _name: ClassVar[str]
    _types: ClassVar[Mapping[str, type[Value]]]

    extra_fields: list[str]
    extra_repetitions: dict[int, list[Any]]

    @property
    def name(self) -> str:
        return self._name

    def get(self, number: int) -> Any:
        """A field by its number: `pid.get(3)` is PID-3. None beyond the last."""
        if 0 < number <= len(self._slots):
            return getattr(self, self._slots[number - 1].part.field)
        index = number - len(self._slots) - 1
        return self.extra_fields[index] if 0 <= index < len(self.extra_fields) else None

    def _all(self, number: int) -> list[Any]:
        """A field's repetitions, also those that it may not have."""
        value = self.get(number)
        items = value if isinstance(value, list) else [value]
        return [*items, *self.extra_repetitions.get(number, ())]

    def _beside_text(self) -> dict[str, list[list[str]]]:
        """The extra components of each repetition, for the fields whose codes have any."""
        extras = {
            slot.part.field: [list(extras_of(value)) for value in self._all(number)]
            for number, slot in enumerate(self._slots, 1)
        }
        return {name: each for name, each in extras.items() if any(each)}

    @classmethod
    def parse(cls: type[_S], text: str, delimiters: Delimiters = STANDARD) -> _S:
        """One line. An MSH is read with the delimiters that it declares."""
        line = text.rstrip("\r\n")
        if cls._name == HEADER and line[3:4] in ALLOWED:
            delimiters = assumed(line[3], line[4:].partition(line[3])[0])
        if line[:4] not in (cls._name, cls._name + delimiters.field) or re.search("[\r\n]", line):
            raise ReadError(None, None, f"the text is not one {cls._name} segment")
        return cls._read(line, delimiters)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: Any) -> Any:
        written = with_codec(STANDARD, "utf-8")
        return text_schema(cls, handler, cls.parse, lambda segment: segment.encode(written))

    @classmethod
    def _read(cls, line: str, delimiters: Delimiters) -> Self:
        raws = line[4:].split(delimiters.field) if len(line) > 3 else []
        values: dict[str, Any] = {}
        if cls._name == HEADER and raws:
            raws.insert(0, delimiters.field)
        for number, (slot, raw) in enumerate(zip(cls._slots, raws, strict=False), 1):
            if not raw:
                continue
            if number <= 2 and cls._name == HEADER:
                values[slot.part.field] = raw
                continue
            read = slot.read
            if slot.part.type == VARIES:
                name = values.get(cls._slots[_namer(slot)].part.field)
                read = kind._read if (kind := cls._types.get(text_of(name))) else read
            items = [read(r, delimiters, REPETITION) for r in raw.split(delimiters.repetition)]
            values[slot.part.field] = items if slot.part.repeats else items.pop(0)
            if items and not slot.part.repeats:
                values.setdefault("extra_repetitions", {})[number] = items
        if extra := raws[len(cls._slots) :]:
            values["extra_fields"] = [read_undecoded(raw, delimiters, FIELD) for raw in extra]
        segment = cls(**values)
        segment._width, segment._delimiters = len(raws), delimiters
        return segment

    def _resolved(self, slot: Slot) -> Slot:
        """The slot, with the type that another field names in place of `varies`."""
        if slot.part.type != VARIES:
            return slot
        return replace(slot, kind=self._types.get(text_of(self.get(_namer(slot) + 1))))

    def _repetitions(self, number: int, slot: Slot, value: object) -> list[Any]:
        extra = self.extra_repetitions.get(number, [])
        if not slot.part.repeats:
            return [value, *extra]
        if value is not None and not isinstance(value, list):
            raise TypeError(f"{slot.part.id} repeats: it takes a list, not {type(value).__name__}")
        return (value or []) + extra

    def _declared(self) -> tuple[str, str]:
        """MSH-1 and MSH-2. A header that was made in Python has the usual ones."""
        separator, characters = self._values()[:2]
        was_read = hasattr(self, "_width")
        return separator or "|", characters or ("" if was_read else "^~\\&")

    def encode(self, delimiters: Delimiters = STANDARD) -> str:
        """The line, without its end. An MSH is written with the delimiters that it declares."""
        raws = []
        if self._name == HEADER:
            separator, characters = self._declared()
            if separator not in ALLOWED or separator in characters:
                raise _refusal("MSH-1 must be one punctuation mark that MSH-2 does not hold")
            delimiters = with_codec(assumed(separator, characters), delimiters._codec)
            raws = [separator, _one_line(characters, "MSH-2")]
        skipped = len(raws)
        if any(not skipped < number <= len(self._slots) for number in self.extra_repetitions):
            raise _refusal(f"extra_repetitions names a field that {self._name} cannot repeat")
        for number, (slot, value) in enumerate(zip(self._slots, self._values(), strict=True), 1):
            if number > skipped:
                write = self._resolved(slot).write
                items = self._repetitions(number, slot, value)
                raws.append(
                    delimiters.repetition.join(write(i, delimiters, REPETITION) for i in items)
                )
        raws += [write_undecoded(text, delimiters, FIELD) for text in self.extra_fields]
        # MSH-1 is the separator itself.
        return delimiters.field.join([self._name, *self._trimmed(raws)[bool(skipped) :]])


def _namer(slot: Slot) -> int:
    return next(rule.other for rule in slot.rules if rule.kind == "typed by")


def _one_line(text: str, what: str) -> str:
    if "\r" in text or "\n" in text:
        raise _refusal(f"{what} cannot hold a line break")
    return text


def _refusal(message: str) -> WriteError:
    return WriteError([error("not-written", None, message)], "the segment")
