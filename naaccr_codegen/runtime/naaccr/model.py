"""All that the runtime knows about one package: its dictionaries, items and classes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..common.findings import Finding
from . import rules
from .items import PARENTS, PATIENT, ROOT, TUMOR, Item
from .records import Record, Root, sparse_dataclass

_Classes = tuple[type[Root], type[Record], type[Record]]


@dataclass(frozen=True)
class DictionaryIdentity:
    """The URIs and versions by which a file's header names its dictionaries."""

    base_uri: str
    version: str
    specification: str
    user_uris: tuple[str, ...] = ()
    #: Applies without being named in the header.
    default_user_uri: str | None = None


# Templates import it by this name, also those that users have copied.
Dictionaries = DictionaryIdentity


class Model:
    def __init__(
        self,
        dictionaries: DictionaryIdentity,
        items: Iterable[Item],
        classes: _Classes | None = None,
    ) -> None:
        """Without `classes`, plain ones are made on the spot, as the data commands need."""
        self.dictionaries = dictionaries
        self.items: Mapping[str, Item] = {item.id: item for item in items}
        self.by_field = {item.field: item for item in self.items.values() if item.field}
        self._classes = classes
        made: _Classes = classes or self._make_classes()
        self.root, self.patient, self.tumor = made
        self.patient._tumor_class = self.tumor
        self.classes: dict[str, type[Record]] = dict(zip(PARENTS, made, strict=True))
        self._quick_tests: dict[str, Callable[[str], object]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.dictionaries, tuple(self.items.values()), self._classes)

    def _make_classes(self) -> _Classes:
        made: list[Any] = []
        for parent in PARENTS:
            # These need be no names of Python, so they are no fields of the dataclass.
            own = {key: item for key, item in self.by_field.items() if item.parent == parent}
            body: dict[str, Any] = {**dict.fromkeys(own), "__doc__": parent}
            if parent == PATIENT:
                body |= {"tumors": field(default_factory=list), "__annotations__": {"tumors": list}}
            cls: Any = sparse_dataclass()(type(parent, (Root if parent == ROOT else Record,), body))
            cls._field_names, cls._text_names = (
                cls._field_names.union(own),
                cls._text_names.union(own),
            )
            cls._items, cls._items_by_id = own, {item.id: item for item in own.values()}
            made.append(cls)
        return made[0], made[1], made[2]

    def parent_of(self, record: object, expected: str | None = None) -> str:
        """Which level a record is. One from another package is refused: its items differ."""
        for parent in (expected,) if expected else (PATIENT, TUMOR, ROOT):
            if isinstance(record, self.classes[parent]):
                return parent
        wanted = expected or "NaaccrData, Patient or Tumor"
        kind = type(record)
        raise TypeError(f"expected this package's {wanted}, not {kind.__module__}.{kind.__name__}")

    def quick_test(self, item: Item) -> Callable[[str], object]:
        if item.id not in self._quick_tests:
            self._quick_tests[item.id] = rules.quick_test(item)
        return self._quick_tests[item.id]

    def value_findings(self, item: Item, value: object, show_values: bool = False) -> list[Finding]:
        if isinstance(value, str) and self.quick_test(item)(value):
            return []
        return rules.value_findings(item, value, show_values)

    def columns(self, record_type: str | None) -> list[Item]:
        """A table's columns for a record type (None: for any), from the root down."""
        items = [
            item
            for item in self.by_field.values()
            if record_type is None or record_type in item.record_types
        ]
        return sorted(items, key=lambda item: PARENTS.index(item.parent))
