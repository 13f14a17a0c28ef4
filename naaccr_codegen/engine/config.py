"""Finds and reads the config: naaccr-codegen.toml, or [tool.naaccr-codegen] in pyproject.toml."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.declaration import CONFIG, CONFIG_TOP, declared_in
from naaccr_codegen.engine.options.kinds import TABLES, ConfigRule, is_text_list
from naaccr_codegen.engine.options.package import DEFAULT_OUTPUT, PackageOptions
from naaccr_codegen.engine.options.upgrade import UpgradeFrom
from naaccr_codegen.engine.toml import key_lines, read_toml
from naaccr_codegen.runtime.common.findings import located, printable
from naaccr_codegen.runtime.common.suggest import did_you_mean

_OWN_FILE = "naaccr-codegen.toml"
_PYPROJECT = "pyproject.toml"
_TOOL = "naaccr-codegen"


class PackageEntry(NamedTuple):
    """One entry of `packages`, with the defaults applied. Paths stand as they were typed."""

    #: The file and line of the entry, for messages.
    place: str
    #: By the name of each option.
    values: Mapping[str, Any]


@dataclass(frozen=True)
class Config:
    file: Path
    packages: tuple[PackageEntry, ...]
    #: The folder of a package that names none.
    output: str

    def path(self, typed: str) -> Path:
        """Relative to the config. A config from Windows must work elsewhere too."""
        # Path.expanduser would raise for the name of no user.
        return self.file.parent / os.path.expanduser(typed.replace("\\", "/"))  # noqa: PTH111

    @staticmethod
    def is_relative(typed: str) -> bool:
        """Whether a path moves with the config, on any system."""
        return not (typed.startswith("~") or PureWindowsPath(typed).anchor)


def _rules(place: str, holder: type = PackageOptions) -> dict[str, ConfigRule]:
    options = declared_in(holder, place).values()
    return {each.config_key: each.kind.in_config for each in options}


_DEFAULTS, _PACKAGE = _rules(CONFIG_TOP), _rules(CONFIG)
_TOP = {"packages": TABLES, **_DEFAULTS}
_UPGRADES, _UPGRADE = "upgrade-from", _rules(CONFIG, UpgradeFrom)
# What people expect a key to be called, where spelling gives no clue.
_MEANT = {"base": "dictionary", "package": "name", "renames": "rename", "out": "output"}


def find_config(start: Path) -> Path:
    """The nearest config, in `start` or a folder above it."""
    for folder in (start.resolve(), *start.resolve().parents):
        found = [path for path in (folder / _OWN_FILE, folder / _PYPROJECT) if _is_config(path)]
        if len(found) > 1:
            raise CodegenError(f"both {found[0]} and {found[1]} hold a config; keep one")
        if found:
            with suppress(ValueError):  # Windows has no relative path to another drive.
                return Path(os.path.relpath(found[0]))
            return found[0]
    raise CodegenError(
        "name a dictionary, as in `naaccr-codegen generate 26`, or list packages in a config: "
        f"no {_OWN_FILE}, and no {_PYPROJECT} with [tool.{_TOOL}], is in this folder or above"
    )


def _is_config(path: Path) -> bool:
    if not path.is_file() or path.name == _OWN_FILE:
        return path.is_file()
    # Another project's file is no concern of ours, even if it is broken. NULs are UTF-16.
    mentions_us = b"naaccr" in path.read_bytes().replace(b"\0", b"").lower()
    return mentions_us and _tool_table(read_toml(path)[1], path) is not None


def _tool_table(document: Mapping[str, Any], file: Path) -> object:
    tools = document.get("tool")
    if not isinstance(tools, dict):
        return None
    for name in tools:
        if name != _TOOL and re.sub(r"[\W_]", "", name).lower() == _TOOL.replace("-", ""):
            raise CodegenError(f"{file}: [tool.{name}] must be spelled [tool.{_TOOL}]")
    return tools.get(_TOOL)


def read_config(file: Path) -> Config:
    """Raises CodegenError with all the faults, each with its line."""
    text, document = read_toml(file)
    table = _tool_table(document, file)
    header = f"tool.{_TOOL}.packages"
    if table is None and file.name != _PYPROJECT:
        table, header = document, "packages"
    if not isinstance(table, dict):
        raise CodegenError(f"{file} has no [tool.{_TOOL}] table")
    lines = key_lines(text)
    top: tuple[str | int, ...] = tuple(header.split(".")[:-1])

    def place(*path: str | int) -> str:
        path = (*top, *path)
        known = (lines[path[:end]] for end in range(len(path), 0, -1) if path[:end] in lines)
        return ":".join(map(str, (file, *[*known][:1])))

    faults = [located(fault, place(key)) for key, fault in _faults(table, _TOP)]
    if table is not document and file.name == _OWN_FILE:
        strays = (key for key in document if key != "tool")
        faults += [f"{file}: {key} must stand under [tool.{_TOOL}]" for key in strays]
    entries = table["packages"] if _TOP["packages"][0](table.get("packages")) else []
    if not entries and not faults:
        faults.append(f"{file} lists no packages; start each with [[{header}]]")
    defaults = {key: value for key, value in table.items() if key in _DEFAULTS}
    for at, entry in enumerate(entries):
        found = _package_faults(entry, defaults)
        faults += [located(fault, place("packages", at, key)) for key, fault in found]
        for number, upgrade in enumerate(
            entry[_UPGRADES] if TABLES[0](entry.get(_UPGRADES)) else ()
        ):
            own = partial(place, "packages", at, _UPGRADES, number)
            faults += [located(fault, own(key)) for key, fault in _upgrade_faults(upgrade)]
    if faults:
        raise CodegenError("\n".join(map(printable, faults)))
    packages = (_package(defaults | e, place("packages", at)) for at, e in enumerate(entries))
    return Config(file, tuple(packages), defaults.get("output", DEFAULT_OUTPUT))


def _package_faults(
    entry: Mapping[str, Any], defaults: Mapping[str, Any]
) -> Iterator[tuple[str, str]]:
    yield from _faults(entry, _PACKAGE)
    if "dictionary" not in entry:
        yield "dictionary", 'the package needs a dictionary, such as dictionary = "26"'
    if "version" in entry and "package-version" in entry:
        yield "version", "version and package-version set the same thing; keep package-version"
    elif "version" in entry and not entry.get("project", defaults.get("project")):
        yield "version", "version needs project = true; without a project, use package-version"


def _upgrade_faults(entry: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield from _faults(entry, _UPGRADE)
    if "dictionary" not in entry:
        yield "dictionary", f'{_UPGRADES} needs the old dictionary, such as dictionary = "25"'


def _faults(table: Mapping[str, Any], rules: Mapping[str, ConfigRule]) -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if key not in rules:
            yield key, _unknown(key, rules)
        elif not rules[key][0](value):
            yield key, f"{key} must be {rules[key][1]}"
        elif any(_has_control(text) for text in (value if is_text_list(value) else [value])):
            yield key, f"{key} holds a control character; write a path with / or in 'single quotes'"


def _has_control(value: object) -> bool:
    # "dictionaries\new.xml" is valid TOML, and holds a line break.
    return isinstance(value, str) and min(value) < " "


def _unknown(key: str, rules: Mapping[str, ConfigRule]) -> str:
    if key in _PACKAGE and rules is _UPGRADE:
        return f"{key} belongs to the package; put it above the package's first {_UPGRADES}"
    if key in _UPGRADE and rules is _PACKAGE:
        return f"{key} belongs to an upgrade; put it under [[packages.{_UPGRADES}]]"
    if key in _PACKAGE:
        return f"{key} belongs to one package; put it in an entry of `packages`"
    hint = did_you_mean(_MEANT[key] if _MEANT.get(key) in rules else key, rules)
    return f"unknown key {key}{hint or '; the keys here are ' + ', '.join(rules)}"


def _package(entry: Mapping[str, Any], place: str) -> PackageEntry:
    return PackageEntry(place, _by_name(entry, PackageOptions))


def _by_name(entry: Mapping[str, Any], holder: type) -> dict[str, Any]:
    options = {each.config_key: each for each in declared_in(holder, CONFIG).values()}
    values = {}
    for key, value in entry.items():
        inner = options[key].kind.entry
        values[options[key].name] = [_by_name(each, inner) for each in value] if inner else value
    return values | {"dictionary": str(entry["dictionary"]).strip()}
