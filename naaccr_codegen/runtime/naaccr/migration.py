"""Rebuilds records for the new version, and counts what it does."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, cast

from ..common.findings import Finding, error, quoted, without_value
from .builder import Builder
from .cases import may_hold_strays, name_case
from .items import PATIENT, RECORD_VERSION, ROOT, TUMOR, Item
from .records import Record, Root, add_tumor, has_extras, line_of, tumors_of
from .survey import Survey, values_of
from .upgrade import Upgrade, lacks_offset

KEPT, DROPPED = "retired and kept", "retired and dropped"
# The warnings that count as no longer valid.
_UNLISTED = ("unlisted-code", "wrong-site-code")


class _Moving(NamedTuple):
    old_id: str
    item: Item
    value: str
    #: The new record that stands where the value was.
    origin: Record


class Migration:
    """Rebuilds one file's records, which get the findings that the old ones did not have.

    `builder` has the new model. With a `survey`, call `root` first. Without one each record stands
    alone, so that no value can move to or from the root.
    """

    def __init__(
        self,
        upgrade: Upgrade,
        builder: Builder,
        survey: Survey | None = None,
        dropped: Collection[str] = (),
    ) -> None:
        #: Values, by old id and what happened.
        self.changes: Counter[tuple[str, str]] = Counter()
        #: Faults that the old version did not have, by new id and code.
        self.invalid: Counter[tuple[str, str]] = Counter()
        #: All faults of the latest new patient, by code and old id.
        self.faults: set[tuple[str, str]] = set()
        self.upgrade, self.model = upgrade, builder.model
        self._builder, self._survey, self._dropped = builder, survey, dropped
        self._from_root: list[_Moving] = []
        self._root_faults: set[tuple[str, str]] = set()
        self._hides_values = self._root_has_strays = False
        #: The findings that the record at hand had already.
        self._known: set[tuple[str, str, str | None]] = set()

    def root(self, old: Root, user_uris: Iterable[str]) -> Root:
        self._builder.record_type = old.record_type
        self._hides_values = self._root_has_strays = may_hold_strays(old)
        movers: list[_Moving] = []
        root = cast("Root", self._record(old, ROOT, movers))
        root.record_type, root.time_generated = old.record_type, old.time_generated
        root.user_dictionary_uri = " ".join(user_uris) or None
        root._notes.prefixes = dict(old._notes.prefixes)
        root._notes.differs_later = old._notes.differs_later
        version = self.model.dictionaries.version
        if RECORD_VERSION in self.model.items and RECORD_VERSION not in root.to_dict():
            # Without it, a table cannot tell its version.
            self._add(root, ROOT, RECORD_VERSION, RECORD_VERSION, version)
            self.changes[RECORD_VERSION, f"set to {version}"] += 1
        for item_id, values in (self._survey.for_root if self._survey else {}).items():
            if len(values) > 1:
                self._not_moved(root, item_id, "the records of the file disagree")
            for value, old_id in values.items() if len(values) == 1 else ():
                if root.to_dict().get(item_id) != value:
                    self._add(root, ROOT, old_id, item_id, value)
        for moving in movers:
            if self._survey is None:
                self._stay([moving], ROOT, "a root that is upgraded alone cannot hand it on")
            elif moving.item.parent not in self._survey.levels:
                self._stay([moving], ROOT, f"the file has no {moving.item.parent}")
            else:
                self._from_root.append(moving)
                self._count_move(moving)
        self._root_faults = set(self.faults)
        return root

    def patient(self, old: Record) -> Record:
        self._hides_values = self._root_has_strays or may_hold_strays(old)
        self.faults = set(self._root_faults)
        down: list[_Moving] = []
        up: list[_Moving] = []
        tumors = [self._record(tumor, TUMOR, up) for tumor in tumors_of(old)]
        # Last, so that its findings, which include the tumors', are known to the moves.
        patient = self._record(old, PATIENT, down)
        for moving in down:
            held = {tumor.to_dict().get(moving.item.id, moving.value) for tumor in tumors}
            if held == {moving.value}:
                self._count_move(moving)
                self._move_down(moving, tumors)
            else:
                why = "a tumor has another value" if tumors else "this patient has no tumor"
                self._stay([moving], PATIENT, why)
        for moving in self._from_root:
            # A row of a table may have a value of its own, or none.
            if moving.old_id not in (*old._notes.unset_root_items, *old.to_dict()):
                self._move_down(moving, tumors if moving.item.parent == TUMOR else [patient])
        for item_id in dict.fromkeys(moving.item.id for moving in up):
            self._move_up(patient, [moving for moving in up if moving.item.id == item_id])
        for tumor in tumors:
            add_tumor(patient, tumor)
        if patient._notes.findings:
            name_case(self.model, patient, self._builder.options.show_values)
        return patient

    def as_new(self, record: Record, finding: Finding) -> Finding:
        """Count a fault that the old version did not have, and give it the record's place."""
        if self._hides_values and not self._builder.options.show_values:
            finding = without_value(finding)
        if finding.severity == "error" or finding.code in _UNLISTED:
            self.invalid[finding.item or "", finding.code] += 1
        plain = finding._without_value and f"in the new version, {finding._without_value}"
        message = f"in the new version, {finding.message}"
        return self._placed(record, replace(finding, message=message, _without_value=plain))

    def _placed(self, record: Record, finding: Finding) -> Finding:
        return replace(finding, line=line_of(record), file=self._builder.file or None)

    def _move_down(self, moving: _Moving, records: Iterable[Record]) -> None:
        for record in records:
            if record.to_dict().get(moving.item.id) != moving.value:
                self._move(moving, record)

    def _move_up(self, patient: Record, group: list[_Moving]) -> None:
        first = group[0]
        own = patient.to_dict().get(first.item.id)
        if {moving.value for moving in group} | {own or first.value} != {first.value}:
            self._stay(group, TUMOR, "the tumors of this patient disagree")
            return
        if own is None:
            self._move(first, patient)
        for moving in group:
            self._count_move(moving)

    def _move(self, moving: _Moving, record: Record) -> None:
        if moving.item.id in moving.origin._notes.doubted:
            record._notes.doubted |= {moving.item.id}
        self._add(record, moving.item.parent, moving.old_id, moving.item.id, moving.value)

    def _record(self, old: Record, parent: str, movers: list[_Moving]) -> Record:
        self._known = {(f.code, f.severity, f.item) for f in old._notes.findings}
        record = self._builder.new(parent, 1)
        for name in ("line", "position", "file", "shifted_line"):
            setattr(record._notes, name, getattr(old._notes, name))
        if unset := old._notes.unset_root_items:
            record._notes.unset_root_items = frozenset(self.upgrade.twin_id(i) or i for i in unset)
        if has_extras(old):
            record.extensions, record.extra_attributes = old.extensions, old.extra_attributes
        origins: dict[tuple[str, str], str] = {}
        for old_id, item, value in self._carried(old):
            item_id = item.id if item else old_id
            if old_id in old._notes.doubted:
                record._notes.doubted |= {item_id}
            if origins.setdefault((item_id, value), old_id) != old_id:
                continue  # A map sends two items to one, and they agree.
            if item is None or not self.upgrade.moves(old_id, item, parent):
                self._add(record, parent, old_id, item_id, value)
            elif item.parent != ROOT:
                movers.append(_Moving(old_id, item, value, record))
            elif self._survey is None:
                why = "a patient that is upgraded alone cannot hand it on"
                self._stay([_Moving(old_id, item, value, record)], parent, why)
            elif len(self._survey.for_root.get(item.id, ())) == 1:
                self._count_move(_Moving(old_id, item, value, record))
            else:
                self._add(record, parent, old_id, item.id, value)
        return record

    def _carried(self, old: Record) -> Iterator[tuple[str, Item | None, str]]:
        version, items = self.model.dictionaries.version, self.model.items
        for old_id, old_value in values_of(old):
            item, value, changes = self.upgrade.carry(items, old_id, old_value)
            if old_id == RECORD_VERSION and version and value != version:
                value, changes = version, (f"set to {version}",)
            elif item is None and old_id in self.upgrade.rules:
                changes = (DROPPED if old_id in self._dropped else KEPT,)
            for change in changes:
                self.changes[old_id, change] += 1
            if DROPPED not in changes:
                yield old_id, item, value

    def _add(self, record: Record, parent: str, old_id: str, item_id: str, value: str) -> None:
        found, known = self._builder.add(record, parent, item_id, value), self._known
        if rule := self.upgrade.rules.get(old_id):
            if rule.link and rule.link.gave(old_id, item_id, value):
                # Whether the old code was listed says nothing of this one.
                known = {each for each in known if each[0] != "unlisted-code"}
            elif label := rule.old_label(value):
                found = self._with_removal(found, self.model.items[item_id], value, label)
            found = [self._explained(finding, value) for finding in found]
            if rule.was_identifying and not self._builder.options.show_values:
                found = list(map(without_value, found))
        for finding in found:
            self.faults.add((finding.code, old_id))
            if (finding.code, finding.severity, old_id) not in known:
                record.findings.append(self.as_new(record, finding))

    def _with_removal(
        self, found: list[Finding], item: Item, value: str, label: str
    ) -> list[Finding]:
        """The findings on a code that has left its list, which need not be a complete one."""
        if item.label(value) is not None or not item.codes:
            return found
        message = plain = f"the code of {item.id} was removed"
        # A label tells the value as well as the code does.
        if self._builder.options.show_values or not item.identifying:
            message = f"the code {quoted(value)} of {item.id} was removed; it meant {label!r}"
        removal = Finding("unlisted-code", "warning", item.id, None, message, _without_value=plain)
        return [*(finding for finding in found if finding.code != removal.code), removal]

    def _explained(self, finding: Finding, value: str) -> Finding:
        """The finding on an item that changes, with what only the upgrade knows of its cause."""
        if (item := self.model.items.get(finding.item or "")) is None:
            if finding.code != "unknown-item":
                return finding
            advice = "generate the package with the dictionary of retired items to give it a field"
            return replace(
                finding, message=f"{finding.item} is retired, and in extra_items; {advice}"
            )
        if finding.code == "bad-type" and item.data_type == "dateTime" and lacks_offset(value):
            return replace(
                finding, message=f"{finding.message}; --utc-offset gives a time its offset"
            )
        return finding

    def _stay(self, group: list[_Moving], parent: str, why: str) -> None:
        self._not_moved(group[0].origin, group[0].item.id, why)
        for moving in group:
            self._add(moving.origin, parent, moving.old_id, moving.item.id, moving.value)

    def _not_moved(self, record: Record, item_id: str, why: str) -> None:
        parent = self.model.items[item_id].parent
        message = f"{item_id} now belongs under {parent}, but {why}; it stays where it was"
        record.findings.append(self._placed(record, error("not-moved", item_id, message)))

    def _count_move(self, moving: _Moving) -> None:
        self.changes[moving.old_id, f"moved to {moving.item.parent}"] += 1
