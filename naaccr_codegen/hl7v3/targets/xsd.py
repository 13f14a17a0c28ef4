"""The schema of the full form."""

from collections.abc import Iterator
from dataclasses import dataclass

from naaccr_codegen.engine.quoting import xpath
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.hl7v3.dictionary.model import TypeTable
from naaccr_codegen.runtime.hl7v3.reserved import NULL_PATTERN
from naaccr_codegen.runtime.hl7v3.table import MEMBER, PARAMETER, Component, DataType, Table

_XSD = "schema/datatypes.xsd"
# A note can stand beside a value's text. That makes the content mixed, which takes no facets.
_TEXT = "string-join(text(), '')"


@dataclass(frozen=True)
class Child:
    name: str
    #: Where there are several, TY chooses.
    types: list[str]
    is_required: bool
    repeats: bool


@dataclass(frozen=True)
class ComplexType:
    name: str
    doc: str
    is_mixed: bool
    children: list[Child]
    attributes: list[Component]
    asserts: list[str]


def output(table: TypeTable) -> Output:
    runtime = table.runtime
    types = [
        ComplexType(
            kind.id,
            table.definitions[kind.id].name,
            kind.lead is None,
            [_child(c, runtime) for c in kind.components if not c.attribute_only],
            [c for c in kind.components if c.attribute_only],
            list(_asserts(kind, runtime)),
        )
        for kind in runtime.types.values()
    ]
    return Output([_XSD], {"complex_types": types}, schemas={_XSD: "1.1"})


def _child(c: Component, table: Table) -> Child:
    expected = table.types.get(c.type)
    types = [
        kind.id
        for kind in table.types.values()
        if expected is None or kind.id == c.simple or table.is_a(kind, expected)
    ]
    is_required = c.occurs == "R" and not (c.members or c.required_unless)
    return Child(_step(c), types, is_required, c.members is not None)


def _step(c: Component) -> str:
    return MEMBER if c.members else f"@{c.xml}" if c.attribute_only else c.xml


def _code(c: Component, table: Table) -> str:
    """The path to a component's text."""
    kind = table.types.get(c.simple or c.type)
    if c.attribute_only:
        return _step(c)
    return f"{_step(c)}/{_code(kind.lead, table) if kind and kind.lead else 'text()'}"


def _matches(text: str, pattern: str) -> str:
    return f"matches({text}, {xpath(f'^({pattern})$')})"


def _asserts(kind: DataType, table: Table) -> Iterator[str]:
    if kind.pattern:
        yield _matches(_TEXT, f"{kind.pattern}|{NULL_PATTERN}")
    elif not kind.primitive and not kind.lead:
        yield _matches(f"normalize-space({_TEXT})", f"({NULL_PATTERN})?")
    own_text = f"string-join({_code(kind.lead, table)}, '')" if kind.lead else _TEXT
    is_null = _matches(f"normalize-space({own_text})", NULL_PATTERN)
    for c in kind.components:
        if c.occurs == "R" and (c.members or c.required_unless):
            excuses = [_condition(c.required_unless, kind, table)] if c.required_unless else []
            yield " or ".join([_step(c), *excuses, *([] if c is kind.lead else [is_null])])
        if c.closed:
            listed = f"$code = ({', '.join(map(xpath, c.codes))})"
            test = f"{listed} or {_matches('$code', NULL_PATTERN)}"
            yield f"every $code in {_code(c, table)} satisfies ({test})"
        if c.each_has:
            yield f"every $member in {MEMBER} satisfies $member/({c.each_has} | @{c.each_has})"
        if c.of and (bounds := [b for b in table.types[c.type].components if b.type == PARAMETER]):
            steps = " | ".join(map(_step, bounds))
            yield f"not({_step(c)}/({steps})[@TY != {xpath(c.of)}])"


def _condition(condition: str, kind: DataType, table: Table) -> str:
    name, _, code = condition.partition("=")
    other = kind.by_xml[name]
    if not code:
        return _step(other)
    return f"{_code(other, table)}[lower-case(.) = {xpath(code.lower())}]"
