"""The items of all inputs, under the ids of the latest version among them."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.item_ids import excluded_ids
from naaccr_codegen.naaccr.data.common.key import key_ids
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.data.read.merging import union
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, without_value
from naaccr_codegen.runtime.naaccr.cases import PATIENT_ID
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.upgrade import Upgrade

#: The name under which foreign elements are compared, as if they were an item.
EXTENSIONS = "(extensions)"


class Versions:
    """Settles the upgrade of each model, the key, and which values may be shown."""

    def __init__(self, headers: Sequence[Header], options: DataOptions, report: Report) -> None:
        """Among dictionaries of one version, that of the last header counts as the latest."""
        sets = {header.loaded.model: header.loaded.dictionaries for header in reversed(headers)}
        latest = max(sets.values(), key=lambda each: each.header.version)
        earlier = {model: s for model, s in sets.items() if s.base.uri != latest.base.uri}
        #: The items of the latest version, with those of all its user dictionaries.
        self.latest = union([model for model in sets if model not in earlier]).items
        self.upgrades = {
            model: Upgrade(latest.base.uri, (), {}, options.utc_offset) for model in sets
        }
        if earlier:
            from naaccr_codegen.naaccr.upgrade.derive import upgrades_to

            new, olds = replace(latest, items=tuple(self.latest.values())), list(earlier.values())
            made = upgrades_to(new, olds, options.map_file, options.utc_offset, report)
            self.upgrades.update(zip(earlier, made, strict=True))
        elif options.map_file:
            options.note("--map was not used, since all the inputs are of one version")
        #: For each model, its items by the ids that they are compared under.
        self.defined = {model: self._defined(model) for model in sets}
        self._shows_all = options.show_values
        self._safe = self._safe_ids()

        model, aliases = union(list(sets)), headers[0].loaded.options.aliases
        self.key = self._renamed(key_ids(options.key, model, aliases))
        self.key_levels = [self.latest.get(i, model.items[i]).parent for i in self.key]
        others = [EXTENSIONS, *(name for header in headers for name in header.unknown_columns())]
        self.excluded = set(self._renamed(excluded_ids(options.exclude, model, aliases, others)))

    def _defined(self, model: Model) -> dict[str, Item]:
        twin_id = self.upgrades[model].twin_id
        return {twin_id(item.id) or item.id: item for item in model.items.values()}

    def _renamed(self, ids: Sequence[str]) -> list[str]:
        """An option may name an item as any of the versions does."""
        twins = {
            old.id: i for each in self.defined.values() for i, old in each.items() if i != old.id
        }
        return list(dict.fromkeys(i if i in self.latest else twins.get(i, i) for i in ids))

    def _safe_ids(self) -> set[str]:
        """The old and new ids of the items that identify nobody in any of the versions."""
        pairs = [(i, item) for each in self.defined.values() for i, item in each.items()]
        unsafe = {i for i, item in pairs if item.identifying}
        for upgrade in self.upgrades.values():
            # An old code tells the new one that the map gives it.
            links = ((i, rule.link) for i, rule in upgrade.rules.items() if rule.link)
            unsafe |= {i for i, link in links if link.item_id in unsafe}
        unsafe |= {item.id for i, item in pairs if i in unsafe}
        return {each for i, item in pairs for each in (i, item.id)} - unsafe

    def shows(self, item_id: str, has_strays: bool, unknown: Collection[str]) -> bool:
        """Whether a value may be shown. `unknown` are the ids that its own dictionaries lack."""
        is_safe = item_id in self._safe and not has_strays and item_id not in unknown
        return self._shows_all or is_safe

    def screened(self, finding: Finding) -> Finding:
        """A reader's finding, without what only another input's version calls identifying."""
        if finding.patient_id and not self.shows(PATIENT_ID, False, ()):
            finding = replace(finding, patient_id=None)
        return finding if self.shows(finding.item or "", False, ()) else without_value(finding)
