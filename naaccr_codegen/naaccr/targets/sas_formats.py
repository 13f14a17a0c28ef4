"""The labels of an item's codes, as the entries of a SAS character format."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from naaccr_codegen.naaccr.dictionary.codes.official import ranges_have_labels
from naaccr_codegen.naaccr.targets.documentation import listed_codes
from naaccr_codegen.runtime.common.findings import printable
from naaccr_codegen.runtime.naaccr.codes import CodeList, Range
from naaccr_codegen.runtime.naaccr.items import Item

#: A longer list, such as that of the causes of death, would make a file of megabytes.
MOST_CODES = 5000
_MOST_DIGITS = 4
_LONGEST_LABEL = 256


@dataclass(frozen=True)
class Format:
    name: str
    #: SAS cuts what it shows to this many bytes, also a value that has no label.
    width: int
    #: The first value, the last value and the label. The two values are the same for a code.
    entries: list[tuple[str, str, str]]


def format_of(item: Item, name: str) -> Format | None:
    if not item.codes or len(listed := listed_codes(item)) > MOST_CODES:
        return None
    ranges = item.codes.tables()["ranges"]
    entries = [(code, code, label) for code, label in listed if code not in ranges]
    for first, last, label in _runs(item.codes) if ranges_have_labels(item) else ():
        # SAS compares text, and refuses a format in which two entries overlap.
        if not any(first <= high and low <= last for low, high, _ in entries):
            entries.append((first, last, label))
    sizes = (min(len(printable(label).encode()), _LONGEST_LABEL) for _, _, label in entries)
    return Format(name, max(item.length, *sizes), sorted(entries)) if entries else None


def _runs(codes: CodeList) -> Iterator[tuple[str, str, str]]:
    """The ranges, cut around the values that a code or an earlier range labels.

    Only those of whole numbers of one width sort as text does.
    """
    tables = codes.tables()
    taken = set(tables["codes"])
    for text, label in tables["ranges"].items():
        span = Range.parse(text)
        if not span or "." in text or not len(span.low) == len(span.high) <= _MOST_DIGITS:
            continue
        numbers = range(int(span.low), int(span.high) + 1)
        values = [span.letters + str(number).zfill(len(span.low)) for number in numbers]
        for is_taken, group in groupby(values, taken.__contains__):
            if not is_taken:
                run = list(group)
                yield run[0], run[-1], label
        taken.update(values)
