"""Site schemas: for each kind of cancer, the items that it has and the codes that they allow."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from .site_tables import Cell, Memo, SiteCodes

SITE, HISTOLOGY, DIAGNOSIS = "primarySite", "histologicTypeIcdO3", "dateOfDiagnosis"
#: The standard setters whose requirements the tables state.
AGENCIES = ("npcr", "seer", "coc", "cccr")
ALL_ROWS = -1
#: The tables of the sites and the histologies that exist.
KNOWN_TABLES = {SITE: "primary_site", HISTOLOGY: "histology"}


@dataclass(frozen=True)
class SiteSchema:
    """One kind of cancer. `naaccr_id` is what the item schemaId holds for it."""

    id: str
    naaccr_id: str
    name: str
    #: Its items' codes, by naaccrId.
    items: Mapping[str, SiteCodes] = field(compare=False, repr=False)
    #: By agency: an item, and the first and last year in which it is required.
    _required: Mapping[str, list[tuple[str, int, int]]] = field(compare=False, repr=False)

    def allows(self, item_id: str, value: str | None) -> bool:
        """Whether the item's table has the value. False for an item that the schema lacks."""
        return item_id in self.items and self.items[item_id].allows(_code(item_id, value))

    def label(self, item_id: str, value: str | None) -> str | None:
        """What the code means for this kind of cancer, or None."""
        return self.items[item_id].label(_code(item_id, value)) if item_id in self.items else None

    def required(self, agency: str, year: int) -> frozenset[str]:
        """The items that npcr, seer, coc or cccr requires for a year of diagnosis."""
        spans = self._required.get(checked_agency(agency), ())
        return frozenset(item_id for item_id, first, last in spans if first <= year <= last)


def checked_agency(name: str) -> str:
    if name.lower() not in AGENCIES:
        raise ValueError(f"the agency must be one of {', '.join(AGENCIES)}, not {name!r}")
    return name.lower()


def _code(item_id: str, value: str | None) -> str:
    if value is not None and not isinstance(value, str):
        raise TypeError(f"a code is text, such as '01', not {type(value).__name__}")
    return (value or "")[: 4 if item_id == DIAGNOSIS else None]


class SiteSchemas(Mapping[str, SiteSchema]):
    """The schemas of one edition, by id."""

    def __init__(self, content: Mapping[str, Any]) -> None:
        self._content = content

    def content(self) -> Mapping[str, Any]:
        """What a package's JSON file holds."""
        return self._content

    @property
    def edition(self) -> str:
        """Such as `eod_public 3.3`."""
        return str(self.content()["edition"])

    @property
    def _left_out(self) -> list[str]:
        """The ids of the items that have another length or type than the tables' codes."""
        return list(self.content().get("left_out", ()))

    @cached_property
    def _tables(self) -> dict[str, SiteCodes]:
        blank = set(self.content()["may_be_blank"])
        return {
            name: SiteCodes(rows, name in blank) for name, rows in self.content()["tables"].items()
        }

    @cached_property
    def _schemas(self) -> dict[str, SiteSchema]:
        return {
            each["id"]: SiteSchema(
                each["id"],
                each["naaccr_id"],
                each["name"],
                {item_id: self._tables[name] for item_id, name in each["items"].items()},
                each["required"],
            )
            for each in self.content()["schemas"]
        }

    def __getitem__(self, schema_id: str) -> SiteSchema:
        return self._schemas[schema_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._schemas)

    def __len__(self) -> int:
        return len(self._schemas)

    def __reduce__(self) -> tuple[Any, ...]:
        return SiteSchemas, (self.content(),)

    @cached_property
    def _selection(self) -> Selection:
        rows = [(self[s["id"]], row) for s in self.content()["schemas"] for row in s["selection"]]
        return Selection(rows, {key: self._tables[name] for key, name in KNOWN_TABLES.items()})


class StoredSiteSchemas(SiteSchemas):
    """Schemas that are read from the package on first use."""

    def __init__(self, module: str, resource: str) -> None:
        self._place = module, resource
        self._content = {}

    def content(self) -> Mapping[str, Any]:
        if not self._content:
            import json
            import pkgutil  # Unlike a path, it also reads from a zipped package.

            self._content = json.loads(pkgutil.get_data(*self._place) or b"")
        return self._content


class Selection:
    """The rows of all selection tables. A set of rows is a number, with a bit for each."""

    def __init__(
        self, rows: list[tuple[SiteSchema, Mapping[str, str]]], known: Mapping[str, SiteCodes]
    ) -> None:
        self._rows = rows
        #: The sites and the histologies that exist.
        self.known = known
        #: The ids of the items that pick a schema.
        self.keys = tuple(dict.fromkeys([*known, DIAGNOSIS, *(k for _, row in rows for k in row)]))
        self._cells: dict[str, list[tuple[Cell, int]]] = {}
        for key in self.keys:
            bits: dict[str, int] = {}
            for at, (_, row) in enumerate(rows):
                text = row.get(key, "*")
                bits[text] = bits.get(text, 0) | 1 << at
            self._cells[key] = [(Cell(text), own) for text, own in bits.items()]
        #: By key and value, the rows that match. A blank is passed over: it gives ALL_ROWS.
        self.rows_with = {key: Memo(partial(self._search, key)) for key in self.keys}

    def _search(self, key: str, value: str) -> int:
        if not (value := value.strip()):
            return ALL_ROWS
        if key in self.known and not self.known[key].allows(value):
            return 0
        return sum(bits for cell, bits in self._cells[key] if value in cell)

    def first_misfit(self, supplied: Mapping[str, str]) -> str:
        """The key at which the last row drops out, for keys that match none."""
        bits = ALL_ROWS
        given = (key for key in self.keys if key in supplied)
        return next(key for key in given if not (bits := bits & self.rows_with[key][supplied[key]]))

    def rows(self, bits: int) -> list[tuple[SiteSchema, Mapping[str, str]]]:
        return [row for at, row in enumerate(self._rows) if bits >> at & 1]
