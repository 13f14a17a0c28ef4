"""The base of the generated dataclasses, and how readers and writers get at their content."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, TypeVar, overload

from ..common.findings import Finding
from . import dicts
from .sparse import Notes, Sparse, assemble, sparse_dataclass

__all__ = ["Notes", "Record", "Root", "assemble", "sparse_dataclass"]

_R = TypeVar("_R", bound="Record")


@sparse_dataclass()
class Record(Sparse):
    """What the root, a patient and a tumor share."""

    #: Of a patient's class: the class of its tumors. The package's Model sets it.
    _tumor_class: ClassVar[Any] = None

    extra_items: dict[str, str] = dataclasses.field(default_factory=dict)
    """Items that have no field here, by naaccrId: unknown ones, or those of another parent."""
    repeated_items: list[tuple[str, str]] = dataclasses.field(default_factory=list)
    """The second and later values of an item that a file gave more than once."""
    extensions: list[str] = dataclasses.field(default_factory=list)
    """Foreign elements, each as XML text that stands alone."""
    extra_attributes: dict[str, str] = dataclasses.field(default_factory=dict)
    """Foreign attributes, keyed by `{namespace}name`. Only the root may have them."""

    @property
    def findings(self) -> list[Finding]:
        """What was found while reading. A patient's list includes that of its tumors."""
        found: list[Finding] = vars(self._notes).setdefault("findings", [])
        return found

    @overload
    def to_dict(self, *, nested: Literal[False] = False) -> dict[str, str]: ...
    @overload
    def to_dict(self, *, nested: bool) -> dict[str, Any]: ...
    def to_dict(self, *, nested: bool = False) -> dict[str, Any]:
        """The set items, `extra_items` among them, keyed by naaccrId.

        With `nested`, the whole record in JSON's types: also the tumors, and all extras.
        """
        return dicts.nested(self) if nested else dicts.flat(self)

    @classmethod
    def from_dict(cls: type[_R], values: Mapping[str, Any]) -> _R:
        """The reverse of `to_dict`, nested or not. An id with no field goes to `extra_items`."""
        record = cls()
        dicts.fill(record, values)
        return record

    def _text_fields(self) -> Mapping[str, str]:
        """`fields_of` for a subclass, which may keep other attributes beside the fields."""
        return {n: v for n, v in vars(self).items() if n in self._text_names and v is not None}


@sparse_dataclass()
class Root(Record):
    """The attributes of NaaccrData. A writer fills in those that the package knows."""

    record_type: str | None = None
    """A, M, C or I. One field for the attribute and the item."""
    base_dictionary_uri: str | None = None
    user_dictionary_uri: str | None = None
    """One URI or several, with spaces between them."""
    specification_version: str | None = None
    time_generated: str | None = None


def fields_of(record: Record) -> Mapping[str, str]:
    """The set fields that hold text, by name: `vars` without the tumors and the extras."""
    values = vars(record)
    if record._is_subclass:
        return record._text_fields()
    if not values.keys().isdisjoint(record._part_names):
        values = values.copy()
        for name in record._part_names:
            values.pop(name, None)
    return values


def has_extras(record: Record) -> bool:
    get = vars(record).get
    return bool(
        get("extra_items") or get("repeated_items") or get("extensions") or get("extra_attributes")
    )


def tumors_of(patient: Record) -> Sequence[Record]:
    return vars(patient).get("tumors") or ()


def set_tumors(patient: Record, tumors: list[Record]) -> None:
    vars(patient)["tumors"] = tumors


def take_tumors(patient: Record) -> Sequence[Record]:
    """Remove the tumors, and return them."""
    tumors: Sequence[Record] = vars(patient).pop("tumors", ())
    return tumors


def add_tumor(patient: Record, tumor: Record) -> None:
    """A patient's findings include those of its tumors."""
    vars(patient).setdefault("tumors", []).append(tumor)
    if found := tumor._notes.findings:
        patient.findings.extend(found)


def line_of(record: Record) -> int | None:
    return record._notes.line
