"""`read_table` and `read_batches`"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from naaccr_codegen.api.arguments import as_one_error
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import data_options
from naaccr_codegen.engine.options.declaration import FRAMES
from naaccr_codegen.engine.options.kinds import (
    Paths,
    as_texts,
)
from naaccr_codegen.runtime.common.errors import DataWarning, WriteError
from naaccr_codegen.runtime.common.findings import Finding, counted

if TYPE_CHECKING:
    import pyarrow
    from typing_extensions import Unpack

    from naaccr_codegen.api.keywords import FrameKeywords

_OnFinding = Callable[[Finding], object] | None


def read_table(
    *paths: Paths, on_finding: _OnFinding = None, **options: "Unpack[FrameKeywords]"
) -> "pyarrow.Table":
    """NAACCR files, folders and patterns as one pyarrow.Table, with a row for each tumor.

    The options are `items`, `exclude`, `where`, `labels` and `dates`, as in `convert`, and those
    for reading data. Every value is validated, and kept even if it is invalid.
    `on_finding` gets each finding; without it, one DataWarning counts them.
    """
    batches = list(_batches(paths, options, on_finding, may_grow=True))
    from naaccr_codegen.engine.tables.parquet import widened

    return widened(batches, batches[-1].schema)


def read_batches(
    *paths: Paths, on_finding: _OnFinding = None, **options: "Unpack[FrameKeywords]"
) -> "pyarrow.RecordBatchReader":
    """What `read_table` gives, as a pyarrow.RecordBatchReader that holds one batch at a time.

    The first batch settles the columns. An unknown item that only turns up later has none, and
    gets a `not-written` finding.
    """
    batches = _batches(paths, options, on_finding, may_grow=False)
    first = next(batches)
    import pyarrow

    return pyarrow.RecordBatchReader.from_batches(first.schema, chain([first], batches))


def _batches(
    paths: tuple[Paths, ...], given: Mapping[str, Any], on_finding: _OnFinding, may_grow: bool
) -> Iterator[Any]:
    from naaccr_codegen.engine.folders import expanded
    from naaccr_codegen.engine.formats import optional
    from naaccr_codegen.standards import refuse_others

    tally = _Tally()
    report: Any = on_finding or tally.add
    with as_one_error(WriteError):
        options = replace(data_options(FRAMES, given, _warn), note=_warn)
        if not (files := expanded(Path(name) for each in paths for name in as_texts(each))):
            raise CodegenError("name at least one file to read")
        refuse_others("a data frame", *map(str, files), options.dictionary)
        for library in ("pyarrow", "numpy"):
            optional(library, "parquet")
        from naaccr_codegen.naaccr.data.frames import read_files

        try:
            with closing(read_files(files, options, report, may_grow)) as batches:
                yield from batches
        finally:
            # Also for a reader that stops early.
            tally.warn()


class _Tally:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._first: dict[str, Finding] = {}

    def add(self, finding: Finding) -> None:
        self._counts[finding.severity] += 1
        self._first.setdefault(finding.severity, finding)

    def warn(self) -> None:
        if kinds := sorted(self._counts):
            counts = " and ".join(counted(self._counts[kind], kind) for kind in kinds)
            _warn(
                f"the data has {counts}; on_finding= or validate() lists them. "
                f"The first: {self._first[kinds[0]]}"
            )


def _warn(text: object) -> None:
    """Warn at the caller's line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("naaccr_codegen."):
        level, frame = level + 1, frame.f_back
    warnings.warn(str(text), DataWarning, stacklevel=level)
