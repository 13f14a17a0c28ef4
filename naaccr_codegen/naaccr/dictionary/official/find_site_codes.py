"""Finds the stored site codes that go with a base dictionary."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.resources import DICTIONARIES
from naaccr_codegen.naaccr.dictionary.item_forms import some_ids
from naaccr_codegen.naaccr.dictionary.model import EXAMPLES, DictionaryFile
from naaccr_codegen.naaccr.dictionary.official.catalog import (
    SITE_CODES_FILE,
    short_version,
    version_of_site_codes,
)
from naaccr_codegen.naaccr.dictionary.official.find_dictionary import other_version
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup
from naaccr_codegen.naaccr.dictionary.sites.fitting import fitted
from naaccr_codegen.naaccr.dictionary.sites.stored import StoredSiteCodes, read_site_codes
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.items import Item


def find_site_codes(
    base: DictionaryFile, items: Sequence[Item], lookup: Lookup, report: Report
) -> StoredSiteCodes:
    """The site codes for a set's items, without those of an item of another length or type."""

    def warn(message: str) -> None:
        report(Finding("unused-site-codes", "warning", None, None, message, base.file.name))

    stored = _stored(base, lookup)
    edition, version = stored.schemas.edition, version_of_site_codes(stored.source)
    # In the earlier versions, the codes alone tell every item that differs.
    is_later = version is not None and version < (base.version or "")
    written_for = other_version(version, base, lookup) if version and is_later else None
    if version and is_later and not written_for:
        name = short_version(version)
        warn(
            f"{edition} is for version {name}, and only its codes could tell which items have "
            f"changed since. `naaccr-codegen fetch {name}` gets the dictionary that tells for sure"
        )
    schemas, left_out = fitted(stored.schemas, items, written_for.items if written_for else ())
    if left_out:
        warn(
            f"the site codes of {edition} are for another length or type of these items, so they "
            f"do not check, require or label them: {some_ids(left_out)}"
        )
    return replace(stored, schemas=schemas)


def _stored(base: DictionaryFile, lookup: Lookup) -> StoredSiteCodes:
    """SEER's, where dictionaries are or beside this one. Our examples have invented ones."""
    if base.uri.startswith(EXAMPLES):
        return read_site_codes(InputFile.read(DICTIONARIES / "example-site-codes.json"))
    for folder in (*lookup.folders, Path(base.file.name).parent):
        if (path := folder / SITE_CODES_FILE).is_file():
            return read_site_codes(InputFile.read(path))
    raise CodegenError(
        "the tables of site-specific codes were not found. "
        "Get them with: naaccr-codegen fetch --site-codes"
    )
