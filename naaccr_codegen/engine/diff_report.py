"""A comparison as text, JSON, Markdown or a web page."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby

from naaccr_codegen.engine import display, quoting
from naaccr_codegen.engine.comparison import PARTIES, Comparison
from naaccr_codegen.engine.entries import Change, Value
from naaccr_codegen.runtime.common.findings import counted

_MEANINGS = {
    "code": "programs that use the generated package",
    "data": "files that were valid before",
    "layout": "tables and programs built for the old columns",
}
# A reworded list of histologies would bury all else on a terminal.
_LABELS_SHOWN = 20
_WHOLE = ("added", "removed")
_WHOLE_CODE = ("code-added", "code-removed")
# NAACCR's and CDISC's. No program fails on them, and so none notices.
_RELABELLED = ("code-label", "Decode")


def as_text(comparison: Comparison) -> str:
    width = display.terminal_width()
    lines = display.table([(f"{side}:", label) for side, label in _sides(comparison)], width)
    for kind, changes in comparison.by_kind().items():
        heading = f"{display.plain(kind)} ({len(changes):,})"
        rows = [(c.number, c.item, f"{_what(c)}  {_breaks(c)}".strip()) for c in changes]
        # Whom they break is said once if it is the same for all.
        if len({change.breaks for change in changes}) == 1:
            heading = ": ".join(filter(None, (heading, _breaks(changes[0]))))
            rows = [(c.number, c.item, _what(c)) for c in changes]
        body = display.table(rows, width - 2)
        if changes[0].code is not None:
            body = list(_code_lines(changes, [row[-1] for row in rows], width - 2))
        lines += ["", heading, *(f"  {line}" for line in body)]
    closing = (_summary(comparison), *_notes(comparison))
    lines += ["", *(line for text in closing for line in display.wrapped(text, width))]
    return "\n".join(lines) + "\n"


def _code_lines(changes: Sequence[Change], texts: Sequence[str], width: int) -> Iterator[str]:
    """Each item once, with its codes below it, since labels need the whole width."""
    pairs = zip(changes, texts, strict=True)
    for (number, item), own in groupby(pairs, lambda pair: (pair[0].number, pair[0].item)):
        yield from display.wrapped(f"{number}  {item}", width)
        rows = [(change.code, text) for change, text in own]
        if changes[0].kind == "code-label" and len(rows) > _LABELS_SHOWN:
            more = f"and {len(rows) - _LABELS_SHOWN:,} more, which the other formats list"
            rows[_LABELS_SHOWN:] = [("...", more)]
        yield from (f"    {line}" for line in display.table(rows, width - 4))


def as_json(comparison: Comparison) -> str:
    return quoting.json_file(comparison.to_dict())


def as_markdown(comparison: Comparison) -> str:
    return _render("report.md.jinja", comparison)


def as_html(comparison: Comparison) -> str:
    return _render("page.html.jinja", comparison)


FORMATS: Mapping[str, Callable[[Comparison], str]] = {
    "text": as_text,
    "json": as_json,
    "markdown": as_markdown,
    "html": as_html,
}


def _render(template: str, comparison: Comparison) -> str:
    return display.render(
        f"diff/{template}",
        comparison=comparison,
        sides=_sides(comparison),
        summary=_summary(comparison),
        notes=_notes(comparison),
        relabelled=_RELABELLED,
        groups=comparison.by_kind(),
        one_line=_one_line,
        meanings=_MEANINGS,
        whole=_WHOLE,
        whole_code=_WHOLE_CODE,
        numbered=any(change.number is not None for change in comparison.changes),
    )


def _notes(comparison: Comparison) -> list[str]:
    notes = list(comparison.notes)
    if count := sum(change.kind in _RELABELLED for change in comparison.changes):
        notes.append(
            f"{counted(count, 'code')} got another label. No program fails on that, but the "
            "meaning may have changed: read each before you pool old and new data."
        )
    return notes


def _sides(comparison: Comparison) -> list[tuple[str, str]]:
    titles = comparison.old, comparison.new
    return [
        (side, title if title == source else f"{source} ({title})")
        for side, title, source in zip(("old", "new"), titles, comparison.sources, strict=True)
    ]


def _what(change: Change) -> str:
    if change.kind in _WHOLE:
        return change.name
    if change.kind in _WHOLE_CODE:
        return _one_line(change.label)
    return " -> ".join(_one_line(value) or "(none)" for value in (change.old, change.new))


def _one_line(value: Value) -> str:
    """The value, with a mark between the lines of a label."""
    return display.plain(" / ".join(value.splitlines()) if isinstance(value, str) else value)


def _breaks(change: Change) -> str:
    return "breaks " + ", ".join(change.breaks) if change.breaks else ""


def _summary(comparison: Comparison) -> str:
    if not comparison.changes:
        return "No changes."
    items = counted(len({change.item for change in comparison.changes}), "item")
    broken = [f"{party} {len(comparison.breaking(party)):,}" for party in PARTIES]
    verdict = f"Breaking: {', '.join(broken)}." if comparison.breaking() else "Nothing breaks."
    return f"{counted(len(comparison.changes), 'change')} to {items}. {verdict}"
