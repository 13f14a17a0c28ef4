"""The rules for one item. Readers, writers and `validate` all ask here."""

import re
from collections.abc import Callable, Iterator
from functools import cache

from ..common.findings import Finding, Severity, counted, error, quoted
from ..common.limits import MAX_VALUE_CHARS
from ..common.xmltext import SPACE, character_findings
from . import patterns
from .items import RECORD_TYPES, Item
from .values import Date, DateTime

_EXPECTED = {
    "digits": "digits only",
    "alpha": "capital letters only",
    "mixed": "capital letters and digits only",
    "numeric": "digits with an optional decimal part",
    "date": "a date as YYYY, YYYYMM or YYYYMMDD",
    "dateTime": "YYYY, YYYY-MM, YYYY-MM-DD, or YYYY-MM-DDThh:mm:ss with an offset or Z",
}
_SURE_DATE = patterns.SURE_DATE.replace("(", "(?:")
_PLAIN_CHARACTER = r"[ !#-%(-;=?-\xff]"
_compiled = cache(re.compile)


def is_blank(value: str) -> bool:
    return not value.strip(SPACE)


def quick_test(item: Item, plain: bool = False) -> Callable[[str], object]:
    """A cheap test that passes most good values, and none that `value_findings` faults.

    With `plain`, what it passes is also the same in XML as outside: it has nothing to escape.
    """
    has_form = _form_test(item, plain)
    if (codes := item.codes) is None or not codes.complete:
        return has_form
    return lambda value: has_form(value) and codes.label(value) is not None


def _form_test(item: Item, plain: bool) -> Callable[[str], object]:
    shortest, longest = patterns.length_range(item)
    longest = min(longest or MAX_VALUE_CHARS, MAX_VALUE_CHARS)
    if item.data_type == "text" and plain:
        return _compiled(f"(?! ){_PLAIN_CHARACTER}{{1,{longest}}}(?<! )").fullmatch
    if item.data_type == "text":
        return lambda v: (
            0 < len(v) <= longest and v[0] > " " < v[-1] and v.replace("\n", "").isprintable()
        )
    if item.data_type in patterns.CHARACTERS:
        return _compiled(f"{patterns.CHARACTERS[item.data_type]}{{{shortest},{longest}}}").fullmatch
    if item.data_type == "date" and longest >= len("YYYYMMDD"):
        return _compiled(_SURE_DATE).fullmatch
    pattern = _SURE_DATE if item.data_type == "date" else patterns.pattern_of(item)
    return _compiled(f"(?=.{{1,{longest}}}\\Z)(?:{pattern})").fullmatch


def value_findings(item: Item, value: object, show_values: bool = False) -> list[Finding]:
    """Length, type, spaces and code. A value is quoted if it identifies nobody, or on request."""
    found = text_findings(item.id, value)
    if not isinstance(value, str) or (found and found[0].code != "bad-character"):
        return found
    shown = f": {quoted(value)}" if show_values or not item.identifying else ""
    faults = list(_faults(item, value))
    # A faulty value is in no list, which is not worth a second finding.
    if item.codes and not (found or faults) and not item.codes.allows(value):
        faults.append(("unlisted-code", "warning", "is not in its code list"))
    for code, severity, cause in faults:
        message = f"{item.id} {cause}"
        found.append(
            Finding(code, severity, item.id, None, message + shown, _without_value=message)
        )
    return found


def text_findings(item_id: str, value: object) -> list[Finding]:
    """What holds for any value, whether its item is known or not."""
    if not isinstance(value, str):
        return [error("bad-type", item_id, f"{item_id} must be text, not {type(value).__name__}")]
    if is_blank(value):
        return [error("blank-value", item_id, f"{item_id} is blank; leave a blank item out")]
    if len(value) > MAX_VALUE_CHARS:
        message = f"{item_id} is longer than the limit of {MAX_VALUE_CHARS:,} characters"
        return [error("too-long", item_id, message)]
    return character_findings(item_id, item_id, value)


def _faults(item: Item, value: str) -> Iterator[tuple[str, Severity, str]]:
    # Outer spaces are one fault: the other rules do not report them again.
    core = value.strip(SPACE)
    if core != value:
        yield "outer-space", "error", "has leading or trailing space"
    shortest, longest = patterns.length_range(item)
    size = f"has {counted(len(value), 'character')}"
    if longest is not None and len(core) > longest:
        yield "too-long", "error", f"{size}, allows {longest}"
    elif len(value) < shortest:
        yield "too-short", "error", f"{size}, needs {shortest}"
    kind = item.data_type
    if kind == "text":
        return
    pattern = patterns.DATE_TIME_FORM if kind == "dateTime" else patterns.pattern_of(item)
    if not _compiled(pattern).fullmatch(core):
        yield "bad-type", "error", f"must be {_EXPECTED[kind]}"
    elif kind in ("date", "dateTime"):
        day = Date(core) if kind == "date" else DateTime(core)
        if day.day and not day.to_date():
            severity: Severity = "warning" if kind == "date" else "error"
            yield "impossible-date", severity, "is a day that the calendar does not have"
        if kind == "date" and len(core) > len("YYYYMMDD"):
            yield "bad-type", "warning", "holds a time of day, which type date does not allow"


def place_findings(item: Item, parent: str, record_type: str | None) -> list[Finding]:
    found = []
    if item.parent != parent:
        message = f"{item.id} belongs under {item.parent}, not {parent}"
        found.append(error("wrong-parent", item.id, message))
    if record_type in RECORD_TYPES and record_type not in item.record_types:
        allowed = ", ".join(item.record_types)
        message = f"{item.id} is not part of record type {record_type}, only of {allowed}"
        found.append(error("wrong-record-type", item.id, message))
    return found


def number_findings(item: Item, number: str) -> list[Finding]:
    """`number` is a naaccrNum attribute, which XML Schema reads as an integer."""
    if number.strip(SPACE).removeprefix("+").lstrip("0") == str(item.number):
        return []
    message = f"{item.id} has naaccrNum {quoted(number)}; its number is {item.number}"
    return [error("wrong-number", item.id, message)]


def unknown(item_id: str, number: str = "", owner: str | None = None) -> Finding:
    """`owner` is the item that has the unknown one's number."""
    hint = f"; number {number} is {owner}" if owner else ""
    message = f"{item_id[:80]} is in none of the dictionaries{hint}"
    return Finding("unknown-item", "error", item_id, None, message, _meant=owner)


def duplicate(item_id: str, parent: str) -> Finding:
    return error("duplicate-item", item_id, f"{item_id[:80]} occurs more than once in {parent}")
