"""Reads NAACCR XML block by block, in any number of processes, with the events of one reader.

Whenever the serial reader stands between two patients at the end of a block, the blocks that
follow go to a block reader. A cut may fall in a comment, or a block may be malformed or hold
content of the root. Then that gives up, and the serial reader goes on there and words any error.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

from naaccr_codegen.naaccr.data.common.projection import Projection
from naaccr_codegen.naaccr.data.read.input import Body
from naaccr_codegen.naaccr.data.read.trimming import trimming
from naaccr_codegen.naaccr.data.read.xml.block_reader import BlockReader
from naaccr_codegen.naaccr.data.read.xml.blocks import Blocks, is_plain_file, is_searchable
from naaccr_codegen.naaccr.data.read.xml.columnar import ColumnarReader
from naaccr_codegen.runtime.common.decoding import encoding_of, text_chunks
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.sources import Member
from naaccr_codegen.runtime.common.xmlcursor import XmlCursor
from naaccr_codegen.runtime.naaccr.builder import ReadOptions
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record
from naaccr_codegen.runtime.naaccr.xml_reader import Document

_Event = TypeVar("_Event", bound=Record | Finding)
# Loading numpy and pyarrow takes as long as the columnar reader saves on so many bytes.
_WORTH_LOADING = 40_000_000


class XmlBody(Body):
    """The content of one file. Making it reads up to the first patient."""

    def __init__(
        self, model: Model, member: Member, options: ReadOptions, jobs: int, trims: bool = False
    ) -> None:
        options, trimmer = trimming(options, trims)
        self._member, self._jobs = member, jobs
        self._encoding = encoding_of(member, options.encoding)
        self._blocks = Blocks(member.chunks)
        text = text_chunks(replace(member, chunks=self._blocks), options.encoding)
        self._document = Document(model, XmlCursor(member.name, text), options)
        self.root = self._document.root
        super().__init__(self._document.body(), trimmer)

    def events(self, projection: Projection) -> Events:
        document, how = self._document, (self._member, self._encoding, self._jobs, projection)
        yield self.root
        if self._trimmer:
            # The fast readers may begin a patient twice, and would count its values twice.
            document.fast_path = None
            yield from self._events
            return
        if projection.is_findings_only:
            document.read_findings_only()
        yield from in_blocks(document, self._events, self._blocks, *how)


def in_blocks(
    document: Document,
    serial: Iterator[_Event],
    blocks: Blocks,
    member: Member,
    encoding: str,
    jobs: int,
    projection: Projection,
) -> Iterator[_Event | Record]:
    """The events of `serial`, which reads `blocks` through the document's cursor."""
    may_be_thin = projection.items is not None
    if not is_searchable(encoding) or not (may_be_thin or jobs > 1):
        yield from serial
        return
    columnar_from = _columnar_from(member, projection)
    if jobs == 1 and columnar_from:
        # The serial reader is faster on small chunks than on blocks.
        for event in serial:
            yield event
            if document.cursor.offset >= columnar_from:
                break
    blocks.end_tag = document.patient_end.encode(encoding)
    reader = BlockReader(document, encoding)
    with ExitStack() as stack:
        workers = None
        for event in serial:
            yield event
            cursor = document.cursor
            if not blocks.at_cut or cursor.pos < len(cursor.text) or isinstance(event, Finding):
                continue
            if may_be_thin and cursor.offset >= columnar_from:
                stack.close()
                reader = ColumnarReader(document, encoding, projection)
                may_be_thin, workers = False, None
            if jobs > 1 and workers is None:
                from naaccr_codegen.naaccr.data.read.xml.workers import Workers

                workers = Workers(reader, jobs - 1, is_plain_file(member))
                stack.enter_context(closing(workers))
            if workers:
                yield from workers.read(blocks, document)
            if isinstance(reader, ColumnarReader) and not (workers and workers.count):
                yield from _in_this_process(reader, blocks, document)


def _in_this_process(reader: BlockReader, blocks: Blocks, document: Document) -> Iterator[Record]:
    while (block := blocks.at(0)) and (outcome := reader.read(block, document.record_type)):
        blocks.ahead.popleft()
        yield from reader.events(outcome, document.cursor.line)
        document.cursor.skip(outcome.lines, outcome.columns)


def _has_arrow() -> bool:
    return all(map(find_spec, ("numpy", "pyarrow")))


def _columnar_from(member: Member, projection: Projection) -> float:
    """After how many characters the columnar reader is likely to be worth loading."""
    if not _has_arrow():
        return float("inf")
    size = 0
    with suppress(OSError):
        # Packed XML is at least ten times as large.
        size = Path(member.name).stat().st_size * (1 if is_plain_file(member) else 10)
    # A writer of Arrow loads the libraries anyway.
    return 0 if projection.columns is not None or size > _WORTH_LOADING else _WORTH_LOADING
