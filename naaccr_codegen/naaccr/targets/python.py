"""The Python package: its field names, and the declarations of models.py and items.py."""

from dataclasses import dataclass, fields, replace

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.naming import field_names
from naaccr_codegen.engine.quoting import python
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.naaccr.dictionary.sites.stored import as_json
from naaccr_codegen.naaccr.targets import codes, upgrades
from naaccr_codegen.naaccr.targets.documentation import IN_PYTHON, describe, explain
from naaccr_codegen.naaccr.targets.package import Package
from naaccr_codegen.runtime.naaccr import fixed_layout
from naaccr_codegen.runtime.naaccr.items import PARENTS, ROOT, Item
from naaccr_codegen.runtime.naaccr.records import Root
from naaccr_codegen.runtime.naaccr.values import VALUE_TYPES

_OUR_NAMES = frozenset({"tumors", *dir(Root)})
_SITE_CODES = "site-codes.json"
# The template adds `documentation`, since users' older copies of it lack that import.
_ITEM_FIELDS = [field for field in fields(Item) if field.name != "documentation"]


@dataclass(frozen=True)
class Field:
    name: str
    type: str
    doc: str


def output(package: Package) -> Output:
    model, names = package.model, _field_names(package)
    named = [replace(item, field=names.get(item.id, "")) for item in model.items.values()]
    items = [item for item in named if item.field]
    declared = {parent: [_field(i) for i in items if i.parent == parent] for parent in PARENTS}
    context = {
        "items": items,
        "has_fixed_width": fixed_layout.has_layout(model),
        "fields": declared,
        "value_types": sorted({f.type for level in declared.values() for f in level} - {"str"}),
        "has_code_lists": any(item.codes for item in model.items.values()),
        "codebook_file": codes.TEXTS if any(item.documentation for item in items) else None,
        "item_arguments": [_arguments(item) for item in items],
        "other_item_arguments": [_arguments(i) for i in named if not i.field],
        "site_codes_file": _SITE_CODES if package.site_codes else None,
        "upgrades_file": upgrades.FILE if package.upgrades else None,
    }
    files = codes.files(model)
    if package.site_codes:
        files[_SITE_CODES] = as_json(package.site_codes.schemas.content())
    if package.upgrades:
        files[upgrades.FILE] = upgrades.text_of(package.upgrades)
    templates = ("__init__.py", "items.py", "models.py")
    return Output(templates, context, files, runtime=("naaccr",))


def _field_names(package: Package) -> dict[str, str]:
    """By naaccrId, the field of each item that the package declares."""
    items = {item.id: item for item in package.model.by_field.values()}
    shared = {}
    if "recordType" in items and items["recordType"].parent == ROOT:
        shared["recordType"] = "record_type"
        if "recordType" in package.rename:
            raise CodegenError(
                "rename: recordType is also the root's attribute, and keeps its name"
            )
    return shared | field_names(items.keys() - shared.keys(), _OUR_NAMES, package.rename)


def _field(item: Item) -> Field:
    kind = VALUE_TYPES.get(item.data_type, str).__name__
    return Field(item.field, kind, f"{describe(item)}\n\n{explain(item, IN_PYTHON)}".rstrip())


def _arguments(item: Item) -> str:
    arguments = []
    for field in _ITEM_FIELDS:
        value = getattr(item, field.name)
        if not field.kw_only:
            arguments.append(python(value))
        elif field.name == "codes" and value:
            more = "" if value.complete else ", complete=False"
            if any(0 < len(code) < value._width for code in value.tables()["codes"]):
                more += f", width={value._width}"
            arguments.append(
                f"codes=StoredCodeList(__name__, {python(codes.resource(item))}{more})"
            )
        elif value != field.default:
            arguments.append(f"{field.name}={python(value)}")
    return ", ".join(arguments)
