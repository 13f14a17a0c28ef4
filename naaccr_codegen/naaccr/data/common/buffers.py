"""Arrow arrays made from plain buffers. `pyarrow.array` would import pandas, which is slow."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[Any]
#: pyarrow has no type annotations.
Array: TypeAlias = Any


def laid_over(data: object, offsets: Vector, kind: object, valid: Vector | None = None) -> Array:
    """Texts or bytes that are slices of the data, which is not copied. `valid` is a bitmap."""
    buffers = (valid, np.ascontiguousarray(offsets, np.int32), data)
    given = [None if each is None else pa.py_buffer(each) for each in buffers]
    return pa.Array.from_buffers(kind, len(offsets) - 1, given)


def offsets_of(texts: Array) -> Vector:
    return np.frombuffer(texts.buffers()[1], np.int32, len(texts) + 1, 4 * texts.offset)


def bitmap(mask: Vector) -> Vector:
    return np.packbits(mask, bitorder="little")


def integers(numbers: Vector, valid: Vector | None = None) -> Array:
    buffers = [None if valid is None else pa.py_buffer(bitmap(valid))]
    buffers.append(pa.py_buffer(np.ascontiguousarray(numbers, np.int32)))
    return pa.Array.from_buffers(pa.int32(), len(numbers), buffers)


def every_other(data: object, offsets: Vector, first: int) -> Array:
    """A copy of every other slice of the data, from slice 0 or 1 on."""
    places = np.arange(first, len(offsets) - 1, 2, dtype=np.int32)
    return laid_over(data, offsets, pa.binary()).take(integers(places))


def as_mask(truths: Array) -> Vector:
    bits = np.unpackbits(np.frombuffer(truths.buffers()[1], np.uint8), bitorder="little")
    return bits[truths.offset : truths.offset + len(truths)].view(bool)


def distinct(texts: Array) -> tuple[list[Any], Vector]:
    """The different texts, and where among them each text is. A null's place is undefined."""
    encoded = texts.dictionary_encode()
    places = np.frombuffer(encoded.indices.buffers()[1], np.int32, len(texts))
    return encoded.dictionary.to_pylist(), places


def strings(texts: Sequence[str]) -> Array:
    """Raises UnicodeEncodeError for half of a surrogate pair."""
    joined = "".join(texts)
    sizes = map(len, texts if joined.isascii() else map(str.encode, texts))
    offsets = np.zeros(len(texts) + 1, np.int32)
    np.cumsum(np.fromiter(sizes, np.int32, len(texts)), out=offsets[1:])
    return laid_over(joined.encode(), offsets, pa.string())


def empty_as_null(texts: Array) -> Array:
    offsets = offsets_of(texts)
    return laid_over(texts.buffers()[2], offsets, texts.type, bitmap(offsets[1:] > offsets[:-1]))
