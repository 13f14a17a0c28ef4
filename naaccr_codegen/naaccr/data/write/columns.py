"""The columns of a table that is being written, and the cells of those that steps add."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.naaccr.data.common.column import Column, cells_of
from naaccr_codegen.runtime.naaccr.flatten import Cells, Flattener
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.records import Record, tumors_of


class Columns:
    """A table's columns. They follow `ids`, which may grow; nothing is added for a later one."""

    def __init__(self, model: Model, ids: Sequence[str], added: Sequence[Column]) -> None:
        self._model, self._ids, self._known = model, ids, len(ids)
        by_id = {item_id: [Column(item_id, model.items.get(item_id))] for item_id in ids}
        for column in added:
            if column.key in by_id and not column.is_noted:
                by_id[column.key].append(column)
        noted = [column for column in added if column.is_noted]
        self._all = [*chain.from_iterable(by_id.values()), *noted]
        self.by_row = {c.key: (c.name, c.derivation()) for c in self._all if c.by_row}
        self.added = {c.name: c for c in self._all if c.added or c.is_noted}
        self._noted = {column.name for column in noted}
        #: It grows in place.
        self.names = [column.name for column in self._all]
        self._refuse_clash(ids)

    def current(self) -> Sequence[Column]:
        if new := self._ids[self._known :]:
            self._refuse_clash(new)
            self._all += [Column(item_id, self._model.items.get(item_id)) for item_id in new]
            self.names += new
            self._known += len(new)
        return self._all

    def _refuse_clash(self, ids: Sequence[str]) -> None:
        for name in self.added.keys() & ids:
            raise CodegenError(f"the data has an item {name}, so no such column can be added")

    def cells(self, flattener: Flattener, patient: Record) -> list[Cells]:
        """The patient's rows, with the cells and the labels that steps have noted."""
        rows = flattener.cells(patient)
        if self._noted:
            above = self.noted_cells(flattener.root) | self.noted_cells(patient)
            for row, record in zip(rows, tumors_of(patient) or [patient], strict=True):
                row |= above | self.noted_cells(record)
        if self.by_row:
            for row, record in zip(rows, tumors_of(patient) or [patient], strict=True):
                own = record._notes.labels
                for item_id in row.keys() & self.by_row.keys():
                    name, general = self.by_row[item_id]
                    if label := own[item_id] if item_id in own else general(row[item_id]):
                        row[name] = str(label)
        return rows

    def noted_cells(self, record: Record) -> Cells:
        return {name: value for name, value in cells_of(record).items() if name in self._noted}

    def as_text(self, flattener: Flattener, patients: Iterable[Record]) -> Iterator[Cells]:
        """The rows with all added cells. A date is written as YYYY-MM-DD."""
        by_id: dict[str, list[tuple[str, Callable[[str], object]]]] = {}
        for name, column in self.added.items():
            if not (column.by_row or column.is_noted):
                by_id.setdefault(column.key, []).append((name, column.derivation()))
        for patient in patients:
            for row in self.cells(flattener, patient):
                self.current()
                for item_id in row.keys() & by_id.keys():
                    for name, derive in by_id[item_id]:
                        if derived := derive(row[item_id]):
                            row[name] = str(derived)
                yield row
