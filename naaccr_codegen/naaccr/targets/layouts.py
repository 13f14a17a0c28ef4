"""For each record type: the table's columns as CSV, and as a Frictionless Table Schema.

There is also the table of codes, and up to version 18 the fixed-width layout.
"""

from typing import Any

from naaccr_codegen.engine.quoting import csv_file, json_file
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.naaccr.targets.code_table import code_table
from naaccr_codegen.naaccr.targets.package import Package
from naaccr_codegen.runtime.naaccr import fixed_layout, patterns
from naaccr_codegen.runtime.naaccr.items import RECORD_TYPES, Item
from naaccr_codegen.runtime.naaccr.model import Model

_HEADER = (
    "column",
    "naaccrId",
    "naaccrNum",
    "naaccrName",
    "length",
    "dataType",
    "parentXmlElement",
)
_SCHEMA = json_file({"fields": ["FIELDS"], "missingValues": [""]}).replace('"FIELDS"', "FIELDS")


def output(package: Package) -> Output:
    model = package.model
    # Most items are in all four record types, and encoding them is the slow part.
    items = model.by_field.values()
    rows = {item.id: csv_file([_described(item)]) for item in items}
    fields = {item.id: json_file(_field(item)).rstrip().replace("\n", "\n    ") for item in items}
    made = {"layouts/codes.csv": code_table(model)}
    for record_type in RECORD_TYPES:
        ids = [item.id for item in model.columns(record_type)]
        numbered = "".join(f"{at},{rows[item_id]}" for at, item_id in enumerate(ids, 1))
        made[f"layouts/{record_type}.csv"] = csv_file([_HEADER]) + numbered
        listed = ",\n    ".join(fields[item_id] for item_id in ids)
        made[f"layouts/{record_type}.schema.json"] = _SCHEMA.replace("FIELDS", listed)
    if fixed_layout.has_layout(model):
        made["layouts/fixed-width.csv"] = _fixed_width(model)
    return Output(files=made)


def _fixed_width(model: Model) -> str:
    header = ("startColumn", "endColumn", *_HEADER[1:], "recordTypes", "padding", "trim")
    rows = [
        (start + 1, end, *_described(item), ",".join(item.record_types), item.padding, item.trim)
        for start, end, item in fixed_layout.slots(model)
    ]
    return csv_file([header, *rows])


def _described(item: Item) -> tuple[str | int, ...]:
    return item.id, item.number, item.name, item.length, item.data_type, item.parent


def _field(item: Item) -> dict[str, Any]:
    shortest, longest = patterns.length_range(item)
    # Every column is a string: codes have leading zeros, and dates may be partial.
    constraints = {
        "minLength": shortest if shortest > 1 else None,
        "maxLength": longest,
        "pattern": None if item.data_type == "text" else f"({patterns.pattern_of(item)})",
    }
    return {
        "name": item.id,
        "title": item.name,
        "type": "string",
        "constraints": {name: value for name, value in constraints.items() if value},
    }
