"""`validate --split-by`: gives each finding of one input to the values that it concerns."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.reports.split import UNSET, Audience, SplitReports
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.data.steps.split import refuse_identifying
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding, counted, quoted, without_value
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.naaccr.cases import CASE_ITEMS, PATIENT_ID, may_hold_strays, with_case
from naaccr_codegen.runtime.naaccr.headings import Headings
from naaccr_codegen.runtime.naaccr.ids import IdSet
from naaccr_codegen.runtime.naaccr.items import PATIENT, ROOT
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    has_extras,
    line_of,
    set_tumors,
    tumors_of,
)
from naaccr_codegen.runtime.naaccr.unflatten import FILLED_IN


class RouteFindings(Step):
    """Learns each tumor's value from the cases that it watches, and then routes findings.

    It looks ahead of the plan's other steps, since `--group` parts findings from their patients.
    """

    def __init__(
        self, header: Header, options: DataOptions, reports: SplitReports, all_values: Audience
    ) -> None:
        self._header, self._reports, self._all_values = header, reports, all_values
        model, name = header.loaded.model, str(options.split_by)
        item_id = Headings(model, header.loaded.options.aliases).item_id(name)
        self._item = model.items[item_id] if item_id else None
        self._lack = (
            f"the dictionaries have no item {quoted(name)}{did_you_mean(name, model.items)}"
        )
        if self._item:
            refuse_identifying(self._item)
            reports.item_id = self._item.id
        else:
            reports.unknown_item = f"--split-by: {self._lack}"
        self.reads = frozenset(filter(None, [item_id, PATIENT_ID]))
        self._show_values = options.show_values
        self._has_rows = header.root._notes.columns is not None
        self._patient: Record | None = None
        #: By a patient's position, less one: the value of each tumor. Equal tuples are shared.
        self._values: list[tuple[str, ...]] = []
        self._tuples: dict[tuple[str, ...], tuple[str, ...]] = {}
        #: By a faulty root item of a table's first row: the values whose rows have it too.
        self._sharing: dict[str, Audience] = {}
        self._ids = None if self._has_rows or options.group else IdSet()
        #: By value: the first line of a patient whose id recurs, and how many there are.
        self._repeats: dict[str, tuple[int | None, int]] = {}

    def watch(self, cases: Cases) -> Cases:
        return cases._replace(events=lambda *plan: self._watched(cases.events(*plan)))

    def _watched(self, events: Events) -> Events:
        held: list[Finding] = []
        with closing(events):
            yield from self._missing_column()
            try:
                for event in events:
                    if not isinstance(event, Finding):
                        self._learn(event)
                    elif event.patient:
                        held.append(event)
                        continue
                    else:
                        self._learn_root_fault(event)
                    found, held = held, []
                    yield from found
                    yield event
            except Exception:
                yield from held
                raise
            yield from held

    def _missing_column(self) -> Iterator[Finding]:
        name, _, root, _ = self._header
        item, columns, line = self._item, root._notes.columns, line_of(root) or 1
        if item is None:
            message = f"--split-by finds no value in this input, since {self._lack}"
            yield Finding("missing-column", "warning", None, 1, message, name)
        elif columns is not None and item.id not in (*columns, *FILLED_IN):
            message = f"there is no column {item.id}, so it is unset in every row"
            yield Finding("missing-column", "warning", item.id, max(line - 1, 1), message, name)

    def _learn_root_fault(self, finding: Finding) -> None:
        if finding.item and self._is_on_first_row(finding) and not self._values:
            self._sharing[finding.item] = (
                self._sharing.get(finding.item) or self._reports.audience()
            )

    def _is_on_first_row(self, finding: Finding) -> bool:
        return self._has_rows and finding.line == line_of(self._header.root)

    def _learn(self, patient: Record) -> None:
        values = tuple([self._value_of(patient, each) for each in tumors_of(patient) or [patient]])
        self._patient = patient
        self._values.append(self._tuples.setdefault(values, values))
        self._all_values.values.update(values)
        for item_id, audience in self._sharing.items():
            if not _has_own(patient, item_id):
                audience.values.update(values)
        patient_id = self.value(patient, PATIENT_ID)
        if self._ids and patient_id is not None and self._ids.add(patient_id):
            for value in set(values):
                line, count = self._repeats.get(value, (line_of(patient), 0))
                self._repeats[value] = line, count + 1

    def _value_of(self, patient: Record, tumor: Record) -> str:
        """UNSET for a value that may be a name, since it would name a file."""
        item, root = self._item, self._header.root
        if item is None or tumor._notes.shifted_line:
            return UNSET
        if item.id in tumor._notes.doubted or item.id in patient._notes.doubted:
            return UNSET
        value = self.cell(item.id, patient, tumor)
        is_doubted = item.id in root._notes.doubted
        if root._notes.shifted_line and item.id in FILLED_IN:
            # A sound row that leaves such an item empty gets the first row's.
            is_doubted = bool(self._model.value_findings(item, value))
        return UNSET if is_doubted and value == self._of_root.get(item.id) else value

    def route(self, finding: Finding) -> None:
        add = self._reports.add
        if finding.patient:
            for value, own in self._copies(finding, finding.patient):
                add(own, value)
        elif finding.code == "repeated-patient" and self._repeats:
            # Its count is over the whole file.
            for value, (line, count) in self._repeats.items():
                message = (
                    f"{counted(count, 'patient')} with the patientIdNumber of an earlier one, "
                    "the first on this line; each is read on its own, unless --group joins them"
                )
                add(replace(finding, line=line, message=message), value)
        elif finding.item in self._sharing and self._is_on_first_row(finding):
            add(finding, self._sharing[finding.item])
        else:
            add(self._for_several(finding, [ROOT]), self._all_values)

    def _copies(self, finding: Finding, position: int) -> Iterator[tuple[str, Finding]]:
        if position > len(self._values):
            # The file broke off within this patient. Its ids are named only if they are sure.
            value = dict(finding._details).get(self._item.id if self._item else "", UNSET)
            self._all_values.values.add(value)
            yield value, finding
            return
        values = self._values[position - 1]
        if len(set(values)) == 1:
            yield values[0], finding
        elif finding.tumor:
            yield values[finding.tumor - 1], finding
        else:
            finding = self._for_several(finding, [ROOT, PATIENT])
            for value in dict.fromkeys(values):
                yield value, self._with_own_tumors(finding, values, value)

    def _for_several(self, finding: Finding, levels: Sequence[str]) -> Finding:
        """An item that stands above its level belongs to one of the values, so it is not quoted."""
        item = self._model.items.get(finding.item or "")
        return without_value(finding) if item and item.parent not in levels else finding

    def _with_own_tumors(self, finding: Finding, values: Sequence[str], value: str) -> Finding:
        """A finding on a patient, without the ids that only other values' tumors have."""
        kept = tuple(pair for pair in finding._details if pair[0] not in CASE_ITEMS[1:])
        bare, patient = replace(finding, _details=kept), self._patient
        if patient is None or finding.patient != len(self._values):
            return bare
        if may_hold_strays(patient) and not self._show_values:
            return bare
        tumors = list(tumors_of(patient))
        set_tumors(patient, [t for t, own in zip(tumors, values, strict=True) if own == value])
        (named,) = with_case(self._model, patient, [bare], self._show_values)
        set_tumors(patient, tumors)
        return named


def _has_own(patient: Record, root_item: str) -> bool:
    """Whether a patient's rows differ from the first row in an item of the root."""
    is_other = has_extras(patient) and root_item in patient.extra_items
    return is_other or root_item in patient._notes.unset_root_items
