"""The tables that say which HL7 field goes to which column or NAACCR item."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.resources import DICTIONARIES
from naaccr_codegen.hl7v2.dictionary.rows import rows_of
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, quoted
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.hl7v2.model import Model
from naaccr_codegen.runtime.hl7v2.reports import SECTIONS

TO_NAACCR = DICTIONARIES / "hl7v2-to-naaccr.csv"
TO_TABLE = DICTIONARIES / "hl7v2-to-table.csv"
#: The sources that give a report's text.
TEXTS = ("text", "answers", *SECTIONS.values())
#: The sources that give its ICD-O-3 codes.
DIAGNOSIS = ("primary_site", "histology", "behavior")
_NAMED = (*TEXTS, *DIAGNOSIS, "home_phone", "file", "message_number")
_COLUMNS = ("target", "source", "when", "codes", "description", "mapping_version")
_PLACE = re.compile(r"([A-Z][A-Z0-9]{2})-([1-9][0-9]{0,2}(?:\.[1-9][0-9]?){0,2})")
_DASHES = dict.fromkeys(range(0x2010, 0x2015), "-")


class Place(NamedTuple):
    segment: str
    field: int
    components: tuple[int, ...]

    def __str__(self) -> str:
        return f"{self.segment}-{'.'.join(map(str, (self.field, *self.components)))}"


@dataclass(frozen=True)
class Link:
    """One row: a way to get a target's value."""

    line: int
    #: A place, or a name such as `text`.
    source: Place | str
    #: Whether every repetition is taken, and not one.
    takes_all: bool
    #: The components that choose the repetition, and their values, the preferred one first.
    chooser: tuple[int, ...]
    choices: tuple[str, ...]
    codes: Mapping[str, str]
    #: Which of the repetitions that have a value is taken, from 1.
    repetition: int = 1


#: From each target to its links, of which the first that gives a value counts.
Links = dict[str, list[Link]]


def load_mapping(path: Path, model: Model, report: Report) -> Links:
    links: Links = {}
    findings = []
    for line, row in rows_of(path, _COLUMNS, _COLUMNS[:2], report):
        try:
            link = _link(line, row, model, links)
            links.setdefault(row["target"], []).append(link)
        except ValueError as error:
            findings.append(Finding("bad-table", "error", None, line, str(error), str(path)))
    refuse(path, findings)
    if not links:
        raise CodegenError(f"{path}: the mapping has no rows")
    return links


def refuse(path: Path, findings: list[Finding]) -> None:
    if findings:
        raise CodegenError(f"{path} has {counted(len(findings), 'error')}", findings)


def _link(line: int, row: Mapping[str, str], model: Model, earlier: Links) -> Link:
    if not re.fullmatch("(1([.,]0+)?)?", row["mapping_version"]):
        raise ValueError("the mapping_version is not 1; it may need a newer naaccr-codegen")
    if not (row["target"] and row["source"]):
        raise ValueError("a row needs a target and a source")
    name, when = row["source"].lower(), row["when"].split()
    source = name if name in _NAMED else _place(row["source"], model)
    takes_all, chooser = row["when"].lower() == "all", None
    number = re.fullmatch("([1-9][0-9]?)([.,]0+)?", row["when"])
    if number and isinstance(source, str):
        raise ValueError(f"`when` counts the repetitions of a place, and {source} has none")
    if when and not (takes_all or number):
        if len(when) < 3 or when[1].lower() != "is":
            raise ValueError("`when` is empty, `all`, a number, or like `PID-3.5 is MR MRN`")
        chooser = _place(when[0], model)
        if isinstance(source, str) or chooser[:2] != source[:2]:
            raise ValueError("`when` must name a component of the source's own field")
    choices = (word.strip(",").upper() for word in when[2:])
    return Link(
        *(line, source, takes_all, chooser.components if chooser else ()),
        choices=tuple("" if choice == "BLANK" else choice for choice in choices),
        codes=_codes(row["codes"], earlier),
        repetition=int(number[1]) if number else 1,
    )


def _place(text: str, model: Model) -> Place:
    if not (found := _PLACE.fullmatch(text.upper().translate(_DASHES))):
        hint = did_you_mean(text, _NAMED)
        raise ValueError(f"{quoted(text)} is no place such as PID-5.1, or name such as text{hint}")
    field, *components = numbers = [int(number) for number in found[2].split(".")]
    owner: object = model.segments.get(found[1])
    for number in numbers:
        slots = getattr(owner, "_slots", ())
        if number > len(slots):
            raise ValueError(f"the table of HL7 types has no {found[0]}")
        owner = slots[number - 1].kind
    return Place(found[1], field, tuple(components))


def _codes(text: str, earlier: Links) -> dict[str, str]:
    if other := re.fullmatch(r"(?i)as ([^=]+)", text):
        pairs = [pair for link in earlier.get(other[1], ()) for pair in link.codes.items()]
        if not pairs:
            raise ValueError(f"`codes`: no earlier row has codes for {quoted(other[1])}")
        return dict(reversed(pairs))
    codes: dict[str, str] = {}
    for pair in filter(str.strip, re.split("[;,]", text)):
        old, *new = (half.strip() for half in pair.split("="))
        if len(new) != 1 or not (old and new[0]):
            raise ValueError("`codes` holds pairs such as `M=1; F=2`")
        if codes.setdefault(old.upper(), new[0]) != new[0]:
            raise ValueError(f"`codes` gives {quoted(old)} two counterparts")
    return codes
