"""A pathology report: one order of a message, and its text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..common.findings import counted
from ..common.interop import PatientData
from .composites import component, text_of
from .delimiters import STANDARD
from .escapes import read_text
from .mending import mended
from .observations import Note, Observation, codes_of, is_attachment, plain_value, surplus_of
from .segments import BrokenLine, Segment, TypedSegment
from .text import plain

if TYPE_CHECKING:
    # The classes of the package that carries this file. Elsewhere they are Any.
    from ...models import NTE, OBR, OBX, PID, SPM  # type: ignore[import-not-found,import-untyped,attr-defined,unused-ignore]

#: From a LOINC code to the section that it heads.
SECTIONS = {
    "22636-5": "clinical_history",
    "22633-2": "nature_of_specimen",
    "22634-0": "gross",
    "22635-7": "microscopic",
    "22637-3": "final_diagnosis",
    "34574-4": "final_diagnosis",
    "33746-9": "findings",
    "22638-1": "comments",
    "22639-9": "supplemental",
    "35265-8": "addendum",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer(PatientData):
    """An observation that is no narrative, such as an item of a synoptic report."""

    question: str
    question_code: str
    sub_id: str
    """OBX-4, by which a synoptic report names the item's parent."""
    text: str
    codes: list[tuple[str, str]]
    """Each with its coding system first."""
    units: str
    status: str

    def __repr__(self) -> str:
        return "Answer(<hidden>)"


class Report:
    """One order with all that belongs to it. The segments are the message's own."""

    # No dataclass, which a JSON library would write as an empty object.
    __slots__ = ("_of_header", "_of_patient", "_runs")

    def __init__(self, header: list[Segment], patient: list[Segment], *runs: list[Segment]) -> None:
        # All but the last run, which is the order itself, are shared with other reports.
        self._of_header, self._of_patient, self._runs = header, patient, runs

    @property
    def _of_order(self) -> list[Segment]:
        return [segment for run in self._runs for segment in run]

    @property
    def segments(self) -> list[Segment]:
        """The header's, the patient's and then the order's, as they stand in the message."""
        return [*self._of_header, *self._of_patient, *self._of_order]

    @property
    def patient(self) -> PID | None:
        return next(_named("PID", self._of_patient), None)

    @property
    def order(self) -> OBR | None:
        """None for results that come with no order."""
        return next(_named("OBR", self._of_order), None)

    @property
    def specimens(self) -> list[SPM]:
        return list(_named("SPM", self._of_order))

    @property
    def observations(self) -> list[OBX]:
        """Those of the specimens too."""
        return list(_named("OBX", self._of_order))

    @property
    def notes(self) -> list[NTE]:
        """Those on the patient too."""
        return list(_named("NTE", self.segments))

    def _ordered(self, number: int) -> object:
        """A field of the OBR."""
        order: Segment | None = self.order
        return mended(order).get(number) if isinstance(order, TypedSegment) else None

    def _observations(self) -> list[Observation]:
        return [mended(s) for s in self._of_order if isinstance(s, Observation)]

    @property
    def sections(self) -> dict[str, str]:
        """The text of each usual section that the report has, such as `final_diagnosis`."""
        # An addendum may be an order of its own.
        default = section_of(self._ordered(4))
        lines: dict[str, list[str]] = {}
        for each in self._observations():
            if name := section_of(each.get(3)) or default:
                lines.setdefault(name, []).append(_content(each))
        return {name: "\n".join(texts).strip("\n") for name, texts in lines.items()}

    @property
    def answers(self) -> list[Answer]:
        """The question-and-answer pairs: the observations outside the usual sections."""
        return [
            Answer(
                question=plain_value(each.get(3)),
                question_code=plain_value(component(each.get(3), 1)).strip(),
                sub_id=plain_value(each.get(4)),
                text=each.text,
                codes=[pair for value in each._all(5) for pair in codes_of(value)],
                units=_units(each),
                status=plain_value(each.get(11)),
            )
            for each in self._observations()
            if not section_of(each.get(3))
        ]

    @property
    def text(self) -> str:
        """The whole report as plain text: each observation under its name, and the notes."""
        return "\n".join(self._lines()).strip("\n")

    def _lines(self) -> Iterator[str]:
        heading, specimens, has_several = None, 0, len(self.specimens) > 1
        for segment in map(mended, self.segments):
            if isinstance(segment, Observation):
                label = plain_value(segment.get(3))
                if not (segment._value_type() in ("TX", "FT") or section_of(segment.get(3))):
                    yield f"{label}: {_content(segment)}" if label else _content(segment)
                    heading = None
                    continue
                if label and label.casefold() != heading:
                    yield f"\n{label}:"
                heading = label.casefold()
                yield _content(segment)
            elif isinstance(segment, Note):
                yield segment.text
            elif isinstance(segment, BrokenLine):
                yield plain(read_text(segment.text, STANDARD))
            elif isinstance(segment, TypedSegment) and segment.name == "SPM":
                heading, specimens = None, specimens + 1
                described = "~".join(map(plain_value, segment._all(14)))
                if described or has_several:
                    yield f"\nSpecimen {specimens}" + (f": {described}" if described else "")

    def __repr__(self) -> str:
        return f"Report(<{counted(len(self.observations), 'observation')}>)"


def _named(name: str, segments: Sequence[Segment]) -> Iterator[Any]:
    return (segment for segment in segments if segment.name == name)


def section_of(identifier: object) -> str | None:
    return next((SECTIONS[code] for _, code in codes_of(identifier) if code in SECTIONS), None)


def is_withdrawn(observation: Observation) -> bool:
    """Whether OBX-11 takes the result back. A padded code is a fault, yet it still means that."""
    return text_of(observation.get(11)).strip().upper() in ("D", "W")


def _units(observation: Observation) -> str:
    units = observation.get(6)
    return plain_value(component(units, 1)) or plain_value(units)


def _content(observation: Observation) -> str:
    """An observation's text, with all that a reader needs to understand it."""
    values, text = observation._all(5), observation.text
    codes = [" ".join(pair).strip() for v in values for pair in codes_of(v) if pair[1] != text]
    codes += [extra for value in values for extra in surplus_of(value) if extra != text]
    normal = " ".join(map(plain_value, observation._all(7))).strip()
    pieces = (
        "[withdrawn]" if is_withdrawn(observation) else "",
        "[attached document]" if any(map(is_attachment, values)) else "",
        text,
        _units(observation),
        f"({', '.join(codes)})" if codes else "",
        f"(reference range {normal})" if normal else "",
    )
    return " ".join(filter(None, pieces))
