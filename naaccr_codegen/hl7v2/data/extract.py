"""Takes a report's values as a mapping says, and lists those that it leaves behind."""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import NamedTuple

from naaccr_codegen.hl7v2.data.coded import home_phone
from naaccr_codegen.hl7v2.data.read import Located
from naaccr_codegen.hl7v2.data.unplaced import Unplaced
from naaccr_codegen.hl7v2.dictionary.mapping import DIAGNOSIS, Link, Links, Place
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import quoted, warning
from naaccr_codegen.runtime.hl7v2.composites import component, is_valued, text_of
from naaccr_codegen.runtime.hl7v2.observations import is_attachment, plain_value
from naaccr_codegen.runtime.hl7v2.reports import section_of
from naaccr_codegen.runtime.hl7v2.segments import ORU_SEGMENTS, Segment, TypedSegment

#: From a target and its value to text; empty if the value cannot go there.
Spell = Callable[[str, object], str]

# Fields that only hold the message together, and those that `report.text` is made of.
_STRUCTURE = {
    *(f"MSH-{number}" for number in (1, 2, 9, 11, 12, 18, 21)),
    *(f"{name}-1" for name in ("PID", "NK1", "PV1", "ORC", "OBR", "NTE", "OBX", "SPM")),
    "OBX-2",
}
_IN_TEXT = {"OBX-3", "OBX-5", "OBX-6", "OBX-7", "NTE-3", "SPM-14"}
_IN_ANSWERS = {"OBX-3", "OBX-4", "OBX-5", "OBX-6", "OBX-11"}


class _Value(NamedTuple):
    content: object
    #: The line and number of its field, and which repetition it is.
    origin: tuple[int | None, int, int]


class Extractor:
    def __init__(self, links: Links, spell: Spell, show_values: bool) -> None:
        self._links = links
        self._spell = spell
        self._show_values = show_values
        self._sources = {link.source for each in links.values() for link in each}

    def values(self, found: Located, report: Report) -> tuple[dict[str, str], set[Unplaced]]:
        """The targets that have a value, and the fields whose values went to none."""
        values = {}
        used: set[tuple[int | None, int, int]] = set()
        for target, links in self._links.items():
            unmapped = None
            for link in links:
                taken = [v for v in _values(link, found) if is_valued(v.content)]
                texts = [self._text(target, link, value.content) for value in taken]
                if any(texts):
                    values[target] = "; ".join(dict.fromkeys(filter(None, texts)))
                    used.update(v.origin for v, text in zip(taken, texts, strict=True) if text)
                    break
                if taken and link.codes:
                    unmapped = link.source, taken[0]
            else:
                if unmapped:
                    self._report_code(target, *unmapped, found, report)
        for name in filter(self._sources.__contains__, DIAGNOSIS):
            if (count := len(getattr(found.diagnosis, name))) > 1:
                message = f"the report has {count} ICD-O-3 codes for {name}, so none is taken"
                report(found.placed(warning("several-codes", "OBX-5", message)))
        return values, set(self._left_behind(found, used, report))

    def _text(self, target: str, link: Link, content: object) -> str:
        if link.codes:
            return link.codes.get(text_of(content).strip().upper(), "")
        return self._spell(target, content)

    def _report_code(
        self, target: str, source: Place | str, value: _Value, found: Located, report: Report
    ) -> None:
        shown = f": {quoted(text_of(value.content))}" if self._show_values else ""
        message = f"{source} has a code that the mapping lacks, so {target} is left unset{shown}"
        report(found.placed(warning("unmapped-code", str(source), message), value.origin[0]))

    def _left_behind(
        self, found: Located, used: set[tuple[int | None, int, int]], report: Report
    ) -> Iterator[Unplaced]:
        for segment in (s for segments in found.segments.values() for s in segments):
            if not isinstance(segment, TypedSegment):
                yield from _other_segment(segment)
                continue
            covered = self._covered(segment)
            for number, value in enumerate([*segment._values(), *segment.extra_fields], 1):
                place = f"{segment.name}-{number}"
                if place == "OBX-5" and any(map(is_attachment, value)):
                    message = "OBX-5 holds an attached document, which is not converted"
                    report(found.placed(warning("attachment", place, message), segment.line))
                if place in covered or not (value or segment.extra_repetitions):
                    continue
                filled = (at for at, item in enumerate(segment._all(number)) if is_valued(item))
                placed = [(segment.line, number, at) in used for at in filled]
                if not all(placed):
                    yield Unplaced(segment.name, number, any(placed))

    def _covered(self, segment: TypedSegment) -> set[str]:
        """The fields that need no link of their own."""
        covered = _STRUCTURE | _IN_TEXT if "text" in self._sources else _STRUCTURE
        if segment.name != "OBX":
            return covered
        section = section_of(segment.get(3))
        if (section or "answers") not in self._sources:
            return covered
        return covered | (_IN_TEXT if section else _IN_ANSWERS)


def _other_segment(segment: Segment) -> Iterator[Unplaced]:
    """A broken line has no name, and is text."""
    if name := segment.name:
        yield Unplaced(name if name in ORU_SEGMENTS or name[0] == "Z" else "")


def _values(link: Link, found: Located) -> list[_Value]:
    if (source := link.source) == "home_phone":
        phones = (_Value(home_phone(item), at) for item, at in _repetitions("PID", 13, found))
        return [phone for phone in phones if phone.content][:1]
    if isinstance(source, str):
        return [_Value(_named(source, found), (None, 0, 0))]
    items = _repetitions(source.segment, source.field, found)
    if link.choices:
        kinds = [text_of(component(item, *link.chooser)).strip().upper() for item, _ in items]
        items = [items[kinds.index(choice)] for choice in link.choices if choice in kinds]
    # One repetition gives all the components, so that two names or addresses are never mixed.
    chosen = items if link.takes_all else items[link.repetition - 1 : link.repetition]
    return [_Value(component(item, *source.components), origin) for item, origin in chosen]


def _repetitions(name: str, field: int, found: Located) -> list[_Value]:
    return [
        _Value(item, (segment.line, field, at))
        for segment in found.segments.get(name, ())
        if isinstance(segment, TypedSegment)
        for at, item in enumerate(segment._all(field))
        if is_valued(item)
    ]


class Prose(str):
    """Text that is plain already, and keeps its lines."""


def _named(name: str, found: Located) -> Prose:
    if name == "text":
        return Prose(found.report.text)
    if name == "answers":
        answers = [asdict(answer) for answer in found.report.answers]
        return Prose(json.dumps(answers, ensure_ascii=False) if answers else "")
    if name in DIAGNOSIS:
        codes = getattr(found.diagnosis, name)
        return Prose(*codes) if len(codes) == 1 else Prose()
    if name in ("file", "message_number"):
        return Prose(getattr(found.origin, name))
    return Prose(found.sections.get(name, ""))


def plain_text(content: object) -> str:
    """A report's text as it is, and any other value on one line."""
    return str(content) if isinstance(content, Prose) else " ".join(plain_value(content).split())
