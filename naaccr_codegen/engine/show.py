"""A dictionary's entries as text for a terminal, as JSON or as a web page."""

import re
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from naaccr_codegen.engine import display, quoting
from naaccr_codegen.engine.entries import Entry, Value
from naaccr_codegen.engine.search import ABBREVIATIONS, Match, names_of, searchable

_LISTED_ATTRIBUTES = 4
# Matches by name are all listed. Those by a text fill the list up to this length.
_LISTED_MATCHES = 20
_NAME_COLUMNS = 36
_PARTIAL = "The list may leave out codes."

_Codes = Sequence[tuple[str, str]]


def as_text(matches: Sequence[Match], is_search: bool, width: int) -> str:
    """The one entry that is meant in full, or else a row for each."""
    entries = [match.entry for match in matches]
    by_name = [match.entry for match in matches if match.is_by_name]
    if is_search and (len(entries) == 1 or (by_name == entries[:1] and not entries[0].retired)):
        lines, others = _details(entries[0], width), entries[1:]
        if others:
            ids = [entry.id or entry.name for entry in others[:_LISTED_MATCHES]]
            ids += [f"and {len(others) - len(ids):,} more"] * (len(others) > len(ids))
            lines += ["", *display.wrapped(f"These also match: {', '.join(ids)}", width)]
    else:
        shown = [m.entry for at, m in enumerate(matches) if m.is_by_name or at < _LISTED_MATCHES]
        lines = _listing(shown, width)
        if hidden := len(entries) - len(shown):
            more = f"{hidden:,} more match in their texts; add a word, or use --format json."
            lines += ["", *display.wrapped(more, width)]
    return "\n".join(lines) + "\n"


def as_json(title: str, entries: Sequence[Entry]) -> str:
    def listed(codes: _Codes) -> list[dict[str, str]]:
        return [{"code": code, "label": label} for code, label in codes]

    def plain(entry: Entry) -> dict[str, Any]:
        names = (field.name for field in fields(entry) if not field.name.startswith("_"))
        return {name: getattr(entry, name) for name in names} | {
            "attributes": dict(entry.attributes),
            "codes": listed(entry.codes),
            "site_codes": [
                {"schemas": own.schemas, "codes": listed(own.codes)} for own in entry.site_codes
            ],
        }

    return quoting.json_file({"dictionary": title, "entries": list(map(plain, entries))})


def as_html(title: str, entries: Sequence[Entry]) -> str:
    return display.render(
        "dictionary/page.html.jinja",
        title=title,
        entries=entries,
        numbered=any(entry.number is not None for entry in entries),
        anchor=_anchor,
        facts=_facts,
        partial=_PARTIAL,
        lines=_label_lines,
        with_lines=_with_lines,
        names=lambda entry: searchable([*names_of(entry), *entry.alternate_names]),
        abbreviations=" ".join(ABBREVIATIONS),
    )


def _with_lines(entry: Entry) -> _Codes:
    return tuple((code, entry._broken_labels.get(label, label)) for code, label in entry.codes)


def _label_lines(label: str) -> list[str]:
    """At least one. A label's lines are often alternatives, which must not read as one phrase."""
    return [" ".join(line.split()) for line in label.splitlines() if line.strip()] or [""]


def _anchor(entry: Entry) -> str:
    """An id in the page that needs no quoting, in HTML or in a link."""
    name = entry.id or str(entry.number)
    return "item-" + re.sub(r"[^A-Za-z0-9.]", lambda found: f"_{ord(found[0]):x}_", name)


def _facts(entry: Entry) -> list[tuple[str, Value]]:
    heading = {"id": entry.id, "number": entry.number, "name": entry.name}
    rows = [
        *((k, v) for k, v in heading.items() if v not in entry.attributes.values()),
        *entry.attributes.items(),
        ("alternate names", "; ".join(entry.alternate_names)),
        ("source of standard", entry.source_of_standard),
        ("year implemented", entry.year_implemented),
        ("retired", entry.year_retired or ("yes" if entry.retired else None)),
        ("user dictionary", entry.user_dictionary),
    ]
    return [(name, value) for name, value in rows if value not in (None, "")]


def _details(entry: Entry, width: int) -> list[str]:
    def paragraphs(text: str | None) -> list[str]:
        parts = (text or "").splitlines()
        return [line for part in parts for line in display.wrapped(part, width - 2)]

    def table(codes: _Codes) -> list[str]:
        labelled = [
            ("" if at else code or "(blank)", line)
            for code, label in codes
            for at, line in enumerate(_label_lines(label))
        ]
        return display.table(labelled, width - 2)

    sections = {
        "description": paragraphs(entry.description),
        "rationale": paragraphs(entry.rationale),
        "codes": table(_with_lines(entry)) + [_PARTIAL] * entry.partial_codes,
        "notes on the codes": paragraphs(entry.code_notes),
        **{f"codes for {', '.join(own.schemas)}": table(own.codes) for own in entry.site_codes},
    }
    lines = display.table(_facts(entry), width)
    for heading, body in sections.items():
        lines += (
            ["", *display.wrapped(heading, width), *(f"  {line}" for line in body)] if body else []
        )
    return lines


def _listing(entries: Sequence[Entry], width: int) -> list[str]:
    """One row each, with as many of the first attributes that say something more as fit."""
    telling = [
        name
        for name in dict.fromkeys(name for entry in entries for name in entry.attributes)
        if any(e.attributes.get(name) not in (None, "", e.id, e.number, e.name) for e in entries)
    ][:_LISTED_ATTRIBUTES]
    numbered = any(entry.number is not None for entry in entries)
    names = [e.name + f" (retired {e.year_retired or 'earlier'})" * e.retired for e in entries]
    room = width - min(max(map(len, names), default=0), _NAME_COLUMNS)
    while True:
        rows = [
            ("number" if numbered else None, "id", *telling, "name"),
            *(
                (e.number, e.id, *map(e.attributes.get, telling), name.strip())
                for e, name in zip(entries, names, strict=True)
            ),
        ]
        if not telling or display.last_column(rows) <= room:
            return display.table(rows, width)
        telling.pop()
