"""`--site-codes`: checks each tumor against its schema."""

from collections import Counter
from collections.abc import Iterator

from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import counted, printable
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.site_fit import FIRST_YEAR
from naaccr_codegen.runtime.naaccr.site_rule import SiteRule


class CheckSiteCodes(Step):
    """Adds the rule's findings, and counts the tumors that it cannot check."""

    def __init__(self, rule: SiteRule, file: str, show_values: bool) -> None:
        self._rule, self._file, self._show_values = rule, file, show_values
        self.reads, self.only_rule = rule.item_ids, rule
        self._by_year: Counter[int | None] = Counter()

    def apply(self, events: Events) -> Events:
        self._rule.passed_over.clear()
        yield from self._rule.on_events(events, self._show_values)
        self._by_year = self._rule.passed_over.copy()

    def notes(self) -> Iterator[Note]:
        undated = self._by_year[None]
        counts = {
            f"diagnosed before {FIRST_YEAR}": self._by_year.total() - undated,
            "without a year of diagnosis": undated,
        }
        if parts := [f"{counted(count, 'tumor')} {why}" for why, count in counts.items() if count]:
            text = f"{self._file}: site codes were not checked for {' and '.join(parts)}"
            yield Note(printable(text))
