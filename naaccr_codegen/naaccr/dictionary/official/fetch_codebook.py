"""Gets the pages and lists that the codebooks are made from, and verifies them."""

import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.codes.codebook import Codebook, read_codebook, stored_form
from naaccr_codegen.naaccr.dictionary.codes.extract import SOURCE, extract
from naaccr_codegen.naaccr.dictionary.official.catalog import CodebookSource, codebook_file
from naaccr_codegen.naaccr.dictionary.official.fetch import Fetched, Order
from naaccr_codegen.naaccr.dictionary.official.sources import first
from naaccr_codegen.runtime.common.errors import ReadError


def fetch_codebooks(order: Order, pinned: CodebookSource) -> list[Fetched]:
    """The codebook of every version, since one download has them all."""
    for version in order.versions:
        if version not in pinned.versions:
            raise CodegenError(pinned.why_not(version))
    paths = {version: order.folder / codebook_file(version) for version in pinned.versions}
    stored = {path: book for v, path in paths.items() if (book := _stored(path, v, pinned))}
    there = [Fetched(path, book.file.sha256) for path, book in stored.items()]
    if (has_all := len(stored) == len(paths)) and not any(
        book.lacks_behaviors for book in stored.values()
    ):
        return there
    try:
        name, files = first(
            order.sources, lambda s: (s.name, s.tree(pinned.archive, _wanted(pinned)))
        )
    except CodegenError:
        if has_all:
            return there  # They still serve, and `--labels` says what they lack.
        raise
    if (digest := digest_of(files)) != pinned.archive.sha256:
        raise CodegenError(
            f"{name}: the codebook's pages and lists have the wrong digest: {digest}, not "
            f"{pinned.archive.sha256}. Nothing was stored. They must be those of "
            f"{pinned.archive.url}"
        )
    contents = {v: stored_form(v, digest, extract(files, v)) for v in pinned.versions}
    return [
        Fetched(paths[version], hashlib.sha256(content).hexdigest(), "verified", content)
        for version, content in contents.items()
    ]


def digest_of(files: Mapping[str, bytes]) -> str:
    """A SHA-256 of paths and contents, since an archive's own bytes change over time."""
    digest = hashlib.sha256()
    for path, content in sorted(files.items()):
        # A checkout on Windows changes the line ends.
        content = content.replace(b"\r\n", b"\n") if path.endswith(".html") else content
        digest.update(f"{hashlib.sha256(content).hexdigest()}  {path}\n".encode())
    return digest.hexdigest()


def _wanted(pinned: CodebookSource) -> re.Pattern[str]:
    pages, lists = "|".join(version[:2] for version in pinned.versions), "|".join(pinned.lists)
    return re.compile(SOURCE.format(pages=pages, lists=lists))


def _stored(path: Path, version: str, pinned: CodebookSource) -> Codebook | None:
    with suppress(CodegenError, ReadError):
        codebook = read_codebook(InputFile.read(path), version)
        if codebook.source == pinned.archive.sha256:
            return codebook
    return None
