"""The two steps of `migrate`. Each input has its own, since each may be of another version."""

from collections.abc import Iterator
from dataclasses import replace

from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.cases import with_case
from naaccr_codegen.runtime.naaccr.items import ROOT
from naaccr_codegen.runtime.naaccr.migration import Migration
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, Root, tumors_of
from naaccr_codegen.runtime.naaccr.survey import Survey

# The errors that a new definition, a map or an offset can put an end to.
_MENDABLE = ("too-long", "too-short", "bad-type", "impossible-date", "outer-space")


class TakeSurvey(Step):
    """The first reading, which changes nothing. It leaves `root` whole."""

    reads = ALL

    def __init__(self, survey: Survey, root: Root) -> None:
        self.survey, self.root = survey, root

    def apply(self, events: Events) -> Events:
        for event in events:
            if isinstance(event, Root):
                self.root = event
            elif isinstance(event, Record):
                self.survey.add(event)
            yield event
        self.survey.add(self.root, ROOT)


class ApplyUpgrade(Step):
    """Rebuilds each patient. `header` is the new one, which depends on the first reading."""

    reads = ALL

    def __init__(self, migration: Migration, header: Header) -> None:
        self.migration, self.header = migration, header

    def reshape(self, shape: Shape) -> Shape:
        return Shape(self.header.loaded.model, self.header.root)

    def apply(self, events: Events) -> Events:
        for event in events:
            if isinstance(event, Finding):
                yield from self._about_input(event)
                continue
            new = self.header.root if isinstance(event, Root) else self._patient(event)
            for finding in event._notes.findings:
                yield from self._about_input(self._if_mended(finding))
            yield new

    def _patient(self, old: Record) -> Record:
        new = self.migration.patient(old)
        if self.header.loaded.site_rule:
            new.findings.extend(self._on_site_codes(old, new))
        return new

    def _on_site_codes(self, old: Record, new: Record) -> Iterator[Finding]:
        """The findings of the new version's rule that the old version's did not give."""
        loaded, twin_id = self.header.loaded, self.migration.upgrade.twin_id
        assert loaded.site_rule
        shows = loaded.options.show_values
        for was, tumor in zip(tumors_of(old), tumors_of(new), strict=True):
            known = {(f.code, f.item and twin_id(f.item)) for f in was._notes.findings}
            found = loaded.site_rule.findings(tumor, new, shows)
            found = [
                self.migration.as_new(tumor, f) for f in found if (f.code, f.item) not in known
            ]
            yield from with_case(loaded.model, new, found, shows, about=tumor)

    def _if_mended(self, finding: Finding) -> Finding:
        is_mendable = finding.code in _MENDABLE and finding.severity == "error"
        if not is_mendable or (finding.code, finding.item) in self.migration.faults:
            return finding
        message = f"{finding.message}; the output does not have this fault"
        return replace(finding, severity="warning", message=message)

    def _about_input(self, finding: Finding) -> Iterator[Finding]:
        """A finding on the input, unless it is on an item that the new version knows."""
        new_id = self.migration.upgrade.twin_id(finding.item or "")
        new = self.migration.model.items.get(new_id or "")
        if new and finding.code == "wrong-parent" and new.parent != ROOT:
            message = f"{finding.message}; it is moved to {new.parent} if it can be"
            yield replace(finding, severity="warning", message=message)
        elif not (new and finding.code == "unknown-item"):
            yield finding
