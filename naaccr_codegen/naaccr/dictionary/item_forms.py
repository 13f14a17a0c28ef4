"""Tells whether codes that were written for one version's item still suit another's."""

from collections.abc import Iterable
from dataclasses import replace

from naaccr_codegen.runtime.naaccr import rules
from naaccr_codegen.runtime.naaccr.items import Item

_MOST_NAMED = 12


def has_changed(item: Item, earlier: Item) -> bool:
    return (item.length, item.data_type) != (earlier.length, earlier.data_type)


def can_hold(item: Item, codes: Iterable[str]) -> bool:
    """Whether the item's length and type allow all these codes."""
    plain = replace(item, codes=None)
    return not any(rules.value_findings(plain, code) for code in codes)


def some_ids(ids: Iterable[str]) -> str:
    listed = sorted(ids)
    more = f" and {len(listed) - _MOST_NAMED:,} more" if listed[_MOST_NAMED:] else ""
    return ", ".join(listed[:_MOST_NAMED]) + more
