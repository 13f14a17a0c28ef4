"""ICD-O's terms for a histology: one for each behavior, with notes on its sites and years."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

HISTOLOGY, BEHAVIOR = "histologicTypeIcdO3", "behaviorCodeIcdO3"

_TERM = re.compile(r"(.+?) \(/([0-9])\)(?:; |\Z)")
# Brackets in small letters, such as [or vulvar], are part of the term.
_NOTE = re.compile(
    r" *(?:\[(?!C[0-9.]+\])([^a-z\]]{5,}|pre-[0-9]{4}|obs|OBS)\]|\((C[0-9.]+ ONLY)\))"
)
# The usual sites. Unlike a note, they do not rule out others.
_ASIDE = re.compile(r" *(?:\(?C[0-9]{2}[0-9.]|\(see also|\(- see )[^()]*\)")
_REFERRAL = re.compile(r"(?i)(?: \[OBS\})?,? see (?:codes? )?[89][0-9]{3}/.*")
_CLAUSE_END = re.compile(r";|\.(?![0-9_])| AND (?=USE)")
_OTHER_CODE = re.compile(r"(?<!NOT )(?:USE|SEE) (?:CODES? )?([89][0-9]{3}(?:/[0-9])?)")
_YEARS = re.compile(
    r"PRE[- ](?P<before>[12][0-9]{3})"
    r"|(?P<first>[12][0-9]{3})(?:\+| AND LATER| ?- ?(?P<last>[12][0-9]{3}))"
)
_ORGANS = {"BREAST": "C50", "LUNG": "C34", "THYROID": "C73", "PROSTATE": "C61"}
_SITE = re.compile(rf"C[0-9]{{2}}(?:\.?[0-9])?|{'|'.join(_ORGANS)}")


def joined_terms(terms: Mapping[str, str]) -> dict[str, str]:
    """A label for each histology. `terms` has one for each histology and behavior, as 8140/3.

    The item holds no behavior, so the label names each: one alone would call benign tumors
    malignant.
    """
    by_code: dict[str, list[str]] = {}
    for key in sorted(terms, key=lambda key: (key[:4], key[-1] != "3", key)):
        by_code.setdefault(key[:4], []).append(f"{terms[key]} ({key[4:]})")
    return {code: "; ".join(each) for code, each in by_code.items()}


def names_behaviors(label: str) -> bool:
    """False for a code with one term in a codebook that release 0.2.0 stored."""
    return bool(_TERM.match(label))


class _Rule(NamedTuple):
    """The tumors that a clause of a note is about, and whether the term is for just those."""

    is_required: bool
    years: range | None
    sites: tuple[str, ...]
    #: Whether it is about all sites but those.
    is_of_others: bool

    def rules_out(self, site: str, year: int | None) -> bool:
        """An unknown site or year rules nothing out."""
        fits: list[bool | None] = []
        if self.years:
            fits.append(None if year is None else year in self.years)
        if self.sites:
            fits.append(site.startswith(self.sites) != self.is_of_others if site else None)
        return False in fits if self.is_required else bool(fits) and all(fits)


@lru_cache(1 << 14)
def term_for(code: str, label: str, behavior: str, site: str, year: int | None) -> str | None:
    """The term in a histology's label that holds for a tumor, without its notes."""
    terms = {own: term for term, own in _TERM.findall(label)} or {behavior: label}
    if not behavior and len(terms) == 1:
        (behavior,) = terms
    if (term := terms.get(behavior)) is None:
        return None
    site = site if re.fullmatch("C[0-9]{3}", site) else ""
    notes = "; ".join("".join(groups) for groups in _NOTE.findall(term)).upper()
    if any(rule.rules_out(site, year) for rule in _rules(f"{code}/{behavior}", notes)):
        return None
    return _REFERRAL.sub("", _ASIDE.sub("", _NOTE.sub("", term)))


def _rules(own: str, notes: str) -> Iterator[_Rule]:
    named: tuple[str, ...] = ()
    for clause in _CLAUSE_END.split(notes):
        is_of_others = "OTHER SITES" in clause
        sites = tuple(_ORGANS.get(s, s.replace(".", "")) for s in _SITE.findall(clause))
        named += sites
        about = _years_in(clause), named if is_of_others else sites, is_of_others
        if other := _OTHER_CODE.search(clause):
            if not own.startswith(other[1]):
                yield _Rule(False, *about)
        # A term that became reportable in some year held before that too.
        elif "ALL YEARS" not in clause and ("REPORTABLE" not in clause or "ONLY" in clause):
            yield _Rule(True, *about)


def _years_in(clause: str) -> range | None:
    if not (found := _YEARS.search(clause)):
        return None
    if found["before"]:
        return range(int(found["before"]))
    return range(int(found["first"]), int(found["last"] or 9999) + 1)
