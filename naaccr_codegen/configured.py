"""The packages that a config lists, and those that it has dropped."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from naaccr_codegen import standards
from naaccr_codegen.build import ALL
from naaccr_codegen.engine.config import Config, PackageEntry
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.manifest import is_owned_by
from naaccr_codegen.engine.options.declaration import (
    CONFIG,
    GENERATE,
    BadOption,
    Option,
    declared_in,
)
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.output import Difference, Result, unlisted
from naaccr_codegen.naaccr.dictionary.loader import as_version
from naaccr_codegen.naaccr.dictionary.official.lookup import BUNDLED, URI
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding


def refuse_flags(flags: Mapping[str, Any]) -> None:
    """Refuse an option of `generate` that cannot suit every package of a config."""
    for name, option in declared_in(PackageOptions, GENERATE).items():
        if option.needs_dictionary and name in flags:
            raise CodegenError(f"{option.all_flags[0]} needs a DICT, or a place in the config")


def packages_of(
    config: Config, flags: Mapping[str, Any] = MappingProxyType({})
) -> list[PackageOptions]:
    """The config's packages, with paths relative to the working folder. `flags` override."""
    return [_package(config, entry, flags) for entry in config.packages]


def _package(config: Config, entry: PackageEntry, flags: Mapping[str, Any]) -> PackageOptions:
    typed = {"output": config.output, **entry.values}
    try:
        fields = _fields(config, PackageOptions, typed)
    except CodegenError as error:
        raise CodegenError(f"{entry.place}: {error}") from None
    folders = (*flags.get("dictionary_path", ()), *fields.get("dictionary_path", ()))
    # The way from any other folder back to the config would differ between machines.
    is_own = "output" not in flags and config.is_relative(typed["output"])
    return PackageOptions(
        **{**fields, **flags, "dictionary_path": folders},
        place=entry.place,
        owner=config.file if is_own else None,
    )


def _fields(config: Config, holder: type, typed: Mapping[str, Any]) -> dict[str, Any]:
    options, fields = declared_in(holder, CONFIG), {}
    for name, value in typed.items():
        try:
            fields[name] = options[name].checked(_resolved(config, options[name], value))
        except (CodegenError, BadOption) as error:
            cause = error.cause if isinstance(error, BadOption) else error
            raise CodegenError(f"{options[name].config_key}: {cause}") from None
    return fields


def _resolved(config: Config, option: Option, typed: Any) -> Any:
    """The value, with each path in it taken from the config's folder."""
    if entry := option.kind.entry:
        return [entry(**_fields(config, entry, each)) for each in typed]
    if not option.kind.names:
        return typed
    if isinstance(typed, list):
        return [_resolved(config, option, each) for each in typed]
    if option.kind.names != "dictionaries":
        return config.path(typed)
    if _is_name(typed):
        return typed
    path = str(config.path(typed))
    # Path drops the ./ that tells a file called 26 from the version.
    return f"{os.curdir}{os.sep}{path}" if _is_name(path) else path


def _is_name(text: str) -> bool:
    names = (ALL, *BUNDLED, *(standard.name for standard in standards.STANDARDS))
    return bool(text in names or as_version(text) or URI.match(text))


def dropped(
    config: Config, folders: Iterable[Path], listed: Iterable[Result], report: Report
) -> list[Result]:
    """The packages in these folders that the config wrote and no longer lists.

    Any other generated package there gets a warning, since a command may have put it there.
    """
    results = []
    for path in unlisted(folders, listed):
        if is_owned_by(path, config.file):
            results.append(Result(path.name, path, (Difference("extra", path),)))
        else:
            message = f"{config.file} does not list this package, so it was not checked"
            report(Finding("unlisted-package", "warning", None, None, message, str(path)))
    return results
