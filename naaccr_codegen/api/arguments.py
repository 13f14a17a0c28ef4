"""The paths that the public functions take, and the warnings and errors that they give."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.kinds import Paths, as_texts
from naaccr_codegen.runtime.common.errors import ReadError


class BriefError(CodegenError):
    """An error whose text leaves its findings out, since they may be thousands."""

    def __str__(self) -> str:
        return self.message


def input_paths(sources: Paths, verb: str) -> Sequence[Path]:
    from naaccr_codegen.engine.folders import expanded

    if not (files := expanded(map(Path, as_texts(sources)))):
        raise CodegenError(f"name at least one file to {verb}")
    return files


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
