"""For each dataset: its table's columns as CSV, and as a Frictionless Table Schema."""

from typing import Any

from naaccr_codegen.cdisc.targets.package import Package
from naaccr_codegen.cdisc.targets.xsd import allowed_terms
from naaccr_codegen.engine.quoting import csv_file, json_file
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.runtime.cdisc.definitions import Variable
from naaccr_codegen.runtime.cdisc.patterns import DECIMAL_TYPES, accepted_pattern
from naaccr_codegen.runtime.cdisc.rules import length_limit

_HEADER = (
    *("column", "Name", "OID", "Label", "DataType", "Length", "SignificantDigits"),
    *("Mandatory", "KeySequence", "CodeList"),
)


def output(package: Package) -> Output:
    made = {}
    for name, dataset in package.datasets.items():
        variables = dataset.variables.values()
        rows = [_row(at, variable) for at, variable in enumerate(variables, 1)]
        schema = {"fields": list(map(_field, variables)), "missingValues": [""]}
        made[f"layouts/{name}.csv"] = csv_file([_HEADER, *rows])
        made[f"layouts/{name}.schema.json"] = json_file(schema)
    return Output(files=made)


def _row(at: int, v: Variable) -> tuple[object, ...]:
    return (
        *(at, v.name, v.oid, v.label, v.data_type, v.length, v.significant_digits),
        *("Yes" if v.mandatory else "No", v.key_sequence, v.code_list and v.code_list.name),
    )


def _field(variable: Variable) -> dict[str, Any]:
    # Every column is a string: 1.50 keeps its zero, and dates may be partial. So the Length and
    # the terms of a number, which are not about its text, have no constraint here.
    is_number = variable.data_type in DECIMAL_TYPES
    pattern = accepted_pattern(variable.data_type)
    if variable._date_kind:
        pattern = f"{pattern}|{accepted_pattern(variable._date_kind)}"
    constraints = {
        "required": variable.mandatory,
        "maxLength": None if is_number else length_limit(variable),
        "pattern": pattern and f"({pattern})",
        "enum": None if is_number else allowed_terms(variable),
    }
    return {
        "name": variable.name,
        "title": variable.label,
        "type": "string",
        "constraints": {name: value for name, value in constraints.items() if value},
    }
