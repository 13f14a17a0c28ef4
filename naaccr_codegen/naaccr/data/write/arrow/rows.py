"""A root and its patients as Arrow batches, for data frames and Parquet."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.column import Column
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.common.thin import held_fields, is_whole
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.write.arrow.batches import Batch
from naaccr_codegen.naaccr.data.write.arrow.schema import schema_of
from naaccr_codegen.naaccr.data.write.columns import Columns
from naaccr_codegen.naaccr.data.write.destination import guard_for
from naaccr_codegen.naaccr.data.write.writer import Writer, about, columnar_reads, patients_in
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.naaccr.flatten import Cells, Flattener
from naaccr_codegen.runtime.naaccr.guard import Guard
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record


class BatchWriter(Writer[Generator[Any, None, None]]):
    """Gives the batches of `record_batches` as they are asked for."""

    is_columnar = True

    def __init__(self, cases: Cases, options: DataOptions, report: Report, may_grow: bool) -> None:
        self._options, self._report, self._may_grow = options, about(cases.source, report), may_grow
        self.reads = columnar_reads(cases, options.record_type)

    def write(self, shape: Shape, events: Events) -> Generator[Any, None, None]:
        guard = guard_for(shape.model, shape.root, self._options, self._report)
        with closing(events):
            patients = patients_in(events, self._report)
            yield from record_batches(guard, shape.columns, shape.added, patients, self._may_grow)


class ArrowFlattener(Flattener):
    """Its rows hold what the records do. The rest of a thin record's row is in its store."""

    _fields_of = staticmethod(held_fields)

    @property
    def root_cells(self) -> Cells:
        return self._root_row

    def close_columns(self) -> None:
        """From now on, a value without a column is reported as lost."""
        self._most_columns = len(self.columns)


def record_batches(
    guard: Guard,
    ids: Sequence[str] | None,
    added: Sequence[Column],
    patients: Iterable[Record],
    may_grow: bool = True,
) -> Iterator[Any]:
    """At least one batch. With `may_grow`, a later one may have more columns at its end."""
    flattener = ArrowFlattener(guard, ids)
    columns = Columns(guard.model, flattener.columns, added)
    shared = flattener.root_cells | columns.noted_cells(guard.root)
    batch, schema = Batch(shared), None

    def built() -> Any:
        """Lets go of the batch's stores, before the caller takes memory of its own."""
        nonlocal batch, schema
        full, batch = batch, Batch(shared)
        if schema is None or len(schema) < len(columns.current()):
            schema = schema_of(columns.current(), schema or ())
        if not may_grow:
            flattener.close_columns()
        with guard.locating():
            return full.build(columns.current(), schema)

    for patient in patients:
        if is_whole(patient) and not columns.by_row:
            guard.next_patient(patient)
            is_full = batch.add(patient)
        else:
            is_full = batch.add(patient, columns.cells(flattener, patient))
        if is_full:
            yield built()
    if batch.rows or schema is None:
        yield built()
    guard.finish_rows()
