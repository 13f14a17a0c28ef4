"""`--where`: keeps the tumors that meet all conditions, with their patients."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding, counted, printable, quoted
from naaccr_codegen.runtime.naaccr.cases import may_hold_strays
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, set_tumors, tumors_of

if TYPE_CHECKING:
    from naaccr_codegen.naaccr.data.steps.conditions import Condition

_MOST_SHOWN = 5


class Where(Step):
    def __init__(self, cases: Cases, texts: Sequence[str], counts_modified: bool = False) -> None:
        from naaccr_codegen.naaccr.data.steps.conditions import Condition  # Most runs have none.

        self._conditions = [Condition(text, cases.model, cases.aliases) for text in texts]
        self._tallies = [_Tally(condition) for condition in self._conditions]
        #: The items of the conditions.
        self.items = frozenset(each.item.id for each in self._conditions)
        self.reads = self.items | {"recordType"} if counts_modified else self.items
        self._left_out: Counter[str] = Counter()
        self._counts_modified = counts_modified
        roots = (cases.root, *(header.root for header in cases.headers))
        self._has_sure_roots = not any(map(may_hold_strays, roots))

    def apply(self, events: Events) -> Events:
        for event in events:
            if not isinstance(event, Finding):
                kept = self.matching_tumors(event, counts=True)
                gone = len(tumors_of(event)) - len(kept or ())
                self._left_out["tumor"] += gone
                if gone and self._counts_modified and self.cell("recordType", event, event) == "M":
                    self._left_out["modified"] += gone
                if kept is None:
                    self._left_out["patient"] += 1
                    continue
                set_tumors(event, kept)
            yield event

    def matching_tumors(self, patient: Record, counts: bool = False) -> list[Record] | None:
        """None if the patient is left out. One without tumors is a row with their items unset."""
        tumors, kept = tumors_of(patient), []
        for tumor in tumors or [self._model.tumor()]:
            values = [self.cell(each.item.id, patient, tumor) for each in self._conditions]
            held = [each.holds(v) for each, v in zip(self._conditions, values, strict=True)]
            if all(held):
                kept.append(tumor)
            if counts:
                self._count(patient, values, held)
        return (kept if tumors else []) if kept else None

    def _count(self, patient: Record, values: list[str], held: list[bool]) -> None:
        for tally, value, holds in zip(self._tallies, values, held, strict=True):
            tally.has_held |= holds
            if not tally.has_held:
                tally.sample(value, self._has_sure_roots and not may_hold_strays(patient))
            # A doubt matters only if the other conditions let the tumor through.
            if held.count(False) == (not holds):
                tally.weigh(value, holds)

    def notes(self) -> Iterator[Note]:
        for tally in self._tallies:
            yield from (Note(printable(text)) for text in tally.remarks())
        tumors, patients = (counted(self._left_out[n], n) for n in ("tumor", "patient"))
        text = f"--where left out {tumors}, and {patients} without a matching one"
        yield Note(text, is_routine=True)
        if count := self._left_out["modified"]:
            yield Note(
                f"--where left out {counted(count, 'tumor')} of record type M, so the stored or "
                "earlier values stand"
            )


class _Tally:
    """Counts the values on which one condition may not do what the user meant."""

    def __init__(self, condition: Condition) -> None:
        self.has_held = False
        self._condition, self._item = condition, condition.item
        self._has_rows = self._has_values = False
        self._samples: dict[str, None] = {}
        self._nines = self._misspelt = 0
        #: By whether they were kept.
        self._partial_dates: Counter[bool] = Counter()

    def sample(self, value: str, is_in_place: bool) -> None:
        self._has_rows, self._has_values = True, self._has_values or bool(value)
        may_show = is_in_place and not self._item.identifying
        if value and may_show and len(self._samples) < _MOST_SHOWN:
            self._samples[value] = None

    def weigh(self, value: str, holds: bool) -> None:
        self._nines += self._condition.takes_nines(value)
        self._misspelt += self._condition.cannot_read(value)
        self._partial_dates[holds] += self._condition.cannot_decide(value)

    def remarks(self) -> Iterator[str]:
        yield from self._condition.doubts()
        item = self._item
        if self._has_rows and not self.has_held:
            shown = ", ".join(map(quoted, self._samples))
            why = f", which has values such as {shown}" if shown else ""
            why = why if self._has_values else ", which is unset in every row"
            yield f"--where: nothing meets the condition on {item.id}{why}"
        if self._nines:
            is_kept = not self._condition.is_negated
            advice = f"; to leave them out, add {item.id}!={'9' * item.length}" * is_kept
            yield (
                f"--where: the range of {item.id} takes in {counted(self._nines, 'value')} of all "
                f"nines, which mostly stands for unknown{advice}"
            )
        if self._misspelt:
            yield (
                f"--where: {item.id} is no plain number, such as 12.5, in "
                f"{counted(self._misspelt, 'tumor')}, and so is outside the range"
            )
        if total := self._partial_dates.total():
            yield (
                f"--where: {item.id} is too partial to decide in {counted(total, 'tumor')}: "
                f"{self._partial_dates[True]:,} kept, {self._partial_dates[False]:,} left out"
            )
