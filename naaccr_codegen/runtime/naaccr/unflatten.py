"""Table rows as patients. Adjacent rows are one patient if its id and all its items agree."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from ..common.errors import ReadError
from ..common.findings import Finding, error, without_value
from ..common.limits import MAX_RECORD_CHARS, MAX_RECORD_ELEMENTS
from ..common.tables import Row, Table, filled_columns
from ..common.widths import with_misfits
from . import rules
from .builder import Builder, ReadOptions
from .cases import name_case
from .header import header_findings
from .headings import Headings
from .items import PARENTS, PATIENT, ROOT, TUMOR, Item
from .model import Model
from .reader import Events
from .records import Record, Root, add_tumor, line_of, tumors_of
from .retyped import cell_findings, padded

FILLED_IN = ("recordType", "naaccrRecordVersion")
_TOO_LARGE = (
    f"the patient's rows are over the limit of {MAX_RECORD_CHARS:,} characters "
    f"or {MAX_RECORD_ELEMENTS:,} values"
)

#: A line, its cells, the findings on the row as a whole, and whether its cells are surely in place.
CheckedRow = tuple[int, list[str], list[Finding], bool]
_Pairs = list[tuple[str, str]]
_Review = Callable[[Item, str, list[Finding]], list[Finding]]


def table_events(model: Model, table: Table, headings: Headings, options: ReadOptions) -> Events:
    """The root, which the first row gives, and then the patients."""
    ids = headings.ids(table.header)
    grouper = Grouper(Builder(model, table.name, options), ids, cell_findings)
    with closing(
        grouper.events(_checked_rows(model, table, headings), table.header_line)
    ) as events:
        for event in events:
            yield event
            # After the root, which a reader expects first.
            while table.findings:
                found = table.findings.pop(0)
                yield replace(
                    found, item=found.item and (headings.item_id(found.item) or found.item)
                )


def _checked_rows(model: Model, table: Table, headings: Headings) -> Iterator[CheckedRow]:
    ids = headings.ids(table.header)

    def data_rows() -> Iterator[Row]:
        for line, cells in table.rows:
            if not headings.recur_in(cells, ids):
                yield line, cells
            # Files were joined. Under other headings, a name would pass for a code.
            elif headings.ids(cells) != ids:
                cause = "a second header row has other columns; save each table as its own file"
                raise ReadError(table.name, line, cause)

    def faults(cells: Sequence[str]) -> int:
        pairs = (
            (model.items.get(item_id), cell) for item_id, cell in zip(ids, cells, strict=False)
        )
        found = (model.value_findings(item, cell) for item, cell in pairs if item and cell)
        return sum(any(f.code in ("too-long", "bad-type") for f in own) for own in found)

    for line, cells, misfit in with_misfits(table, data_rows(), faults):
        yield line, cells, [misfit] if misfit else [], not misfit


class Grouper:
    """Joins rows into patients. `ids` names the columns; `review` may change cell findings."""

    def __init__(self, builder: Builder, ids: list[str], review: _Review) -> None:
        items = builder.model.items
        self._builder = builder
        self._ids = ids
        self._review = review
        self._may_be_shifted = False
        #: The items that the findings on the whole row name.
        self._said: set[str | None] = set()
        self._levels = [PARENTS.index(items[i].parent if i in items else TUMOR) for i in ids]

    def events(self, rows: Iterator[CheckedRow], header_line: int) -> Events:
        root_pairs: _Pairs | None = None
        patient: Record | None = None
        key: tuple[_Pairs, _Pairs] | None = None
        size = count = patients = 0
        try:
            for line, cells, found, is_in_place in rows:
                self._said = {finding.item for finding in found}
                of_root, of_patient, of_tumor = self._split(cells)
                if root_pairs is not None and of_root != root_pairs:
                    # A piece of a note may have as many separators as a row, but no record type.
                    is_in_place &= len(dict(of_root).get("recordType", "").strip()) < 2
                self._may_be_shifted = bool(found) or not is_in_place
                if root_pairs is None:
                    root_pairs = of_root
                    yield self._root(of_root, line, is_in_place)
                if patient and key == (of_root, of_patient):
                    if not tumors_of(patient):
                        add_tumor(patient, self._record(TUMOR, [], line_of(patient) or line))
                    add_tumor(patient, self._record(TUMOR, of_tumor, line))
                else:
                    if patient:
                        yield patient
                    patient, size, count = self._record(PATIENT, of_patient, line), 0, 0
                    patient._notes.position = patients = patients + 1
                    if of_root != root_pairs:
                        self._keep_disagreement(patient, dict(root_pairs), dict(of_root), line)
                    if of_tumor:
                        add_tumor(patient, self._record(TUMOR, of_tumor, line))
                    has_id = not rules.is_blank(dict(of_patient).get("patientIdNumber", ""))
                    key = (of_root, of_patient) if has_id else None
                if found:
                    self._builder.report(patient, line, found)
                    for tumor in tumors_of(patient)[-1:]:
                        tumor.findings.extend(patient.findings[-len(found) :])
                for record in () if is_in_place else (patient, *tumors_of(patient)[-1:]):
                    record._notes.shifted_line = record._notes.shifted_line or line
                size += sum(len(value) for _, value in of_tumor)
                count += len(of_tumor) + 1
                if size > MAX_RECORD_CHARS or count > MAX_RECORD_ELEMENTS:
                    raise ReadError(self._builder.file, line, _TOO_LARGE)
        except ReadError:
            # The patient may lack a row and is held back, but its findings are sure.
            if patient:
                name_case(self._builder.model, patient)
                yield from patient.findings
            raise
        yield patient or self._root([], header_line)

    def _split(self, cells: list[str]) -> tuple[_Pairs, ...]:
        ids, levels, items = self._ids, self._levels, self._builder.model.items
        pad = self._builder.options.pad
        pairs: tuple[_Pairs, ...] = ([], [], [])
        for at in filled_columns(cells):
            # Padded before rows are compared: 1 and 00000001 are then one patient.
            cell = padded(items[ids[at]], cells[at]) if pad and ids[at] in items else cells[at]
            pairs[levels[at]].append((ids[at], cell))
        return pairs

    def _record(self, parent: str, pairs: _Pairs, line: int) -> Record:
        builder, items = self._builder, self._builder.model.items
        record = builder.new(parent, line)
        for item_id, cell in pairs:
            found = builder.add(record, parent, item_id, str(cell))
            if self._may_be_shifted:
                found = [] if item_id in self._said else self._without_values(found)
            if item_id in items:
                found = self._review(items[item_id], cell, found)
            if found:
                builder.report(record, line, found)
        return record

    def _without_values(self, found: list[Finding]) -> list[Finding]:
        """The findings for a shifted row, where a name may pose as a code."""
        return found if self._builder.options.show_values else list(map(without_value, found))

    def _root(self, pairs: _Pairs, line: int, is_in_place: bool = True) -> Record:
        # The record type comes first, since the other items are checked against it.
        root = self._record(ROOT, sorted(pairs, key=lambda pair: pair[0] != "recordType"), line)
        assert isinstance(root, Root)
        root._notes.columns = self._ids
        root._notes.shifted_line = None if is_in_place else line
        found = list(header_findings(self._builder.model, root))
        if self._may_be_shifted:
            found = self._without_values(found)
        self._builder.report(root, line, found)
        return root

    def _keep_disagreement(
        self, patient: Record, first: dict[str, str], this: dict[str, str], line: int
    ) -> None:
        for item_id in first | this:
            if first.get(item_id) != this.get(item_id):
                if item_id in this:
                    patient.extra_items[item_id] = str(this[item_id])
                elif item_id not in FILLED_IN:
                    patient._notes.unset_root_items |= {item_id}
                if item_id in self._said:
                    continue
                message = f"{item_id} is one value for the file, but differs from the first row's"
                found = [error("bad-structure", item_id, message)]
                self._builder.report(patient, line, found)
