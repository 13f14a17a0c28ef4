"""Patients as rows, for every kind of table: one for each tumor, or for a patient without any."""

from collections.abc import Iterable, Iterator

from ..common.findings import Finding
from ..common.limits import MAX_UNKNOWN_COLUMNS
from . import rules
from .guard import Guard
from .items import PATIENT, RECORD_TYPES, RECORD_VERSION, ROOT, TUMOR
from .records import Record, fields_of, has_extras, tumors_of
from .validation import validate

#: A row's filled cells, by column.
Cells = dict[str, str]

_SEVERAL = "{} has several values for one row; a cell holds one"


class Flattener:
    """Makes the rows of one file. `columns` are naaccrIds; an empty cell is an unset item.

    Unless the caller chose the columns, one is added for each value that has none, such as an
    unknown item in an unchecked write. Rows made before that are shorter than the later ones.
    `closed` columns are the format's and not a choice, so a value without one is a loss.
    """

    _fields_of = staticmethod(fields_of)

    def __init__(
        self, guard: Guard, columns: Iterable[str] | None = None, closed: bool = False
    ) -> None:
        model, root = guard.model, guard.root
        self._guard, self.root = guard, root
        self._chosen = columns is not None and not closed
        if columns is None:
            record_type = root.record_type if root.record_type in RECORD_TYPES else None
            columns = [item.id for item in model.columns(record_type)]
        elif isinstance(columns, str):
            raise TypeError("columns takes a list of naaccrIds, not one string")
        self.columns = list(columns)
        self._by_id = {item_id: at for at, item_id in enumerate(self.columns)}
        self._most_columns = len(self.columns) if closed else len(model.items) + MAX_UNKNOWN_COLUMNS
        self._check_columns()
        #: Filled on first use, which is when the guard checks an item. Empty for no column.
        self._by_field: dict[str, str] = {}
        self._refuse_errors(root)
        self._root_row = self._fill({}, root, ROOT)
        if RECORD_VERSION in self._by_id:
            # It is all that tells a reader of the rows which dictionary they follow.
            self._root_row.setdefault(RECORD_VERSION, model.dictionaries.version)

    @property
    def may_grow(self) -> bool:
        model = self._guard.model
        complete = self._guard.check and len(model.by_field) == len(model.items)
        return not (self._chosen or complete)

    def cells(self, patient: Record) -> list[Cells]:
        """The patient's rows, without their empty cells."""
        self._guard.next_patient(patient)
        self._guard.model.parent_of(patient, PATIENT)
        self._refuse_errors(patient)
        above = self._root_row
        if unset := patient._notes.unset_root_items:
            above = {column: value for column, value in above.items() if column not in unset}
        own = self._fill(above, patient, PATIENT)
        rows = [self._fill(own, tumor, TUMOR) for tumor in tumors_of(patient)] or [own]
        self._guard.at(patient)
        for record in (self._guard.root, patient):
            if record.extra_items:
                self._check_misplaced(record, rows)
        return rows

    def all_cells(self, patients: Iterable[Record]) -> Iterator[Cells]:
        for patient in patients:
            yield from self.cells(patient)
        self._guard.finish_rows()

    def all_rows(self, patients: Iterable[Record]) -> Iterator[list[str]]:
        return map(self._widened, self.all_cells(patients))

    def _widened(self, cells: Cells) -> list[str]:
        row, places = [""] * len(self.columns), self._by_id
        for column, value in cells.items():
            row[places[column]] = value
        return row

    def _check_misplaced(self, record: Record, rows: list[Cells]) -> None:
        """An item that stands too high gives way to the value of the record that owns it."""
        for item_id, value in record.extra_items.items():
            item = self._guard.model.items.get(item_id)
            if item and item.field and any(row.get(item_id, value) != value for row in rows):
                self._guard.lost(item_id, _SEVERAL.format(item_id))

    def _check_columns(self) -> None:
        if not self.columns or len(self._by_id) < len(self.columns):
            raise ValueError("columns must name at least one item, and none twice")
        if self._guard.check:
            items = self._guard.model.items
            self._guard.refuse(rules.unknown(i) for i in self.columns if i not in items)

    def _refuse_errors(self, record: Record) -> None:
        guard = self._guard
        if guard.check and (found := validate(guard.model, record, guard.root.record_type)):
            guard.refuse(filter(self._reaches_table, found))

    def _reaches_table(self, finding: Finding) -> bool:
        if finding.item is None:
            return finding.code == "wrong-version"
        return not self._chosen or finding.item in self._by_id

    def _column(self, item_id: str) -> str:
        if item_id not in self._by_id:
            if self._chosen:
                return ""
            if len(self.columns) >= self._most_columns:
                self._guard.lost(item_id, f"{item_id} has no place among this format's columns")
                return ""
            self._by_id[item_id] = len(self.columns)
            self.columns.append(item_id)
        self._guard.writing(item_id)
        return item_id

    def _fill(self, above: Cells, record: Record, parent: str) -> Cells:
        by_field, values = self._by_field, self._fields_of(record)
        self._guard.model.parent_of(record, parent)
        self._guard.at(record)
        row = above.copy()
        try:
            for field, value in values.items():
                row[by_field[field]] = value
        except KeyError:
            for field in values:
                if field not in by_field:
                    item = record._items.get(field)
                    by_field[field] = self._column(item.id) if item else ""
            return self._fill(above, record, parent)
        row.pop("", None)
        try:
            "".join(values.values())
        except TypeError:
            self._refuse_other_than_text(record.to_dict())
        if has_extras(record):
            self._fill_extras(row, record, parent)
        return row

    def _fill_extras(self, row: Cells, record: Record, parent: str) -> None:
        guard = self._guard
        self._refuse_other_than_text(record.extra_items)
        for item_id, value in (*record.extra_items.items(), *record.repeated_items):
            if not self._column(item_id):
                continue
            item = guard.model.items.get(item_id)
            # A table's row may disagree with the root, and its reader keeps that value here.
            own_root_value = item and item.parent == ROOT and parent != ROOT
            if row.get(item_id, "") in ("", value) or own_root_value:
                row[item_id] = value
            else:
                guard.lost(item_id, _SEVERAL.format(item_id))
        if not self._chosen:
            guard.lost_markup(record, parent)

    def _refuse_other_than_text(self, values: dict[str, str]) -> None:
        for item_id, value in values.items():
            if not isinstance(value, str):
                raise self._guard.impossible(rules.text_findings(item_id, value)[0])
