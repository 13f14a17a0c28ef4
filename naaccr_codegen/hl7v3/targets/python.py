"""The Python package: the declarations of its templates."""

import re
from dataclasses import dataclass, fields

from naaccr_codegen.engine.standard import Output
from naaccr_codegen.hl7v3.dictionary.model import BASES, PRIMITIVES, Definition, Row, TypeTable
from naaccr_codegen.runtime.hl7v3.model import ANY
from naaccr_codegen.runtime.hl7v3.table import ANY_TYPE, PARAMETER, TEXT, Component, DataType

_OCCURS = {"R": "required", "O": "optional", "D": "required where there is no default"}


@dataclass(frozen=True)
class Field:
    name: str
    type: str
    is_list: bool
    doc: str


@dataclass(frozen=True)
class Class:
    name: str
    bases: list[str]
    doc: str
    is_primitive: bool
    fields: list[Field]


def output(table: TypeTable) -> Output:
    # Every other class derives from the additions, and so has their fields.
    definitions = sorted(table.definitions.values(), key=lambda d: not d.kind.is_addition)
    imports: dict[str, set[str]] = {"model": {ANY_TYPE, "composite", "register"}}
    for base in filter(None, (_base(definition.kind) for definition in definitions)):
        imports.setdefault(base.__module__.rpartition(".")[2], set()).add(base.__name__)
    context = {
        "classes": [_class(definition, table) for definition in definitions],
        "names": sorted([ANY_TYPE, *table.definitions], key=_natural),
        "imports": {module: sorted(names) for module, names in sorted(imports.items())},
        "rows": [
            (_settings(d.kind), [_settings(c) for c in d.kind.components])
            for d in table.definitions.values()
        ],
    }
    modules = ("__init__.py", "definitions.py", "models.py")
    return Output(modules, context, {"table.toml": table.file.text()}, runtime=("hl7v3",))


def _natural(name: str) -> str:
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(9), name)


def _settings(row: DataType | Component) -> dict[str, object]:
    """The arguments that make this object, without those that have their default."""
    given = ((f, getattr(row, f.name)) for f in fields(row) if f.name != "components")
    return {f.name: value for f, value in given if value != f.default}


def _base(kind: DataType) -> type[ANY] | None:
    return BASES.get(kind.id) or PRIMITIVES.get(kind.primitive or "")


def _class(definition: Definition, table: TypeTable) -> Class:
    kind, base = definition.kind, _base(definition.kind)
    parent = table.definitions.get(kind.extends or "")
    bases = [base.__name__] if base else []
    bases += [kind.extends] if kind.extends else [addition.id for addition in table.additions]
    return Class(
        kind.id,
        bases or [ANY_TYPE],
        f"{definition.name}. {definition.description}".rstrip(),
        kind.primitive is not None,
        [_field(row, table) for row in definition.rows if not parent or row not in parent.rows],
    )


def _field(row: Row, table: TypeTable) -> Field:
    c = row.component
    if c.type == PARAMETER:
        annotation = next((a.id for a in table.additions if c.each_has in a.by_xml), ANY_TYPE)
    else:
        annotation = " | ".join("str" if t == TEXT else t for t in (c.simple, c.type) if t)
    doc = f"{c.xml}: {row.name}, {_OCCURS[c.occurs]}"
    doc += f" unless {c.required_unless}." if c.required_unless else "."
    defaults = [*(f"{code} if {when}" for when, code in c.default_if), *filter(None, [c.default])]
    if defaults:
        doc += f" None means {', else '.join(defaults)}."
    if c.codes:
        start, shown = ("One of", c.codes) if c.closed else ("Such as", c.codes[:6])
        doc += f" {start} {', '.join(shown)}."
    return Field(c.field, annotation, c.members is not None, doc)
