"""The note on the fields that had values and no place in the output."""

import textwrap
from collections import Counter
from typing import NamedTuple

from naaccr_codegen.runtime.hl7v2.model import Model

_SEGMENTS = {
    "MSH": "message header",
    "SFT": "software",
    "PID": "patient",
    "PD1": "patient's further details",
    "NK1": "next of kin",
    "PV1": "visit",
    "PV2": "visit's further details",
    "ORC": "order",
    "OBR": "report",
    "TQ1": "timing",
    "TQ2": "timing's relationships",
    "CTD": "contact",
    "NTE": "note",
    "OBX": "result",
    "FT1": "billing",
    "CTI": "clinical trial",
    "SPM": "specimen",
    "DSC": "continuation",
}


class Unplaced(NamedTuple):
    #: Empty for an unknown id, which is not shown: it may be three letters of a value.
    segment: str
    #: 0 for a whole segment that the table does not describe.
    field: int = 0
    in_part: bool = False


def unplaced_notes(counts: Counter[Unplaced], model: Model) -> list[str]:
    """A line for each segment, which names its fields in words."""
    fields: dict[str, list[str]] = {}
    for place, count in sorted(counts.items()):
        # No line may break inside an entry.
        entry = f"{_name(place, model)}: {count:,}".replace(" ", "\0")
        fields.setdefault(_heading(place.segment, model), []).append(entry)
    wrapper = textwrap.TextWrapper(100, "  ", "    ", break_on_hyphens=False)
    lines = [
        line.replace("\0", " ")
        for heading, entries in fields.items()
        for line in wrapper.wrap(f"{heading}: {', '.join(entries)}")
    ]
    heading = "these fields had values and no place, each in so many reports:"
    return [heading, *lines] if lines else []


def _heading(segment: str, model: Model) -> str:
    if segment in model.segments:
        return _SEGMENTS.get(segment) or model.definitions[segment].name
    return "whole segments"


def _name(place: Unplaced, model: Model) -> str:
    segment, field, in_part = place
    if not field:
        return f"{_SEGMENTS.get(segment, 'custom')} ({segment})" if segment else "others"
    parts = model.definitions[segment].parts
    words = parts[field - 1].name if field <= len(parts) else "Extra field"
    return f"{words} ({segment}-{field}{', in part' if in_part else ''})"
