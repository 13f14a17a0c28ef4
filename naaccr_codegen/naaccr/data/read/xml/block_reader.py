"""Reads one block into plain data, in any process, and turns that back into events."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from naaccr_codegen.naaccr.data.common.packing import Packed, pack, unpack
from naaccr_codegen.naaccr.data.read.xml.blocks import Block, file_chunks
from naaccr_codegen.runtime.common.decoding import text_chunks
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.sources import Member
from naaccr_codegen.runtime.common.xmlcursor import XmlCursor
from naaccr_codegen.runtime.naaccr.cases import PATIENT_ID, value_of
from naaccr_codegen.runtime.naaccr.records import Notes, Record, assemble
from naaccr_codegen.runtime.naaccr.xml_reader import Document


class Outcome(NamedTuple):
    """One block's patients as plain data, since records cannot be pickled. Lines count from 0."""

    #: If only findings are wanted, a patient without any is just its line and its id.
    packed: list[Any]
    lines: int
    #: The characters on the block's last line.
    columns: int
    #: The columnar reader's result, in place of `packed`.
    thin: Any = None


class BlockReader:
    def __init__(self, document: Document, encoding: str) -> None:
        #: Whether an outcome takes little memory.
        self.is_light = document.options.findings_only
        self._model, self._options, self._encoding = document.model, document.options, encoding
        self._file, self._tags = document.cursor.name, (document.start_tag, document.end_tag)
        #: By record type, and kept from block to block, since their memos make them fast.
        self._documents: dict[str | None, Document] = {}

    def prepare(self, record_type: str | None) -> None:
        """Do the slow setup ahead of the first `read`."""

    def read(self, block: Block, record_type: str | None) -> Outcome | None:
        """None unless the block is whole patients. One without chunks is read from the file."""
        if record_type not in self._documents:
            header = XmlCursor(self._file, iter(self._tags))
            self._documents[record_type] = Document(self._model, header, self._options)
        document, end_tag = self._documents[record_type], self._tags[1]
        chunks = block.chunks or file_chunks(Path(self._file), block.start, block.size)
        # The space keeps a stray U+FEFF from passing for a byte-order mark.
        member = Member(self._file, b"", chain([b" "], chunks))
        text = chain(text_chunks(member, self._encoding), [end_tag])
        cursor = document.cursor.inside(text, 0)
        patients = document.part(cursor, record_type)
        try:
            packed = list(map(self._packed, patients))
        except ReadError:
            self._documents.clear()
            return None
        columns = cursor.column_at(cursor.pos) - 1 - len(end_tag) - (cursor.line == 0)
        return Outcome(packed, cursor.line, columns)

    def _packed(self, patient: Record) -> Packed | tuple[int, dict[str, str]]:
        if patient._notes.findings or not self._options.findings_only:
            return pack(patient)
        patient_id = value_of(self._model, patient, PATIENT_ID)
        fields = {self._model.items[PATIENT_ID].field: patient_id} if patient_id else {}
        return patient._notes.line or 0, fields

    def events(self, outcome: Outcome, line: int) -> Iterator[Record]:
        """`line` is where the block starts."""
        for packed in outcome.packed:
            if isinstance(packed[0], int):
                yield assemble(self._model.patient, packed[1], Notes(line + packed[0]))
            else:
                yield unpack(self._model, packed, self._file, line)
