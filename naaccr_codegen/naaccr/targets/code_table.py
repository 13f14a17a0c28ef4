"""layouts/codes.csv: the codes of all items, as one lookup table for a database."""

from collections.abc import Iterator

from naaccr_codegen.engine.quoting import database_csv
from naaccr_codegen.runtime.naaccr.codes import BLANK, CodeList
from naaccr_codegen.runtime.naaccr.model import Model

_HEADER = ("naaccrId", "naaccrNum", "kind", "code", "label", "low", "high", "position", "complete")


def code_table(model: Model) -> str:
    """Without codes it is the header alone, so that a script that loads it always works."""
    rows = [
        (item.id, item.number, *entry, position, int(item.codes.complete))
        for item in model.by_field.values()
        if item.codes
        for position, entry in enumerate(_entries(item.codes), 1)
    ]
    return database_csv(_HEADER, rows)


def _entries(codes: CodeList) -> Iterator[tuple[str, str, str, str, str]]:
    """Each row's kind, code, label, low and high, in the order in which `label` tries them."""
    for code, label in codes.codes.items():
        yield "code", code, label, code, code
    for span in codes.ranges:
        yield "range", f"{span.low}-{span.high}", span.label, span.low, span.high
    if (blank := codes.label(BLANK)) is not None:
        yield "blank", BLANK, blank, BLANK, BLANK
