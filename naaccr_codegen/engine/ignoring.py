"""`--ignore`: leaves out the findings of a code, of an item, or of a code on one item."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from naaccr_codegen.engine.standard import Standard
from naaccr_codegen.runtime.common.findings import Finding, printable
from naaccr_codegen.runtime.common.suggest import did_you_mean

# A broken file may name another unknown item in every record.
_ITEMS_KEPT = 5_000


class Ignored:
    """What the user asked to leave out, as texts with commas between the names."""

    def __init__(self, texts: Iterable[str]) -> None:
        names = (name.strip() for text in texts for name in text.split(","))
        self._names = dict.fromkeys(filter(None, names))
        #: How many findings each name left out.
        self.counts: Counter[str] = Counter()
        self._matched: set[str] = set()
        self._items_met: set[str] = set()

    def kept(self, findings: Iterable[Finding], standard: Standard[Any]) -> Iterable[Finding]:
        if not self._names:
            return findings
        return (finding for finding in findings if not self._leaves_out(finding, standard))

    def _leaves_out(self, finding: Finding, standard: Standard[Any]) -> bool:
        items = list(standard.ignored_as(finding.item)) if finding.item else []
        items += [] if finding._item_number is None else [str(finding._item_number)]
        if len(self._items_met) < _ITEMS_KEPT:
            self._items_met.update(items)
        # An item may have a colon of its own, so the user's names are never cut at one.
        names = (finding.code, *items, *(f"{finding.code}:{item}" for item in items))
        if matches := [name for name in names if name in self._names]:
            self.counts[matches[0]] += 1
            self._matched.update(matches)
        return bool(matches)

    def warnings(self, standards: Iterable[Standard[Any]]) -> Iterator[str]:
        """One for each name that may be misspelt, since it is no code and no item that was met."""
        unmatched = [name for name in self._names if name not in self._matched]
        codes = {code for standard in standards if unmatched for code in standard.finding_codes()}
        for name in unmatched:
            code, _, item = name.partition(":")
            if name not in codes and not (code in codes and item in self._items_met):
                yield printable(f"--ignore {name} matched no finding{self._hint(name, codes)}")

    def _hint(self, name: str, codes: Collection[str]) -> str:
        code, colon, item = name.partition(":")
        if not colon:
            known = [*codes, *self._items_met]
            return did_you_mean(name, known) or "; it is no code, and no item with findings"
        if code in codes:
            return did_you_mean(item, self._items_met) or f"; {item} has no findings"
        if item in codes:
            return f"; did you mean {item}:{code}?"
        return did_you_mean(code, codes) or f"; there is no code {code}"
