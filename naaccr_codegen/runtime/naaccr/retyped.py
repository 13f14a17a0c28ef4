"""What a spreadsheet does to values that it takes for numbers or dates."""

import re
from dataclasses import replace

from ..common.findings import Finding
from ..common.tables import NumberCell, TypedCell
from .items import Item

_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2}")
_SPELLED_DATE = re.compile(r"\w+[-/. ]\w+[-/. ]\w+.*|[0-9]+[-/]\w+|[A-Za-z]{3}-[0-9]+")
_PAD = "--pad restores leading zeros that a spreadsheet stripped"


def takes_zeros(item: Item) -> bool:
    """Whether all-digit values of the item have its full length, with zeros on the left."""
    if item.data_type in ("digits", "mixed"):
        return item.padding != "rightZero"
    return item.data_type == "text" and item.padding == "leftZero"


def padded(item: Item, value: str) -> str:
    is_short = len(value) < item.length and value.isdigit() and value.isascii()
    return value.zfill(item.length) if is_short and takes_zeros(item) else value


def cell_findings(item: Item, cell: str, found: list[Finding]) -> list[Finding]:
    """A cell's findings with their likely cause, or a warning where no rule sees the harm."""
    if found:
        return [_explained(finding, item, cell) for finding in found]
    if type(cell) is TypedCell:
        message = "is stored as a date, percentage, truth value or error; store it as text"
    elif item.data_type not in ("text", "numeric"):
        return found
    elif item.padding == "leftZero" and padded(item, cell) != cell:
        message = f"is shorter than the {item.length} digits that its padding gives; {_PAD}"
    elif type(cell) is NumberCell and len(cell) < item.length:
        message = "is stored as a number, so zeros may be missing; store it as text"
    elif "E+" in cell and _EXPONENT.fullmatch(cell):
        message = "looks like a long number that a spreadsheet rounded"
    else:
        return found
    return [Finding("retyped-value", "warning", item.id, None, f"{item.id} {message}")]


def _explained(finding: Finding, item: Item, cell: str) -> Finding:
    if finding.code == "too-short" and padded(item, cell) != cell:
        cause = _PAD
    elif finding.code != "bad-type":
        return finding
    elif item.data_type.startswith("date") and _SPELLED_DATE.fullmatch(cell):
        cause = "a spreadsheet may have respelled it"
    elif _EXPONENT.fullmatch(cell):
        cause = "a spreadsheet may have rounded it"
    else:
        return finding
    return replace(finding, message=f"{finding.message}; {cause}")
