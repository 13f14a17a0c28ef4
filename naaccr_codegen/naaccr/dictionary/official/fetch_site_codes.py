"""Gets SEER's zip of schemas and tables, verifies it and compiles it."""

import hashlib
from contextlib import suppress
from functools import partial
from urllib.parse import urlsplit

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.official.catalog import SITE_CODES_FILE, Published
from naaccr_codegen.naaccr.dictionary.official.fetch import UNPINNED, Fetched, Order
from naaccr_codegen.naaccr.dictionary.official.sources import Absent, Archive, Folder, Source, first
from naaccr_codegen.naaccr.dictionary.sites.compile import MEMBER, compile_tables
from naaccr_codegen.naaccr.dictionary.sites.stored import read_site_codes, stored_form
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.limits import MAX_DICTIONARY_BYTES


def fetch_site_codes(order: Order, pinned: Published) -> Fetched:
    """The pinned edition; or any other, if a `--from` is its zip under another name."""
    path = order.folder / SITE_CODES_FILE
    if all(source.is_official for source in order.sources):
        with suppress(CodegenError, ReadError):
            stored = read_site_codes(InputFile.read(path))
            if stored.source == pinned.sha256:
                return Fetched(path, stored.file.sha256)
    file = first(order.sources, partial(_zip_in, pinned=pinned))
    is_pinned = file.sha256 == pinned.sha256
    if not is_pinned and _last_part(file.name) == pinned.name:
        raise CodegenError(
            f"{file.name} has the wrong SHA-256 hash: {file.sha256}, not {pinned.sha256}. Nothing "
            "was stored. To use other tables knowingly, give --from their zip under another name"
        )
    compiled = compile_tables(file)
    content = stored_form(file.sha256, compiled)
    state = "verified" if is_pinned else f"{compiled['edition'][:60]!a}, {UNPINNED}"
    return Fetched(path, hashlib.sha256(content).hexdigest(), state, content)


def _zip_in(source: Source, pinned: Published) -> InputFile:
    if isinstance(source, Archive) and _is_tables(source, is_pinned=True):
        # Under the pinned name, any other content is refused.
        stream = source.stream(_last_part(source.name) == pinned.name)
        stream.seek(0)
        return InputFile(source.name, stream.read(MAX_DICTIONARY_BYTES + 1))
    try:
        return source.file(pinned)
    except Absent as miss:
        others = source.archives() if isinstance(source, Folder) else []
        if names := [other.name for other in others if _is_tables(other)]:
            raise Absent(f"{miss}; for another edition, give --from {names[-1]}") from None
        if isinstance(source, Archive):
            raise Absent(f"{miss}, and no schemas/*.json of its own") from None
        raise


def _last_part(name: str) -> str:
    return (urlsplit(name).path if "://" in name else name.replace("\\", "/")).rpartition("/")[2]


def _is_tables(archive: Archive, is_pinned: bool = False) -> bool:
    with archive.opened(is_pinned) as opened:
        return any(map(MEMBER.fullmatch, opened.namelist()))
