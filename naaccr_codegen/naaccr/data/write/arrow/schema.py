"""The names, types and metadata of a table's Arrow columns."""

import sys
from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from naaccr_codegen.engine.tables.parquet_reader import ADDED, ID, LAYOUT, LAYOUT_VERSION
from naaccr_codegen.naaccr.data.common.column import DATE, MONTH, YEAR, Column
from naaccr_codegen.naaccr.targets.columns import column_names

_TYPES = {YEAR: pa.int32(), MONTH: pa.int32(), DATE: pa.date32()}


def type_of(added: str) -> Any:
    return _TYPES.get(added, pa.string())


def schema_of(columns: Sequence[Column], start: Any = ()) -> Any:
    """A field for each column. `start` is the schema of the first ones, if they have one.

    Spark and SQL ignore case, so of ids that differ only in that, all but one get a suffix.
    """
    fields = list(start)
    taken = {field.name.casefold() for field in fields}
    new = columns[len(fields) :]
    stems = column_names([c.item for c in new if c.item and not c.added], sys.maxsize, taken)
    of_items = {stem.casefold() for stem in stems.values()}
    for column in new:
        name = column._replace(key=stems.get(column.key, column.key)).name
        if column.added or not column.item:
            while name.casefold() in taken or name.casefold() in of_items:
                name += "_"
        taken.add(name.casefold())
        fields.append(pa.field(name, type_of(column.added), metadata=_metadata(column)))
    return pa.schema(fields, {LAYOUT: LAYOUT_VERSION})


def _metadata(column: Column) -> dict[bytes, str]:
    about = {ID: column.key}
    if column.item:
        about |= {b"naaccrNum": str(column.item.number), b"naaccrName": column.item.name}
    return about | ({ADDED: column.added} if column.added else {})
