"""`--where`: keeps the tumors that meet all conditions, with their patients."""

from collections import Counter
from collections.abc import Iterator, Sequence

from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding, counted, printable
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, set_tumors, tumors_of


class Where(Step):
    def __init__(self, cases: Cases, texts: Sequence[str]) -> None:
        from naaccr_codegen.naaccr.data.steps.conditions import Condition  # Most runs have none.

        self._conditions = [Condition.parse(text, cases.model, cases.aliases) for text in texts]
        self._tests = [(each.item.id, each.test()) for each in self._conditions]
        self.reads: frozenset[str] = frozenset(item_id for item_id, _ in self._tests)
        self._left_out: Counter[str] = Counter()

    def apply(self, events: Events) -> Events:
        for event in events:
            if not isinstance(event, Finding):
                kept = self.matching_tumors(event)
                self._left_out["tumor"] += len(tumors_of(event)) - len(kept or ())
                if kept is None:
                    self._left_out["patient"] += 1
                    continue
                set_tumors(event, kept)
            yield event

    def matching_tumors(self, patient: Record) -> list[Record] | None:
        """None if the patient is left out. One without tumors is a row with their items unset."""
        tumors = tumors_of(patient)
        kept = [
            tumor
            for tumor in tumors or [self._model.tumor()]
            if all(test(self.cell(item_id, patient, tumor)) for item_id, test in self._tests)
        ]
        return (kept if tumors else []) if kept else None

    def notes(self) -> Iterator[Note]:
        for condition in self._conditions:
            yield from (Note(printable(doubt)) for doubt in condition.doubts())
        tumors, patients = (counted(self._left_out[n], n) for n in ("tumor", "patient"))
        text = f"--where left out {tumors}, and {patients} without a matching one"
        yield Note(text, is_routine=True)
