"""A format that NAACCR data is written in, and the argument of its function."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from naaccr_codegen.engine.formats import Format
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.column import Column
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.naaccr.guard import Guard
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.records import Record, Root


class Destination(NamedTuple):
    """One file to write. `columns` are a table's, if not those of the record type."""

    path: Path
    model: Model
    root: Root
    options: DataOptions
    report: Report
    columns: Sequence[str] | None = None
    #: The input files, which no output may replace.
    sources: Sequence[Path] = ()
    #: The columns that steps add.
    added: Sequence[Column] = ()
    #: The models of the inputs, which `model` is the union of.
    merged: Sequence[Model] = ()

    def guard(self) -> Guard:
        return guard_for(self.model, self.root, self.options, self.report)


def guard_for(model: Model, root: Root, options: DataOptions, report: Report) -> Guard:
    # An empty result of `--where` is no error.
    return Guard(model, root, False, report, may_be_empty=bool(options.where))


@dataclass(frozen=True)
class OutputFormat(Format):
    write: Callable[[Destination, Iterable[Record]], None]
    #: Whether patients become rows, which only their ids join again.
    is_flat: bool = False
    needs_record_type: bool = False
    #: Whether it keeps the root's attributes, such as the specification.
    has_header: bool = True
    #: Whether each patient may have its own root items and dictionaries.
    mixes_roots: bool = False
    #: Whether it takes the columns of `--labels` and `--dates`.
    adds_columns: bool = False
    #: Whether it is written from Arrow, and so takes thin records.
    is_columnar: bool = False
    is_xml: bool = False
