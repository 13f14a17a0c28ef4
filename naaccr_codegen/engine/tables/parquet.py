"""Writes Parquet. An empty cell is null."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import groupby, islice
from pathlib import Path
from typing import IO, Any

from naaccr_codegen.engine.formats import optional, refuse_packing
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.model import Rows
from naaccr_codegen.runtime.common.atomic import open_output, scratch_file
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.tablewriter import unencodable

# A row group is in memory as a whole, and the writer keeps 1 KB a column for each.
_GROUP_ROWS = 16_384
_GROUP_BYTES = 32_000_000
_BATCH_ROWS = 1_024


def write(target: Path, rows: Rows, options: DataOptions, report: Report) -> None:
    """Every column is a string."""
    write_batches(target, _batches(rows))


def _batches(rows: Rows) -> Iterator[Any]:
    arrow, cells = optional("pyarrow", "parquet"), rows.filled()
    while True:
        batch = list(islice(cells, _BATCH_ROWS))
        schema = arrow.schema([(name, arrow.string()) for name in rows.columns])
        try:
            yield arrow.RecordBatch.from_struct_array(arrow.array(batch, arrow.struct(schema)))
        except UnicodeEncodeError:
            texts = ["".join(row.get(key, "") for row in batch) for key in rows.columns]
            raise unencodable(rows.columns, texts) from None
        if len(batch) < _BATCH_ROWS:
            return


def write_batches(target: Path, batches: Iterable[Any]) -> None:
    """There must be a batch. A later one may have more columns at its end."""
    refuse_packing(target, "parquet")
    parquet = optional("pyarrow.parquet", "parquet")

    def write_groups(stream: IO[bytes], schema: Any, batches: Iterable[Any]) -> None:
        with parquet.ParquetWriter(stream, schema, write_batch_size=_GROUP_ROWS) as writer:
            for group in _groups(batches):
                writer.write_table(widened(group, schema))

    with open_output(target) as stream, ExitStack() as stack:
        # A file has one schema. Each time that the columns grow, another part is begun.
        parts = []
        for schema, alike in groupby(batches, lambda batch: batch.schema):
            parts.append(stack.enter_context(scratch_file(target)))
            write_groups(parts[-1], schema, alike)
        if len(parts) == 1:
            parts[0].seek(0)
            shutil.copyfileobj(parts[0], stream)
        else:
            files = map(parquet.ParquetFile, parts)
            write_groups(stream, schema, (b for f in files for b in f.iter_batches(_BATCH_ROWS)))


def _groups(batches: Iterable[Any]) -> Iterator[list[Any]]:
    group, rows, size = [], 0, 0
    for batch in batches:
        group.append(batch)
        rows, size = rows + batch.num_rows, size + batch.get_total_buffer_size()
        if rows >= _GROUP_ROWS or size >= _GROUP_BYTES:
            yield group
            group.clear()
            rows = size = 0
    if rows:
        yield group


def widened(batches: Sequence[Any], schema: Any) -> Any:
    """One Table. A batch that lacks the last columns, which are strings, gets nulls there."""
    arrow = optional("pyarrow", "parquet")

    def whole(batch: Any) -> Any:
        nulls = [arrow.nulls(batch.num_rows, arrow.string())] * (len(schema) - batch.num_columns)
        return arrow.RecordBatch.from_arrays(batch.columns + nulls, schema=schema)

    each = [batch if batch.num_columns == len(schema) else whole(batch) for batch in batches]
    return arrow.Table.from_batches(each, schema)
