"""Turns findings and errors into those that the public functions give."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.runtime.common.errors import ReadError


def warn(finding: object) -> None:
    warnings.warn(str(finding), stacklevel=2)


@contextmanager
def as_one_error(*others: type[Exception]) -> Iterator[None]:
    """Raise a ReadError, or one of `others`, as a CodegenError."""
    caught: tuple[type[Exception], ...] = (ReadError, *others)
    try:
        yield
    except caught as error:
        raise CodegenError(str(error)) from error
