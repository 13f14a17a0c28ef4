"""The facts of a stream of patients that are known before its first one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from naaccr_codegen.naaccr.data.common.column import Column
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.records import Root


class Shape(NamedTuple):
    """A reader gives one, each step may change it, and the writer gets the last."""

    model: Model
    root: Root
    #: The ids of a table's columns, if not those of the record type.
    columns: Sequence[str] | None = None
    #: Whether an item is still there, by its id.
    keeps: Callable[[str], bool] = lambda item_id: True
    #: The columns that steps add.
    added: tuple[Column, ...] = ()
