"""Finds the site-specific codes that mean the same in every schema, however each words it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from naaccr_codegen.runtime.naaccr.site_schemas import SiteSchemas

_AGREEING, _USUAL = 0.95, 0.6
# A code of fewer schemas is theirs alone, however alike their labels begin.
_FEWEST_SCHEMAS = 10
_PHRASE_END = re.compile(r"[;:,]| \(")

_Table = Mapping[str, str]


class SharedLabels:
    """The labels of one item that serve all schemas."""

    def __init__(self, schemas: SiteSchemas, item_id: str) -> None:
        tables = [dict(own.items[item_id]) for own in schemas.values() if item_id in own.items]
        codes = dict.fromkeys(code for table in tables for code in table if table[code])
        self._by_code = {code: label for code in codes if (label := _shared(code, tables))}
        #: Whether no code depends on the schema, as in summary stage.
        self.is_general = len(tables) >= _FEWEST_SCHEMAS and len(self._by_code) == len(codes)

    def of(self, code: str, own: str) -> str:
        """The shared label in the place of a schema's own, if that says the same."""
        shared = self._by_code.get(code)
        is_same = shared and (self.is_general or _lead(shared) in _phrases(own)[:2])
        return shared if shared and is_same else own

    def general(self, code: str) -> str | None:
        return self._by_code.get(code) if self.is_general else None


def _shared(code: str, tables: Sequence[_Table]) -> str | None:
    tables = [table for table in tables if table.get(code)]
    usual, count = Counter(table[code] for table in tables).most_common(1)[0]
    if count == len(tables):
        return usual
    lead = Counter(_lead(table[code]) for table in tables).most_common(1)[0][0]
    # It must tell the code from a schema's others. A single word, such as G1, says too little.
    telling = sum([c for c in table if lead in _phrases(table[c])] == [code] for table in tables)
    if " " not in lead or len(tables) < _FEWEST_SCHEMAS or telling < _AGREEING * len(tables):
        return None
    return usual if count >= _USUAL * len(tables) else lead


def _phrases(label: str) -> list[str]:
    return [phrase.strip() for phrase in _PHRASE_END.split(label)]


def _lead(label: str) -> str:
    return _phrases(label)[0]
