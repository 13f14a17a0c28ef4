"""Thin records: those of the columnar reader, which hold only some of their values.

A thin record holds the items that its plan reads, those that name a case, and those that are not
as their dictionary says. The others stay in Arrow or are dropped, and asking for one raises.
So does setting any value.
"""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any

from naaccr_codegen.runtime.naaccr.cases import (
    CASE_ITEMS,
)
from naaccr_codegen.runtime.naaccr.records import (
    Notes,
    Record,
)

if TYPE_CHECKING:
    from naaccr_codegen.naaccr.data.common.store import Store


class UndeclaredRead(RuntimeError):
    """The error for a step that does more with a record than its `reads` declares."""


class Stored(Notes):
    """The notes of a thin record: one that has left values in a store, at an index."""

    #: Of a patient: whether the store has all of its values and of its tumors'.
    is_whole = True

    def __init__(self, line: int, store: Store, index: int) -> None:
        self.line = line
        self.store = store
        self.index = index


class _Withheld:
    """Stands for an item that the record may have, and does not hold."""

    def __init__(self, item_id: str) -> None:
        self._item_id = item_id

    def __get__(self, record: object, owner: type) -> object:
        if record is None:
            return self
        raise UndeclaredRead(f"{self._item_id} was not read, since no step declares it")


def _refuse_all(record: Record, **options: object) -> Any:
    raise UndeclaredRead("this record is thin; a step that reads all items must declare ALL")


def _store_parts_only(record: Record, name: str, value: object) -> None:
    if name in record._items:
        # The writer would take the old value from Arrow.
        raise UndeclaredRead("this record is thin; a step that changes a value must declare ALL")
    Record._store(record, name, value)


@lru_cache(64)
def thin_class(whole: Any, held: frozenset[str]) -> Any:
    """The class of the thin records that stand in for those of `whole`."""
    kept = {*held, *CASE_ITEMS}
    body: dict[str, object] = {
        k: _Withheld(i.id) for k, i in whole._items.items() if i.id not in kept
    }
    body |= {"_held": held, "to_dict": _refuse_all, "_text_fields": _refuse_all}
    body["_store"] = _store_parts_only
    return type(whole.__name__, (whole,), body)


def thin_like(whole: Any, record: Record) -> Any:
    """The class `whole`; or its thin class, if the record is thin."""
    held = getattr(record, "_held", None)
    return whole if held is None else thin_class(whole, held)


def held_fields(record: Record) -> dict[str, str]:
    """The values that a record holds, by key: for moving or mending them, thin or not."""
    items = record._items
    return {key: value for key, value in vars(record).items() if key in items}


def is_whole(patient: Record) -> bool:
    """Whether a patient's store has all its values, so that it needs no cells."""
    notes = patient._notes
    return isinstance(notes, Stored) and notes.is_whole and "extra_items" not in vars(patient)
