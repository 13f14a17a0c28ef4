"""The base of every step."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from naaccr_codegen.naaccr.data.common.column import Column
from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.common.projection import All, Reads
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.common.thin import (
    UndeclaredRead,
)
from naaccr_codegen.runtime.naaccr.cases import (
    value_of,
)
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    has_extras,
)

if TYPE_CHECKING:
    from naaccr_codegen.runtime.naaccr.site_rule import SiteRule


class Step:
    """One stage between a reader and a writer. By default it changes nothing.

    Its attributes are settled when it is made, since the plan chooses a reader by them.
    """

    #: The items whose values it looks at. To read any other raises UndeclaredRead.
    reads: Reads = frozenset()
    #: The columns that it gives a table.
    adds: tuple[Column, ...] = ()
    #: If no step of a plan does, a patient without findings may come without its tumors.
    needs_tumors = True
    #: If it needs only the tumors that may fail this rule.
    only_rule: SiteRule | None = None

    def begin(self, shape: Shape) -> Shape:
        """Join a plan, after the steps that gave this shape. Returns the shape that it gives."""
        if not isinstance(self.reads, All) and not all(map(shape.keeps, self.reads)):
            raise UndeclaredRead(
                f"{type(self).__name__} reads an item that a step before it removes"
            )
        self._model = model = shape.model
        # As it is now: a later step may take an item out of the root.
        self._of_root = {RECORD_VERSION: model.dictionaries.version} | shape.root.to_dict()
        return self.reshape(shape._replace(added=shape.added + self.adds))

    def reshape(self, shape: Shape) -> Shape:
        """Change the model, the root or the columns, before any patient is read."""
        return shape

    def apply(self, events: Events) -> Events:
        """Turn patients, each after its findings, into those that the next step gets.

        A step of one input also gets the root, and finds and adds findings on the records.
        """
        return events

    def notes(self) -> Iterable[Note]:
        """Remarks for the user, once all events have passed."""
        return ()

    def value(self, record: Record, item_id: str) -> str | None:
        """The value of an item in the record that it belongs to."""
        if item_id not in self.reads:
            raise UndeclaredRead(f"{type(self).__name__} reads {item_id}, but does not declare it")
        return value_of(self._model, record, item_id)

    def cell(self, item_id: str, patient: Record, tumor: Record) -> str:
        """An item's cell in the tumor's row, from whichever level holds it. Empty if unset."""
        for record in (tumor, patient):
            value = self.value(record, item_id)
            if value := value or (record.extra_items.get(item_id) if has_extras(record) else None):
                return str(value)
        return "" if item_id in patient._notes.unset_root_items else self._of_root.get(item_id, "")
