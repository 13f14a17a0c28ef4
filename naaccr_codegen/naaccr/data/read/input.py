"""One input of any format: its header, which is read first, and its body."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from naaccr_codegen.engine.tables.trimming import Trimmer, trim_note
from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.common.projection import Projection
from naaccr_codegen.naaccr.data.read.dictionaries import Loaded, Resolver
from naaccr_codegen.runtime.common.findings import Finding, counted, printable
from naaccr_codegen.runtime.common.sources import Closing, Member
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Root


class Header(NamedTuple):
    """One input, before its patients."""

    name: str
    loaded: Loaded
    root: Root
    #: Of a database, the columns that are no item's. None for any other input.
    other_columns: tuple[str, ...] | None = None

    def unknown_columns(self) -> list[str]:
        columns = self.other_columns or self.root._notes.columns or ()
        return [name for name in columns if name not in self.loaded.model.items]

    def values(self) -> dict[str, str]:
        """The root's items. An input that does not state its version still has one."""
        version = {RECORD_VERSION: self.loaded.model.dictionaries.version}
        return (version if RECORD_VERSION in self.loaded.model.items else {}) | self.root.to_dict()


class Body(Closing):
    """The content of an input. `events` are those of a reader that always gives whole records."""

    def __init__(self, events: Events, trimmer: Trimmer | None = None) -> None:
        self._events, self._trimmer = events, trimmer
        #: By item, how many values `--missing` took, in a format that cannot quote them.
        self.made_missing: Counter[str] = Counter()
        #: Whether `--missing` was given, and does not apply to its format.
        self.ignores_missing = False
        #: Further notes of its reader.
        self.remarks: list[str] = []
        self.other_columns: tuple[str, ...] | None = None
        self._before_root: list[Finding] = []

    @cached_property
    def root(self) -> Root:
        """Reads up to the first patient."""
        while isinstance(event := next(self._events), Finding):
            self._before_root.append(event)
        assert isinstance(event, Root)
        return event

    def events(self, projection: Projection) -> Events:
        """The root, and then the patients and the findings that belong to none. Ask once."""
        root = self.root
        with closing(self._events):
            yield from self._before_root
            yield root
            yield from self._events

    def notes(self, header: Header) -> Iterator[Note]:
        """Remarks on the reading, once it has ended."""
        texts = [trim_note(self._trimmer.count)] if self._trimmer else []
        texts += self.remarks
        if self.other_columns is None and (unknown := header.unknown_columns()):
            texts.append(
                f"no item has the heading of {counted(len(unknown), 'column')}; -u adds a "
                "dictionary, and --aliases maps headings to items"
            )
        if counts := self.made_missing:
            named = ", ".join(f"{item_id} {count:,}" for item_id, count in counts.most_common())
            texts.append(f"--missing made {counted(counts.total(), 'value')} unset: {named}")
        yield from (Note(printable(f"{header.name}: {text}"), is_routine=True) for text in texts)
        if self.ignores_missing:
            cause = "it has a mark of its own for no value, so its text is always a value"
            yield Note(printable(f"{header.name}: --missing does not apply, since {cause}"))

    def close(self) -> None:
        self._events.close()


class Input(NamedTuple):
    header: Header
    body: Body


#: A file's dictionaries, and its content, of which nothing more need have been read.
Opened = tuple[Loaded, Body]


@dataclass(frozen=True)
class Part:
    """One part, unopened. Read its events before asking for the next part."""

    name: str
    _open: Callable[[], Opened]

    def open(self) -> Input:
        """Read its header. The caller closes the body."""
        loaded, body = self._open()
        return Input(Header(self.name, loaded, body.root, body.other_columns), body)


class Match(IntEnum):
    """How sure a format is that a file is its own."""

    NO = 0
    LIKELY = 1
    BY_NAME = 2
    BY_CONTENT = 3


class InputFormat(NamedTuple):
    """A text format. Both functions get the file's first characters too."""

    name: str
    match: Callable[[str, str], Match]
    read: Callable[[Member, str, Resolver], Opened]
