"""Finds the file that a DICT names."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile, Probe
from naaccr_codegen.engine.resources import DICTIONARIES
from naaccr_codegen.naaccr.dictionary.csv_dictionary import read_csv_dictionary, uri_from_name
from naaccr_codegen.naaccr.dictionary.loader import as_version
from naaccr_codegen.naaccr.dictionary.model import BASE_URI
from naaccr_codegen.naaccr.dictionary.official.catalog import (
    base_file,
    cache_folder,
    default_user_file,
    never_published,
    why_unpublished,
)
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import printable
from naaccr_codegen.runtime.common.limits import MAX_DICTIONARY_BYTES
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.naaccr.items import NAMESPACE

ENVIRONMENT_VARIABLE = "NAACCR_DICTIONARY_PATH"
BUNDLED = ("example", "example-next", "example-user")

# One letter before the colon is a Windows drive.
URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:")


class NeverPublished(CodegenError):
    """A version has no official dictionary, so that `fetch` cannot help."""


class Lookup:
    """Looks in the given folders, then in those of NAACCR_DICTIONARY_PATH, then in the cache."""

    def __init__(self, folders: Sequence[Path] = ()) -> None:
        self._given = folders

    @cached_property
    def folders(self) -> list[Path]:
        listed = os.environ.get(ENVIRONMENT_VARIABLE, "").split(os.pathsep)
        return [*self._given, *(Path(folder) for folder in listed if folder), cache_folder()]

    def find(self, reference: str) -> Path:
        official = BASE_URI.fullmatch(reference)
        version = official[1] if official else as_version(reference)
        if version is None:
            return self.find_user(reference, "a file, a version such as 26, a URI")
        if path := self.by_uri(f"{NAMESPACE}/{base_file(version)}"):
            return path
        if never_published(version):
            raise NeverPublished(
                f"{why_unpublished(version)}. If you have one of your own, give its file"
            )
        raise self._miss(f"version {version} was not found", f" {version.removesuffix('0')}")

    def find_user(self, reference: str, forms: str = "a file, a URI") -> Path:
        """A bundled name, a file or a URI."""
        if reference in BUNDLED:
            return DICTIONARIES / f"{reference}.xml"
        if os.path.lexists(reference):
            return Path(reference)
        if not URI.match(reference):
            hint = did_you_mean(reference, BUNDLED) if reference.replace("-", "").isalpha() else ""
            raise CodegenError(
                f"{printable(reference) or repr('')}: no such file"
                + (hint or f". Give {forms}, or one of {', '.join(BUNDLED)}")
            )
        if path := self.by_uri(reference):
            return path
        raise CodegenError(
            f"no dictionary has the URI {reference!r} in {self._places}. "
            "Give its file, or its folder with --dictionary-path"
        )

    def by_uri(self, uri: str) -> Path | None:
        is_official = uri.startswith(f"{NAMESPACE}/")
        for folder in (*self.folders, DICTIONARIES):
            # The usual name spares a look into every file of the folder.
            named = folder / Path(uri.rpartition("/")[2] or "-").name
            if is_official and named.is_file():
                if (declared := _uri_of(named)) in (uri, None):
                    return named
                raise CodegenError(f"{named} holds {declared!r}, not what its name says")
            for found, path in self._dictionaries_in(folder):
                if found == uri:
                    return path
        return None if BASE_URI.fullmatch(uri) else self._table_for(uri)

    def all_with_uri(self, uri: str) -> list[Path]:
        """The files in the folders that give this URI, but for those that have its usual name."""
        found = [pair for folder in self.folders for pair in self._dictionaries_in(folder)]
        tables = (path for folder in self.folders for path in folder.glob("*.[cC][sS][vV]"))
        found += [(_uri_of_table(path) or "", path) for path in sorted(tables)]
        name = uri.rpartition("/")[2]
        return [path for own, path in dict.fromkeys(found) if own == uri and path.name != name]

    def _table_for(self, uri: str) -> Path | None:
        """A CSV dictionary that gives this URI, or gives none and is named as the URI ends."""
        ending = uri.rpartition("/")[2]
        for folder in self.folders:
            for path in sorted(folder.glob("*.[cC][sS][vV]")):
                if _uri_of_table(path) in (uri, ending):
                    return path
        return None

    def default_user(self, version: str, beside: Path) -> Path | None:
        name = default_user_file(version)
        sibling = beside.with_name(name)
        return sibling if sibling.is_file() else self.by_uri(f"{NAMESPACE}/{name}")

    def versions(self) -> list[str]:
        uris = (uri for folder in self.folders for uri, _ in self._dictionaries_in(folder))
        versions = {official[1] for uri in uris if (official := BASE_URI.fullmatch(uri))}
        # A damaged file must fail the build, not drop out of it.
        names = (path for folder in self.folders for path in folder.glob(base_file("[1-9][0-9]0")))
        versions.update(path.stem[-3:] for path in names)
        if not versions:
            raise self._miss("no base dictionary was found", "")
        return sorted(versions)

    def _dictionaries_in(self, folder: Path) -> Iterator[tuple[str, Path]]:
        for path in sorted(folder.glob("*.[xX][mM][lL]")):
            if uri := _uri_of(path):
                yield uri, path

    @property
    def _places(self) -> str:
        return ", ".join(map(str, self.folders))

    def _miss(self, what: str, argument: str) -> CodegenError:
        return CodegenError(
            f"{what} in {self._places}. Get it with: naaccr-codegen fetch{argument}"
        )


def reference_of(version: str) -> str:
    """The DICT that finds a version: the version itself, or the name of the example that has it."""
    for name in BUNDLED:
        if Probe(str(DICTIONARIES / f"{name}.xml")).root[1].get("naaccrVersion") == version:
            return name
    return version


def _uri_of_table(path: Path) -> str | None:
    try:
        # The folder may hold data too, and large files of it.
        if not path.is_file() or path.stat().st_size > MAX_DICTIONARY_BYTES:
            return None
        raw = read_csv_dictionary(InputFile.read(path), lambda finding: None)
    except ReadError:
        # If it is the one that is wanted, loading it will say what is wrong.
        return uri_from_name(path.name)
    return raw.root.attributes["dictionaryUri"]


def _uri_of(path: Path) -> str | None:
    name, attributes = Probe(str(path)).root
    if name != "NaaccrDictionary":
        return None
    return (attributes.get("dictionaryUri") or attributes.get("userDictionaryUri", "")).strip()
