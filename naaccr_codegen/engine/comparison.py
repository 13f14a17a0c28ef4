"""The result of comparing two dictionaries, of any standard."""

from dataclasses import dataclass
from typing import Any, get_args

from naaccr_codegen.engine.entries import Change, Party

PARTIES: tuple[Party, ...] = get_args(Party)


@dataclass(frozen=True)
class Comparison:
    """The changes between two dictionaries. `old` and `new` are their titles."""

    old: str
    new: str
    changes: tuple[Change, ...]
    #: The two dictionaries as the user named them.
    sources: tuple[str, str]
    #: What the changes leave out.
    notes: tuple[str, ...] = ()
    #: The SQL that upgrades a database, if a `format` asked for it.
    script: str | None = None

    def breaking(self, party: Party | None = None) -> list[Change]:
        """The changes that break this party, or any."""
        if party is not None and party not in PARTIES:
            raise ValueError(f"{party!r} is no party; use one of {', '.join(PARTIES)}")
        return [c for c in self.changes if (party in c.breaks if party else c.breaks)]

    def by_kind(self) -> dict[str, list[Change]]:
        """Removals and additions first, then the kinds that break the most parties."""
        groups: dict[str, list[Change]] = {}
        for change in self.changes:
            groups.setdefault(change.kind, []).append(change)

        def rank(kind: str) -> tuple[bool, bool, int, str]:
            broken = {party for change in groups[kind] for party in change.breaks}
            return kind != "removed", kind != "added", -len(broken), kind

        return {kind: groups[kind] for kind in sorted(groups, key=rank)}

    def to_dict(self) -> dict[str, Any]:
        """The form that `--format json` prints."""
        changes = [
            {
                "item": change.item,
                "number": change.number,
                "kind": change.kind,
                "old": change.old,
                "new": change.new,
                "breaks": list(change.breaks),
                **({} if change.code is None else {"code": change.code, "label": change.label}),
                **({} if change.definition is None else {"definition": dict(change.definition)}),
            }
            for change in self.changes
        ]
        return {"old": self.old, "new": self.new, "changes": changes}
