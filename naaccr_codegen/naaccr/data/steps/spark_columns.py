"""Fills the columns in which Spark gets what has no column of its own."""

import json
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from naaccr_codegen.naaccr.data.common.column import Column, put_cell
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.common.thin import is_whole
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.guard import about_the_file
from naaccr_codegen.runtime.naaccr.items import PARENTS
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, has_extras, tumors_of

# No naaccrId starts with an underscore.
FILE, UNPLACED, FINDINGS = "_file", "_unplaced", "_findings"
FINDING_FIELDS = ("severity", "code", "item", "line", "message")


class SparkColumns(Step):
    """Moves all that no column holds into `_unplaced`, and keeps the `wanted` columns alone.

    It declares no item: one that has no column is faulty, so even a thin record holds it.
    """

    def __init__(self, file: Path, placed: Collection[str], wanted: Sequence[Column]) -> None:
        self._file, self._placed = file, placed
        self.adds = tuple(column for column in wanted if column.key in (FILE, UNPLACED, FINDINGS))
        # A table needs some column of an item, though nobody asked for one.
        self._ids = list(dict.fromkeys(c.key for c in wanted if c.item)) or ["recordType"]
        self._has_findings = any(column.key == FINDINGS for column in self.adds)

    def reshape(self, shape: Shape) -> Shape:
        root, keys = shape.root, shape.model.by_field
        self._columnless = {key: i.id for key, i in keys.items() if i.id not in self._placed}
        self._root_content, self._root_findings = self._take_unplaced(root), root._notes.findings
        put_cell(FILE, str(self._file), root)
        self._fill(root, None, [self._root_content], self._root_findings)
        return shape._replace(columns=self._ids, keeps=frozenset(self._ids).__contains__)

    def apply(self, events: Events) -> Events:
        for event in events:
            if not isinstance(event, Finding) and (event._notes.findings or not is_whole(event)):
                self._fill_rows(event)
            yield event

    def _fill_rows(self, patient: Record) -> None:
        tumors, content = tumors_of(patient), [self._root_content, self._take_unplaced(patient)]
        of_tumors = {id(found) for tumor in tumors for found in tumor._notes.findings}
        own = (found for found in patient._notes.findings if id(found) not in of_tumors)
        findings = [*self._root_findings, *own]
        if not tumors:
            self._fill(patient, None, content, findings)
        for tumor in tumors:
            all_content = [*content, self._take_unplaced(tumor)]
            self._fill(patient, tumor, all_content, [*findings, *tumor._notes.findings])

    def _fill(
        self,
        owner: Record,
        tumor: Record | None,
        content: Sequence[Mapping[str, object]],
        findings: Sequence[Finding],
    ) -> None:
        """`content` is by level, from the root down."""
        if any(content):
            levels = {level: own for level, own in zip(PARENTS, content, strict=False) if own}
            put_cell(UNPLACED, json.dumps(levels, ensure_ascii=False), owner, tumor)
        if findings and self._has_findings:
            dicts = [{name: getattr(f, name) for name in FINDING_FIELDS} for f in findings]
            put_cell(FINDINGS, json.dumps(dicts), owner, tumor)

    def _take_unplaced(self, record: Record) -> dict[str, object]:
        """Remove from a record all that has no column, and return that by its kind."""
        values, columnless = vars(record), self._columnless
        if not has_extras(record) and columnless.keys().isdisjoint(values):
            return {}
        items = [(columnless[key], values.pop(key)) for key in list(values) if key in columnless]
        attributes = values.pop("extra_attributes", {}).items()
        kinds = {
            "items": [
                *items,
                *values.pop("extra_items", {}).items(),
                *values.pop("repeated_items", ()),
            ],
            "extensions": values.pop("extensions", ()),
            "attributes": {name: value for name, value in attributes if not about_the_file(name)},
        }
        return {kind: content for kind, content in kinds.items() if content}
