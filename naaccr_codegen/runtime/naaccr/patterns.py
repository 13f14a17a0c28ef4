"""The data types as regular expressions, in the syntax that Python and XML Schema share.

The validator and the generated schemas both use them, so the two cannot drift apart. They have
no counted repeats, which libxml2 gets wrong inside an alternative.
"""

from .items import Item

_MONTH = "(0[1-9]|1[0-2])"
_DAY = "(0[1-9]|[12][0-9]|3[01])"
_HOUR = "([01][0-9]|2[0-3])"
_OFFSET = r"(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))"
_TIME = f"(T{_HOUR}:[0-5][0-9]:([0-5][0-9]|60){_OFFSET})?"
_YEAR = "([0-9][0-9][0-9][1-9]|[0-9][0-9][1-9]0|[0-9][1-9]00|[1-9]000)"
_FOURTH = "(0[48]|[2468][048]|[13579][26])"
_DATE_YEAR = "(18|19|20)[0-9][0-9]"
_NOT_LEAP_DAY = f"({_MONTH}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_REAL_DAY = f"({_YEAR}-{_NOT_LEAP_DAY}|([0-9][0-9]{_FOURTH}|{_FOURTH}00)-02-29)"

CHARACTERS = {"digits": "[0-9]", "alpha": "[A-Z]", "mixed": "[A-Z0-9]"}
NUMERIC = r"[0-9]+(\.[0-9]+)?"
DATE = f"{_DATE_YEAR}({_MONTH}{_DAY}?)?"
#: The dates that exist in any year. Fast paths pass these, and leave all others to the rule.
SURE_DATE = f"{_DATE_YEAR}({_NOT_LEAP_DAY.replace(')-', ')')}|{_MONTH})?"
DATE_AND_TIME = f"{_DATE_YEAR}{_MONTH}{_DAY}{_HOUR}([0-5][0-9]([0-5][0-9]|60)?)?"
#: The form alone, which lets 30 February through.
DATE_TIME_FORM = f"{_YEAR}(-{_MONTH}(-{_DAY}{_TIME})?)?"
DATE_TIME = f"{_YEAR}(-{_MONTH})?|{_REAL_DAY}{_TIME}"
TEXT = r"[^ \t\n\r]([\s\S]*[^ \t\n\r])?"
#: XML Schema's dateTime, which timeGenerated and dateLastModified have.
TIMESTAMP = rf"{_REAL_DAY}T({_HOUR}:[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?){_OFFSET}?"


def holds_time(item: Item) -> bool:
    """Whether a `date` item has room for a time of day, as some of versions 15 to 24 have."""
    return item.data_type == "date" and item.length > len("YYYYMMDD")


def pattern_of(item: Item) -> str:
    """What a value without an error matches, its length aside."""
    if item.data_type in CHARACTERS:
        return CHARACTERS[item.data_type] + "+"
    if holds_time(item):
        return f"{DATE}|{DATE_AND_TIME}"
    return {"numeric": NUMERIC, "date": DATE, "dateTime": DATE_TIME, "text": TEXT}[item.data_type]


def length_range(item: Item) -> tuple[int, int | None]:
    shortest = item.length if item.data_type in CHARACTERS else 1
    return shortest, None if item.allow_unlimited_text else item.length
