"""The report that a migration ends with."""

from collections import Counter
from collections.abc import Iterator

from naaccr_codegen.engine.naming import snake_case
from naaccr_codegen.naaccr.upgrade.items import Upgrade
from naaccr_codegen.naaccr.upgrade.records import DROPPED, KEPT, Migration
from naaccr_codegen.runtime.common.findings import counted, printable
from naaccr_codegen.runtime.naaccr.items import Item


def summary(upgrade: Upgrade, migration: Migration) -> Iterator[str]:
    yield from _table("changed", migration.changes)
    yield from _table("no longer valid", migration.invalid)
    for item_id in sorted({i for i, change in migration.changes if change in (KEPT, DROPPED)}):
        if link := upgrade.links.get(item_id):
            yield f"note: some values of {item_id} are not in the map, and are not {link.item.id}"
        elif likely := [new.id for new in upgrade.added if _may_succeed(upgrade.old[item_id], new)]:
            yield (
                f"note: the new {' or '.join(likely)} may take the place of {item_id}. "
                "If so, link their ids and codes with --map"
            )


def _table(title: str, counts: Counter[tuple[str, str]]) -> Iterator[str]:
    yield f"{title}: {counted(counts.total(), 'value')}"
    width = len(f"{max(counts.values(), default=0):,}")
    for (item_id, what), count in sorted(counts.items(), key=lambda row: row[0][::-1]):
        yield printable(f"  {count:>{width},}  {item_id}: {what}")


def _may_succeed(old: Item, new: Item) -> bool:
    """One id has all the words of the other, or all but one of several."""
    was, now = (snake_case(item.id).split("_") for item in (old, new))
    if was == now[: len(was)] or now == was[: len(now)]:
        return True
    shared = len(set(was) & set(now))
    is_alike = old.parent == new.parent and old.data_type == new.data_type
    return is_alike and shared >= max(2, len(was) - 1, len(now) - 2)
