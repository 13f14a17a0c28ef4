"""Decides which versions of a report stand. Where that is not sure, all do."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby

from naaccr_codegen.hl7v2.data.cases.accession import Accession
from naaccr_codegen.hl7v2.data.cases.addenda import carried_over, with_addendum
from naaccr_codegen.hl7v2.data.cases.drafts import Draft
from naaccr_codegen.hl7v2.data.cases.versions import CANCELLED, CORRECTED
from naaccr_codegen.hl7v2.data.read import placed
from naaccr_codegen.hl7v2.dictionary.mapping import Links
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import counted, warning

_NOTES = {
    "replaced": "replaced {reports} by a later version",
    "added": "added {addenda} to the report of the same accession",
    "copies": "left out {reports} that came a second time",
    "cancelled": "left out {reports} that the laboratory cancelled",
    "unsure": "kept {reports} beside another that may be a version of it",
    "lone correction": "kept {reports} marked as corrected that replaced none in this input",
    "lone addendum": "kept {addenda} apart, for want of one sure report in this input",
}


class History:
    """Settles one family after another, and counts what became of their reports."""

    def __init__(self, links: Links, report: Report) -> None:
        self._links, self._report = links, report
        self._counts: Counter[str] = Counter()

    def standing(self, family: Iterable[tuple[object, Draft]]) -> list[Draft]:
        """A draft for each tumor."""
        accessions: defaultdict[object, Accession] = defaultdict(Accession)
        for _, pairs in groupby(family, lambda pair: pair[1].message):
            message = defaultdict(list)
            for token, draft in pairs:
                message[token].append(draft)
            for token, drafts in message.items():
                accessions[token].add(drafts)
        return [draft for each in accessions.values() for draft in self._settled(each)]

    def _settled(self, accession: Accession) -> list[Draft]:
        self._counts["copies"] += accession.copies
        latest, reports = accession.latest(), []
        for draft, earlier in latest.items():
            self._counts["replaced"] += len(earlier)
            self._doubt(draft, latest, accession)
            if draft.version.stage == CANCELLED:
                self._cancel(draft, earlier)
            else:
                reports.append(self._in_place_of(draft, earlier))
        apart, addenda = [], accession.addenda()
        # Which one a cancellation takes back is unknown.
        in_force = all(each.version.stage != CANCELLED for each in addenda)
        for addendum in addenda:
            if addendum.version.stage >= CORRECTED and addendum is not addenda[0]:
                message = "the addendum may take back an earlier one, which is kept"
                self._warn("unsure-version", message, addendum)
            owners = [d for d in reports if d.version.kind == addendum.version.kind] or reports
            if len(owners) == 1:
                self._counts["added"] += 1
                added = with_addendum(owners[0], addendum, self._links, self._report, in_force)
                reports[reports.index(owners[0])] = added
            elif addendum.version.stage == CANCELLED:
                self._cancel(addendum, [])
            else:
                self._counts["lone addendum"] += 1
                apart.append(addendum)
        return reports + apart

    def _cancel(self, draft: Draft, earlier: list[Draft]) -> None:
        self._counts["cancelled"] += 1
        also = f"; nor does what it replaces, {_place(earlier[-1])}" if earlier else ""
        self._warn("cancelled-report", f"the report is cancelled, and gives no case{also}", draft)

    def _in_place_of(self, draft: Draft, earlier: list[Draft]) -> Draft:
        for old in earlier:
            if lacking := sorted(old.version.sections - draft.version.sections - {"addendum"}):
                message = f"it replaces {_place(old)}, and lacks that one's {', '.join(lacking)}"
                self._warn("lost-section", message, draft)
        if not draft.addendum and (having := [old for old in earlier if old.addendum]):
            self._counts["added"] += 1
            return carried_over(draft, having[-1], self._links)
        return draft

    def _doubt(self, draft: Draft, latest: dict[Draft, list[Draft]], accession: Accession) -> None:
        """Warns if a report that the draft may replace is kept."""
        version = draft.version
        replaced = (old for earlier in latest.values() for old in earlier)
        is_lone = version.stage == CORRECTED and not any(
            version.may_be_of(old.version) for old in replaced
        )
        self._counts["lone correction"] += is_lone
        if version.key is None and version.stage >= CORRECTED:
            message = (
                "without a sending facility, patient id and accession number, "
                "the report that this one takes back cannot be found"
            )
            self._warn("unsure-version", message, draft)
        is_before = True
        for other in latest:
            is_before &= other is not draft
            if other is draft or other.version.stage == CANCELLED:
                continue
            if version.may_be_of(other.version) and not accession.came_together(draft, other):
                # A pair gets one warning.
                is_rival = is_before or version.stage == CANCELLED
            else:
                # Another part or type of report, unless the correction found nothing to correct.
                is_rival = is_lone and other.version.stage != CORRECTED
            if is_rival:
                self._counts["unsure"] += 1
                message = (
                    f"{_place(other)} has the same facility, patient and accession number, "
                    "and is kept: it is not sure that one replaces the other"
                )
                self._warn("unsure-version", message, draft)
                return

    def _warn(self, code: str, message: str, draft: Draft) -> None:
        self._report(placed(warning(code, "OBR-25", message), draft.origin))

    def notes(self) -> list[str]:
        return [
            text.format(
                reports=counted(count, "report"),
                addenda=f"{count:,} {'addendum' if count == 1 else 'addenda'}",
            )
            for name, text in _NOTES.items()
            if (count := self._counts[name])
        ]


def _place(draft: Draft) -> str:
    return f"the report at {draft.origin.file}:{draft.origin.line}"
