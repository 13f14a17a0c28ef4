"""A simple type for each variable. It takes the values that draw no error from its own rules."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from naaccr_codegen.cdisc.targets.names import field_of
from naaccr_codegen.cdisc.targets.package import Package
from naaccr_codegen.cdisc.targets.python import describe
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.runtime.cdisc import rules
from naaccr_codegen.runtime.cdisc.definitions import Dataset, Variable
from naaccr_codegen.runtime.cdisc.patterns import DECIMAL_TYPES, accepted_pattern

_XSD = "schema/items.xsd"
_BASES = {"integer": "xs:integer", "float": "xs:decimal"}


@dataclass(frozen=True)
class SimpleType:
    name: str
    doc: str
    base: str
    facets: tuple[tuple[str, str | int], ...]


def output(package: Package) -> Output:
    types = [
        SimpleType(
            f"{name}.{local_name}",
            describe(variable),
            _BASES.get(variable.data_type, "xs:string"),
            _facets(variable),
        )
        for name, dataset in package.datasets.items()
        for local_name, variable in _by_local_name(dataset, package.rename).items()
    ]
    return Output([_XSD], {"simple_types": types}, schemas={_XSD: "1.0"})


def _by_local_name(dataset: Dataset, rename: Mapping[str, str]) -> dict[str, Variable]:
    named: dict[str, Variable] = {}
    for variable in dataset.variables.values():
        name = variable.name
        if not re.fullmatch(r"[A-Za-z0-9_]+", name):
            # No name that is taken as it is holds a hyphen.
            name = "-" + re.sub(r"[^A-Za-z0-9_]", "_", field_of(name, rename))
        while name in named:
            name += "-"
        named[name] = variable
    return named


def allowed_terms(variable: Variable) -> list[str] | None:
    """The variable's valid terms, or None if any value may pass."""
    codes = variable.code_list
    if not codes or not codes.codes or codes.external:
        return None
    found = {code: rules.value_findings(variable, code, False) for code in codes.codes}
    return [
        code
        for code, findings in found.items()
        if not rules.is_missing(code) and all(f.severity != "error" for f in findings)
    ]


def _facets(variable: Variable) -> tuple[tuple[str, str | int], ...]:
    length, decimals = rules.length_limit(variable), variable.significant_digits
    facets: dict[str, str | int | None] = {}
    if variable.data_type in DECIMAL_TYPES:
        facets["totalDigits"] = length
        if variable.data_type == "float" and decimals is not None:
            facets["fractionDigits"] = min(decimals, length or decimals)
    else:
        facets = {"pattern": accepted_pattern(variable.data_type), "maxLength": length}
    terms = allowed_terms(variable)
    if terms == []:
        facets["pattern"] = r"[^\s\S]"
    own = [(name, value) for name, value in facets.items() if value is not None]
    return (*own, *(("enumeration", term) for term in terms or ()))
