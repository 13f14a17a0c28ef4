"""Makes an `Upgrade` of two sets of dictionaries and a map."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.naaccr.dictionary.code_diff import code_changes
from naaccr_codegen.naaccr.dictionary.codes.lists import codebook_of
from naaccr_codegen.naaccr.dictionary.diff import match_items
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.naaccr.upgrade.mapping import read_links
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.upgrade import Link, Rule, Upgrade


def upgrades_to(
    new: DictionarySet,
    olds: Sequence[DictionarySet],
    map_file: Path | None,
    utc_offset: str | None,
    report: Report,
) -> list[Upgrade]:
    """An upgrade from each of the old sets. One map serves them all."""
    # Data of the new version has the new codes already, unless there is no other to map.
    mapped = [old for old in olds if old.base.uri != new.base.uri] or olds
    links = read_links(map_file, mapped, new, report) if map_file else {}
    return [
        Upgrade(
            old.base.uri,
            old.header.user_uris,
            dict(sorted(_rules(old, new, links if any(old is o for o in mapped) else {}, report))),
            utc_offset,
        )
        for old in olds
    ]


def _rules(
    old: DictionarySet, new: DictionarySet, links: Mapping[str, Link], report: Report
) -> Iterator[tuple[str, Rule]]:
    old_book, new_book = codebook_of(old), codebook_of(new)
    for was, now in match_items(old, new):
        if was is None:
            continue
        rule = Rule(now.id if now else None, was.parent, was.data_type, links.get(was.id))
        if now and was.codes and now.codes and old_book and new_book:
            changes = code_changes(was, now, (old_book, new_book))
            gone = {change.code for change in changes if change.kind == "code-removed"}
            codes, ranges = (
                {code: label for code, label in was.codes.tables()[table].items() if code in gone}
                for table in ("codes", "ranges")
            )
            rule = replace(rule, removed_codes=codes, removed_ranges=ranges)
        if now and was.identifying and not now.identifying:
            rule = replace(rule, was_identifying=True)
            home = next(each for each in new.dictionaries if now.id in each.lines)
            message = (
                f"{was.id} was kept out of record type I, and this dictionary allows {now.id} "
                "there; check that its values identify no patient"
            )
            place = home.lines[now.id], message, home.file.name
            report(Finding("wrong-record-type", "warning", now.id, *place))
        if now is None or rule != Rule(was.id, now.parent, now.data_type):
            yield was.id, rule
