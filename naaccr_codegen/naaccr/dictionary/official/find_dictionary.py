"""Finds another version's base dictionary, to tell which items have changed since."""

from contextlib import suppress
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.loader import load_dictionary
from naaccr_codegen.naaccr.dictionary.model import DictionaryFile
from naaccr_codegen.naaccr.dictionary.official.catalog import base_file
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.naaccr.items import NAMESPACE


def other_version(version: str, base: DictionaryFile, lookup: Lookup) -> DictionaryFile | None:
    """Where dictionaries are, or beside `base`. A damaged file counts as none: `fetch` mends it."""
    name = base_file(version)
    with suppress(CodegenError, ReadError):
        path = lookup.by_uri(f"{NAMESPACE}/{name}") or Path(base.file.name).with_name(name)
        if path.is_file():
            found = load_dictionary(InputFile.read(path), lambda finding: None)
            return found if found.version == version and not found.faulty else None
    return None
