"""The base of the generated dataclasses.

All of a record's data is in its `__dict__`, and nothing else, since orjson and `vars` look there.
"""

import dataclasses
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from ..common.findings import Finding
from ..common.hints import dataclass_transform
from ..common.interop import PatientData, check_attribute
from ..common.suggest import did_you_mean
from .checker import applying
from .definitions import Dataset
from .rows import EXTRAS, Extras, Row, unknown_dataset
from .values import VALUE_TYPES, typed

_R = TypeVar("_R", bound="Record")
_extras_of = attrgetter(*EXTRAS)


class Record(Extras, PatientData):
    """One record. A reader yields this class itself for an ItemGroupOID that the define lacks."""

    __slots__ = ("_findings", "_line", "_unknown")

    definition: ClassVar[Dataset] = unknown_dataset("")
    """The dataset's label, variables and code lists."""
    _fields: ClassVar[Mapping[str, str]] = {}
    #: The DataType of each field that has a class of its own.
    _types: ClassVar[Mapping[str, str]] = {}
    _unset: ClassVar[dict[str, Any]] = {}

    _findings: list[Finding]
    _line: int | None
    _unknown: Dataset

    # Hidden from mypy, which would otherwise let any attribute be assigned.
    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: object) -> None:
            if name in self._types:
                value = typed(self._types[name], value)
            elif name == "repeated_items" and value and isinstance(value, list):
                value[:] = map(tuple, value)  # JSON gives lists.
            elif name not in self.__dataclass_fields__:
                check_attribute(self, name, "definition" not in vars(type(self)))
            object.__setattr__(self, name, value)

    @property
    def findings(self) -> list[Finding]:
        """What was found while reading."""
        if not hasattr(self, "_findings"):
            self._findings = []
        return self._findings

    def _values(self) -> dict[str, str]:
        fields = self._fields.items()
        return {name: value for name, f in fields if (value := getattr(self, f)) is not None}

    def to_dict(self) -> dict[str, str]:
        """The set variables by name, and then `extra_items` by their OID."""
        values = self._values()
        return values | self.extra_items | values if self.extra_items else values

    @classmethod
    def from_dict(cls: type[_R], values: Mapping[str, str | None]) -> _R:
        """The reverse of `to_dict`. A name with no field goes to `extra_items`."""
        # A user's subclass may need its own `__init__`.
        is_generated = "definition" in vars(cls)
        record = record_of(cls, Row(cls.definition, {})) if is_generated else cls()
        own = vars(record)
        for name, value in values.items():
            if value is None:
                continue
            if variable := cls.definition.variables.get(name):
                own[variable.field] = typed(variable.data_type, value)
            else:
                record.extra_items[name] = value
        return record

    def decode(self, name: str) -> str | None:
        """The decode of a variable's value, from the code list that applies to this record."""
        values, variables = self._values(), self.definition.variables
        if not (variable := variables.get(name)):
            hint = did_you_mean(name, variables)
            raise KeyError(f"{self.definition.name} has no such variable{hint}")
        levels = (level.variable for level in applying(self.definition, values))
        for source in (*(found for found in levels if found.name == name), variable):
            term = source._term(values.get(name))
            if source.code_list and term is not None and source.code_list.codes[term] is not None:
                return source.code_list.codes[term]
        return None

    def __repr__(self) -> str:
        """A subject's value is shown only if it is a term of its variable's code list."""
        shown = []
        for name, value in self._values().items():
            variable = self.definition.variables[name]
            is_public = self.definition.reference_data or variable._term(value) is not None
            shown.append(f"{variable.field}={repr(value) if is_public else '<hidden>'}")
        shown += [f"{name}=<hidden>" for name in EXTRAS if getattr(self, name)]
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass_transform(kw_only_default=True, field_specifiers=(dataclasses.field,))
def dataset_class(definition: Dataset) -> Callable[[type[_R]], type[_R]]:
    def decorate(cls: type[_R]) -> type[_R]:
        cls.definition = definition
        cls._fields = {name: variable.field for name, variable in definition.variables.items()}
        variables = definition.variables.values()
        cls._types = {v.field: v.data_type for v in variables if v.data_type in VALUE_TYPES}
        cls._unset = dict.fromkeys(cls._fields.values())
        return dataclasses.dataclass(cls, kw_only=True, repr=False)

    return decorate


def record_of(cls: type[_R], row: Row) -> _R:
    """A reader's values are typed already, so this passes by the slow `__setattr__`."""
    record, fields = object.__new__(cls), cls._fields
    own = vars(record)
    own.update(vars(row.extras or Extras()))
    own.update(cls._unset)
    for name, value in row.values.items():
        own[fields[name]] = value
    object.__setattr__(record, "_line", row.line)
    object.__setattr__(record, "_findings", row.findings)
    if cls is Record:
        record._unknown = row.dataset
    return record


def row_of(record: Record) -> Row:
    dataset = getattr(record, "_unknown", record.definition)
    extras = record if any(_extras_of(record)) else None
    return Row(dataset, record._values(), extras, getattr(record, "_line", None))
