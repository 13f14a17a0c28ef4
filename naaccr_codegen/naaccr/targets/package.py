"""The blueprint of a NAACCR package."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.naming import snake_case
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.package_version import bundled
from naaccr_codegen.engine.standard import Blueprint
from naaccr_codegen.naaccr.dictionary.codes.lists import CodedSet
from naaccr_codegen.naaccr.dictionary.combine import package_ids
from naaccr_codegen.naaccr.dictionary.model import (
    EXAMPLES,
    DictionaryFile,
    DictionarySet,
    keyed_model,
)
from naaccr_codegen.naaccr.dictionary.official.catalog import read_catalog
from naaccr_codegen.naaccr.dictionary.official.lookup import BUNDLED
from naaccr_codegen.naaccr.dictionary.sites.stored import StoredSiteCodes
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.upgrade import Upgrade


@dataclass(frozen=True)
class Package:
    """The argument of every target. Each makes the names of its own language."""

    #: Its `by_field` and `columns` have the items that the package declares, and `items` has all.
    model: Model
    #: From a naaccrId to the name that the user wants for it.
    rename: Mapping[str, str]
    site_codes: StoredSiteCodes | None
    table_prefix: str = ""
    upgrades: tuple[Upgrade, ...] = ()


def blueprint(dictionaries: DictionarySet, options: PackageOptions) -> Blueprint:
    base = dictionaries.base
    if base.version is None or not base.is_base:
        raise CodegenError(
            f"{base.file.name} is not a base dictionary, which has a naaccrVersion and defines "
            "recordType and patientIdNumber. Give a user dictionary with -u, after the version"
        )
    declared = package_ids(dictionaries, options)
    _check_ids(options, {item.id for item in dictionaries.items}, declared)
    model = keyed_model(dictionaries.header, map(_with_width, dictionaries.items), declared)
    code_files = dictionaries.code_files if isinstance(dictionaries, CodedSet) else ()
    site_files = [dictionaries.site_codes.file] if dictionaries.site_codes else []
    return Blueprint(
        package=_package_name(base, base.version),
        version=f"{base.version[:2]}.{base.version[2]}",
        summary=f"Reads, validates and writes NAACCR XML, version {base.version}.",
        inputs=(*(each.file for each in dictionaries.dictionaries), *code_files, *site_files),
        subject=Package(model, dict(options.rename), dictionaries.site_codes, options.table_prefix),
        context={"header": dictionaries.header},
        pinned=_pinned(base, base.version),
        settings={
            "items": sorted(declared) if len(declared) < len(dictionaries.items) else None,
            "rename": sorted(options.rename),
            "table prefix": options.table_prefix,
            # A file's name can give a table its URI, and a code list its item.
            "user dictionaries": dictionaries.header.user_uris,
            "codes": {i.id: i.codes.tables() for i in dictionaries.items if i.codes},
        },
    )


def _pinned(base: DictionaryFile, version: str) -> tuple[str, ...]:
    """The hashes of the official dictionary and its default user dictionary, or of our example."""
    if (name := base.uri.removeprefix(EXAMPLES)) in (f"{each}.xml" for each in BUNDLED):
        return bundled(name)
    return tuple(file.sha256 for file in read_catalog().get(version, ()) if file.sha256)


def _with_width(item: Item) -> Item:
    """The item with a list that can tell which of its codes only lost their leading zeros."""
    if item.codes is None or item.data_type != "digits":
        return item
    codes = copy(item.codes)
    codes._width = item.length
    return replace(item, codes=codes)


def _check_ids(options: PackageOptions, known: Collection[str], declared: Collection[str]) -> None:
    renamed = dict(options.rename)
    faults = [
        f"{key}: the dictionaries have no item {item_id!r}{did_you_mean(item_id, known)}"
        for key, ids in (("items", options.package_items or ()), ("rename", renamed))
        for item_id in ids
        if item_id not in known
    ]
    left_out = (item_id for item_id in renamed if item_id in known and item_id not in declared)
    faults += [f"rename: {item_id} is not among the package's items" for item_id in left_out]
    if faults:
        raise CodegenError("\n".join(faults))


def _package_name(base: DictionaryFile, version: str) -> str:
    if base.uri.startswith(EXAMPLES):
        return "naaccr_" + snake_case(Path(base.uri).stem)
    return f"naaccr_v{version.removesuffix('0')}"
