"""Cuts a plain NAACCR XML file into byte ranges that different machines can read.

Each range is proved well-formed by its reader, so a wrong cut is an error and never wrong data.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from pathlib import Path
from typing import IO

from naaccr_codegen.naaccr.data.common.projection import WHOLE, Projection
from naaccr_codegen.naaccr.data.read.cases import Cases, InputCheck
from naaccr_codegen.naaccr.data.read.xml.blocks import (
    Blocks,
    file_chunks,
    is_plain_file,
    is_searchable,
)
from naaccr_codegen.naaccr.data.read.xml.parallel import in_blocks
from naaccr_codegen.runtime.common.decoding import encoding_of, text_chunks
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.sources import Member, open_members
from naaccr_codegen.runtime.common.xmlcursor import XmlCursor
from naaccr_codegen.runtime.naaccr.builder import ReadOptions
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record
from naaccr_codegen.runtime.naaccr.xml_reader import Document, is_data

_LOOK_AHEAD_BYTES = 1 << 21
_MARKS = re.compile(rb"<!--|<!\[CDATA\[|<\?|(-->|\]\]>|\?>)")


@dataclass(frozen=True)
class Split:
    """A whole file, or the bytes from `start` to `end`, where None is the end of the file."""

    path: Path
    start: int = 0
    end: int | None = None
    encoding: str | None = None
    #: The line of `start`, if it was counted.
    line: int = 1


def splits_of(model: Model, path: Path, size: int, encoding: str | None = None) -> list[Split]:
    """Ranges of about `size` bytes. A compressed or wide-character file is one split."""
    whole = [Split(path, encoding=encoding)]
    length = path.stat().st_size
    if not 0 < size < length:
        return whole
    with closing(open_members(path)) as members, path.open("rb") as stream:
        member = next(members)
        encoding = encoding_of(member, encoding)
        if not (is_plain_file(member) and is_searchable(encoding)):
            return whole
        cursor = XmlCursor(member.name, text_chunks(member, encoding))
        end_tag = Document(model, cursor, ReadOptions()).patient_end.encode(encoding)
        cuts = [0]
        # Root extensions may hold such a tag. No character takes over four bytes, nor does CRLF.
        at = max(size, 4 * cursor.offset)
        while at < length:
            if cut := _cut_after(stream, at, end_tag):
                cuts.append(cut)
            at = (cut or at) + size
    return [Split(path, a, b, encoding) for a, b in pairwise([*cuts, None]) if a is not None]


def _cut_after(stream: IO[bytes], at: int, end_tag: bytes) -> int | None:
    stream.seek(at)
    window = stream.read(_LOOK_AHEAD_BYTES)
    position = 0
    while (position := window.find(end_tag, position)) >= 0:
        position += len(end_tag)
        mark = _MARKS.search(window, position)
        # If the next mark closes something, this tag is inside a comment or the like.
        if not mark or not mark[1]:
            return at + position
        position = mark.end()
    return None


def with_lines(splits: Iterable[Split]) -> Iterator[Split]:
    """One file's splits, each with its line. That takes one pass over the file."""
    line = 1
    for split in splits:
        yield replace(split, line=line)
        if split.end is not None:
            line += sum(text.count("\n") for text in text_chunks(_member(split), "latin-1"))


def cases_in(model: Model, split: Split) -> Iterator[Cases]:
    """The cases of each file in the split, which may be a zip. Lines count from the split's.

    Findings stay on their records.
    """
    options = ReadOptions(encoding=split.encoding)
    if split.start == 0 and split.end is None:
        with closing(open_members(split.path)) as members:
            for member in members:
                blocks = Blocks(member.chunks)
                cursor = XmlCursor(member.name, _text(member, blocks, split))
                if not member.in_archive or is_data(member, cursor):
                    document = Document(model, cursor, options)
                    yield _cases(split, document, document.only_patients(), blocks, member)
        return
    member = _member(Split(split.path))
    head = XmlCursor(member.name, _text(member, member.chunks, split))
    document = Document(model, head, options)
    blocks = Blocks(_member(split).chunks)
    text = chain(_text(member, blocks, split), [] if split.end is None else [document.end_tag])
    if split.start == 0:
        document = Document(model, XmlCursor(member.name, text), options)
        patients = document.only_patients()
    else:
        patients = document.part(head.inside(text, split.line), document.record_type)
    yield _cases(split, document, patients, blocks, member)


def _cases(
    split: Split, document: Document, patients: Iterator[Record], blocks: Blocks, member: Member
) -> Cases:
    def events(projection: Projection, checks: Sequence[InputCheck]) -> Events:
        encoding = encoding_of(member, document.options.encoding)
        try:
            yield from in_blocks(document, patients, blocks, member, encoding, 1, projection)
        except ReadError as error:
            if split.start == 0 and split.end is None:
                raise
            raise _in_whole_file(document.model, split, error) from None

    return Cases(split.path, document.model, document.root, events)


def _in_whole_file(model: Model, split: Split, error: ReadError) -> ReadError:
    """The true error, found by reading from the top; or else one that blames the cut."""
    try:
        for cases in cases_in(model, Split(split.path, encoding=split.encoding)):
            for _ in cases.events(WHOLE, ()):
                pass
    except ReadError as real:
        return real
    cause = f"the file cannot be cut at byte {split.end or split.start:,}; set splitSize to 0"
    return ReadError(error.file, None, cause)


def _member(split: Split) -> Member:
    size = None if split.end is None else split.end - split.start
    return Member(str(split.path), b"", file_chunks(split.path, split.start, size))


def _text(member: Member, chunks: Iterator[bytes], split: Split) -> Iterator[str]:
    return text_chunks(replace(member, chunks=chunks), split.encoding)
