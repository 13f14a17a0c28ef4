"""A dictionary's definitions in a form that `show` and `diff` share for all standards."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

Value = str | int | bool | None
Party = Literal["code", "data", "layout"]
#: From a change's kind and the two entries (None where there is none) to whom it breaks.
Breaks = Callable[[str, "Entry | None", "Entry | None"], tuple[Party, ...]]


@dataclass(frozen=True)
class SchemaCodes:
    """The codes, with their labels, that an entry has for some kinds of cancer."""

    schemas: tuple[str, ...]
    codes: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Entry:
    """One definition of a dictionary, with `attributes` under the standard's own names."""

    id: str
    number: int | None
    name: str
    attributes: Mapping[str, Value]
    #: Codes and their labels.
    codes: tuple[tuple[str, str], ...] = ()
    _: KW_ONLY
    #: Whether the codes are only examples or special values.
    partial_codes: bool = False
    #: For display: from a label to the same with the line breaks of its source.
    _broken_labels: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    #: With site codes: each distinct list of codes, and the schemas that have it.
    site_codes: tuple[SchemaCodes, ...] = ()
    #: What a codebook says, as plain text with a line for each paragraph.
    description: str | None = None
    rationale: str | None = None
    code_notes: str | None = None
    alternate_names: tuple[str, ...] = ()
    source_of_standard: str | None = None
    year_implemented: int | None = None
    #: The dictionary no longer has such an entry. Its id and its year may be unknown.
    retired: bool = False
    year_retired: int | None = None
    #: The URI of the user dictionary that defines it.
    user_dictionary: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Change:
    """One difference. `item` is the latest id.

    `kind` is `added`, `removed`, `moved`, an attribute, `code-added`, `code-removed` or
    `code-label`.
    """

    item: str
    number: int | None
    kind: str
    old: Value
    new: Value
    breaks: tuple[Party, ...]
    name: str = ""
    _: KW_ONLY
    #: For a change to a code: the code, and its latest label.
    code: str | None = None
    label: str | None = None
    #: For an added entry: its attributes.
    definition: Mapping[str, Value] | None = field(default=None, compare=False, repr=False)


def _cautious(kind: str, old: Entry | None, new: Entry | None) -> tuple[Party, ...]:
    if kind == "added":
        return ("layout",)
    return ("code", "data", "layout") if kind == "removed" else ("data",)


def compare_by_id(
    old: Iterable[Entry], new: Iterable[Entry], breaks: Breaks = _cautious
) -> list[Change]:
    before, after = {e.id: e for e in old}, {e.id: e for e in new}
    pairs = [(before.get(key), after.get(key)) for key in before | after]
    return [change for pair in pairs for change in changes_of(*pair, breaks)]


def changes_of(old: Entry | None, new: Entry | None, breaks: Breaks) -> Iterator[Change]:
    """What differs between two entries that are the same thing."""
    if old and new:
        for kind in {**old.attributes, **new.attributes}:
            was, now = old.attributes.get(kind), new.attributes.get(kind)
            if was != now:
                yield Change(new.id, new.number, kind, was, now, breaks(kind, old, new), new.name)
    elif new:
        parties = breaks("added", old, new)
        yield Change(
            new.id,
            new.number,
            "added",
            None,
            new.name,
            parties,
            new.name,
            definition=new.attributes,
        )
    elif old:
        parties = breaks("removed", old, new)
        yield Change(old.id, old.number, "removed", old.name, None, parties, old.name)
