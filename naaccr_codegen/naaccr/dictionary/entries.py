"""An item under the names that dictionaries give its attributes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from naaccr_codegen.engine.entries import Entry, SchemaCodes, Value
from naaccr_codegen.naaccr.dictionary.codes.codebook import texts_of
from naaccr_codegen.naaccr.dictionary.codes.lists import codebook_of
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.runtime.naaccr.codes import BLANK
from naaccr_codegen.runtime.naaccr.items import Item

if TYPE_CHECKING:
    from naaccr_codegen.runtime.naaccr.site_schemas import SiteSchema


def entries_of(dictionaries: DictionarySet) -> list[Entry]:
    """Every item with what is known of its meaning; then any codebook's retired items."""
    owners = {item_id: user.uri for user in dictionaries.users for item_id in user.lines}
    entries = [_explained(item, owners.get(item.id)) for item in dictionaries.items]
    if dictionaries.site_codes:
        schemas = dictionaries.site_codes.schemas.values()
        entries = [replace(entry, site_codes=_by_schema(entry.id, schemas)) for entry in entries]
    codebook = codebook_of(dictionaries)
    if codebook:
        entries = [replace(e, _broken_labels=codebook.broken_labels(e.id)) for e in entries]
    ids = {entry.id for entry in entries}
    retired = map(_retired, codebook.retired if codebook else ())
    return entries + [entry for entry in retired if entry.id not in ids]


def _explained(item: Item, user_dictionary: str | None) -> Entry:
    # A code that lost its leading zeros is there a second time, with them.
    shortest = item.length if item.data_type == "digits" else 0
    codes = dict(item.codes or ())
    if item.codes and item.codes.tables()["ranges"]:  # Each goes between the codes around it.
        codes = dict(sorted(codes.items(), key=lambda pair: (pair[0] == BLANK, pair[0])))
    return replace(
        entry_of(item),
        codes=tuple(
            (code, label)
            for code, label in codes.items()
            if not (0 < len(code) < shortest and code.zfill(shortest) in codes)
        ),
        partial_codes=item.codes is not None and not item.codes.complete,
        user_dictionary=user_dictionary,
        **_texts(item.documentation.texts() if item.documentation else {}),
    )


def _by_schema(item_id: str, schemas: Iterable["SiteSchema"]) -> tuple[SchemaCodes, ...]:
    sharing: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for schema in schemas:
        if item_id in schema.items:
            sharing.setdefault(tuple(schema.items[item_id]), []).append(schema.id)
    return tuple(SchemaCodes(tuple(ids), codes) for codes, ids in sharing.items())


def _retired(stored: Mapping[str, Any]) -> Entry:
    """A retired item's page has no name, and its id is known only from an earlier codebook."""
    item_id, year = stored.get("id", ""), stored.get("year_retired")
    texts = _texts(texts_of(stored))
    return Entry(item_id, stored["number"], "", {}, retired=True, year_retired=year, **texts)


def _texts(texts: Mapping[str, Any]) -> dict[str, Any]:
    return {**texts, "alternate_names": tuple(texts.get("alternate_names", ()))}


def entry_of(item: Item) -> Entry:
    attributes: dict[str, Value] = {
        "naaccrId": item.id,
        "naaccrNum": item.number,
        "naaccrName": item.name,
        "length": item.length,
        "dataType": item.data_type,
        "parentXmlElement": item.parent,
        "recordTypes": ",".join(item.record_types),
        "padding": item.padding,
        "startColumn": item.start_column,
        "trim": item.trim,
        "allowUnlimitedText": item.allow_unlimited_text,
    }
    return Entry(item.id, item.number, item.name, attributes)
