"""The components, fields and mappings as CSV."""

from collections.abc import Iterable

from naaccr_codegen.engine.quoting import csv_file
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.hl7v2.dictionary.loader import TypeTable
from naaccr_codegen.hl7v2.dictionary.mapping import TO_NAACCR, TO_TABLE
from naaccr_codegen.hl7v2.dictionary.rows import COLUMNS
from naaccr_codegen.runtime.hl7v2.definitions import Definition

_LAYOUT = ("id", "name", "field", "type", "length", "optionality", "table", "usage")


def output(table: TypeTable) -> Output:
    layouts = {
        "layouts/components.csv": _layout(table.composites, _LAYOUT),
        "layouts/fields.csv": _layout(table.segments, (*_LAYOUT, "repeats")),
        **{
            f"layouts/{path.name}": path.read_text(encoding="utf-8")
            for path in (TO_NAACCR, TO_TABLE)
        },
        "table.csv": _table(table.definitions),
    }
    return Output(files=layouts)


def _layout(owners: Iterable[Definition], columns: tuple[str, ...]) -> str:
    rows = [
        (owner.id, position, *(_cell(getattr(part, column)) for column in columns))
        for owner in owners
        for position, part in enumerate(owner.parts, 1)
    ]
    return csv_file([("owner", "position", *columns), *rows])


def _table(definitions: Iterable[Definition]) -> str:
    """The definitions as CSV, for a registry to copy and edit."""
    rows = (row for definition in definitions for row in (definition, *definition.parts))
    return csv_file([COLUMNS, *([_cell(getattr(row, c, None)) for c in COLUMNS] for row in rows)])


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return "; ".join(value)
    return ("yes" if value else "") if isinstance(value, bool) else value
