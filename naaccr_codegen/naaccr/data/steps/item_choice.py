"""Decides which items `--items`, `--exclude` and `--record-type` keep."""

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.item_ids import excluded_ids, item_ids
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.suggest import closest

# A broken file may name another unknown item in every record.
MOST_NAMED = 2_000


class ItemChoice:
    """Once it leaves out an identifier, it keeps only what is known to hold none."""

    def __init__(self, cases: Cases, options: DataOptions) -> None:
        self._model = model = cases.model
        self.record_type = record_type = options.record_type
        asked = item_ids("--items", options.items or (), model, cases.aliases)
        unknown = (name for header in cases.headers for name in header.unknown_columns())
        self.excluded = set(excluded_ids(options.exclude, model, cases.aliases, unknown))
        if "recordType" in self.excluded:
            raise CodegenError("--exclude: recordType says what a file may hold, and must stay")
        self._excluded_in_any_case = {item_id.lower() for item_id in self.excluded}
        of_type = {item.id for item in model.columns(record_type)}
        allowed = of_type - self.excluded
        #: A table's columns, if the user chose them.
        self.columns = None if options.items is None else [i for i in asked if i in allowed]
        if self.columns == []:
            rest = f" of record type {record_type}" if record_type else ""
            raise CodegenError(f"--items names no item{rest} that is to be written")
        #: The items of `--items` that the record type lacks.
        self.lacking = set(asked) - of_type
        self._kept = {*(self.columns or allowed), "recordType"}
        identifiers = {item.id for item in model.items.values() if item.identifying}
        is_listed = options.items is not None
        #: Whether identifiers are to be left out.
        self.hides = record_type == "I" or bool(
            identifiers - self._kept if is_listed else identifiers & self.excluded
        )
        #: Whether it keeps extensions, and items that no dictionary defines.
        self.keeps_others = not (is_listed or self.hides)
        self._meanings: dict[str, str] = {}
        # A root is narrowed before its findings come by.
        for finding in (f for header in cases.headers for f in header.root._notes.findings):
            self.learn(finding)

    def keeps(self, item_id: str) -> bool:
        if item_id in self._model.items:
            return item_id in self._kept
        if item_id in self.excluded:
            return False
        # A misspelt column must not bring an excluded item back in.
        is_excluded = self.excluded and self.meant(item_id).lower() in self._excluded_in_any_case
        return self.keeps_others and not is_excluded

    def meant(self, unknown: str) -> str:
        """The item that has an unknown id's number, or else is spelled most like it; or nothing."""
        if unknown not in self._meanings and len(self._meanings) < MOST_NAMED:
            self._meanings[unknown] = closest(unknown[:80], self._model.items) or ""
        return self._meanings.get(unknown, "")

    def learn(self, finding: Finding) -> None:
        """Take note of the item whose number an unknown item has."""
        if finding._meant and finding.item and len(self._meanings) < 2 * MOST_NAMED:
            self._meanings[finding.item] = finding._meant
