"""The PySpark data source: `spark.read.format("naaccr").load(path)` gives a row for each tumor.

Every Spark session beside this package imports this module, so the work is imported later.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.types import StructField, StructType

if TYPE_CHECKING:
    from naaccr_codegen.naaccr.data.spark import Dataset

__all__ = ["NaaccrDataSource"]

_SPLIT_BYTES = 128 << 20
# Beside the declared options that Spark takes.
_OPTIONS = ("path", "paths", "splitSize", "findings")


class NaaccrDataSource(DataSource):  # type: ignore[misc]
    """NAACCR XML files, folders or patterns. docs/spark.md lists the options."""

    @classmethod
    def name(cls) -> str:
        return "naaccr"

    def schema(self) -> StructType:
        return self._schema()

    def _schema(self, names: list[str] | None = None) -> StructType:
        from pyspark.sql.pandas.types import from_arrow_type

        return StructType(
            [
                StructField(name, from_arrow_type(kind), metadata={"comment": comment})
                for name, kind, comment in self._dataset.fields(names)
            ]
        )

    def reader(self, schema: StructType) -> DataSourceReader:
        for asked, own in zip(schema, self._schema(schema.fieldNames()), strict=True):
            if asked.dataType.simpleString() != (kind := own.dataType.simpleString()):
                raise ValueError(f"{asked.name} has the type {kind}; cast it after reading it")
        size = self.options.get("splitSize", str(_SPLIT_BYTES))
        if not size.isdecimal():
            raise ValueError(f"splitSize is a number of bytes, or 0 for whole files; not {size!r}")
        return _Reader(self._dataset, schema.fieldNames(), int(size))

    @cached_property
    def _dataset(self) -> Dataset:
        from naaccr_codegen.engine.options.spark import is_on, spark_options
        from naaccr_codegen.naaccr.data.spark import Dataset

        options = spark_options(self.options, _OPTIONS)
        paths = [*json.loads(self.options.get("paths", "[]")), self.options.get("path")]
        findings = is_on("findings", self.options.get("findings", "false"))
        return Dataset(list(filter(None, paths)), options, findings)


class _Reader(DataSourceReader):  # type: ignore[misc]
    def __init__(self, dataset: Dataset, columns: list[str], split_bytes: int) -> None:
        self._dataset, self._columns, self._split_bytes = dataset, columns, split_bytes

    def partitions(self) -> list[InputPartition]:
        return list(map(InputPartition, self._dataset.splits(self._split_bytes, self._columns)))

    def read(self, partition: InputPartition) -> Iterator[Any]:
        return self._dataset.batches(partition.value, self._columns)
