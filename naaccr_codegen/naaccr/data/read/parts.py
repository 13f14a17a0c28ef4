"""The parts of a data file: the file itself, a zip's members, sheets, or a database's roots."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

from naaccr_codegen.engine.folders import why_never_data
from naaccr_codegen.engine.inputs import open_watched
from naaccr_codegen.engine.tables.formats import sheets_in
from naaccr_codegen.engine.tables.model import Sheet
from naaccr_codegen.engine.tables.read import refuse_unreadable, sheet_table, skipped
from naaccr_codegen.naaccr.data.read.dictionaries import NoVersion, Resolver
from naaccr_codegen.naaccr.data.read.formats import is_database, named_format, source_format
from naaccr_codegen.naaccr.data.read.input import InputFormat, Match, Opened, Part
from naaccr_codegen.naaccr.data.read.table import open_rows
from naaccr_codegen.runtime.common.decoding import encoding_of
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.sources import Member, open_members
from naaccr_codegen.runtime.common.tables import NoHeader

_HEAD_BYTES = 1 << 16


def parts_of(
    path: Path, resolver: Resolver, shows_progress: bool = True
) -> Generator[Part | Finding, None, None]:
    """A part that is not data gives a warning in its place."""
    if is_database(path):
        from naaccr_codegen.naaccr.data.read.database import parts_in

        yield from parts_in(path, resolver, shows_progress)
        return
    with open_watched(path, resolver.options.progress if shows_progress else None) as stream:
        if opening := sheets_in(str(path), stream):
            with opening as sheets:
                yield from _of_sheets(sheets, resolver)
        else:
            yield from _of_members(str(path), stream, resolver)


def _of_sheets(sheets: Sequence[Sheet], resolver: Resolver) -> Iterator[Part | Finding]:
    """A workbook may have notes or a legend beside its data."""
    parts = [Part(sheet.name, partial(_open_sheet, sheet, resolver)) for sheet in sheets]
    misses: dict[str, NoHeader | NoVersion] = {}
    for part in parts:
        try:
            part._open()
        except (NoHeader, NoVersion) as error:
            misses[part.name] = error
    if len(misses) == len(parts):
        raise misses[parts[0].name]
    for part in parts:
        yield skipped(part.name, misses[part.name].cause) if part.name in misses else part


def _open_sheet(sheet: Sheet, resolver: Resolver) -> Opened:
    table = partial(sheet_table, sheet, options=resolver.options)
    return open_rows(sheet.name, table, table, resolver, sheet.has_nulls)


def _of_members(name: str, stream: IO[bytes], resolver: Resolver) -> Iterator[Part | Finding]:
    any_data = False
    miss: Exception = ReadError(name, 1, "the zip file holds no NAACCR data")
    with closing(open_members(stream)) as members:
        for member in members:
            if member.in_archive and (why := why_never_data(member.name)):
                yield skipped(member.name, f"it is {why}")
                continue
            head = _head(member, resolver.options.encoding)
            kind, match = source_format(member.name, head)
            if named := resolver.options.from_format:
                kind, match = named_format(named), Match.LIKELY
            if member.in_archive and not match:
                yield skipped(member.name, "it is not NAACCR data")
                continue
            part = Part(member.name, partial(_open, member, head, kind, resolver))
            if member.in_archive and match == Match.BY_NAME:
                # It may be a list of contents, and only its header can tell.
                try:
                    part = replace(part, _open=partial(lambda opened: opened, part._open()))
                except (NoHeader, NoVersion) as error:
                    miss = error
                    yield skipped(member.name, error.cause)
                    continue
            any_data = True
            yield part
    if not any_data:
        raise miss


def _head(member: Member, named_encoding: str | None) -> str:
    encoding = "utf-8"
    # A fault in the encoding is for the reader to report.
    with suppress(ReadError):
        encoding = encoding_of(member, named_encoding)
    return member.head[:_HEAD_BYTES].decode(encoding, "replace").removeprefix("\ufeff")


def _open(member: Member, head: str, kind: InputFormat, resolver: Resolver) -> Opened:
    refuse_unreadable(member)
    if not head.strip() and len(member.head) < _HEAD_BYTES:
        raise ReadError(member.name, 1, "the file is empty")
    loaded, body = kind.read(member, head, resolver)
    body.ignores_missing = bool(resolver.options.missing) and kind.name in ("xml", "jsonl")
    return loaded, body
