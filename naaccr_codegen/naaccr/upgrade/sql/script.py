"""Renders the script that takes a database from one set of dictionaries to another."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.quoting import sql_name
from naaccr_codegen.engine.render import environment
from naaccr_codegen.engine.resources import TEMPLATES
from naaccr_codegen.naaccr.dictionary.diff import diff_sets
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.naaccr.upgrade.derive import upgrades_to
from naaccr_codegen.naaccr.upgrade.retired import retired_items
from naaccr_codegen.naaccr.upgrade.sql import checks
from naaccr_codegen.naaccr.upgrade.sql.changes import Source, TableChange, table_changes
from naaccr_codegen.naaccr.upgrade.sql.dialects import DIALECTS
from naaccr_codegen.naaccr.upgrade.sql.values import new_values
from naaccr_codegen.naaccr.upgrade.summary import notes_on_retired
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import printable
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION
from naaccr_codegen.runtime.naaccr.upgrade import Upgrade, spelling

# The changes after which a stored value may be invalid, though it fits its column.
_MAY_INVALIDATE = ("length", "dataType", "recordTypes")


def upgrade_script(
    old: DictionarySet, new: DictionarySet, engine: str, options: DataOptions, report: Report
) -> tuple[str, list[str]]:
    """The script, and the remarks that its heading has too."""
    for base in (each.base for each in (old, new) if not each.base.is_base):
        raise CodegenError(
            f"{printable(base.file.name)} is not a base dictionary, and the tables have the items "
            "of both kinds. Give the versions, with --old-user and --new-user"
        )
    (upgrade,) = upgrades_to(new, [old], options.map_file, options.utc_offset, report)
    script = _Script(old, new, upgrade, options)
    return script.text(engine), list(script.notes())


@dataclass(frozen=True)
class _Script:
    old: DictionarySet
    new: DictionarySet
    upgrade: Upgrade
    options: DataOptions

    @cached_property
    def _dropped(self) -> set[str]:
        """As with `migrate`, a user's items go only if their dictionary's successor lacks them."""
        if not self.options.drop_retired:
            return set()
        spared = {i for user in self.old.users for i in user.lines if not self.new.users}
        return {item.id for item in retired_items([self.old], self.new)} - spared

    def text(self, engine: str) -> str:
        dialect, versions = DIALECTS[engine], (self.old.header.version, self.new.header.version)
        models = self.old.model(), self.new.model()
        changes = table_changes(
            *models, self.upgrade, dialect, self.options.table_prefix, self._dropped
        )
        was, now = _version_columns(changes)
        on_tables = [checks.on_version(was, versions[0], dialect)] if was else []
        # Where the version stays, nothing else would tell that the script has run.
        needs_mark = not (was and now and versions[0] != versions[1])
        context = {
            "dialect": dialect,
            "old": self.old.header,
            "new": self.new.header,
            "summary": [*_summary(changes), *self.notes()],
            "changes": changes,
            "on_tables": [*on_tables, *checks.on_columns(changes, versions[0], dialect)],
            "on_values": list(checks.on_values(changes, dialect)),
            "warnings": list(checks.on_times(changes, dialect)),
            "at_the_end": list(checks.on_all_columns(changes, now, versions[0], dialect)),
            "new_values": partial(new_values, dialect=dialect),
            "version": now and (now.table.name, sql_name(now.column.name)),
            "mark": needs_mark and self._digest(),
        }
        env = environment(TEMPLATES / "upgrade")
        env.filters["text"] = dialect.text
        return env.get_template(f"{engine}.sql.jinja").render(context)

    def notes(self) -> Iterator[str]:
        """Remarks for whoever runs a script."""
        upgrade, rules = self.upgrade, self.upgrade.rules
        retired = [item.id for item in retired_items([self.old], self.new)]
        if of_users := [i for i in retired if any(i in user.lines for user in self.old.users)]:
            fate = "are dropped, with their values" if of_users[0] in self._dropped else "stay"
            yield f"no --new-user has these user items, and their columns {fate}: " + ", ".join(
                of_users
            )
        unlinked = [i for i in retired if not rules[i].link]
        yield from notes_on_retired(unlinked, self.old, self.new, upgrade)
        for item_id in sorted(self._dropped):
            if (link := rules[item_id].link) and not link.takes_all:
                yield f"the values of {item_id} that the map does not list are dropped"
        items = {item.id: item for item in self.new.items}
        timed = [
            item.id
            for item in self.old.items
            if item.length > len("YYYYMMDD") and (new := items.get(upgrade.twin_id(item.id) or ""))
            if spelling(item.data_type, new) == "dashes"
        ]
        if timed and not upgrade.utc_offset:
            yield f"without --utc-offset, a time of day is not valid in {', '.join(timed)}"
        changes = diff_sets(self.old, self.new)
        stricter = {c.item for c in changes if c.kind in _MAY_INVALIDATE and "data" in c.breaks}
        if stricter:
            yield (
                "the script does not validate values, and the rules have changed for "
                + ", ".join(sorted(stricter))
            )

    def _digest(self) -> str:
        files = [[each.file.sha256 for each in s.dictionaries] for s in (self.old, self.new)]
        links = {old_id: rule.link for old_id, rule in self.upgrade.rules.items() if rule.link}
        facts = files, links, self.upgrade.utc_offset
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _version_columns(changes: Sequence[TableChange]) -> tuple[Source | None, Source | None]:
    """The column that states the version, before and after."""
    before = (Source(each.old, column) for each in changes for column in each.old.columns)
    after = (Source(each.old, target.column) for each in changes for target in each.targets)
    was, now = (
        next((s for s in sources if s.column.item.id == RECORD_VERSION), None)
        for sources in (before, after)
    )
    return was, now


def _summary(changes: Sequence[TableChange]) -> Iterator[str]:
    targets = [(change, target) for change in changes for target in change.targets]
    read = {source.column.item.id for _, target in targets for source in target.sources}
    staying = {target.column.item.id for _, target in targets}
    groups = {
        "added": [t.column.item.id for _, t in targets if not t.sources],
        "moved or mapped": [
            f"{s.table.name}.{s.column.name} to {change.name}.{t.column.name}"
            for change, t in targets
            for s in t.sources
            if (s.table.name, s.column.name) != (change.name, t.column.name)
        ],
        "retired and kept": [t.column.item.id for _, t in targets if t.is_retired],
        "retired and dropped": [
            column.item.id
            for change in changes
            for column in change.dropped
            if column.item.id not in read | staying
        ],
    }
    yield from (f"{title}: {', '.join(names)}" for title, names in groups.items() if names)
