"""NAACCR dictionaries, once loaded."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.runtime.naaccr.items import NAMESPACE, ROOT, Item
from naaccr_codegen.runtime.naaccr.model import DictionaryIdentity, Model

if TYPE_CHECKING:
    from naaccr_codegen.naaccr.dictionary.sites.stored import StoredSiteCodes

#: What the URIs of our example dictionaries start with.
EXAMPLES = "http://example.org/naaccr-codegen/"
#: The start of the URIs of the user dictionaries that a command writes beside its output.
COMPANIONS = "urn:naaccr-codegen:"
BASE_URI = re.compile(re.escape(NAMESPACE) + r"/naaccr-dictionary-([0-9]{3})\.xml")
DEFAULT_USER_URI = re.compile(
    re.escape(NAMESPACE) + r"/user-defined-naaccr-dictionary-(1[0-9]{2}|210)\.xml"
)
_DEFAULT_ID = re.compile("reserved[0-9]+|npcrSpecificField|stateRequestorItems")
#: The form that section 2.1.1.1 gives for a user dictionary's URI.
USER_URI = re.compile(
    r".+/[^/]+-naaccr-dictionary(?:-([0-9]{3}))?(?:-v[0-9.]+)?\.xml", re.IGNORECASE
)
#: Every base dictionary defines these, and a user dictionary only by mistake.
BASE_IDS = frozenset({"recordType", "patientIdNumber"})
LATEST_SPECIFICATION = "1.8"


@dataclass(frozen=True)
class Definition:
    """An element of a dictionary file as it is written, faults and all."""

    attributes: Mapping[str, str]
    line: int
    #: Of an item, from a table's `Description` column.
    description: str | None = None

    @property
    def declares_newer(self) -> bool:
        """Whether this root declares a specification later than any that we know."""
        text = self.attributes.get("specificationVersion", "").strip()
        found = re.fullmatch(r"([0-9]{1,2})\.([0-9]{1,2})", text)
        latest = (1, specification_number(LATEST_SPECIFICATION))
        return found is not None and (int(found[1]), int(found[2])) > latest


@dataclass(frozen=True)
class UncheckedDictionary:
    """One file's definitions as they are written, before any is checked."""

    file: InputFile
    root: Definition
    items: tuple[Definition, ...]
    groups: tuple[Definition, ...] = ()
    #: A CSV file or a workbook. Its root is made up: a table has no place for one.
    is_table: bool = False


@dataclass(frozen=True)
class Group:
    """A grouped item. It names a run of items, and never appears in data."""

    id: str
    number: int
    name: str
    contains: tuple[str, ...]


@dataclass(frozen=True)
class DictionaryFile:
    """One file, checked and loaded."""

    raw: UncheckedDictionary
    uri: str
    version: str | None
    specification: str
    description: str
    items: tuple[Item, ...]
    groups: tuple[Group, ...]
    #: The line of each item, by id.
    lines: Mapping[str, int]
    #: The items that did not load. Only their ids and numbers count, and those can still clash.
    faulty: tuple[Item, ...] = ()
    #: Known to be a user dictionary, whatever it looks like.
    is_user: bool = False

    @property
    def file(self) -> InputFile:
        return self.raw.file

    @property
    def is_base(self) -> bool:
        """Whether it is a base dictionary, judging by its URI and its items."""
        named = re.search(r"/naaccr-dictionary-[0-9]{3}\.xml$", self.uri)
        needed = len(BASE_IDS) if USER_URI.fullmatch(self.uri) else 1
        return not self.is_user and bool(named or len(self.lines.keys() & BASE_IDS) >= needed)

    @property
    def borrows_default_uri(self) -> bool:
        """Whether it has the URI of a default user dictionary, and items that none of them has."""
        has_own = not all(map(_DEFAULT_ID.fullmatch, self.lines))
        return has_own and bool(DEFAULT_USER_URI.fullmatch(self.uri))


@dataclass(frozen=True)
class DictionarySet:
    """A base dictionary with its user dictionaries: all the items that a file may hold."""

    base: DictionaryFile
    users: tuple[DictionaryFile, ...]
    #: Of versions up to 21, and in force only if no other user dictionary is given.
    default_user: DictionaryFile | None
    items: tuple[Item, ...]
    site_codes: "StoredSiteCodes | None" = field(default=None, kw_only=True)

    @property
    def dictionaries(self) -> tuple[DictionaryFile, ...]:
        return (self.base, *([self.default_user] if self.default_user else []), *self.users)

    @property
    def header(self) -> DictionaryIdentity:
        specification = self.base.specification
        return DictionaryIdentity(
            self.base.uri,
            self.base.version or "",
            # A 1.0 file cannot say which specification it follows.
            "1.1" if specification == "1.0" else specification,
            tuple(dict.fromkeys(user.uri for user in self.users)),
            self.default_user.uri if self.default_user else None,
        )

    def model(self) -> Model:
        """The runtime's view of the set, for reading and writing data."""
        return keyed_model(self.header, self.items)


def keyed_model(
    identity: DictionaryIdentity, items: Iterable[Item], only: Collection[str] | None = None
) -> Model:
    """A model whose records keep each value under a key made of its id, in no language's terms.

    An item that is not among `only` gets no key, and so no place in any layout.
    """

    def key(item: Item) -> str:
        # The root's attribute and the item are one value. The @ keeps an id from hiding a method.
        is_attribute = (item.id, item.parent) == ("recordType", ROOT)
        return "record_type" if is_attribute else f"@{item.id}"

    keyed = (replace(i, field=key(i) if only is None or i.id in only else "") for i in items)
    return Model(identity, keyed)


def specification_number(specification: str) -> int:
    """The minor number of a specification, by which 1.10 comes after 1.9."""
    return int(specification.partition(".")[2])
