"""A JSON Schema (2020-12) for `to_dict(nested=True)`, which is also a line of JSON Lines."""

import json
from typing import Any

from naaccr_codegen.engine.quoting import STAMP
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.naaccr.targets.documentation import explain
from naaccr_codegen.naaccr.targets.package import Package
from naaccr_codegen.runtime.common.limits import MAX_VALUE_CHARS
from naaccr_codegen.runtime.naaccr import dicts, patterns
from naaccr_codegen.runtime.naaccr.items import PARENTS, PATIENT, RECORD_TYPES, ROOT, TUMOR, Item
from naaccr_codegen.runtime.naaccr.model import Model

_TEXT = {"type": "string"}
_TEXTS = {"type": "object", "additionalProperties": _TEXT}
_PAIR = {"type": "array", "items": _TEXT, "minItems": 2, "maxItems": 2}
_EXTRAS = {
    "extra_items": _TEXTS,
    "repeated_items": {"type": "array", "items": _PAIR},
    "extensions": {"type": "array", "items": _TEXT},
    "extra_attributes": _TEXTS,
}
_OWN_PARTS: dict[str, dict[str, Any]] = {
    ROOT: {"attributes": _TEXTS | {"propertyNames": {"enum": list(dicts.ATTRIBUTES)}}},
    PATIENT: {"tumors": {"type": "array", "items": {"$ref": f"#/$defs/{TUMOR}"}}},
    TUMOR: {},
}
# Outer white space, or a character that XML does not allow.
_BAD_TEXT = "^[ \\t\\n\\r]|[ \\t\\n\\r]$|[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\ufffe\uffff]"


def output(package: Package) -> Output:
    model = package.model
    forms = {_form_name(item): item for item in model.items.values()}
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$comment": STAMP,
        "title": f"A patient of NAACCR version {model.dictionaries.version}",
        "$ref": f"#/$defs/{PATIENT}",
        "$defs": {
            **{parent: _level(model, parent) for parent in PARENTS},
            **{name: _form(forms[name]) for name in sorted(forms)},
        },
    }
    return Output(files={"schema/patient.schema.json": _spread(schema, 4) + "\n"})


def _level(model: Model, parent: str) -> dict[str, Any]:
    items = (i for i in model.items.values() if i.parent == parent and i.id not in dicts.PARTS)
    properties = {item.id: _property(item) for item in items}
    fixed = {"recordType": list(RECORD_TYPES), "naaccrRecordVersion": [model.dictionaries.version]}
    for item_id, values in fixed.items():
        if parent == ROOT and item_id in properties:
            properties[item_id]["enum"] = values
    return {
        "type": "object",
        "additionalProperties": False,
        "properties": properties | _EXTRAS | _OWN_PARTS[parent],
    }


def _property(item: Item) -> dict[str, Any]:
    shortest, longest = patterns.length_range(item)
    schema = {
        "title": item.name,
        "$ref": f"#/$defs/{_form_name(item)}",
        "minLength": shortest,
        "maxLength": min(longest or MAX_VALUE_CHARS, MAX_VALUE_CHARS),
    }
    return schema | {"description": text} if (text := explain(item)) else schema


def _form_name(item: Item) -> str:
    return "dateAndTime" if patterns.holds_time(item) else item.data_type


def _form(item: Item) -> dict[str, Any]:
    if item.data_type == "text":
        return {**_TEXT, "not": {"pattern": _BAD_TEXT}}
    # In Python, Java and .NET, `$` also matches before a final line break.
    return {**_TEXT, "pattern": f"^({patterns.pattern_of(item)})$", "not": {"pattern": "\\n"}}


def _spread(value: object, levels: int, indent: str = "") -> str:
    """JSON with a line for each key of the outer levels, so that an item takes one line."""
    if not (levels and isinstance(value, dict)):
        return json.dumps(value)
    inner = indent + "  "
    lines = (f"{inner}{json.dumps(k)}: {_spread(v, levels - 1, inner)}" for k, v in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
