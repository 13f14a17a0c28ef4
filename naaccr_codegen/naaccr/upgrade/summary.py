"""The report that a migration ends with."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from naaccr_codegen.engine.naming import snake_case
from naaccr_codegen.naaccr.dictionary.diff import match_items
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.runtime.common.findings import counted, printable
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.migration import DROPPED, KEPT, Migration
from naaccr_codegen.runtime.naaccr.upgrade import Upgrade

_LIVE = "kept from its user dictionary"


def summary(
    done: Sequence[tuple[DictionarySet, Migration]], new: DictionarySet, live: Collection[str]
) -> Iterator[str]:
    """`live` are the items that are kept like retired ones since their dictionary clashes."""
    changes: Counter[tuple[str, str]] = Counter()
    invalid: Counter[tuple[str, str]] = Counter()
    notes: set[str] = set()
    for old, migration in done:
        for (item_id, what), count in migration.changes.items():
            changes[item_id, _LIVE if what == KEPT and item_id in live else what] += count
        invalid += migration.invalid
        retired = {i for i, what in migration.changes if what in (KEPT, DROPPED) and i not in live}
        notes.update(notes_on_retired(retired, old, new, migration.upgrade))
    yield from _table("changed", changes)
    yield from _table("no longer valid", invalid)
    yield from (f"note: {text}" for text in sorted(notes))


def notes_on_retired(
    ids: Iterable[str], old: DictionarySet, new: DictionarySet, upgrade: Upgrade
) -> Iterator[str]:
    """Remarks on the retired items whose values may belong in a new one."""
    added = [now for was, now in match_items(old, new) if now and not was]
    items = {item.id: item for item in old.items}
    for item_id in sorted(ids):
        if link := upgrade.rules[item_id].link:
            yield f"some values of {item_id} are not in the map, and are not {link.item_id}"
        elif likely := [now.id for now in added if _may_succeed(items[item_id], now)]:
            yield (
                f"the new {' or '.join(likely)} may take the place of {item_id}. "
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
