"""Finds and counts what differs between matched rows, and hides what may not be shown."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from naaccr_codegen.engine.case_changes import CHANGED, HIDDEN, CaseChange
from naaccr_codegen.naaccr.data.compare.rows import Content, Place, TakeRows
from naaccr_codegen.naaccr.data.steps.item_choice import MOST_NAMED
from naaccr_codegen.runtime.common.findings import counted, printable

_OTHERS = "(others)"


class Case(NamedTuple):
    """A row with the input that it is from."""

    source: TakeRows
    place: Place
    content: Content

    def values(self, item_id: str) -> list[str]:
        return self.source.values(self.content, item_id)

    def shows(self, item_id: str) -> bool:
        return self.source.shows(self.place, self.content, item_id)


class Differences:
    def __init__(self, key: Sequence[str]) -> None:
        self._key = key
        #: Tumors, by the item that changed.
        self.items: Counter[str] = Counter()
        #: Values that the other side cannot hold, by the reason and the item.
        self.not_held: defaultdict[str, Counter[str]] = defaultdict(Counter)
        #: Whether a value that changed, or a key, was hidden.
        self.has_hidden = False

    def of_tumor(self, kind: str, old: Case | None, new: Case | None) -> CaseChange:
        return CaseChange(kind, **self._about(old, new))

    def between(self, old: Case, new: Case) -> list[CaseChange]:
        """A change for each value that differs, by id."""
        changes: list[CaseChange] = []
        about: dict[str, Any] = {}
        for item_id in sorted(_suspects(old, new)):
            was, now = old.values(item_id), new.values(item_id)
            if was == now:
                continue
            if not (was and now):
                empty, full = (new, old) if was else (old, new)
                if why := empty.source.why_not_held(empty.place, item_id, full.source):
                    self.not_held[why][item_id] += len(was or now)
                    continue
            is_named = item_id in self.items or len(self.items) < MOST_NAMED
            self.items[item_id if is_named else _OTHERS] += 1
            hidden = not (old.shows(item_id) and new.shows(item_id))
            self.has_hidden |= hidden
            about = about or self._about(old, new)
            for one, other in zip_longest(was, now):
                if one != other:
                    shown = (one and HIDDEN, other and HIDDEN) if hidden else (one, other)
                    change = CaseChange(
                        CHANGED, item=item_id, old=shown[0], new=shown[1], hidden=hidden, **about
                    )
                    changes.append(change)
        return changes

    def _about(self, old: Case | None, new: Case | None) -> dict[str, Any]:
        """The fields of a change that name its tumor."""
        cases = {side: case for side, case in (("old", old), ("new", new)) if case}
        key = dict(zip(self._key, next(iter(cases.values())).content.key, strict=True))
        for item_id, value in key.items():
            if value and not all(case.shows(item_id) for case in cases.values()):
                key[item_id], self.has_hidden = HIDDEN, True
        about: dict[str, Any] = {"key": key}
        for side, case in cases.items():
            about |= {f"{side}_file": case.source.name, f"{side}_line": case.place.line}
        return about

    def notes(self) -> Iterator[str]:
        for why, counts in self.not_held.items():
            named = ", ".join(f"{item_id} {count:,}" for item_id, count in counts.most_common())
            yield printable(
                f"did not compare {counted(counts.total(), 'value')} that {why}: {named}"
            )


def _suspects(old: Case, new: Case) -> set[str]:
    """The ids of all the items that may differ."""
    ids = {item_id for item_id, _ in old.content.values.items() ^ new.content.values.items()}
    for case in (old, new):
        ids.update(case.content.more, case.source.of_root.values)
    return ids
