"""Bounds the memory that a Parquet file takes, before its rows are unpacked.

A few bytes can stand for gigabytes: by packing, or as one long value that many rows point to.
"""

from collections.abc import Sequence
from typing import IO, Any

from naaccr_codegen.engine.formats import optional
from naaccr_codegen.runtime.common.csvrows import LONG_ROW, LONG_VALUE
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.limits import MAX_RECORD_CHARS, MAX_VALUE_CHARS

MAX_COLUMNS = 16_384
_MOST_ROWS = 256
_BATCH_BYTES = 32_000_000
# Real data packs to a twentieth at best, since its repeats are encoded before it is packed.
_MAX_PACKING, _FREELY_PACKED_BYTES = 200, 64_000_000
_MAX_LIST = 100_000


def open_file(name: str, stream: IO[bytes], **options: Any) -> Any:
    """The ParquetFile, of which only the index has been read."""
    parquet = optional("pyarrow.parquet", "parquet")
    many = f"the file has more than the limit of {MAX_COLUMNS:,} columns"
    try:
        file = parquet.ParquetFile(
            stream,
            buffer_size=1 << 14,
            pre_buffer=False,
            thrift_container_size_limit=_MAX_LIST,
            **options,
        )
    except OSError as error:
        # pyarrow has one class for all that is wrong with an index.
        if "size limit" in str(error):
            raise ReadError(name, 1, f"{many}, or of {_MAX_LIST:,} row groups") from None
        raise
    if file.metadata.num_columns > MAX_COLUMNS:
        raise ReadError(name, 1, many)
    return file


def batch_rows(name: str, stream: IO[bytes], file: Any, group: int, line: int) -> int:
    """How many rows of a row group may be unpacked at once. Raises if it is past a limit."""
    about = file.metadata.row_group(group)
    chunks = [about.column(at) for at in range(about.num_columns)]
    for chunk in chunks:
        if chunk.num_values > about.num_rows:
            cause = f"the column {chunk.path_in_schema[:80]} holds lists or records, not values"
            raise ReadError(name, line, cause)
        # A character has at most four bytes, and the mean of the values is no more than the most.
        if chunk.total_uncompressed_size > (4 * MAX_VALUE_CHARS + 100) * max(chunk.num_values, 1):
            raise ReadError(name, line, LONG_VALUE)
    size = sum(chunk.total_uncompressed_size for chunk in chunks)
    packed = sum(chunk.total_compressed_size for chunk in chunks)
    if size > max(_FREELY_PACKED_BYTES, _MAX_PACKING * packed):
        raise ReadError(
            name,
            line,
            f"a row group unpacks to more than the limit of {_FREELY_PACKED_BYTES:,} bytes or "
            f"{_MAX_PACKING} times its size",
        )
    if size > 4 * MAX_RECORD_CHARS * max(about.num_rows, 1):
        raise ReadError(name, line, LONG_ROW)
    repeating = [c for c in chunks if c.physical_type == "BYTE_ARRAY" and c.has_dictionary_page]
    longest = sum(chunk.total_uncompressed_size for chunk in repeating)
    if longest * _MOST_ROWS > _BATCH_BYTES:
        longest = _longest_row(name, stream, file, group, [c.path_in_schema for c in repeating])
    longest += size // max(about.num_rows, 1)
    return int(max(1, min(_MOST_ROWS, _BATCH_BYTES // max(longest, 1))))


def _longest_row(name: str, stream: IO[bytes], file: Any, group: int, paths: Sequence[str]) -> int:
    """The bytes of a row that has the longest value of each of these columns."""
    compute = optional("pyarrow.compute", "parquet")
    encoded = open_file(name, stream, metadata=file.metadata, read_dictionary=paths)
    # Even one row comes with all the distinct values of its columns.
    first = next(encoded.iter_batches(1, [group], paths, use_threads=False), None)
    lists = (getattr(column, "dictionary", None) for column in (first.columns if first else ()))
    return sum(compute.max(compute.binary_length(each)).as_py() or 0 for each in lists if each)
