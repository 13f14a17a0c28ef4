"""Names for fields, packages and files. A field's name never depends on order."""

import keyword
import re
import sys
from collections.abc import Collection, Mapping

from naaccr_codegen.engine.errors import CodegenError

# Names that class bodies use in annotations and defaults, which a field would shadow.
_USED_IN_CLASS_BODIES = frozenset({"dict", "field", "list", "self", "str"})
_WORD_BREAK = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_FIELD_NAME = re.compile(r"[a-z][a-z0-9_]*")
_PACKAGE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,99}")
_LONGEST_FILE_NAME = 60
WINDOWS_DEVICE = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)[0-9]")


def snake_case(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "_", _WORD_BREAK.sub("_", name)).lower()


def field_name(name: str, reserved: Collection[str] = ()) -> str:
    field = snake_case(name)
    if not field[:1].isalpha():
        field = "item_" + field.lstrip("_")
    return f"{field}_" if _is_taken(field, reserved) else field


def field_names(
    names: Collection[str], reserved: Collection[str] = (), rename: Mapping[str, str] | None = None
) -> dict[str, str]:
    """A field for each name. Two names that come to one field are an error naming both."""
    rename = rename or {}
    faults = [f"rename: there is no item {name!r}" for name in rename if name not in names]
    faults += [
        f"rename: {field!r} cannot be the field of {name}; use a free name in lower case"
        for name, field in rename.items()
        if not _FIELD_NAME.fullmatch(field) or _is_taken(field, reserved)
    ]
    fields = {name: rename.get(name) or field_name(name, reserved) for name in names}
    owners: dict[str, str] = {}
    for name, field in sorted(fields.items()):
        if (owner := owners.setdefault(field, name)) != name:
            faults.append(
                f"{owner} and {name} would both be the field {field}; "
                "give one another name with `rename` in the config"
            )
    if faults:
        raise CodegenError("\n".join(faults))
    return fields


def check_package_name(name: str) -> None:
    """Refuse a name that cannot be imported, or that would lead out of the output folder."""
    if not _PACKAGE_NAME.fullmatch(name) or keyword.iskeyword(name):
        raise CodegenError(
            f"{name!r} cannot be a package name: use a letter, then letters, digits and _"
        )
    shadows = name in sys.stdlib_module_names or name in ("lxml", "naaccr_codegen")
    if shadows or WINDOWS_DEVICE.fullmatch(name):
        raise CodegenError(f"{name!r} cannot be a package name: Python or Windows has taken it")


class FileNames:
    """Turns values into parts of file names that are safe, and distinct whatever their case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def of(self, value: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9-]", "_", value[:_LONGEST_FILE_NAME]) or "unset"
        name, count = stem + "_" * bool(WINDOWS_DEVICE.fullmatch(stem)), 1
        while name.lower() in self._taken:
            count += 1
            name = f"{stem}~{count}"
        self._taken.add(name.lower())
        return name


def _is_taken(field: str, reserved: Collection[str]) -> bool:
    return keyword.iskeyword(field) or field in reserved or field in _USED_IN_CLASS_BODIES
