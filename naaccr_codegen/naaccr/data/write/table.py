"""Writes a table with a row for each tumor, in any of the engine's table formats."""

from collections.abc import Iterable
from itertools import chain

from naaccr_codegen.engine.formats import optional
from naaccr_codegen.engine.tables.model import Rows, TableFormat
from naaccr_codegen.naaccr.data.write.columns import Columns
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.runtime.naaccr.flatten import Flattener
from naaccr_codegen.runtime.naaccr.records import Record


def write(kind: TableFormat, to: Destination, patients: Iterable[Record]) -> None:
    flattener = Flattener(guard := to.guard(), to.columns)
    lists, dicts = flattener.all_rows(patients), flattener.all_cells(patients)
    names = flattener.columns
    if (columns := Columns(to.model, names, to.added)).added:
        # With no patient left to read, `all_cells` only accounts for the root.
        dicts = chain(columns.as_text(flattener, patients), flattener.all_cells(()))
        names = columns.names
        lists = ([row.get(name, "") for name in names] for row in dicts)
    rows = Rows(names, lists, dicts, flattener.may_grow)
    with guard.locating():
        kind.write(to.path, rows, to.options, to.report)


def write_parquet(to: Destination, patients: Iterable[Record]) -> None:
    for library in ("pyarrow", "numpy"):
        optional(library, "parquet")
    from naaccr_codegen.engine.tables.parquet import write_batches
    from naaccr_codegen.naaccr.data.write.arrow.rows import record_batches

    write_batches(to.path, record_batches(to.guard(), to.columns, to.added, patients))
