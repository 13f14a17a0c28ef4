"""The orders of one facility, patient and accession number, and which replaces which."""

from collections import Counter
from collections.abc import Iterable
from datetime import timedelta

from naaccr_codegen.hl7v2.data.cases.drafts import Draft
from naaccr_codegen.hl7v2.data.cases.versions import CANCELLED, CORRECTED, FINAL, Version

# A version without these may hold only what changed.
_ESSENTIAL = frozenset({"results", "final_diagnosis"})


class Accession:
    def __init__(self) -> None:
        #: Without those that were sent before, which `copies` counts.
        self._drafts: dict[tuple[bytes, int], Draft] = {}
        #: For each draft, the sets of drafts that came with it in one message.
        self._messages: dict[Draft, set[frozenset[Draft]]] = {}
        self.copies = 0

    def add(self, message: Iterable[Draft]) -> None:
        """Takes the orders of one message. Two equal ones among them are no copies."""
        repeats: Counter[bytes] = Counter()
        together = []
        for draft in message:
            repeats[content := draft.version.content] += 1
            first = self._drafts.setdefault((content, repeats[content]), draft)
            if first is not draft:
                self.copies += 1
                first.version = first.version.also_sent(draft.version.sent)
            together.append(first)
        orders = frozenset(draft for draft in together if not draft.version.is_addendum)
        for draft in orders:
            self._messages.setdefault(draft, set()).add(orders)

    def addenda(self) -> list[Draft]:
        return sorted((d for d in self._drafts.values() if d.version.is_addendum), key=_in_time)

    def latest(self) -> dict[Draft, list[Draft]]:
        """The reports that nothing replaces, each with those that it replaces, in time."""
        drafts = [draft for draft in self._drafts.values() if not draft.version.is_addendum]
        in_time = sorted(drafts, key=_in_time)
        later = {
            old: next((new for new in reversed(in_time) if self._replaces(new, old)), None)
            for old in drafts
        }
        ends = {draft: _end_of(draft, later) for draft in drafts}
        latest: dict[Draft, list[Draft]] = {d: [] for d in drafts if ends[d] is d}
        for draft in in_time:
            if draft not in latest:
                latest[ends[draft]].append(draft)
        return latest

    def came_together(self, one: Draft, two: Draft) -> bool:
        return any(two in orders for orders in self._messages[one])

    def _replaces(self, new: Draft, old: Draft) -> bool:
        one, two = new.version, old.version
        if new is old or not one.may_be_of(two) or one.is_cut_short:
            return False
        if one.stage != CANCELLED and (two.sections - one.sections) & _ESSENTIAL:
            return False
        if self.came_together(new, old):
            # The orders of a message are parts of the report, unless their specimens are the same.
            is_same = bool(one.specimens) and one.specimens == two.specimens
            return is_same and one.stage == CORRECTED and bool(one.follows(two))
        # Of two parts that look alike, one later order replaces only one, and which is unknown.
        return _is_later(one, two) and self._alike(two, new) >= self._alike(one, old)

    def _alike(self, version: Version, beside: Draft) -> int:
        """The number of orders in a message of `beside` that may be versions of this one."""
        messages = self._messages[beside]
        return max(sum(version.may_be_of(d.version) for d in orders) for orders in messages)


def _is_later(new: Version, old: Version) -> bool:
    follows = new.follows(old)
    if follows is None:
        if new.stage != old.stage and CANCELLED not in (new.stage, old.stage):
            return new.stage > old.stage
        return new.is_sent_after(old)
    # A message that goes back a stage may be an old one that was sent late. OBR-22 rules that out.
    is_sure = new.stage >= old.stage or old.stage == CANCELLED
    return follows and (is_sure or (new.stage == FINAL and new.reported is not None))


def _end_of(draft: Draft, later: dict[Draft, Draft | None]) -> Draft:
    """The version that a chain of replacements ends in.

    Times that contradict each other make a circle, in which each version is its own end.
    """
    end = draft
    for _ in later:
        if (following := later[end]) is None:
            return end
        end = following
    return draft


def _in_time(draft: Draft) -> tuple[timedelta, int, timedelta]:
    version = draft.version
    own, sent = (
        period.start if period else timedelta()
        for period in (version.reported or version.sent, version.sent)
    )
    return own, version.stage, sent
