"""Gets the pages and lists that the codebooks are made from, and verifies them."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.codes.codebook import Codebook, read_codebook, stored_form
from naaccr_codegen.naaccr.dictionary.codes.extract import SOURCE, extract
from naaccr_codegen.naaccr.dictionary.codes.pages import is_page
from naaccr_codegen.naaccr.dictionary.official.catalog import (
    CodebookSource,
    Published,
    codebook_file,
    short_version,
)
from naaccr_codegen.naaccr.dictionary.official.fetch import UNPINNED, Fetched, Order
from naaccr_codegen.naaccr.dictionary.official.find_codebook import EARLIER_CODEBOOK, how_to_fetch
from naaccr_codegen.naaccr.dictionary.official.sources import Absent, first
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import Finding, printable

_NOTHING = "(?!)"


class _WrongDigest(CodegenError):
    """The pages and lists at hand are not the pinned ones."""


def fetch_codebooks(order: Order, source: CodebookSource) -> list[Fetched]:
    """The pinned codebooks, since one download has them all, and the others that were named."""
    known = source.all_versions
    for version in (version for version in order.versions if version not in known):
        earlier = max((other for other in known if other < version), default=None)
        instead = f". Commands use an earlier one; {how_to_fetch(earlier)}" if earlier else ""
        raise CodegenError(source.why_not(version) + instead)
    unpinned = [
        _unpinned(order, version, archive)
        for version, archive in source.unpinned.items()
        if version in order.versions
    ]
    try:
        return _pinned(order, source) + unpinned
    except (Absent, _WrongDigest):
        if not unpinned or "all" in order.names or set(order.versions) - source.unpinned.keys():
            raise
    # The pinned ones were wanted only for their lists, which may also lie in another folder.
    places = " with ".join(each.name for each in order.sources)
    message = (
        f"SEER's lists, as of sites and histologies, come with the codebook of version "
        f"{short_version(source.versions[-1])}, which {places} does not have. If you lack it, "
        f"also give --from a copy of {source.archive.url}"
    )
    order.report(Finding(EARLIER_CODEBOOK, "warning", None, None, message))
    return unpinned


def _pinned(order: Order, pinned: CodebookSource) -> list[Fetched]:
    paths = {version: order.folder / codebook_file(version) for version in pinned.versions}
    stored = {
        path: book
        for version, path in paths.items()
        if (book := _stored(path, version)) and book.source == pinned.archive.sha256
    }
    there = [Fetched(path, book.file.sha256) for path, book in stored.items()]
    if (has_all := len(stored) == len(paths)) and not any(
        book.lacks_behaviors for book in stored.values()
    ):
        return there
    try:
        digest, files = _verified(order, pinned)
    except CodegenError:
        if has_all:
            return there  # They still serve, and `--labels` says what they lack.
        raise
    return [
        _to_store(path, stored_form(version, digest, extract(files, version)), "verified")
        for version, path in paths.items()
    ]


def _verified(order: Order, pinned: CodebookSource) -> tuple[str, dict[str, bytes]]:
    """The first copy that has the digest. A later commit's archive has these files too."""
    misses, wrong = [], []
    for source in order.sources:
        try:
            for files in source.trees(pinned.archive, _wanted(pinned.versions, pinned.lists)):
                if (digest := digest_of(files)) == pinned.archive.sha256:
                    return digest, files
                wrong.append((source.name, digest))
        except Absent as miss:
            misses.append(str(miss))
    if not wrong:
        raise Absent("; ".join(misses))
    name, digest = wrong[0]
    raise _WrongDigest(
        f"{name}: the codebook's pages and lists have the wrong digest: {digest}, not "
        f"{pinned.archive.sha256}. Nothing was stored. They must be those of "
        f"{pinned.archive.url}"
    )


def _unpinned(order: Order, version: str, archive: Published) -> Fetched:
    """It is made anew each time, since nothing tells whether the stored one is whole."""
    path = order.folder / codebook_file(version)
    try:
        name, files = first(order.sources, lambda s: (s.name, s.tree(archive, _wanted([version]))))
    except Absent as miss:
        if book := _stored(path, version):
            return Fetched(path, book.file.sha256)
        raise Absent(f"{miss}. Nothing was stored. They are in {archive.url}") from None
    for page in (page for page, content in files.items() if not is_page(content)):
        raise CodegenError(printable(f"{name}: {page} is not an item's page. Nothing was stored"))
    content = stored_form(version, digest_of(files), extract(files, version))
    commit = PurePosixPath(archive.url or "").stem
    return _to_store(path, content, f"{UNPINNED}; the catalog has only its commit, {commit[:7]}")


def _to_store(path: Path, content: bytes, state: str) -> Fetched:
    return Fetched(path, hashlib.sha256(content).hexdigest(), state, content)


def digest_of(files: Mapping[str, bytes]) -> str:
    """A SHA-256 of paths and contents, since an archive's own bytes change over time."""
    digest = hashlib.sha256()
    for path, content in sorted(files.items()):
        # A checkout on Windows changes the line ends.
        content = content.replace(b"\r\n", b"\n") if path.endswith(".html") else content
        digest.update(f"{hashlib.sha256(content).hexdigest()}  {path}\n".encode())
    return digest.hexdigest()


def _wanted(versions: Sequence[str], lists: Sequence[str] = ()) -> re.Pattern[str]:
    pages = "|".join(version[:2] for version in versions)
    return re.compile(SOURCE.format(pages=pages, lists="|".join(lists) or _NOTHING))


def _stored(path: Path, version: str) -> Codebook | None:
    with suppress(CodegenError, ReadError):
        return read_codebook(InputFile.read(path), version)
    return None
