"""The result of comparing two sets of cases."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from naaccr_codegen.runtime.common.findings import Finding, counted, located, printable, quoted

ADDED, REMOVED, CHANGED = "added", "removed", "changed"
#: In a report alone: a tumor whose key is incomplete or repeated.
NOT_COMPARED = "not compared"
#: Stands for a value that may identify a patient.
HIDDEN = "(hidden)"
# How much of the common start of two long texts a line shows.
_CONTEXT = 20


@dataclass(frozen=True, slots=True)
class CaseChange:
    """A tumor that was `added` or `removed`, or one value of it that was `changed`."""

    kind: str
    #: By naaccrId. A patient without tumors has None for a tumor's items.
    key: Mapping[str, str | None]
    item: str | None = None
    #: None if the item is unset.
    old: str | None = None
    new: str | None = None
    #: Whether `old` and `new`, where set, are the text `(hidden)` in place of the values.
    hidden: bool = False
    old_file: str | None = None
    old_line: int | None = None
    new_file: str | None = None
    new_line: int | None = None

    def __str__(self) -> str:
        text = self.kind
        if self.item is not None:
            text += f" {self.item[:80]}: {self._shown(self.old)} -> {self._shown(self.new)}"
        place = (self.new_file, self.new_line) if self.new_file else (self.old_file, self.old_line)
        return printable(located(f"{text} [{key_text(self.key)}]", *place))

    def _shown(self, value: str | None) -> str:
        if value is None or self.hidden:
            return value or "unset"
        pairs = list(zip(self.old or "", self.new or "", strict=False))
        same = next((at for at, (one, other) in enumerate(pairs) if one != other), len(pairs))
        return f"...{quoted(value[same - _CONTEXT :])}" if same > 2 * _CONTEXT else quoted(value)

    def to_dict(self) -> dict[str, Any]:
        """The form that `--format json` prints."""
        return {name: getattr(self, name) for name in self.__slots__} | {"key": dict(self.key)}


def key_text(key: Mapping[str, str | None]) -> str:
    return ", ".join(f"{item_id} {value[:60]}" for item_id, value in key.items() if value)


@dataclass(frozen=True, kw_only=True)
class CaseComparison:
    """What `compare` found. The numbers count tumors, and patients that have none."""

    added: int
    removed: int
    changed: int
    unchanged: int
    #: How many tumors each item changed in, the most first.
    items: Mapping[str, int]
    #: By item, how many values were not compared, since the other side cannot hold them.
    not_compared: Mapping[str, int]
    #: The line that the command ends with.
    summary: str
    notes: tuple[str, ...] = ()
    changes: tuple[CaseChange, ...] = field(default=(), repr=False)
    #: On the dictionaries, and on how the data was read.
    findings: tuple[Finding, ...] = field(default=(), repr=False)

    @property
    def differs(self) -> bool:
        return bool(self.added or self.removed or self.changed)


def summary_of(counts: Mapping[str, int], unchanged: int, values_left_out: int) -> str:
    """The last line. It never says `no differences` if a tumor was not compared."""
    text = f"no differences in {counted(unchanged, 'tumor')}"
    if any(counts.values()):
        text = (
            f"{counted(counts[ADDED], 'tumor')} added, {counts[REMOVED]:,} removed, "
            f"{counts[CHANGED]:,} changed, {unchanged:,} unchanged"
        )
    if left_out := counts[NOT_COMPARED]:
        text += f", {left_out:,} {NOT_COMPARED}"
    if values_left_out:
        text += f"; {counted(values_left_out, 'value')} {NOT_COMPARED}"
    return text
