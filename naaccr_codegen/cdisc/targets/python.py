"""The Python package: the declarations of models.py and definitions.py."""

import re
from collections.abc import Iterator
from dataclasses import fields

from naaccr_codegen.cdisc.targets.names import EXPORTS, with_fields
from naaccr_codegen.cdisc.targets.package import Package
from naaccr_codegen.engine.quoting import python
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.runtime.cdisc.definitions import CodeList, ValueLevel, Variable
from naaccr_codegen.runtime.cdisc.rules import length_limit
from naaccr_codegen.runtime.cdisc.values import VALUE_TYPES

_SHOWN_TERMS = 12


def output(package: Package) -> Output:
    classes = {name: with_fields(each, package.rename) for name, each in package.datasets.items()}
    variables = [v for dataset in classes.values() for v in dataset.variables.values()]
    code_lists = {v.code_list.oid: v.code_list for v in _with_levels(variables) if v.code_list}
    imported = {"CodeList", "Dataset", "by_name"}
    imported |= {"Variable"} if variables else set()
    imported |= {"Condition", "ValueLevel"} if any(v.value_levels for v in variables) else set()
    context = {
        "exports": sorted([*EXPORTS, *classes], key=_import_order),
        "imported_models": sorted([*classes, "DATASETS"], key=_import_order),
        "classes": classes,
        "code_lists": [code_lists[oid] for oid in sorted(code_lists)],
        "definition_types": sorted(imported),
        "value_types": sorted(set(map(_type_of, variables)) - {"str"}),
        "type_of": _type_of,
        "describe": describe,
        "arguments": _arguments,
        "value_level": _value_level,
    }
    return Output(("__init__.py", "definitions.py", "models.py"), context, runtime=("cdisc",))


def _import_order(name: str) -> tuple[int, list[str]]:
    """A sort key for imports, as ruff orders them: constants, classes, functions."""
    kind = 0 if len(name) > 1 and name.isupper() else 1 if name[0].isupper() else 2
    return kind, [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _with_levels(variables: list[Variable]) -> Iterator[Variable]:
    for variable in variables:
        yield variable
        yield from (level.variable for level in variable.value_levels)


def _type_of(variable: Variable) -> str:
    return VALUE_TYPES.get(variable.data_type, str).__name__


def describe(variable: Variable) -> str:
    facts = [variable.data_type]
    facts += [f"length {length}"] if (length := length_limit(variable)) else []
    facts += ["mandatory"] if variable.mandatory else []
    text = f"{variable.label} [{variable.name}]: {', '.join(facts)}.".lstrip()
    codes = variable.code_list
    if not codes:
        return text
    if codes.external or not 0 < len(codes.codes) <= _SHOWN_TERMS:
        return f"{text} Terms of {codes.external or codes.name}."
    terms = (c if decode in (None, c) else f"{c} = {decode}" for c, decode in codes.codes.items())
    return "\n".join([f"{text} One of:", "", *(f"- {term}" for term in terms)])


def _arguments(variable: Variable) -> str:
    """A Variable's arguments as Python, except its value levels, which take a line each."""
    arguments = []
    for field in fields(variable):
        value = getattr(variable, field.name)
        if not field.kw_only:
            arguments.append(python(value))
        elif isinstance(value, CodeList):
            arguments.append(f"code_list=CODE_LISTS[{python(value.oid)}]")
        elif field.name != "value_levels" and value is not None and value != field.default:
            arguments.append(f"{field.name}={python(value)}")
    return ", ".join(arguments)


def _value_level(level: ValueLevel) -> str:
    where = [f"Condition{python((c.variable, c.comparator, c.values))}" for c in level.where]
    comma = "," if len(where) == 1 else ""
    return f"ValueLevel(({', '.join(where)}{comma}), Variable({_arguments(level.variable)}))"
