"""The rule for site-specific codes. Packages and commands both ask here."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from itertools import compress
from typing import Any

from ..common.findings import Finding, quoted, warning
from . import rules
from .cases import may_hold_strays, with_case
from .items import Item
from .model import Model
from .reader import Events
from .records import Record, line_of, tumors_of
from .site_fit import FIRST_YEAR, Fit, SiteFinder, place_of, values_of
from .site_schemas import DIAGNOSIS, SITE, SiteSchema, SiteSchemas
from .site_tables import Memo, SiteCodes

SCHEMA_ID = "schemaId"
_NAMED_SCHEMAS = 4
_NAMED_CODES = 25

#: Whether a message may show the item's value.
_Shows = Callable[[Item], bool]


class SiteRule(SiteFinder):
    """Checks tumors against their schemas. With `agency`, also for the items that it requires."""

    def __init__(self, schemas: SiteSchemas, model: Model, agency: str | None = None) -> None:
        super().__init__(schemas, model)
        self._agency = agency
        self._schema_id = None if SCHEMA_ID in schemas._left_out else model.items.get(SCHEMA_ID)
        read = (*self.coded.values(), *self.keys.values(), self._schema_id)
        #: The ids of all items that the rule reads.
        self.item_ids = frozenset(item.id for item in read if item)
        #: By year, how many tumors of files were too early or undated.
        self.passed_over: Counter[int | None] = Counter()
        self._required = Memo(self._find_required)
        #: By a schema's id: the places of its items, and which values each refuses.
        self._tests = {
            schema_id: ([place for place, _, _ in own], [codes._refuses for _, _, codes in own])
            for schema_id, own in self.tables.items()
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return SiteRule, (self.schemas, self.model, self._agency)

    @property
    def can_be_screened(self) -> bool:
        """Whether it judges only the values that are set, and has the items that it needs."""
        return not self._agency and self.keys.keys() >= {DIAGNOSIS, *self.selection.known}

    def _find_required(self, key: tuple[SiteSchema, str, int]) -> list[Item]:
        schema, agency, year = key
        ids = schema.required(agency, year)
        return [i for _, i, own in self.tables[schema.id] if i.id in ids and not own.may_be_blank]

    def on_events(self, events: Events, show_values: bool) -> Events:
        """The events of a file whose cases are named, with these findings."""
        with closing(events):
            for event in events:
                if isinstance(event, Finding):
                    yield event
                    continue
                for tumor in tumors_of(event):
                    year = self.year(tumor)
                    if year is None or year < FIRST_YEAR:
                        self.passed_over[year] += 1
                    elif found := self._findings(tumor, event, year, show_values):
                        self._add(found, tumor, event, show_values)
                yield event

    def _add(self, found: list[Finding], tumor: Record, patient: Record, show_values: bool) -> None:
        line, file = line_of(tumor), patient._notes.file
        placed = [Finding(f.code, f.severity, f.item, line, f.message, file) for f in found]
        named = with_case(self.model, patient, placed, show_values, about=tumor)
        tumor.findings.extend(named)
        patient.findings.extend(named)

    def findings(self, tumor: Record, patient: Record | None, show_values: bool) -> list[Finding]:
        """A tumor's findings, without their place. An early or undated tumor has none."""
        year = self.year(tumor) or 0
        return self._findings(tumor, patient, year, show_values) if year >= FIRST_YEAR else []

    def _findings(
        self, tumor: Record, patient: Record | None, year: int, show_values: bool
    ) -> list[Finding]:
        def shows(item: Item) -> bool:
            return show_values or not (item.identifying or may_hold_strays(patient or tumor))

        fit, values = self.fit(tumor, patient, year), values_of(tumor)
        found = self._of_schema_id(fit, values, shows)
        if len(fit.schemas) != 1:
            supplied = self.supplied(tumor, patient, year)
            none = self._several(fit, supplied) if fit.schemas else self._none(supplied, shows)
            return [none, *found]
        (schema,) = fit.schemas
        for place, item, codes in self._refused(schema, values):
            if _is_well_formed(item, values[place]):
                found.append(_wrong_code(item, values[place], schema, codes, shows))
        for item in self._required[schema, self._agency, year] if self._agency else ():
            if values.get(place_of(item)) is None:
                when = f" for {year}" if shows(self.keys[DIAGNOSIS]) else ""
                why = f"{str(self._agency).upper()} requires it in the schema {schema.id}{when}"
                message = f"{item.id} has no value, but {why}"
                found.append(warning("missing-site-item", item.id, message))
        return found

    def _refused(
        self, schema: SiteSchema, values: Mapping[str, Any]
    ) -> list[tuple[str, Item, SiteCodes]]:
        places, refuses = self._tests[schema.id]
        try:
            verdicts = map(dict.__getitem__, refuses, map(values.get, places))
            return list(compress(self.tables[schema.id], verdicts))
        except TypeError:  # A program has put a list in a field, which `bad-type` reports.
            return self._refused(schema, {k: v for k, v in values.items() if isinstance(v, str)})

    def _of_schema_id(self, fit: Fit, values: Mapping[str, Any], shows: _Shows) -> list[Finding]:
        item = self._schema_id
        if not (item and fit.schemas and (value := values.get(place_of(item)))):
            return []
        if value in [s.naaccr_id for s in fit.schemas] or not _is_well_formed(item, value):
            return []
        fitting = _some((f"{s.naaccr_id} ({s.id})" for s in fit.schemas), _NAMED_SCHEMAS)
        message = f"{_named(item, value, shows)} is wrong, since the tumor fits {fitting}"
        return [warning("wrong-site-code", item.id, message)]

    def _several(self, fit: Fit, supplied: Mapping[str, str]) -> Finding:
        unset = [key for key in self.selection.keys if key not in supplied]
        deciding = [key for key in unset if len({row.get(key) for row in fit.rows}) > 1]
        missing = (
            [key for key in unset if key in self.selection.known]
            # A second discriminator may be needed only for some values of the first.
            or [key for key in deciding if all(key in row for row in fit.rows)]
            or deciding
        )
        ids = [self.keys[key].id if key in self.keys else key for key in missing]
        names = _some((schema.id for schema in fit.schemas), _NAMED_SCHEMAS)
        message = f"several site schemas fit ({names}), so no site-specific code was checked"
        if ids:
            message = f"{' and '.join(ids)} must be set: {message}"
        return warning("no-site-schema", ids[0] if ids else None, message)

    def _none(self, supplied: Mapping[str, str], shows: _Shows) -> Finding:
        def named(key: str) -> str:
            return _named(self.keys[key], supplied[key], shows)

        known = self.selection.known
        given = [key for key in known if key in supplied]
        if not given:
            key, what = SITE, f"without {' and '.join(known)}"
        elif unknown := [key for key in given if not known[key].allows(supplied[key])]:
            key, what = unknown[0], f"{named(unknown[0])}, which the tables do not list"
        else:
            key = self.selection.first_misfit(supplied)
            what = " with ".join(map(named, dict.fromkeys([*given, key])))
        message = f"no site schema fits {what}, so no site-specific code was checked"
        return warning("no-site-schema", self.keys[key].id if key in self.keys else key, message)


def _is_well_formed(item: Item, value: object) -> bool:
    """A faulty value is in no table, which is not worth a second finding."""
    return all(finding.severity != "error" for finding in rules.value_findings(item, value))


def _wrong_code(
    item: Item, value: str, schema: SiteSchema, codes: SiteCodes, shows: _Shows
) -> Finding:
    allowed = _some((cell or "blank" for cell, _ in codes), _NAMED_CODES)
    cause = f"is not a code of the schema {schema.id}, which allows {allowed}"
    return warning("wrong-site-code", item.id, f"{_named(item, value, shows)} {cause}")


def _named(item: Item, value: str, shows: _Shows) -> str:
    return f"{item.id} {quoted(value)}" if shows(item) else item.id


def _some(texts: Iterable[str], most: int) -> str:
    listed = list(texts)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if listed[most:] else "")
