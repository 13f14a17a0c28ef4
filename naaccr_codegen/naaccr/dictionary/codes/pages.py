"""Reads an item's page of NAACCR's documentation into plain text, whichever markup it has."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from naaccr_codegen.runtime.common.xmlparse import Element, etree

_BLOCKS = frozenset({"blockquote", "br", "div", "li", "ol", "p", "table", "tr", "ul"})
# The pages leave `<` unescaped, as in `<1 mm`, and parsers differ on what follows from that.
_STRAY_BRACKET = re.compile(r"<(?![A-Za-z/!])")
# From version 24, labels are written in Markdown.
_LABEL = re.compile(r"(?<=<td class='code-desc'>).*?</td>", re.DOTALL)
_EMPHASIS = re.compile(r"(?<![\w*\\])(\*\*?)(?=[^\s*])([^*\n]*[^\s*\\])\1")
_UNDERSCORES = re.compile(r"(?<![\w.\\/])_([A-Za-z][^_<>\n]*)_(?!\w)")
# Left over from Markdown and from JSON.
_ESCAPE = re.compile(r"\\(?=[<>*_\[\]]|&[lg]t;)|\\t(?=</td>)")
# UTF-8 that was once read as Windows-1252.
_GARBLED = re.compile("\u00c2[\u00a1-\u00bf]|\u00e2\u20ac[\u2122\u201c\u201d]")
_CODES_HEADING = re.compile(r"codes?\b", re.IGNORECASE)
_SECTIONS = {"Description": "description", "Rationale": "rationale"}


@dataclass
class Page:
    """What one page says. `summary` is its first table, by heading."""

    summary: dict[str, str]
    alternate_names: list[str] = field(default_factory=list)
    #: The lines of `description`, `rationale` and `code_notes`.
    sections: dict[str, list[str]] = field(default_factory=dict)
    #: What stands above the codes, such as "Codes (in addition to valid City)".
    heading: str = ""
    #: Each code row's two cells. A row that heads others, or stands for a gap, has no label.
    rows: list[tuple[str, str]] = field(default_factory=list)

    def number(self, heading: str) -> int | None:
        text = self.summary.get(heading, "")
        return int(text) if text.isdecimal() else None

    def year(self, event: str) -> int | None:
        """When the item was `Implemented` or `Retired`. Some pages have only the version."""
        year, version = self.number(f"Year {event}") or 0, self.number(f"Version {event}") or 0
        # Versions have been named after their year since 18.
        return (
            year
            if year > 1900
            else next((2000 + n for n in (version, year) if 18 <= n < 100), None)
        )


def read_page(content: bytes) -> Page:
    text = _GARBLED.sub(lambda m: m[0].encode("cp1252").decode(), content.decode())
    text = _UNDERSCORES.sub(r"\1", _LABEL.sub(_without_emphasis, text))
    text = _STRAY_BRACKET.sub("&lt;", _ESCAPE.sub("", text))
    text = re.sub("&amp;(?=[lg]t;)", "&", text)  # Escaped twice.
    parser = etree.HTMLParser(remove_comments=True, no_network=True)
    summary, *parts = etree.fromstring(f"<html><body>{text}</body></html>", parser)[0]
    cells = ([_line(cell) for cell in summary.iter(tag)] for tag in ("th", "td"))
    page = Page(dict(zip(*cells, strict=True)))
    title = ""
    for part in parts:
        if part.tag == "strong" or "para-head" in part.get("class", ""):
            title = _line(part)
        elif part.tag == "br":
            if title == "Alternate Names" and (name := " ".join((part.tail or "").split())):
                page.alternate_names.append(name)
        else:
            # Whatever follows a section without a title of its own is about coding.
            _add(page, _SECTIONS.get(title, "code_notes"), part)
            title = ""
    return page


def is_page(content: bytes) -> bool:
    """Whether a file that no hash vouches for can be read, and gives an item's number."""
    try:
        return bool(read_page(content).number("Item #"))
    except (ValueError, IndexError, etree.LxmlError):
        return False


def _without_emphasis(label: re.Match[str]) -> str:
    # In Markdown, two spaces at the end of a line break it.
    return re.sub(r"  \r?\n", "<br>", _EMPHASIS.sub(r"\2", label[0]))


def _add(page: Page, section: str, part: Element) -> None:
    for row in [row for row in part.iter("tr") if row.get("class") == "code-row"]:
        code, label, *_ = [*("\n".join(_lines(cell)) for cell in row), "", ""]
        code = code.replace("\n", " ")
        if code or label:
            page.rows.append((code, label))
        row.clear()
    lines = _lines(part)
    if section == "code_notes" and not page.rows and lines and _CODES_HEADING.match(lines[0]):
        page.heading = lines[0]
    page.sections.setdefault(section, []).extend(
        line for line in lines if line.rstrip(":") not in ("Code", "Codes")
    )


def _line(element: Element) -> str:
    return " ".join(_lines(element))


def _lines(element: Element) -> list[str]:
    """A line for each paragraph, list item and table row."""
    lines = (" ".join(line.split()) for line in "".join(_pieces(element)).split("\0"))
    # An item's mark is alone on its line if the item holds a paragraph.
    joined = re.sub(r"(?m)^-\n", "- ", "\n".join(filter(None, lines)))
    return [line.strip("| ") for line in joined.split("\n") if line.strip("-| ")]


def _pieces(element: Element) -> Iterator[str]:
    """The element's text, with NUL for a line break."""
    edge = "\0" * (element.tag in _BLOCKS)
    yield edge + {"li": "- ", "td": " | "}.get(element.tag, "")
    if element.tag == "sup" and (element.text or "")[:1].isdigit():
        yield "^"  # Or a power or a footnote would run into the number before it.
    yield element.text or ""
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""
    yield edge
