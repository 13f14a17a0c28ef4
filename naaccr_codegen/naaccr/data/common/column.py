"""A table's columns, and the cells that a step notes for those that it adds."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from types import MappingProxyType
from typing import NamedTuple

from naaccr_codegen.naaccr.dictionary.codes.official import table_label
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.records import Record
from naaccr_codegen.runtime.naaccr.values import Date, DateTime

LABEL = "label"
DATE_PARTS = YEAR, MONTH, DATE = ("year", "month", "date")
_NO_CELLS: Mapping[str, str] = MappingProxyType({})


class Column(NamedTuple):
    """A table's column. `key` is an id; `item` is None if no dictionary has that."""

    key: str
    item: Item | None
    #: The kind of value that is derived from the item's; empty in the item's own column.
    added: str = ""
    #: Whether it is a label that depends on more than the value, so that a step notes it.
    by_row: bool = False
    #: Whether it belongs to no item, and a step fills it with `put_cell`.
    is_noted: bool = False

    @property
    def name(self) -> str:
        return f"{self.key}_{self.added}" if self.added else self.key

    @property
    def cell(self) -> str:
        """The cell of a row that the column is made from."""
        return self.name if self.by_row else self.key

    def derivation(self) -> Callable[[str], object]:
        """From a value of the item to this column's, or None."""
        assert self.item
        if self.added == LABEL:
            return partial(table_label, self.item)
        data_type, at = self.item.data_type, DATE_PARTS.index(self.added)
        return lambda value: _date_parts(data_type, value)[at]


@lru_cache(1 << 16)
def _date_parts(data_type: str, value: str) -> tuple[object, ...]:
    date = Date(value) if data_type == "date" else DateTime(value)
    return date.year, date.month, date.to_date()


def put_cell(name: str, value: str, owner: Record, tumor: Record | None = None) -> None:
    """Note the cell of an added column: for all rows of a root or a patient, or for a tumor's."""
    vars((owner if tumor is None else tumor)._notes).setdefault("cells", {})[name] = value
    vars(owner._notes)["is_whole"] = False


def cells_of(record: Record) -> Mapping[str, str]:
    cells: Mapping[str, str] = vars(record._notes).get("cells", _NO_CELLS)
    return cells


def added_headings(header: Sequence[str], model: Model) -> dict[int, str]:
    """The places of the headings that name a column of ours, in any case, with their items' ids."""
    ids = {item_id.casefold(): item_id for item_id in model.items}
    added = {}
    for at, heading in enumerate(header):
        stem, _, kind = heading.rpartition("_")
        item_id = stem if stem in model.items else ids.get(stem.casefold())
        if item_id and kind.casefold() in (LABEL, *DATE_PARTS) and heading.casefold() not in ids:
            added[at] = item_id
    return added
