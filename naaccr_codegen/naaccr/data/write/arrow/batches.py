"""Rows as Arrow batches. A row's values come from a block's store, from cells, or from both."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from naaccr_codegen.naaccr.data.common import buffers
from naaccr_codegen.naaccr.data.common.buffers import Array, Vector
from naaccr_codegen.naaccr.data.common.column import DATE, LABEL, Column
from naaccr_codegen.naaccr.data.common.store import Store
from naaccr_codegen.naaccr.data.common.thin import Stored
from naaccr_codegen.naaccr.data.write.arrow.schema import type_of
from naaccr_codegen.runtime.common.tablewriter import unencodable
from naaccr_codegen.runtime.naaccr.flatten import Cells
from naaccr_codegen.runtime.naaccr.records import Record, tumors_of

_BATCH_ROWS = 4_096
_BATCH_BYTES = 8_000_000
# The memory that a cell of a dict takes, beside its text.
_CELL_BYTES = 50
_EPOCH = date(1970, 1, 1)


class Batch:
    """Gathers rows until it is full. `shared` are the cells of every row."""

    def __init__(self, shared: Cells) -> None:
        self.rows = self._bytes = 0
        self._shared = shared
        #: Each with three numbers for each of its rows: the row, its patient and its tumor.
        self._stores: list[tuple[Store, list[int]]] = []
        self._cells: list[Cells] = []
        self._rows_with_cells: list[int] = []

    def add(self, patient: Record, rows: Sequence[Cells] = ()) -> bool:
        """Returns whether the batch is full. A patient that its store has whole needs no rows."""
        count, notes = self.rows, patient._notes
        if rows:
            self._cells += rows
            self._rows_with_cells += range(count, count := count + len(rows))
            self._bytes += sum(len("".join(r.values())) + _CELL_BYTES * len(r) for r in rows)
        if isinstance(notes, Stored):
            if not self._stores or self._stores[-1][0] is not notes.store:
                self._stores.append((notes.store, []))
                self._bytes += notes.store.values.nbytes + notes.store.places.nbytes
            numbers, count = self._stores[-1][1], self.rows
            record: Any
            for record in tumors_of(patient) or (patient,):
                numbers += count, notes.index, record._notes.index
                count += 1
        self.rows = count
        return count >= _BATCH_ROWS or self._bytes >= _BATCH_BYTES

    def build(self, columns: Sequence[Column], schema: Any) -> Any:
        """The RecordBatch. Raises CellError for a value that is no Unicode."""
        filled = self._filled({column.cell for column in columns})
        nulls = {added: pa.nulls(self.rows, type_of(added)) for added in {c.added for c in columns}}
        arrays = []
        for column in columns:
            if (values := filled.get(column.cell)) is None:
                arrays.append(nulls[column.added])
            else:
                is_made = column.by_row or not column.added
                arrays.append(values if is_made else _derived(values, column))
        return pa.RecordBatch.from_arrays(arrays, schema=schema)

    def _filled(self, wanted: set[str]) -> dict[str, Array]:
        """The columns that have a value. One `take` makes them all, each as a slice."""
        keys = set(self._shared).union(*self._cells, *(store.ids for store, _ in self._stores))
        numbers = {key: at for at, key in enumerate(sorted(keys & wanted))}
        # An extra row of the matrix discards unselected items.
        lines = dict.fromkeys(keys, len(numbers)) | numbers
        places = np.zeros((len(numbers) + 1, self.rows), np.int32)
        sources = [self._texts([{"": ""}, self._shared, *self._cells])]
        shared = {key: at for at, key in enumerate(self._shared, 1)}
        for key, at in shared.items():
            places[lines[key]] = at
        for store, triples in self._stores:
            rows, patients, tumors = np.array(triples).reshape(-1, 3).T
            # An item is either the patient's or the tumor's.
            own = np.maximum(store.places.take(patients, 1), store.places.take(tumors, 1))
            own += (unset := sum(map(len, sources)))
            # A store has a line for a root item that one patient misplaces. Others keep the root's.
            for key in shared.keys() & store.ids:
                line = own[store.ids.index(key)]
                line[line == unset] = shared[key]
            places[_grid([lines[key] for key in store.ids], rows)] = own
            sources.append(store.values)
        if self._cells:
            of_cells = np.fromiter(map(lines.__getitem__, chain(*self._cells)), np.intp)
            rows = np.repeat(self._rows_with_cells, [len(cells) for cells in self._cells])
            places[of_cells, rows] = np.arange(len(rows)) + len(self._shared) + 1
        # Arrow's own allocator takes longer to get so much new memory, and holds on to more.
        pool, indices = pa.system_memory_pool(), buffers.integers(places[:-1].ravel())
        taken = pc.take(pa.concat_arrays(sources, pool), indices, memory_pool=pool)
        taken = buffers.empty_as_null(taken)
        return {key: taken.slice(at * self.rows, self.rows) for key, at in numbers.items()}

    @staticmethod
    def _texts(rows: list[Cells]) -> Array:
        texts = [*chain.from_iterable(row.values() for row in rows)]
        try:
            return buffers.strings(texts)
        except UnicodeEncodeError:
            raise unencodable([*chain(*rows)], texts) from None


def _grid(lines: list[int], rows: Vector) -> Any:
    is_run = rows[-1] - rows[0] == len(rows) - 1
    return (lines, slice(rows[0], rows[-1] + 1)) if is_run else np.ix_(np.array(lines, int), rows)


def _derived(values: Array, column: Column) -> Array:
    """Each distinct value is asked for once."""
    encoded = values.dictionary_encode()
    results: Iterable[Any] = map(column.derivation(), encoded.dictionary.to_pylist())
    if column.added == LABEL:
        labels = buffers.strings([label or "" for label in results])
        return buffers.empty_as_null(labels).take(encoded.indices)
    if column.added == DATE:
        results = (day and (day - _EPOCH).days for day in results)
    numbers = np.array(list(results), float)
    found = buffers.integers(np.nan_to_num(numbers), ~np.isnan(numbers)).take(encoded.indices)
    return found.view(pa.date32()) if column.added == DATE else found
