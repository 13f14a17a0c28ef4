"""Rebuilds records for the new version, and counts what it does."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, cast

from naaccr_codegen.naaccr.upgrade.items import Upgrade
from naaccr_codegen.naaccr.upgrade.survey import Survey, values_of
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, without_value
from naaccr_codegen.runtime.naaccr.builder import Builder
from naaccr_codegen.runtime.naaccr.cases import may_hold_strays, on_case, value_of
from naaccr_codegen.runtime.naaccr.items import PATIENT, RECORD_VERSION, ROOT, TUMOR, Item
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    Root,
    has_extras,
    line_of,
    set_tumors,
    tumors_of,
)

KEPT, DROPPED = "retired and kept", "retired and dropped"


class _Moving(NamedTuple):
    old_id: str
    item: Item
    value: str
    #: The new record that stands where the value was.
    origin: Record


class Migration:
    """Rebuilds one file's records. Call `root` first. `builder` has the new model."""

    def __init__(
        self,
        upgrade: Upgrade,
        survey: Survey,
        builder: Builder,
        kept: Collection[str],
        report: Report,
    ) -> None:
        #: Values, by old id and what happened.
        self.changes: Counter[tuple[str, str]] = Counter()
        #: Errors that the old version did not have, by new id and code.
        self.invalid: Counter[tuple[str, str]] = Counter()
        self._upgrade, self._survey, self._builder = upgrade, survey, builder
        self._kept = kept
        self._report = report
        self._from_root: list[_Moving] = []
        #: New findings with their records, until the patient is whole and they can name it.
        self._found: list[tuple[Finding, Record]] = []
        self._hides_values = self._root_has_strays = False
        #: The errors that the record at hand had already.
        self._known: set[tuple[str, str | None]] = set()

    def root(self, old: Root, user_uris: Iterable[str]) -> Root:
        self._builder.record_type = old.record_type
        self._hides_values = self._root_has_strays = may_hold_strays(old)
        root = cast("Root", self._record(old, ROOT, self._from_root))
        root.record_type, root.time_generated = old.record_type, old.time_generated
        root.user_dictionary_uri = " ".join(user_uris) or None
        root._notes.prefixes = dict(old._notes.prefixes)
        root._notes.differs_later = old._notes.differs_later
        model = self._builder.model
        if RECORD_VERSION in model.items and RECORD_VERSION not in root.to_dict():
            # Without it, a table cannot tell its version.
            self._add(root, ROOT, RECORD_VERSION, RECORD_VERSION, model.dictionaries.version)
            self.changes[RECORD_VERSION, f"set to {model.dictionaries.version}"] += 1
        for item_id, values in self._survey.for_root.items():
            if len(values) == 1:
                self._add(root, ROOT, item_id, item_id, *values)
            else:
                self._not_moved(root, item_id, "the records of the file disagree")
        for moving in list(self._from_root):
            if not (self._survey.tumors if moving.item.parent == TUMOR else self._survey.patients):
                self._from_root.remove(moving)
                self._stay([moving], ROOT, f"the file has no {moving.item.parent}")
            else:
                self._count_move(moving)
        for finding, _ in self._found:
            self._report(finding)
        self._found.clear()
        return root

    def patient(self, old: Record) -> Record:
        self._hides_values = self._root_has_strays or may_hold_strays(old)
        down: list[_Moving] = []
        up: list[_Moving] = []
        tumors = [self._record(tumor, TUMOR, up) for tumor in tumors_of(old)]
        # Last, so that its errors, which include the tumors', are known to the moves.
        patient = self._record(old, PATIENT, down)
        set_tumors(patient, tumors)
        for moving in down:
            held = {tumor.to_dict().get(moving.item.id, moving.value) for tumor in tumors}
            if held == {moving.value}:
                self._count_move(moving)
                self._move_down(moving, tumors)
            else:
                why = "a tumor has another value" if tumors else "this patient has no tumor"
                self._stay([moving], PATIENT, why)
        for moving in self._from_root:
            self._move_down(moving, tumors if moving.item.parent == TUMOR else [patient])
        for item_id in dict.fromkeys(moving.item.id for moving in up):
            self._move_up(patient, [moving for moving in up if moving.item.id == item_id])
        for finding, record in self._found:
            self._report(
                on_case(
                    self._builder.model, finding, patient, None if record is patient else record
                )
            )
        self._found.clear()
        return patient

    def _move_down(self, moving: _Moving, records: Iterable[Record]) -> None:
        for record in records:
            if value_of(self._builder.model, record, moving.item.id) != moving.value:
                self._add(record, moving.item.parent, moving.old_id, moving.item.id, moving.value)

    def _move_up(self, patient: Record, group: list[_Moving]) -> None:
        first = group[0]
        own = patient.to_dict().get(first.item.id)
        if {moving.value for moving in group} | {own or first.value} != {first.value}:
            self._stay(group, TUMOR, "the tumors of this patient disagree")
            return
        if own is None:
            self._add(patient, PATIENT, first.old_id, first.item.id, first.value)
        for moving in group:
            self._count_move(moving)

    def _record(self, old: Record, parent: str, movers: list[_Moving]) -> Record:
        self._known = {(f.code, f.item) for f in old._notes.findings if f.severity == "error"}
        record = self._builder.new(parent, line_of(old) or 1)
        for name in ("position", "file", "shifted_line", "unset_root_items"):
            setattr(record._notes, name, getattr(old._notes, name))
        record._notes.doubted |= old._notes.doubted
        if has_extras(old):
            record.extensions, record.extra_attributes = old.extensions, old.extra_attributes
        for old_id, item, value in self._carried(old):
            if item is None or not self._upgrade.moves(old_id, item, parent):
                self._add(record, parent, old_id, item.id if item else old_id, value)
            elif item.parent != ROOT:
                movers.append(_Moving(old_id, item, value, record))
            elif len(self._survey.for_root.get(item.id, ())) == 1:
                self._count_move(_Moving(old_id, item, value, record))
            else:
                self._add(record, parent, old_id, item.id, value)
        return record

    def _carried(self, old: Record) -> Iterator[tuple[str, Item | None, str]]:
        version = self._builder.model.dictionaries.version
        for old_id, old_value in values_of(old):
            item, value, changes = self._upgrade.carry(old_id, old_value)
            if old_id == RECORD_VERSION and version and value != version:
                value, changes = version, (f"set to {version}",)
            elif item is None and old_id in self._upgrade.old:
                changes = (KEPT if old_id in self._kept else DROPPED,)
            for change in changes:
                self.changes[old_id, change] += 1
            if DROPPED not in changes:
                yield old_id, item, value

    def _add(self, record: Record, parent: str, old_id: str, item_id: str, value: str) -> None:
        for finding in self._builder.add(record, parent, item_id, value):
            if (finding.code, old_id) not in self._known:
                self._new_finding(record, finding)

    def _stay(self, group: list[_Moving], parent: str, why: str) -> None:
        self._not_moved(group[0].origin, group[0].item.id, why)
        for moving in group:
            self._add(moving.origin, parent, moving.old_id, moving.item.id, moving.value)

    def _not_moved(self, record: Record, item_id: str, why: str) -> None:
        parent = self._builder.model.items[item_id].parent
        message = f"{item_id} now belongs under {parent}, but {why}; it stays where it was"
        finding = Finding(
            "not-moved", "error", item_id, line_of(record), message, self._builder.file
        )
        self._found.append((finding, record))

    def _count_move(self, moving: _Moving) -> None:
        self.changes[moving.old_id, f"moved to {moving.item.parent}"] += 1

    def _new_finding(self, record: Record, finding: Finding) -> None:
        if self._hides_values and not self._builder.options.show_values:
            finding = without_value(finding)
        if finding.severity == "error":
            self.invalid[finding.item or "", finding.code] += 1
        message = f"in the new version, {finding.message}"
        placed = replace(finding, line=line_of(record), file=self._builder.file, message=message)
        self._found.append((placed, record))
