"""Reads the datasets of a SAS transport file as a stream of rows."""

import io
import math
import struct
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from naaccr_codegen.cdisc.data.xpt.frames import Frames
from naaccr_codegen.cdisc.data.xpt.values import Decoder, ibm_number, number_text
from naaccr_codegen.engine.formats import optional
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.runtime.cdisc import sas
from naaccr_codegen.runtime.cdisc.cells import Cell, RowMaker
from naaccr_codegen.runtime.cdisc.columns import Column, DatasetHeader, bind, column_of
from naaccr_codegen.runtime.cdisc.definitions import Dataset, Study
from naaccr_codegen.runtime.cdisc.rows import Clean, Events
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import Finding, warning
from naaccr_codegen.runtime.common.limits import MEMO_VALUES_OF_AN_ITEM
from naaccr_codegen.runtime.common.sources import Member


def xpt_events(
    study: Study | None, options: DataOptions, clean: Clean | None, member: Member
) -> Events:
    frames, decoder = Frames(member), Decoder(member.name, options.encoding)
    while start := frames.header():
        dataset = _Dataset(member.name, start, decoder)
        yield from dataset.events(study, frames, options.show_values, clean)
    if frames.is_unpadded:
        message = "the file is no multiple of 80 bytes long, so records may be missing at its end"
        yield Finding("bad-structure", "warning", None, None, message, member.name)


class _Dataset:
    def __init__(self, file: str, start: bytes, decoder: Decoder) -> None:
        self._file, self._start, self._decoder = file, start, decoder
        self._faults = decoder.findings
        self._meta = meta = self._read(b"", metadataonly=True)[1]
        self._widths: list[int] = [meta.variable_storage_width[n] for n in meta.column_names]
        self._numeric = [n for n, kind in meta.readstat_variable_types.items() if kind != "string"]
        is_odd = any(not 2 <= meta.variable_storage_width[name] <= 8 for name in self._numeric)
        if is_odd or min(self._widths, default=0) < 1:
            raise ReadError(
                file, None, "the dataset has no variable, or one of an impossible length"
            )

    def _read(self, block: bytes, **options: Any) -> Any:
        library = optional("pyreadstat", "xpt")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                # Latin-1 gives the bytes back, for the Decoder.
                return library.read_xport(
                    io.BytesIO(self._start + block),
                    encoding="ISO-8859-1",
                    disable_datetime_conversion=True,
                    output_format="dict",
                    **options,
                )
        except (
            library.ReadstatError,
            library.PyreadstatError,
            ValueError,
            OverflowError,
            TypeError,
        ):
            raise ReadError(self._file, None, "a dataset's header is damaged") from None

    def _text(self, text: str | None) -> str:
        return self._decoder.label((text or "").encode("latin-1", "replace"))

    def _columns(self) -> Iterator[Column]:
        meta = self._meta
        for name, width in zip(meta.column_names, self._widths, strict=True):
            label = self._text(meta.column_names_to_labels[name])
            column = Column("", self._text(name), label, "string", length=width)
            if name in self._numeric:
                shown = meta.original_variable_types[name]
                column.display_format = shown and (shown if "." in shown else f"{shown}.")
                kind = sas.kind_of(shown)
                column.data_type, column.length = kind or "float", None
                column.target_type = "integer" if kind else None
            yield column

    def events(
        self, study: Study | None, frames: Frames, show_values: bool, clean: Clean | None
    ) -> Events:
        file, meta, faults = self._file, self._meta, self._faults
        columns, stem = list(self._columns()), PurePath(file).name.partition(".")[0]
        name = self._text(meta.table_name) or stem.upper()
        own = Dataset("", name, self._text(meta.file_label), {})
        dataset, found = bind(study, own, columns, stem)
        columns = [_as_defined(column) for column in columns]
        header = DatasetHeader(
            dataset=dataset, columns=columns, reference_data=dataset.reference_data
        )
        yield header
        yield from (replace(finding, file=file) for finding in (*faults, *found))
        faults.clear()
        maker = RowMaker(file, header, show_values, clean, is_json=False)
        layout = struct.Struct("".join(f"{width}s" for width in self._widths))
        memos: list[dict[bytes, Cell]] = [{} for _ in columns]
        for block in frames.blocks(layout.size, bool(self._numeric)):
            read = self._read(block, usecols=self._numeric)[0] if self._numeric else {}
            numbers = [read.get(name) for name in meta.column_names]
            for number, record in enumerate(layout.iter_unpack(block)):
                cells = list(map(dict.get, memos, record))
                for at in [at for at, cell in enumerate(cells) if cell is None]:
                    said = len(faults)
                    try:
                        cells[at] = self._cell(columns[at], record[at], numbers[at], number)
                    except ValueError as fault:
                        raise ReadError(
                            file, None, f"record {maker.count + 1:,}: {fault}"
                        ) from None
                    if len(faults) == said and len(memos[at]) < MEMO_VALUES_OF_AN_ITEM:
                        memos[at][record[at]] = cells[at]
                yield maker.row(cells, None, faults)
                faults.clear()

    def _cell(self, column: Column, stored: bytes, numbers: Sequence[Any] | None, at: int) -> Cell:
        name = column.variable.name if column.variable else column.name
        if numbers is None:
            return self._decoder.text(stored, name)
        number = numbers[at] if at < len(numbers) else None
        if len(stored) == 2 and (stored[1] or not stored[0]):
            number = ibm_number(stored)
        if number is None or not math.isfinite(number):
            tag = chr(stored[0])
            if any(stored[1:]) or not (tag in "._" or "A" <= tag <= "Z"):
                raise ValueError(f"{name} is not a number; the file is damaged")
            if tag != ".":
                message = f"{name} is SAS's special missing value .{tag}, which is read as missing"
                self._faults.append(warning("special-missing", name, message))
            return ""
        text = number_text(float(number), stored)
        if kind := column.date_kind:
            if iso := sas.to_iso(kind, text):
                return iso
            message = (
                f"{name} has the format of a {kind}, but this number is none; it stays a number"
            )
            self._faults.append(warning("not-converted", name, message))
        return text.encode()


def _as_defined(column: Column) -> Column:
    """A column with what the define adds. SAS knows only text and numbers, and cuts labels."""
    if not column.variable:
        return column
    defined = column_of(column.variable)
    if defined.is_number != column.is_number:
        return replace(column, oid=defined.oid)
    if column.date_kind:
        defined.data_type, defined.target_type = column.data_type, column.target_type
        defined.display_format = defined.display_format or column.display_format
    return defined
