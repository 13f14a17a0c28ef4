"""`--labels`: the labels that depend on more than a value, such as on the row's version."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.read.dictionaries import Loaded
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.naaccr.dictionary.codes.histology import BEHAVIOR, HISTOLOGY, term_for
from naaccr_codegen.naaccr.dictionary.codes.lists import codebook_of
from naaccr_codegen.naaccr.dictionary.codes.official import (
    OfficialCodeList,
    table_label,
    without_advice,
)
from naaccr_codegen.naaccr.dictionary.sites.shared_labels import SharedLabels
from naaccr_codegen.runtime.common.findings import counted
from naaccr_codegen.runtime.naaccr.items import ROOT
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, Root, has_extras, tumors_of
from naaccr_codegen.runtime.naaccr.site_schemas import DIAGNOSIS, SITE
from naaccr_codegen.runtime.naaccr.site_tables import Memo

if TYPE_CHECKING:
    from naaccr_codegen.runtime.naaccr.site_rule import SiteRule

_Labels = dict[str, str | None]
_MOST_NAMED = 10


def labelled_by_row(models: Sequence[Model], rules: Collection[SiteRule] = ()) -> frozenset[str]:
    """The items whose label only `NoteLabels` can tell."""
    ids = {item_id for rule in rules for item_id in rule.coded}
    first: dict[str, object] = {}
    for item in (item for model in models for item in model.items.values()):
        own = item.codes and (type(item.codes), item.codes.tables())
        if first.setdefault(item.id, own) != own or (item.id == HISTOLOGY and _has_terms(models)):
            ids.add(item.id)
    return frozenset(ids)


def _has_terms(models: Sequence[Model]) -> bool:
    items = (model.items.get(HISTOLOGY) for model in models)
    return any(item and isinstance(item.codes, OfficialCodeList) for item in items)


class NoteLabels(Step):
    """Notes the labels of each row, before a later step leaves out the items that pick them.

    `models` are those of all inputs.
    """

    def __init__(
        self,
        model: Model,
        ids: Collection[str],
        models: Sequence[Model] = (),
        loaded: Loaded | None = None,
    ) -> None:
        self._ids, self._others = ids, [other for other in models if other is not model]
        self._keys = {item.field: item.id for item in model.items.values() if item.id in ids}
        self._rule = rule = loaded.site_rule if loaded else None
        self._codebook = codebook_of(loaded.dictionaries) if loaded else None
        self._has_terms = HISTOLOGY in ids and _has_terms([model])
        picking = (BEHAVIOR, SITE, DIAGNOSIS) if self._has_terms else ()
        self.reads = frozenset({*self._keys.values(), *picking, *(rule.item_ids if rule else ())})
        self._general = Memo(self._general_label)
        self._of_schema = Memo(self._schema_label)
        self._shared: dict[str, SharedLabels] = {}
        self._reworded: set[str] = set()
        self._without_term = self._with_term = 0

    def apply(self, events: Events) -> Events:
        of_root: _Labels = {
            item_id: self._general[item_id, value]
            for item_id, value in self._of_root.items()
            if item_id in self._ids
        }
        with closing(events):
            for event in events:
                if isinstance(event, Record) and not isinstance(event, Root):
                    above = of_root | self._labels_in(event)
                    event._notes.labels = above
                    for tumor in tumors_of(event):
                        tumor._notes.labels = above | self._of_tumor(event, tumor)
                yield event

    def _values_in(self, record: Record) -> dict[str, str]:
        held = vars(record)
        values = {self._keys[key]: held[key] for key in self._keys.keys() & held.keys()}
        if has_extras(record):
            return {i: v for i, v in record.extra_items.items() if i in self._ids} | values
        return values

    def _labels_in(self, record: Record) -> _Labels:
        return {pair[0]: self._general[pair] for pair in self._values_in(record).items()}

    def _of_tumor(self, patient: Record, tumor: Record) -> _Labels:
        labels = self._labels_in(tumor)
        if self._has_terms and (label := labels.get(HISTOLOGY)):
            code, behavior, site, date = (
                self.cell(i, patient, tumor) if i in self._model.items else ""
                for i in (HISTOLOGY, BEHAVIOR, SITE, DIAGNOSIS)
            )
            year = int(date[:4]) if re.match("[12][0-9]{3}", date) else None
            labels[HISTOLOGY] = term = term_for(code, label, behavior, site, year)
            self._without_term += not term
            self._with_term += bool(term)
        if self._rule:
            for item_id, label in self._rule.labels(patient, tumor).items():
                value = self.cell(item_id, patient, tumor)
                labels[item_id] = label and self._of_schema[item_id, value, label]
        return labels

    def _general_label(self, pair: tuple[str, str]) -> str | None:
        item_id, value = pair
        item = self._model.items.get(item_id)
        label = table_label(item, value) if item else None
        for other in (model.items.get(item_id) for model in self._others):
            if other and other.parent != ROOT and table_label(other, value) != label:
                self._reworded.add(item_id)
        if label and self._rule and item_id in self._rule.coded:
            return self._shared_labels(item_id).general(value) or label
        return label

    def _schema_label(self, key: tuple[str, str, str]) -> str | None:
        item_id, value, label = key
        assert self._rule
        tables = (own.items.get(item_id, ()) for own in self._rule.schemas.values())
        if not any(
            value in cell.replace(" ", "").split(",")
            for table in tables
            for cell, text in table
            if text == label
        ):
            return None  # It describes a range.
        return without_advice(self._shared_labels(item_id).of(value, label))

    def _shared_labels(self, item_id: str) -> SharedLabels:
        assert self._rule
        if item_id not in self._shared:
            self._shared[item_id] = SharedLabels(self._rule.schemas, item_id)
        return self._shared[item_id]

    def notes(self) -> Iterator[Note]:
        if self._without_term:
            yield Note(
                f"--labels: {HISTOLOGY} has no label in {counted(self._without_term, 'tumor')}, "
                "since the list has no term for their behavior, site and year",
                is_routine=True,
            )
        if self._with_term and self._codebook and self._codebook.lacks_behaviors:
            yield Note(
                "--labels: this codebook does not say which behavior some histology terms are "
                "for; `naaccr-codegen fetch --codebook` renews it"
            )
        if ids := sorted(self._reworded):
            yield Note(
                f"--labels: rows of version {self._model.dictionaries.version} have their own "
                f"labels, which differ from another input's in {', '.join(ids[:_MOST_NAMED])}"
                + f" and {len(ids) - _MOST_NAMED} more"
                * (len(ids) > _MOST_NAMED)
            )
