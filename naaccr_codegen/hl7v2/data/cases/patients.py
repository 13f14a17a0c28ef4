"""Makes patients of the drafts that stand."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from naaccr_codegen.hl7v2.data.cases.drafts import Draft
from naaccr_codegen.hl7v2.data.cases.history import History
from naaccr_codegen.hl7v2.data.cases.spool import DraftSpool
from naaccr_codegen.hl7v2.data.read import Messages, placed
from naaccr_codegen.hl7v2.data.unplaced import Unplaced, unplaced_notes
from naaccr_codegen.hl7v2.dictionary.mapping import TEXTS, Links
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, warning
from naaccr_codegen.runtime.naaccr.builder import Builder
from naaccr_codegen.runtime.naaccr.items import PATIENT, TUMOR, Item
from naaccr_codegen.runtime.naaccr.records import Record, add_tumor


class Maker:
    def __init__(
        self, messages: Messages, spool: DraftSpool, links: Links, items: Mapping[str, Item]
    ) -> None:
        self._messages, self._spool = messages, spool
        self._links, self._items = links, items
        # A finding on the message is reported whatever items are chosen.
        self._history = History(links, messages.report)
        self._lost_times: Counter[str] = Counter()
        self._unplaced: Counter[Unplaced] = Counter()
        #: From an item to the user item for its long values.
        self.whole: dict[str, str] = {}

    def _is_too_long(self, item_id: str, value: str) -> bool:
        item = self._items[item_id]
        return len(value) > item.length and not item.allow_unlimited_text

    def too_long(self, record_type: str, chosen: Iterable[str] | None) -> dict[str, int]:
        """The items to be written that have a value that does not fit, and its length."""
        longest: dict[str, int] = {}
        history = History(self._links, lambda finding: None)
        for draft in (d for family in self._spool.families() for d in history.standing(family)):
            for item_id, value in draft.values.items():
                if self._is_too_long(item_id, value):
                    longest[item_id] = max(longest.get(item_id, 0), len(value))
        items = (self._items[item_id] for item_id in self._links if item_id in longest)
        wanted = {name.lower() for name in chosen or ()}
        return {
            item.id: longest[item.id]
            for item in items
            if record_type in item.record_types
            and (not wanted or wanted & {item.id.lower(), str(item.number)})
        }

    def patients(self, builder: Builder, report: Report) -> Iterator[Record]:
        for family in self._spool.families():
            for drafts in self._by_patient(self._history.standing(family)):
                patient = builder.new(PATIENT, drafts[0].origin.line or 0)
                patient._notes.file = drafts[0].origin.file
                for draft in drafts:
                    self._add_tumor(builder, patient, draft, report)
                yield patient

    def _by_patient(self, drafts: list[Draft]) -> list[list[Draft]]:
        """A family shares a patient, unless its messages disagree about that patient."""
        by_pid: dict[object, list[Draft]] = {}
        for draft in drafts:
            by_pid.setdefault(draft.pid, []).append(draft)
        patients: list[tuple[dict[str, str], list[Draft]]] = []
        for group in by_pid.values():
            pairs = (pair for draft in group for pair in draft.values.items())
            own = {i: value for i, value in pairs if self._items[i].parent == PATIENT}
            for values, members in patients:
                if values | own == own | values:
                    values.update(own)
                    members.extend(group)
                    break
            else:
                patients.append((own, group))
        return [members for _, members in patients]

    def _add_tumor(self, builder: Builder, patient: Record, draft: Draft, report: Report) -> None:
        for finding in draft.findings:
            self._messages.report(finding)
        self._unplaced.update(draft.unplaced)
        self._lost_times.update(sorted(draft.lost_times))
        records = {PATIENT: patient, TUMOR: builder.new(TUMOR, draft.origin.line or 0)}
        for item_id, value in self._values(draft, report):
            item = builder.model.items[item_id]
            record = records[item.parent]
            if record is not patient or patient.to_dict().get(item_id) != value:
                for finding in self._added(builder, record, item, value):
                    report(placed(finding, draft.origin))
        add_tumor(patient, records[TUMOR])

    def _added(self, builder: Builder, record: Record, item: Item, value: str) -> list[Finding]:
        found = builder.add(record, item.parent, item.id, value)
        # With a delimiter more or less, any field may stand in its neighbour's place.
        is_unfit = item.id in self.whole.values() or any(f.severity == "error" for f in found)
        return (
            builder.doubted(record, item.id, found) if is_unfit and not item.identifying else found
        )

    def _values(self, draft: Draft, report: Report) -> Iterator[tuple[str, str]]:
        for item_id, value in draft.values.items():
            if item_id not in self.whole or not self._is_too_long(item_id, value):
                yield item_id, value
                continue
            whole, length = self.whole[item_id], self._items[item_id].length
            size = f"{counted(len(value), 'character')} are too many for {item_id}"
            message = f"{size}, which allows {length:,}; they are in {whole}"
            report(placed(warning("kept-whole", item_id, message), draft.origin))
            yield whole, value
            # The start of a text is of use; that of an identifier would be another's.
            mark = f" [cut; all is in {whole}]"
            room = length - len(mark)
            if room > 0 and any(link.source in TEXTS for link in self._links[item_id]):
                yield item_id, value[: room + 1].rsplit(None, 1)[0][:room] + mark

    def notes(self) -> list[str]:
        times = [
            f"left out the time of day of {counted(count, 'value')} of {item_id}"
            + (", for want of a UTC offset" if self._items[item_id].data_type == "dateTime" else "")
            for item_id, count in self._lost_times.items()
        ]
        unplaced = unplaced_notes(self._unplaced, self._messages.model)
        return [*self._history.notes(), *times, *unplaced]
