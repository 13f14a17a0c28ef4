"""Leaves out the findings on the tumors and items that are not written."""

from collections.abc import Iterator, Sequence

from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.steps.item_choice import ItemChoice
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.naaccr.data.steps.where import Where
from naaccr_codegen.runtime.common.findings import Finding, quoted
from naaccr_codegen.runtime.naaccr.items import ROOT, Item
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, line_of
from naaccr_codegen.runtime.naaccr.unflatten import FILLED_IN

# They name an item, but are about the file or a whole row.
_ABOUT_MORE = frozenset({"wrong-version", "repeated-patient", "guessed-encoding"})
_MOST_UNKNOWN = 10


class RelevantFindings(Step):
    """Also warns if the wrong rows or columns may have been chosen, and keeps the signs of that."""

    def __init__(
        self, cases: Cases, choice: ItemChoice, where: Where | None, split_by: Item | None
    ) -> None:
        self._cases, self._choice, self._where, self._split_by = cases, choice, where, split_by
        #: The items that decide which tumors are written, and where.
        self._deciding = {*(where.items if where else ()), *([split_by.id] if split_by else ())}
        self._watched = list(dict.fromkeys([*(choice.columns or ()), *sorted(self._deciding)]))
        self._unknown: dict[str, Finding] = {}

    def apply(self, events: Events) -> Events:
        yield from self._missing_columns()
        found: list[Finding] = []
        try:
            for event in events:
                if isinstance(event, Finding):
                    found.append(event)
                    continue
                if found:
                    relevant, found = list(self._relevant(found, event)), []
                    yield from relevant
                yield event
        except Exception:
            yield from self._relevant(found, None)
            raise
        yield from self._relevant(found, None)
        yield from self._on_unknown_items()

    def _relevant(self, found: Sequence[Finding], patient: Record | None) -> Iterator[Finding]:
        """Those of the findings before a patient that matter."""
        where = self._where
        tumors = where.matching_tumors(patient) if where and patient else None
        places = [] if tumors is None else [None, *(tumor._notes.position for tumor in tumors)]
        for finding in found:
            self._choice.learn(finding)
            is_kept = not where or finding.patient is None or finding.tumor in places
            if self._may_spoil_choice(finding) or (is_kept and self._is_written(finding)):
                yield finding
            elif finding.code == "unknown-item" and len(self._unknown) < _MOST_UNKNOWN:
                self._unknown.setdefault(finding.item or "", finding)

    def _on_unknown_items(self) -> Iterator[Finding]:
        # A table's header has told which columns it lacks.
        unknown = self._unknown
        if unknown and self._watched and self._cases.root._notes.columns is None:
            first, names = next(iter(unknown.values())), ", ".join(name[:80] for name in unknown)
            message = (
                f"the data has items that no dictionary defines, such as {names}. If one stands "
                "for a chosen item, that item reads as unset; --aliases gives it its id"
            )
            yield Finding("missing-column", "warning", None, first.line, message, first.file)

    def _missing_columns(self) -> Iterator[Finding]:
        """A warning for each chosen item that a table has no column for."""
        for header in self._cases.headers:
            if (columns := header.root._notes.columns) is None:
                continue
            unknown = [column for column in columns if column not in self._model.items]
            # CompareVersions warns of the others.
            for item_id in filter(header.loaded.model.items.__contains__, self._watched):
                if item_id not in columns and item_id not in FILLED_IN:
                    near = (c for c in unknown if self._choice.meant(c) == item_id)
                    hint = "".join(f"; is {quoted(column)} a misspelling of it?" for column in near)
                    message = f"there is no column {item_id}, so it is unset in every row{hint}"
                    line = max((line_of(header.root) or 1) - 1, 1)
                    yield Finding("missing-column", "warning", item_id, line, message, header.name)

    def _may_spoil_choice(self, finding: Finding) -> bool:
        """Whether a finding may mean that the wrong rows or columns were selected."""
        item = self._model.items.get(finding.item or "")
        if finding.code == "bad-structure" and item and item.parent == ROOT:
            # A row's own root item is no fault if the output replaces it or is split by it.
            is_replaced = item is self._split_by or (
                self._choice.record_type and item.id == "recordType"
            )
            return not (is_replaced and finding.patient)
        if finding.code == "unknown-item" and self._watched and finding.item:
            return self._choice.meant(finding.item) in self._watched
        is_general = finding.item is None or finding.code in _ABOUT_MORE
        return is_general or finding.item in self._deciding

    def _is_written(self, finding: Finding) -> bool:
        item = self._model.items.get(finding.item or "")
        if finding.code == "bad-structure" and item and item.parent == ROOT:
            return False
        if self._choice.record_type and finding.code == "wrong-record-type":
            return False
        if self._choice.record_type and finding.item == "recordType":
            return False
        return self._choice.keeps(finding.item or "")
