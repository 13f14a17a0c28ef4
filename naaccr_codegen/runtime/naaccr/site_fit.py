"""Which site schemas fit a tumor, and the labels that its codes have there."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .items import PATIENT, TUMOR, Item
from .model import Model
from .records import Record
from .site_schemas import ALL_ROWS, DIAGNOSIS, HISTOLOGY, SITE, SiteSchema, SiteSchemas
from .site_tables import Memo

FIRST_YEAR = 2018
# Version 26 replaced the first with the second. To pick a schema, either stands for the other.
SEXES = ("sex", "sexAssignedAtBirth")


@dataclass(frozen=True, eq=False)
class Fit:
    """The schemas that fit a tumor."""

    schemas: tuple[SiteSchema, ...]
    #: The rows of the selection tables that match.
    rows: tuple[Mapping[str, str], ...]


def place_of(item: Item) -> str:
    """The item's key in what `values_of` returns."""
    return item.field or f"+{item.id}"


def values_of(record: Record) -> Mapping[str, Any]:
    """A record's values, with those of the items that its package has no field for."""
    values = vars(record)
    if others := values.get("extra_items"):
        return {f"+{item_id}": value for item_id, value in others.items()} | values
    return values


class SiteFinder:
    """The schemas, applied to the records of one model."""

    def __init__(self, schemas: SiteSchemas, model: Model) -> None:
        self.schemas, self.model = schemas, model
        self.selection = schemas._selection
        #: By key, the item that gives its value. The dictionary may lack some.
        self.keys = {key: item for key in self.selection.keys if (item := self._item(key))}
        listed = {item_id for schema in schemas.values() for item_id in schema.items}
        listed -= {SITE, HISTOLOGY, DIAGNOSIS}
        coded = [i for i in model.items.values() if i.id in listed and i.parent == TUMOR]
        #: By id, the items whose codes and labels depend on the schema.
        self.coded = {item.id: item for item in coded}
        #: By a schema's id: the place, item and codes of each of those that it has.
        self.tables = {
            schema.id: [
                (place_of(item), item, codes)
                for item_id, codes in schema.items.items()
                if (item := self.coded.get(item_id))
            ]
            for schema in schemas.values()
        }
        self._date = place_of(self.keys[DIAGNOSIS]) if DIAGNOSIS in self.keys else ""
        self._places = [
            (item.parent == PATIENT, place_of(item), self.selection.rows_with[key])
            for key, item in self.keys.items()
            if key != DIAGNOSIS
        ]
        self._needed = sum(key in self.keys for key in self.selection.known)
        self._years = Memo(_as_year)
        self._fits = Memo(self._new_fit)

    def _item(self, key: str) -> Item | None:
        ids = (key, *SEXES) if key in SEXES else (key,)
        return next(filter(None, map(self.model.items.get, ids)), None)

    def year(self, tumor: Record) -> int | None:
        """The year of diagnosis, if the date starts with one."""
        date = values_of(tumor).get(self._date)
        return self._years[date.lstrip()[:4]] if isinstance(date, str) else None

    def fit(self, tumor: Record, patient: Record | None, year: int | None) -> Fit:
        values = values_of(tumor), {} if patient is None else values_of(patient)
        bits = ALL_ROWS
        for at, (is_patients, place, rows_with) in enumerate(self._places):
            if at == self._needed and bits == ALL_ROWS:
                break
            if isinstance(value := values[is_patients].get(place), str):
                bits &= rows_with[value]
        if bits == ALL_ROWS:  # Neither site nor histology is set.
            bits = 0
        elif year is not None:
            bits &= self.selection.rows_with[DIAGNOSIS][str(year)]
        return self._fits[bits]

    def _new_fit(self, bits: int) -> Fit:
        rows = self.selection.rows(bits)
        return Fit(tuple(dict.fromkeys(schema for schema, _ in rows)), tuple(r for _, r in rows))

    def supplied(self, tumor: Record, patient: Record | None, year: int) -> dict[str, str]:
        """The keys that are set, for a message."""
        supplied = {}
        for key, item in self.keys.items():
            record = patient if item.parent == PATIENT else tumor
            value = None if record is None else values_of(record).get(place_of(item))
            if isinstance(value, str) and value.strip():
                supplied[key] = value.strip()
        return supplied | {DIAGNOSIS: str(year)}

    def labels(self, patient: Record, tumor: Record) -> dict[str, str | None]:
        """By id, the labels of the set items that the tumor's schema has.

        None stands for a code that the schema lacks, or on which the fitting schemas disagree.
        """
        if (year := self.year(tumor) or 0) < FIRST_YEAR:
            return {}
        values = values_of(tumor)
        labels: dict[str, str | None] = {}
        for schema in self.fit(tumor, patient, year).schemas:
            for place, item, codes in self.tables[schema.id]:
                if value := values.get(place):
                    label = codes.label(value)
                    labels[item.id] = label if labels.get(item.id, label) == label else None
        return labels


def _as_year(text: str) -> int | None:
    return int(text) if re.fullmatch("[1-9][0-9]{3}", text) else None
