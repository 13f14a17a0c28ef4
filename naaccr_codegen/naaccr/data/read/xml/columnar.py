"""The columnar reader: reads a block with numpy and pyarrow, and gives thin records.

It only screens. A suspect value goes to the Builder, and a doubtful patient to the record reader.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import count, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

from naaccr_codegen.naaccr.data.common.projection import Projection
from naaccr_codegen.naaccr.data.common.thin import Stored, thin_class
from naaccr_codegen.naaccr.data.read.xml.block_reader import BlockReader, Outcome
from naaccr_codegen.naaccr.data.read.xml.blocks import Block, file_chunks
from naaccr_codegen.runtime.naaccr.builder import Builder
from naaccr_codegen.runtime.naaccr.items import PATIENT, TUMOR
from naaccr_codegen.runtime.naaccr.records import Notes, Record, assemble, set_tumors
from naaccr_codegen.runtime.naaccr.xml_reader import Document

if TYPE_CHECKING:
    from naaccr_codegen.naaccr.data.read.xml.scan import Scanned, Scanner, Suspect

# After a block that the scan was no help with, this many are not scanned.
_PAUSE = 4


class ColumnarReader(BlockReader):
    def __init__(self, document: Document, encoding: str, projection: Projection) -> None:
        super().__init__(document, "utf-8")
        self.is_light = not projection.columns
        self._source_encoding, self._projection = encoding, projection
        self._prefix = document.patient_end[2 : -len(f"{PATIENT}>")]
        self._scanners: dict[str | None, Scanner] = {}
        self._builders: dict[str | None, Builder] = {}
        self._pause = 0

    def prepare(self, record_type: str | None) -> None:
        # Imported here, so that workers start while this process loads numpy.
        from naaccr_codegen.naaccr.data.read.xml.scan import Scanner

        if record_type not in self._scanners:
            builder = self._builder(record_type)
            self._scanners[record_type] = Scanner(builder, self._prefix, self._projection)

    def _builder(self, record_type: str | None) -> Builder:
        if record_type not in self._builders:
            self._builders[record_type] = Builder(self._model, self._file, self._options)
            self._builders[record_type].record_type = record_type
        return self._builders[record_type]

    def read(self, block: Block, record_type: str | None) -> Outcome | None:
        chunks = block.chunks or [*file_chunks(Path(self._file), block.start, block.size)]
        if self._source_encoding != "utf-8":
            try:
                chunks = [c if c.isascii() else _as_utf_8(c, self._source_encoding) for c in chunks]
            except UnicodeError:
                return None
        self._pause = max(self._pause - 1, 0)
        if not self._pause and (outcome := self._scanned(chunks, record_type)):
            return outcome
        return super().read(block._replace(chunks=chunks), record_type)

    def _scanned(self, chunks: list[bytes], record_type: str | None) -> Outcome | None:
        try:
            self.prepare(record_type)
        except ImportError:
            # Such as a pyarrow that was built for another numpy. `validate` can do without.
            self._pause = sys.maxsize
            return None
        if not (found := self._scanners[record_type].scan(chunks)):
            self._pause = _PAUSE + 1
            return None
        scanned, stretches = found
        if 4 * sum(len(each.text) for each in stretches) > 3 * sum(map(len, chunks)):
            self._pause = _PAUSE + 1
        others = {}
        for first, end, line, text in stretches:
            if not (outcome := super().read(Block(0, len(text), [text], True), record_type)):
                return None
            others[first] = end, line, outcome
        return Outcome([], scanned.lines, _last_line(chunks), (scanned, others, record_type))

    def events(self, outcome: Outcome, line: int) -> Iterator[Record]:
        return self._thin(line, *outcome.thin) if outcome.thin else super().events(outcome, line)

    def _thin(
        self,
        line: int,
        scanned: Scanned,
        others: dict[int, tuple[int, int, Outcome]],
        record_type: str | None,
    ) -> Iterator[Record]:
        patients, starts, fields, suspects, store, _, passed, early = scanned
        projection, model = self._projection, self._model
        if projection.only_rule:
            projection.only_rule.passed_over.update(early)
        whole: tuple[Any, Any] = model.patient, model.tumor
        of_patient, of_tumor = (thin_class(c, projection.items) for c in whole)
        builder, needs_tumors = self._builder(record_type), projection.needs_tumors
        lines = [line + start for start in starts]
        notes = [*(map(Stored, lines, repeat(store), count()) if store else map(Notes, lines))]
        number = 0
        while number < len(patients) - 1:
            if number in others:
                number, start, outcome = others[number]
                yield from super().events(outcome, line + start)
                continue
            first, end = patients[number], patients[number := number + 1]
            patient = assemble(of_patient, fields[first], notes[first])
            has_suspects = suspects and not suspects.keys().isdisjoint(range(first, end))
            if (needs_tumors and not passed[end - 1]) or has_suspects:
                own = slice(first + 1, end)
                tumors = [*map(assemble, repeat(of_tumor), fields[own], notes[own])]
                set_tumors(patient, tumors)
            if has_suspects:
                for at, record in enumerate((patient, *tumors), first):
                    if at in suspects:
                        _add(builder, patient, record, suspects[at], line)
            yield patient


def _add(
    builder: Builder, patient: Record, record: Record, suspects: list[Suspect], line: int
) -> None:
    for start, found, item in suspects:
        if item:
            vars(patient._notes)["is_whole"] = False
            found = builder.add(record, PATIENT if record is patient else TUMOR, *item)
        if found:
            builder.report(record, line + start, found)
    if record is not patient and record._notes.findings:
        patient.findings.extend(record._notes.findings)


def _as_utf_8(chunk: bytes, encoding: str) -> bytes:
    """Every other encoding whose blocks can be cut has one byte for a character."""
    return chunk.decode(encoding).encode()


def _last_line(chunks: list[bytes]) -> int:
    """How many characters follow the last line end."""
    parts = []
    for chunk in reversed(chunks):
        tail = chunk.rpartition(b"\n")[2].rpartition(b"\r")[2]
        parts.append(tail)
        if len(tail) < len(chunk):
            break
    return len(b"".join(reversed(parts)).decode())
