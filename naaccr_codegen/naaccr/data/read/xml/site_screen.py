"""Tells which of a block's tumors surely pass the rule for site codes. It never faults one."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import count

import numpy as np
import pyarrow.compute as pc

from naaccr_codegen.naaccr.data.common.buffers import Array, Vector, distinct, integers
from naaccr_codegen.runtime.naaccr.items import PATIENT
from naaccr_codegen.runtime.naaccr.site_fit import FIRST_YEAR
from naaccr_codegen.runtime.naaccr.site_rule import SCHEMA_ID, SiteRule
from naaccr_codegen.runtime.naaccr.site_schemas import ALL_ROWS, DIAGNOSIS
from naaccr_codegen.runtime.naaccr.site_tables import Memo, SiteCodes

_KEPT_VALUES = 8192


class SiteScreen:
    """Items are known by their place in the model, and schemas by a number from 1."""

    def __init__(self, rule: SiteRule) -> None:
        self._rule = rule
        self._at = {item_id: at for at, item_id in enumerate(rule.model.items)}
        # Others, such as accession numbers, would crowd the kept answers out.
        self._is_read = np.array([item_id in rule.item_ids for item_id in self._at])
        numbers: dict[SiteCodes, int] = {}
        #: By schema and item: the number of its table, from 1.
        self._table_of = np.zeros((len(rule.schemas) + 1, len(self._at)), np.intp)
        for number, schema in enumerate(rule.schemas.values(), 1):
            tables = {item.id: codes for _, item, codes in rule.tables[schema.id]}
            if SCHEMA_ID in rule.item_ids:
                tables[SCHEMA_ID] = SiteCodes({schema.naaccr_id: ""})
            for item_id, codes in tables.items():
                table = numbers.setdefault(codes, len(numbers) + 1)
                self._table_of[number, self._at[item_id]] = table
        self._tables = [SiteCodes({"*": ""}), *numbers]
        #: By table and by a value's column: 1 if it is allowed, -1 if not, and 0 until asked.
        self._answers = np.zeros((0, 0), np.int8)
        self._columns: dict[str, int] = {}
        self._numbers = {schema_id: n for n, schema_id in enumerate(rule.schemas, 1)}
        self._schema_of = Memo(self._sole_schema)

    def _sole_schema(self, bits: int) -> int:
        schemas = self._rule._fits[bits].schemas
        return self._numbers[schemas[0].id] if len(schemas) == 1 else 0

    def verdict(
        self, items: Vector, places: Vector, texts: Array, patients: Vector, faulty: Vector
    ) -> tuple[Vector, Counter[int | None]]:
        """Which records are tumors that the rule need not see, and the years of the early ones.

        `places` is by item and record, and `patients` has each record's patient's record. The
        rule sees all tumors of a patient that has a `faulty` record, or may get a finding.
        """
        dates = places[items == self._at[DIAGNOSIS]].sum(axis=0)
        dated, years = np.flatnonzero(dates), np.zeros(len(patients), np.intp)
        starts, which = distinct(
            pc.utf8_slice_codeunits(texts.take(integers(dates[dated] - 1)), 0, 4)
        )
        years[dated] = np.array([self._rule._years[start] or 0 for start in starts])[which]
        recent = np.flatnonzero(years >= FIRST_YEAR)
        items, places = items[self._is_read[items]], places[self._is_read[items]]
        own = places.take(recent, axis=1)
        for item in self._rule.keys.values():
            if item.parent == PATIENT:
                row = items == self._at[item.id]
                own[row] = places[row][:, patients[recent]]
        own[items == self._at[DIAGNOSIS]] = 0
        is_seen = np.zeros(len(patients), bool)
        is_seen[patients[faulty]] = True
        is_seen[patients[recent[self._may_fail(items, own, texts, years[recent])]]] = True
        passes = ~is_seen[patients] & (patients != np.arange(len(patients)))
        early = years[passes & (years < FIRST_YEAR)].tolist()
        return passes, Counter(year or None for year in early)

    def _may_fail(self, items: Vector, places: Vector, texts: Array, years: Vector) -> Vector:
        at = np.flatnonzero(places > 0)
        found, codes = distinct(texts.take(integers(places.take(at) - 1)))
        rows, tumors = np.divmod(at, max(len(years), 1))
        values, owners, keys = np.array(found, object), items.take(rows), {}
        for key, item in self._rule.keys.items():
            own, keys[key] = owners == self._at[item.id], np.full(len(years), "", object)
            keys[key][tumors[own]] = values[codes[own]]
        schemas = self._schemas(keys | {DIAGNOSIS: np.array([*map(str, years.tolist())], object)})
        may_fail: Vector = schemas == 0
        tables = self._table_of[schemas.take(tumors), owners]
        may_fail[tumors[self._are_refused(tables, codes, values)]] = True
        return may_fail

    def _schemas(self, keys: Mapping[str, Vector]) -> Vector:
        """By tumor: its schema if it has a site, a histology and just one; else 0."""
        selection = self._rule.selection
        bits = np.full(len(keys[DIAGNOSIS]), ALL_ROWS, object)
        for key, own in keys.items():
            bits &= np.array([*map(selection.rows_with[key].__getitem__, own)], object)
        for key in selection.known:
            bits[keys[key] == ""] = 0
        return np.fromiter(map(self._schema_of.__getitem__, bits), np.intp, len(bits))

    def _are_refused(self, tables: Vector, codes: Vector, values: Vector) -> Vector:
        """Whether each value's table refuses it. The answers are kept from block to block."""
        if len(self._columns) + len(values) >= self._answers.shape[1]:
            self._columns = defaultdict(count().__next__)
            self._answers = np.zeros((len(self._tables), _KEPT_VALUES + len(values)), np.int8)
        own = np.fromiter(map(self._columns.__getitem__, values), np.intp, len(values))
        cells = tables * self._answers.shape[1] + own.take(codes)
        for at in np.flatnonzero(self._answers.take(cells) == 0).tolist():
            is_allowed = self._tables[tables[at]].allows(values[codes[at]])
            self._answers.flat[cells[at]] = 1 if is_allowed else -1
        are_refused: Vector = self._answers.take(cells) < 0
        return are_refused
