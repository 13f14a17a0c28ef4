"""A data item, as its dictionary defines it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from types import MappingProxyType
from typing import Any

from .codes import BLANK, CodeList
from .documentation import Documentation

NAMESPACE = "http://naaccr.org/naaccrxml"
ROOT, PATIENT, TUMOR = PARENTS = ("NaaccrData", "Patient", "Tumor")
#: The id of the item that tells a file's version.
RECORD_VERSION = "naaccrRecordVersion"
RECORD_TYPES = ("A", "M", "C", "I")
DATA_TYPES = ("text", "digits", "alpha", "mixed", "numeric", "date", "dateTime")


@dataclass(frozen=True)
class Item:
    """One data item. `field` is its dataclass field, or empty if the package leaves it out."""

    id: str
    number: int
    name: str
    length: int
    data_type: str
    parent: str
    record_types: tuple[str, ...]
    field: str = ""
    _: KW_ONLY
    padding: str = "none"
    trim: str = "all"
    start_column: int | None = None
    allow_unlimited_text: bool = False
    codes: CodeList | None = dataclasses.field(default=None, compare=False, repr=False)
    documentation: Documentation | None = dataclasses.field(default=None, compare=False, repr=False)

    def label(self, value: str | None) -> str | None:
        """What a code means, or None if no list has it. Some lists label the unset item too."""
        if value is not None and not isinstance(value, str):
            raise TypeError(f"a code is text, such as '01', not {type(value).__name__}")
        return self.codes.label(value or BLANK) if self.codes else None

    @property
    def identifying(self) -> bool:
        """Whether type I files leave the item out. Findings and `repr` hide such a value."""
        return "I" not in self.record_types

    @property
    def description(self) -> str | None:
        """What the item holds, as plain text. It and the properties below need a codebook."""
        return self._texts.get("description")

    @property
    def rationale(self) -> str | None:
        """Why the item is collected."""
        return self._texts.get("rationale")

    @property
    def alternate_names(self) -> tuple[str, ...]:
        return tuple(self._texts.get("alternate_names", ()))

    @property
    def source_of_standard(self) -> str | None:
        """Who sets the item's rules, such as `SEER/CoC`."""
        return self._texts.get("source_of_standard")

    @property
    def year_implemented(self) -> int | None:
        return self._texts.get("year_implemented")

    @property
    def code_notes(self) -> str | None:
        """What is said about the codes, beside their labels."""
        return self._texts.get("code_notes")

    @property
    def _texts(self) -> Mapping[str, Any]:
        return self.documentation.texts() if self.documentation else {}


def item_table(*items: Item) -> Mapping[str, Item]:
    return MappingProxyType({item.id: item for item in items})
