"""The Python package: the declarations of its templates."""

from dataclasses import dataclass, fields

from naaccr_codegen.engine.standard import Output
from naaccr_codegen.hl7v2.dictionary.loader import TypeTable
from naaccr_codegen.runtime.hl7v2.definitions import VARIES, Definition, Part
from naaccr_codegen.runtime.hl7v2.model import PRIMITIVES, TEXT_TYPES, base_of

_SHARED_CLASSES = (
    *("Answer", "BrokenLine", "DataWarning", "Delimiters", "Finding", "Message", "OtherSegment"),
    *("ReadError", "Report", "Segment", "Value", "WriteError"),
)
_FUNCTIONS = ("parse_message", "read_messages", "validate", "validate_file")


@dataclass(frozen=True)
class _Field:
    name: str
    type: str
    is_list: bool
    doc: str


@dataclass(frozen=True)
class _Class:
    definition: Definition
    base: str
    fields: list[_Field]


def output(table: TypeTable) -> Output:
    with_parts, types = [d for d in table.definitions if d.parts], table.type_ids
    classes = [
        _Class(d, base_of(d).__name__, [_field(part, types) for part in d.parts])
        for d in with_parts
    ]
    context = {
        "classes": classes,
        "imports": _imports(classes),
        "constants": sorted([*PRIMITIVES, *(d.id for d in with_parts), "NULL"]),
        "others": [*_SHARED_CLASSES, *_FUNCTIONS],
        "functions": _FUNCTIONS,
        "rows": [(_settings(d), [_settings(p) for p in d.parts]) for d in table.definitions],
    }
    return Output(("__init__.py", "definitions.py", "models.py"), context, runtime=("hl7v2",))


def _field(part: Part, types: set[str]) -> _Field:
    facts = [part.type, f"usage {part.demand}"]
    facts += [f"length {part.length}"] if part.length else []
    facts += [f"table {part.table}"] if part.table else []
    doc = f"{part.id}: {part.name} ({', '.join([*facts, *part.rules])})."
    if part.type == VARIES:
        annotation = "Any"
    elif part.type in types:
        annotation = "str" if part.type in TEXT_TYPES else part.type
    else:
        annotation, doc = "str", f"{doc} It stays encoded: the table lacks this type."
    return _Field(part.field, annotation, part.repeats, f"{doc} {part.description}".rstrip())


def _imports(classes: list[_Class]) -> dict[str, list[str]]:
    """From each module of the runtime to the names that the classes use."""
    used = [base_of(c.definition) for c in classes]
    annotations = {field.type for c in classes for field in c.fields}
    found: dict[str, set[str]] = {"model": {"Model"}}
    for cls in (*used, *(kind for name, kind in PRIMITIVES.items() if name in annotations)):
        found.setdefault(cls.__module__.rpartition(".")[2], set()).add(cls.__name__)
    return {module: sorted(names) for module, names in sorted(found.items())}


def _settings(row: Definition | Part) -> dict[str, object]:
    """The arguments that make this row. Its description is in the classes' docstrings."""
    given = ((f, getattr(row, f.name)) for f in fields(row))
    return {
        f.name: v for f, v in given if v != f.default and f.name not in ("parts", "description")
    }
