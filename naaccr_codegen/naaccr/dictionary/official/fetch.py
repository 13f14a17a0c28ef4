"""Gets official dictionaries and verifies them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import methodcaller
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.replacing import replace_files
from naaccr_codegen.naaccr.dictionary.loader import as_version, load_dictionary, settle
from naaccr_codegen.naaccr.dictionary.model import BASE_URI
from naaccr_codegen.naaccr.dictionary.official.catalog import (
    Catalog,
    Published,
    base_file,
    never_published,
    why_unpublished,
)
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup
from naaccr_codegen.naaccr.dictionary.official.sources import Absent, Source, first
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.items import NAMESPACE

UNPINNED = "unpinned: no known hash to compare with"


@dataclass(frozen=True)
class Fetched:
    """A file to store. It has no content if it is there already."""

    path: Path
    sha256: str
    state: str = "already there"
    content: bytes | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Order:
    """What one run of `fetch` works with. Each kind of download is a function that takes it."""

    #: As the user gave them.
    names: Sequence[str]
    sources: Sequence[Source]
    folder: Path
    report: Report

    @property
    def versions(self) -> list[str]:
        """The versions that were named, in three digits."""
        return [_version(text) for text in self.names if text != "all"]


def store(files: Iterable[Fetched]) -> None:
    """Store all the files, or none."""
    replace_files({file.path: file.content for file in files if file.content is not None})


def fetch_dictionaries(order: Order, catalog: Catalog, required: bool = True) -> list[Fetched]:
    """The versions' files. Unless they are `required`, one that no source has is a warning."""
    results, absent = [], []
    for version, published in _wanted(order, catalog):
        path = order.folder / published.name
        if path.is_file() and InputFile.read(path).sha256 == published.sha256:
            results.append(Fetched(path, published.sha256))
            continue
        try:
            file = _as_published(first(order.sources, methodcaller("file", published)), published)
        except Absent:
            is_named = version in order.versions
            if required and is_named:
                raise
            if required or (is_named and not Lookup().by_uri(f"{NAMESPACE}/{published.name}")):
                absent.append(published.name)
            continue
        _verify(file, published, version, order.report)
        state = "verified" if published.sha256 else UNPINNED
        results.append(Fetched(path, file.sha256, state, file.content))
    places = " with ".join(source.name for source in order.sources)
    if required and not results:
        raise CodegenError(
            f"{places} holds no {base_file('NNN')} whose hash is known. "
            "To fetch any other version, name it"
        )
    if absent:
        message = f"{places} has no {', '.join(absent)}"
        order.report(Finding("missing-dictionary", "warning", None, None, message))
    return results


def _wanted(order: Order, catalog: Catalog) -> Iterator[tuple[str, Published]]:
    versions = order.versions
    if not versions or "all" in order.names:
        versions = [version for version, files in catalog.items() if files[0].sha256] + versions
    for version in dict.fromkeys(versions):
        if never_published(version) and all(source.is_official for source in order.sources):
            raise CodegenError(why_unpublished(version))
        for published in catalog.get(version) or (Published(base_file(version)),):
            yield version, published


def _version(text: str) -> str:
    if version := as_version(text):
        return version
    raise CodegenError(f"{text!r} is not a version; write it as 26, v26 or 260")


def _as_published(file: InputFile, published: Published) -> InputFile:
    """The file with its published line ends, if a Git checkout changed only those."""
    restored = InputFile(file.name, file.content.replace(b"\r\n", b"\n"))
    return restored if restored.sha256 == published.sha256 else file


def _verify(file: InputFile, published: Published, version: str, report: Report) -> None:
    if published.sha256:
        if file.content.lstrip()[:15].lower().startswith((b"<!doctype html", b"<html")):
            raise CodegenError(
                f"{file.name} is a web page, not the dictionary; a proxy may have sent its "
                "sign-in or refusal instead. Nothing was stored"
            )
        if file.sha256 != published.sha256:
            raise CodegenError(
                f"{file.name} has the wrong SHA-256 hash: {file.sha256}, not {published.sha256}. "
                "Nothing was stored. To use another revision knowingly, give it to `generate` "
                "as a file"
            )
        return
    findings: list[Finding] = []
    dictionary = load_dictionary(file, findings.append)
    settle(findings, report)
    official = BASE_URI.fullmatch(dictionary.uri)
    if not official or official[1] != version or not dictionary.items:
        raise CodegenError(f"{file.name} is not the base dictionary of version {version}")
