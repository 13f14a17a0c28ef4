"""Values that no single place gives: ICD-O-3 codes, races and the telephone."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from naaccr_codegen.runtime.hl7v2.composites import component, is_valued, text_of
from naaccr_codegen.runtime.hl7v2.observations import Observation, codes_of, plain_value
from naaccr_codegen.runtime.hl7v2.reports import is_withdrawn, section_of
from naaccr_codegen.runtime.hl7v2.segments import Segment

_ICD_O_3 = re.compile(r"(?i)ICD[- ]?O[- ]?3(\.[12])?([- ]?[TM])?|2\.16\.840\.1\.113883\.6\.43\.1")
_SITE = re.compile(r"(C[0-7][0-9]|C80)\.?([0-9])")
_MORPHOLOGY = re.compile(r"(?:M-?)?([89][0-9]{3})(?:/?([012369])[1-9]?)?")  # Then a grade.
_BEHAVIOR = re.compile(r"/?([012369])")
# ICD-O-3 also codes a specimen's site or an earlier tumor, so the question must be the right one.
_OF_PRIMARY = re.compile(r"\b21855-2\b|primary (tumou?r )?site")
_OF_SITE = re.compile(r"\b33725-3\b|tumou?r site|topograph|^\S* ?site$")
_OF_MORPHOLOGY = re.compile(r"\b(31205-8|59847-4)\b|histolog|morpholog")
# Not that of an admission, a referral or a frozen section, which the report may overturn.
_OF_DIAGNOSIS = re.compile(
    r"(final|patholog\w*|microscopic|tumou?r|cancer|primary|icd\S*) diagnosis|^\S* ?diagnosis$"
)
_OF_BEHAVIOR = re.compile(r"\b31206-6\b|behaviou?r")
_OF_ANOTHER = re.compile(
    r"metasta|\b(history|prior|previous|second|additional|associated|other|clinical|differential"
    r"|pre-?op\w*|specimen site|admi\w*|refer\w*|provisional|preliminary|frozen|intra-?op\w*)\b"
)
# A metastasis, or maybe one. Registries code the primary tumor, with a behavior of 0 to 3.
_NOT_PRIMARY = frozenset("69")

RACES = tuple(f"race{number}" for number in range(1, 6))
# NAACCR's Asian, Pacific Islander, Micronesian, Polynesian and Melanesian, with their kinds.
_KINDS = {
    "96": "04 05 06 08 10 11 12 13 14 15 16 17",
    "97": "07 20 21 22 25 26 27 28 30 31 32",
    "20": "21 22",
    "25": "07 26 27 28",
    "30": "31 32",
}

_PHONE = re.compile(r"(?:\+?1[ .-]*)?\(?([2-9][0-9]{2})\)?[ .-]*([0-9]{3})[ .-]*([0-9]{4})")


class Diagnosis(NamedTuple):
    """The distinct codes of each kind that a report gives. Only a single one is sure."""

    primary_site: set[str]
    histology: set[str]
    behavior: set[str]


def diagnosis_of(observations: Iterable[Segment]) -> Diagnosis:
    primaries, sites, histologies, behaviors = set[str](), set[str](), set[str](), set[str]()
    for question, code in _codes(observations):
        of_behavior = _OF_BEHAVIOR.search(question)
        if site := _SITE.fullmatch(code):
            if _OF_PRIMARY.search(question):
                primaries.add(site[1] + site[2])
            elif _OF_SITE.search(question) or _OF_DIAGNOSIS.search(question):
                sites.add(site[1] + site[2])
        elif morphology := _MORPHOLOGY.fullmatch(code):
            if of_behavior or _OF_MORPHOLOGY.search(question) or _OF_DIAGNOSIS.search(question):
                histologies.add(morphology[1])
                behaviors.update(morphology[2] or "")
        elif of_behavior and (behavior := _BEHAVIOR.fullmatch(code)):
            behaviors.add(behavior[1])
    if behaviors & _NOT_PRIMARY:
        return Diagnosis(primaries, histologies, set())
    # Two histologies may be two tumors, and a behavior belongs to one.
    return Diagnosis(primaries or sites, histologies, behaviors if len(histologies) < 2 else set())


def _codes(observations: Iterable[Segment]) -> Iterator[tuple[str, str]]:
    """Each ICD-O-3 code that stands, with the codes and words of its question."""
    for each in observations:
        if not isinstance(each, Observation) or is_withdrawn(each):
            continue
        if text_of(each.get(11)).strip().upper() == "X":  # No result could be obtained.
            continue
        pairs = (pair for value in each._all(5) for pair in codes_of(value))
        if codes := [code.upper() for system, code in pairs if _ICD_O_3.fullmatch(system)]:
            name = each.get(3)
            words = *(code for _, code in codes_of(name)), plain_value(name), section_of(name)
            question = " ".join(" ".join(filter(None, words)).replace("_", " ").lower().split())
            if not _OF_ANOTHER.search(question):
                yield from ((question, code) for code in codes)


def with_tidy_races(values: dict[str, str]) -> dict[str, str]:
    """The races without gaps or repeats, and without a general one beside one of its kinds."""
    races = dict.fromkeys(values[item_id] for item_id in RACES if item_id in values)
    kept = [race for race in races if races.keys().isdisjoint(_KINDS.get(race, "").split())]
    others = {item_id: value for item_id, value in values.items() if item_id not in RACES}
    return others | dict(zip(RACES, kept, strict=False))


def home_phone(number: object) -> str:
    """The ten digits of an XTN that is a North American home or mobile number; else empty."""
    whole, use, kind, _, country, area, local, _, _, _, _, unformatted = (
        text_of(component(number, at)).strip().upper() for at in range(1, 13)
    )
    is_own = use in ("", "PRN", "ORN", "PRS") and kind in ("", "PH", "CP")
    # Without its extension, a number is somebody else's.
    if not is_own or country not in ("", "1", "+1") or is_valued(component(number, 8)):
        return ""
    found = (_PHONE.fullmatch(text) for text in (f"{area} {local}".strip(), whole, unformatted))
    digits = {"".join(each.groups()) for each in found if each}
    return digits.pop() if len(digits) == 1 else ""
