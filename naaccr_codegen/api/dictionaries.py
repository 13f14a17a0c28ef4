"""`load`, `diff` and `lint`"""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

from naaccr_codegen.api.arguments import as_one_error, warn
from naaccr_codegen.engine.comparison import Comparison
from naaccr_codegen.engine.entries import Entry
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import data_options
from naaccr_codegen.engine.options.declaration import DIFF, SHOW, checked_fields
from naaccr_codegen.engine.options.kinds import (
    PathLike,
    Paths,
    as_folders,
    as_reference,
    as_references,
    choice,
)
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.options.upgrade import ENGINES
from naaccr_codegen.engine.standard import Standard
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding


@dataclass(frozen=True)
class Dictionary:
    """The definitions of a dictionary of any standard."""

    standard: str
    title: str
    #: By id, in the dictionary's order.
    entries: Mapping[str, Entry]
    #: The items that a codebook lists as retired.
    retired: tuple[Entry, ...] = ()


def load(
    dictionary: PathLike,
    *,
    user_dictionaries: Paths = (),
    dictionary_path: Paths = (),
    codebook: bool = False,
    site_codes: bool = False,
    report: Report = warn,
) -> Dictionary:
    """Read a DICT. `report` gets the warnings, which are otherwise Python warnings."""
    request = _request(dictionary, user_dictionaries, dictionary_path, codebook)
    return _public(*_load(replace(request, site_codes=site_codes), report))


def load_to_show(
    dictionary: str, keywords: Mapping[str, Any], report: Report, note: Callable[[str], None]
) -> Dictionary:
    """A DICT with its codebook if that is at hand. If it could be fetched, `note` is told."""
    request = Request(dictionary, **checked_fields(Request, SHOW, keywords))
    standard, loaded = _load(request, report)
    return _public(standard, standard.with_codebook(loaded, request, note))


def diff(
    old: PathLike,
    new: PathLike,
    *,
    old_user_dictionaries: Paths = (),
    new_user_dictionaries: Paths = (),
    dictionary_path: Paths = (),
    codebook: bool = False,
    format: str | None = None,
    map_file: PathLike | None = None,
    utc_offset: str | None = None,
    drop_retired: bool = False,
    table_prefix: str | None = None,
    report: Report = warn,
) -> Comparison:
    """Compare two DICTs of one standard, each with its user dictionaries.

    With the `format` postgresql, sqlite or sqlserver, the result has that engine's `script`.
    """
    engine = format and choice(*ENGINES).check(format)
    given = {
        "map_file": map_file,
        "utc_offset": utc_offset,
        "drop_retired": drop_retired,
        "table_prefix": table_prefix,
    }
    if not engine and any(given.values()):
        raise CodegenError(
            "--map, --utc-offset, --drop-retired and --table-prefix are for a script; "
            f"give --format {', '.join(ENGINES[:-1])} or {ENGINES[-1]}"
        )
    options = data_options(DIFF, given, report)
    folders = as_folders(dictionary_path)
    was = _request(old, old_user_dictionaries, folders, codebook)
    now = _request(new, new_user_dictionaries, folders, codebook)
    (standard, before), (other, after) = _load(was, report), _load(now, report)
    if other is not standard:
        raise CodegenError(
            f"{old} is a {standard.name} dictionary and {new} is a {other.name} one; "
            "only dictionaries of one standard can be compared"
        )
    script, notes = None, tuple(standard.diff_notes(before, after))
    if engine:
        with as_one_error():
            script, remarks = standard.upgrade_script(before, after, engine, options, report)
        notes = tuple(remarks)
    return Comparison(
        standard.title(before),
        standard.title(after),
        tuple(standard.diff(before, after)),
        (_named(old, was), _named(new, now)),
        notes,
        script,
    )


def lint(
    *files: PathLike, base: PathLike | None = None, dictionary_path: Paths = ()
) -> list[Finding]:
    """Check NAACCR dictionaries. A check that could not be made is a Python warning."""
    from naaccr_codegen.naaccr.lint import run

    with as_one_error():
        named = None if base is None else as_reference(base)
        return run.lint(as_references(files), named, as_folders(dictionary_path), warn)


def _request(dictionary: PathLike, users: Paths, folders: Paths, codebook: bool = False) -> Request:
    named = as_reference(dictionary)
    return Request(named, as_references(users), as_folders(folders), codebook=codebook)


def _load(request: Request, report: Report) -> tuple[Standard[Any], Any]:
    from naaccr_codegen import standards

    with as_one_error():
        return standards.load(request, report)


def _public(standard: Standard[Any], loaded: Any) -> Dictionary:
    entries = standard.entries(loaded)
    current = MappingProxyType({entry.id: entry for entry in entries if not entry.retired})
    retired = tuple(entry for entry in entries if entry.retired)
    return Dictionary(standard.name, standard.title(loaded), current, retired)


def _named(dictionary: PathLike, request: Request) -> str:
    return " + ".join((os.fspath(dictionary), *request.user_dictionaries))
