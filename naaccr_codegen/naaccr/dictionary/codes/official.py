"""The code lists of NAACCR and SEER, which were written for coders, and the labels in them."""

import re

from naaccr_codegen.runtime.naaccr.codes import BLANK, CodeList
from naaccr_codegen.runtime.naaccr.items import Item

_ADVICE = re.compile(
    r" *\(If this [\w ]+ is required by your standard setter[^)]*\)?\.?"
    r"| *\([Ss]ee (?:also )?(?:[Cc]ode|Note|EOD)[^()]*\)"
    r"|; (?:See Notes? [0-9][^;]*|Codes \([0-9]\) \+ \([0-9]\))"
)
# Its ranges alone name kinds, such as Child. The others say how to write a number.
_NAMED_RANGES = "militaryRecordNoSuffix"


class OfficialCodeList(CodeList):
    """A list from the codebook or from SEER's lists, and not a user's own."""


def without_advice(label: str | None) -> str | None:
    return (label and _ADVICE.sub("", label)) or None


def ranges_have_labels(item: Item) -> bool:
    return not isinstance(item.codes, OfficialCodeList) or item.id == _NAMED_RANGES


def table_label(item: Item, value: str) -> str | None:
    """The label of a value in a table. An instruction or a description of a range is none."""
    if item.codes is None or ranges_have_labels(item):
        return item.label(value) or None
    return without_advice(item.codes.tables()["codes"].get(value or BLANK))
