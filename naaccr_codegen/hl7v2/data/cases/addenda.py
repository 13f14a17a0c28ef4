"""Adds an addendum to its report."""

from collections.abc import Container
from dataclasses import replace

from naaccr_codegen.hl7v2.data.cases.drafts import Draft
from naaccr_codegen.hl7v2.data.cases.versions import CANCELLED, CORRECTED, UNFINISHED
from naaccr_codegen.hl7v2.data.read import placed
from naaccr_codegen.hl7v2.dictionary.mapping import DIAGNOSIS, TEXTS, Links, Place
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import warning

_STAGES = {UNFINISHED: "preliminary", CORRECTED: "corrected", CANCELLED: "cancelled"}
# An addendum has a type of its own.
_OF_TYPE = (Place("OBR", 4, ()), Place("OBR", 4, (1,)), Place("OBR", 4, (2,)))


def with_addendum(
    draft: Draft, addendum: Draft, links: Links, report: Report, is_in_force: bool
) -> Draft:
    """The report's values count. The addendum's texts follow its own, even if it is cancelled."""
    values, texts = dict(draft.values), _fed_by(TEXTS, links)
    stage = _STAGES.get(addendum.version.stage)
    for item_id in texts & addendum.values.keys():
        text, before = addendum.values[item_id], values.get(item_id, "")
        # A later version of the report may include it.
        if not (draft.addendum and f"\n{text}\n" in f"\n{before}\n"):
            has_heading = not stage and text[:8].lower() == "addendum"
            heading = "" if has_heading else f"Addendum ({stage}):\n" if stage else "Addendum:\n"
            values[item_id] = f"{before}\n\n{heading}{text}".lstrip()
    skipped = texts | _fed_by(_OF_TYPE, links)
    others = {i: value for i, value in addendum.values.items() if i not in skipped and is_in_force}
    differing = [i for i, value in others.items() if values.get(i, value) != value]
    coded = _fed_by(DIAGNOSIS, links)
    doubted = draft.doubted | (coded if coded.intersection(differing) else set())
    if not differing:
        values = others | values
    elif left_out := [i for i, value in others.items() if values.get(i) != value]:
        # To fill gaps now could mix two names or addresses.
        message = f"the addendum's {', '.join(left_out)} is not its report's, and is left out"
        also = "; so are the report's ICD-O-3 codes" if doubted & values.keys() else ""
        report(placed(warning("addendum-differs", None, message + also), addendum.origin))
    return replace(
        draft,
        values={item_id: value for item_id, value in values.items() if item_id not in doubted},
        doubted=doubted,
        findings=[*draft.findings, *addendum.findings],
        unplaced=draft.unplaced | addendum.unplaced,
    )


def carried_over(draft: Draft, earlier: Draft, links: Links) -> Draft:
    """A version that lacks the addendum of the one that it replaces, with that addendum."""
    values = dict(draft.values)
    for item_id in _fed_by(("text", "addendum"), links):
        values[item_id] = f"{values.get(item_id, '')}\n\nAddendum:\n{earlier.addendum}".lstrip()
    return replace(draft, values=values, addendum=earlier.addendum)


def _fed_by(sources: Container[Place | str], links: Links) -> frozenset[str]:
    return frozenset(i for i, each in links.items() if any(link.source in sources for link in each))
