"""Checks records in memory, by the rules that the readers apply."""

from collections.abc import Iterator
from dataclasses import replace

from ..common.findings import Finding, without_value
from . import header, rules
from .cases import may_hold_strays, with_case
from .extensions import extension_findings
from .items import PATIENT, ROOT, TUMOR
from .model import Model
from .records import Record, Root, has_extras, tumors_of


def validate(
    model: Model, record: Record, record_type: str | None = None, show_values: bool = False
) -> list[Finding]:
    parent = model.parent_of(record)
    found: list[Finding] = []
    if isinstance(record, Root):
        record_type = record.record_type
        if record_type is None:
            found.append(header.missing_attribute("recordType"))
        found += header.header_findings(model, record)
    for field, value in vars(record).items():
        if value is not None and (item := record._items.get(field)):
            found += rules.place_findings(item, parent, record_type)
            found += model.value_findings(item, value, show_values)
            if parent == ROOT:
                found += header.version_findings(model, item.id, value)
    found += extra_findings(model, record, parent, record_type, show_values)
    if found and not show_values and may_hold_strays(record):
        found = list(map(without_value, found))
    if parent == PATIENT:
        places: list[int | None] = [None] * len(found)
        for at, tumor in enumerate(tumors_of(record), 1):
            model.parent_of(tumor, TUMOR)
            found += (own := validate(model, tumor, record_type, show_values))
            places += [at] * len(own)
        if found:
            named = with_case(model, record, found, show_values)
            found = [replace(f, tumor=at) if at else f for f, at in zip(named, places, strict=True)]
    return found


def extra_findings(
    model: Model, record: Record, parent: str, record_type: str | None, show_values: bool = False
) -> Iterator[Finding]:
    """The findings on all that a record holds beside its fields."""
    if not has_extras(record):
        return
    for item_id, value in record.extra_items.items():
        item = model.items.get(item_id)
        if item is None:
            yield rules.unknown(item_id)
            yield from rules.text_findings(item_id, value)
            continue
        yield from rules.place_findings(item, parent, record_type)
        yield from model.value_findings(item, value, show_values)
        if vars(record).get(item.field) is not None:
            yield rules.duplicate(item_id, parent)
    for item_id, _ in record.repeated_items:
        yield rules.duplicate(item_id, parent)
    yield from header.attribute_findings(record, parent)
    for xml in record.extensions:
        yield from extension_findings(xml, parent)
