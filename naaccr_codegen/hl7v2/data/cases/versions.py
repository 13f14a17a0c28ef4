"""Tells which report a message is a version of, and which of two versions is the later."""

import hashlib
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from naaccr_codegen.hl7v2.data.read import Located
from naaccr_codegen.runtime.hl7v2.composites import component, text_of
from naaccr_codegen.runtime.hl7v2.conversions import TimeStamp
from naaccr_codegen.runtime.hl7v2.observations import Observation, plain_value
from naaccr_codegen.runtime.hl7v2.reports import section_of
from naaccr_codegen.runtime.hl7v2.segments import HEADER, TypedSegment
from naaccr_codegen.runtime.hl7v2.times import DTM

#: How far along a report is, by OBR-25.
UNFINISHED, FINAL, CORRECTED, CANCELLED = range(4)
_STAGES = {**dict.fromkeys("OISAPR", UNFINISHED), "C": CORRECTED, "X": CANCELLED}
_STAND_IN = re.compile(r"(?i)[-0 .?*]*|9{3}-?9{2}[-9]*|unk(nown)?|n/?a|none|null|pending")
_ADDENDUM = re.compile(r"(?i)\W*(addend|supplement(al|ary)\s+(report|diagnos))")
_ADDENDUM_CODES = ("35265-8", "60569-1", "22639-9")
_LENGTHS = {
    "year": timedelta(days=366),
    "month": timedelta(days=31),
    "day": timedelta(days=1),
    "hour": timedelta(hours=1),
    "minute": timedelta(minutes=1),
    "second": timedelta(seconds=1),
    "fraction": timedelta(microseconds=100),
}
# No clock is further from UTC.
_ANY_OFFSET = timedelta(hours=14)


class Period(NamedTuple):
    """All that a time may mean, at its precision. It counts from year 1, in UTC if it can."""

    start: timedelta
    end: timedelta
    is_utc: bool

    def follows(self, other: "Period") -> bool:
        doubt = _ANY_OFFSET if self.is_utc != other.is_utc else timedelta()
        return self.start - doubt >= other.end


class Version(NamedTuple):
    #: The facility, patient and accession number; None if the report lacks one.
    key: tuple[object, ...] | None
    #: The report's type, OBR-4. One accession may have reports of several.
    kind: str
    specimens: frozenset[str]
    stage: int
    is_addendum: bool
    #: Those of its text, and `results` if it has any.
    sections: frozenset[str]
    is_cut_short: bool
    #: OBR-22, and MSH-7.
    reported: Period | None
    sent: Period | None
    #: A digest of all but the header, which a copy that is sent again shares.
    content: bytes

    def may_be_of(self, other: "Version") -> bool:
        """Whether the two may be versions of one report, given that they have one key."""
        are_apart = self.specimens and other.specimens and not self.specimens & other.specimens
        return self.kind == other.kind and not are_apart

    def follows(self, other: "Version") -> bool | None:
        """Whether it is the later one by its own time; None if the times do not tell."""
        return _follows(self.reported or self.sent, other.reported or other.sent)

    def is_sent_after(self, other: "Version") -> bool:
        return bool(_follows(self.sent, other.sent))

    def also_sent(self, again: Period | None) -> "Version":
        """The version with a copy's time. Either may be the one at which it came to hold."""
        if not (self.sent and again):
            return self._replace(sent=self.sent or again)
        one, two = self.sent, again
        if one.is_utc != two.is_utc:
            one, two = (
                p if p.is_utc else Period(p.start - _ANY_OFFSET, p.end + _ANY_OFFSET, True)
                for p in (one, two)
            )
        both = Period(min(one.start, two.start), max(one.end, two.end), one.is_utc)
        return self._replace(sent=both)


def _follows(one: Period | None, other: Period | None) -> bool | None:
    if one and other and (one.follows(other) or other.follows(one)):
        return one.follows(other)
    return None


def version_of(found: Located) -> Version:
    stage = _STAGES.get(_text(_field(found, "OBR", 25)).upper(), FINAL)
    results = [each for each in found.segments.get("OBX", ()) if isinstance(each, Observation)]
    sent, service = _time(_field(found, HEADER, 7)), _field(found, "OBR", 4)
    specimens = (_text(each, 2) or _text(each, 1) for each in _repetitions(found, "SPM", 2))
    return Version(
        key=_key(found),
        kind=(_text(service, 1) or _text(service, 4) or plain_value(service)).upper(),
        specimens=frozenset(filter(None, specimens)),
        stage=stage,
        is_addendum=_is_addendum(found, results, stage),
        sections=frozenset([*found.sections, *(["results"] if results else [])]),
        is_cut_short=found.is_cut_short,
        # The header's offset holds for the message's other times.
        reported=_period(_time(_field(found, "OBR", 22)), sent.offset),
        sent=_period(sent, None),
        content=_content(found),
    )


def _key(found: Located) -> tuple[object, ...] | None:
    sender, order = _field(found, HEADER, 4), _field(found, "OBR", 3)
    facility, accession = _text(sender, 2) or _text(sender, 1), _text(order, 1)
    patient = _patient(found)
    if not patient or _STAND_IN.fullmatch(facility) or _STAND_IN.fullmatch(accession):
        return None
    # One sender may pass on the reports of several laboratories.
    return facility, patient, accession, _text(order, 3) or _text(order, 2)


def _patient(found: Located) -> tuple[tuple[str, str, str], ...]:
    """The record numbers; or else the other ids; or else the social security numbers."""
    by_rank: dict[int, set[tuple[str, str, str]]] = {}
    for each in (each for field in (3, 2, 4) for each in _repetitions(found, "PID", field)):
        if not _STAND_IN.fullmatch(number := _text(each, 1)):
            kind = _text(each, 5).upper().replace("MRN", "MR")
            authority = _text(each, 4, 2) or _text(each, 4, 1)
            by_rank.setdefault({"MR": 0, "SS": 2}.get(kind, 1), set()).add(
                (number, authority, kind)
            )
    return tuple(sorted(by_rank[min(by_rank)])) if by_rank else ()


def _is_addendum(found: Located, results: list[Observation], stage: int) -> bool:
    """Whether it only adds to a report. A whole report that includes its addendum does not."""
    if _names_addendum(_field(found, "OBR", 4)):
        return True
    if not results:
        return False
    if any(section_of(each.get(3)) == "final_diagnosis" for each in results) and stage == CORRECTED:
        return False
    if _names_addendum(results[0].get(3)):
        return "final_diagnosis" not in found.sections
    return bool(_ADDENDUM.match(results[0].text))


def _names_addendum(name: object) -> bool:
    texts = (_text(name, at) for at in (1, 2, 4, 5))
    return any(text in _ADDENDUM_CODES or _ADDENDUM.match(text) for text in texts)


def _time(value: object) -> DTM:
    return value._time() if isinstance(value, TimeStamp) else DTM(_text(value))


def _period(time: DTM, usual_offset: timedelta | None) -> Period | None:
    moment, precision = time._down_to("year"), time.precision
    if not (moment and precision):
        return None
    offset = usual_offset if time.offset is None else time.offset
    start = moment.replace(tzinfo=None) - datetime.min - (offset or timedelta())
    return Period(start, start + _LENGTHS[precision], offset is not None)


def _content(found: Located) -> bytes:
    lines = (
        each.encode(each._delimiters) if isinstance(each, TypedSegment) else each.encode()
        for name, segments in found.segments.items()
        if name not in (HEADER, "SFT")
        for each in segments
    )
    text = "\r".join(line.rstrip("|") for line in lines)
    return hashlib.blake2b(text.encode("utf-8", "surrogatepass"), digest_size=16).digest()


def _repetitions(found: Located, name: str, number: int) -> Iterator[object]:
    for segment in found.segments.get(name, ()):
        if isinstance(segment, TypedSegment):
            yield from segment._all(number)


def _field(found: Located, name: str, number: int) -> object:
    return next(_repetitions(found, name, number), None)


def _text(value: object, *numbers: int) -> str:
    return text_of(component(value, *numbers)).strip()
