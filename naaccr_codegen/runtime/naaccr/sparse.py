"""Dataclasses that store only the fields that are set.

A tumor has 700 fields and sets about 100. So an instance's `__dict__` holds its set fields, and an
unset one falls back on the class's None. All data is there, since orjson and `vars` look nowhere
else. What is not data is in the instance's `Notes`.
"""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType, MemberDescriptorType
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from ..common.findings import Finding
from ..common.hints import Self, dataclass_transform
from ..common.interop import PatientData, check_attribute
from ..common.suggest import no_field
from .items import Item
from .values import typed

_S = TypeVar("_S", bound="Sparse")


class Notes:
    """What a reader knows about a record, apart from its data. An unset note takes no memory."""

    #: Where the record starts in the file that it was read from.
    line: int | None = None
    findings: Sequence[Finding] = ()
    #: Its first row that does not fit the columns, so that a name may pose as a code.
    shifted_line: int | None = None
    #: The items whose values may really be those of an identifying item.
    doubted: frozenset[str] = frozenset()
    #: Of a patient: the root's items that its own rows leave empty.
    unset_root_items: frozenset[str] = frozenset()
    #: Of a patient: the file that it was read from.
    file: str | None = None
    #: A patient's place in its file, or a tumor's in its patient, from 1.
    position: int | None = None
    #: Of a row's last record, if labels are wanted: by id, those that depend on the row.
    labels: Mapping[str, str | None] = MappingProxyType({})

    # Of a root.
    has_record_type_item: bool = False
    #: Whether its file's items state their naaccrNum, judging by the first.
    has_numbers: bool = False
    #: The ids that head the table that it was read from.
    columns: Sequence[str] | None = None
    #: From a namespace to its prefix.
    prefixes: Mapping[str, str] = MappingProxyType({})
    #: The items and attributes in which later members of its zip file differ.
    differs_later: frozenset[str] = frozenset()

    def __init__(self, line: int | None = None) -> None:
        self.line = line


class _Part:
    """A field that holds a list or dict, which is made on first use."""

    def __init__(self, name: str, make: Callable[[], object]) -> None:
        self._name = name
        self._make = make

    def __get__(self, instance: Sparse | None, owner: type) -> object:
        return self if instance is None else vars(instance).setdefault(self._name, self._make())


class _Signature:
    """What `inspect.signature` shows of a class whose `__init__` takes `**fields`."""

    def __get__(self, instance: object, owner: Any) -> inspect.Signature | None:
        if owner.__init__ is not Sparse.__init__ or not dataclasses.is_dataclass(owner):
            return None
        parameters = [
            inspect.Parameter(
                field.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=field.default_factory() if callable(field.default_factory) else None,
                annotation=field.type,
            )
            for field in dataclasses.fields(owner)
        ]
        return inspect.Signature(parameters, return_annotation=None)


class Sparse(PatientData):
    """The methods that `sparse_dataclass` keeps, in place of those that `dataclass` writes."""

    __slots__ = ("__dict__", "__weakref__", "_notes")
    __signature__ = _Signature()

    _notes: Notes
    #: Keyed by field name.
    _items: ClassVar[Mapping[str, Item]] = {}
    _items_by_id: ClassVar[Mapping[str, Item]] = {}
    #: All fields, those that hold a list or dict, and those that hold text. A subclass adds none.
    _field_names: ClassVar[frozenset[str]] = frozenset()
    _part_names: ClassVar[tuple[str, ...]] = ()
    _text_names: ClassVar[frozenset[str]] = frozenset()
    _is_subclass: ClassVar[bool] = False
    #: The values that a subclass gives to fields in its body.
    _defaults: ClassVar[Mapping[str, object]] = {}

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._is_subclass = True
        for name, member in list(vars(cls).items()):
            # Writers and pickle would miss what is in a slot, so it goes to `__dict__` too.
            if isinstance(member, MemberDescriptorType):
                delattr(cls, name)
        given = ((name, getattr(cls, name)) for name in sorted(cls._text_names))
        cls._defaults = {name: value for name, value in given if isinstance(value, str)}

    def __new__(cls, /, *arguments: object, **fields: object) -> Self:
        instance = object.__new__(cls)
        _set_notes(instance, Notes())
        return instance

    def __init__(self, /, **fields: object) -> None:
        for name, value in {**self._defaults, **fields}.items():
            if name not in self._field_names:
                raise TypeError(no_field(self, name, self._field_names))
            self._store(name, value)

    def __post_init__(self, *init_vars: object) -> None:
        """pydantic and msgspec fill an instance by themselves, and then call this."""
        if not hasattr(self, "_notes"):
            _set_notes(self, Notes())
        for name, value in list(vars(self).items()):
            if name in self._field_names:
                self._store(name, value)

    def _store(self, name: str, value: Any) -> None:
        # None is stored only to cover a subclass's default.
        if value is None and not isinstance(getattr(type(self), name), str):
            vars(self).pop(name, None)
            return
        if isinstance(value, str) and (item := self._items.get(name)):
            value = typed(item.data_type, value)
        elif name in self._part_names and isinstance(value, Iterator):
            value = list(value)  # A check would use it up, and leave the writer nothing.
        object.__setattr__(self, name, value)

    # Hidden from mypy, which would otherwise let any attribute be assigned.
    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: object) -> None:
            if name in self._field_names:
                self._store(name, value)
            else:
                check_attribute(self, name, self._is_subclass)
                object.__setattr__(self, name, value)

        def __delattr__(self, name: str) -> None:
            if name in self._field_names:
                self._store(name, None)
            else:
                object.__delattr__(self, name)

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return vars(self), vars(self._notes)

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
        _set_notes(self, Notes())  # Protocols 0 and 1 go past `__new__`.
        vars(self).update(state[0])
        # Pickles of release 0.1.0 have the parts among the notes.
        for name, value in state[1].items():
            vars(self if name in self._part_names else self._notes)[name] = value

    def _set_fields(self) -> dict[str, Any]:
        values, parts = vars(self), self._part_names
        fields = {n: value for n, value in values.items() if value is not None and n not in parts}
        return fields | {name: values[name] for name in parts if values.get(name)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sparse) or type(other) is not type(self):
            return NotImplemented
        return self._set_fields() == other._set_fields()

    def __repr__(self) -> str:
        shown, notes = [], self._notes
        for name, value in self._set_fields().items():
            if item := self._items.get(name):
                hidden = item.identifying or bool(notes.shifted_line) or item.id in notes.doubted
            elif name == "tumors" and isinstance(value, list | tuple):
                hidden = not all(isinstance(tumor, Sparse) for tumor in value)
            else:
                hidden = name not in self._text_names
            shown.append(f"{name}={'<hidden>' if hidden else repr(value)}")
        return f"{type(self).__name__}({', '.join(shown)})"


_set_notes = vars(Sparse)["_notes"].__set__
_set_dict = vars(Sparse)["__dict__"].__set__


@dataclass_transform(kw_only_default=True, field_specifiers=(dataclasses.field,))
def sparse_dataclass(
    items: Mapping[str, Item] | None = None,
) -> Callable[[type[_S]], type[_S]]:
    """Make a keyword-only dataclass that keeps the methods of `Sparse`.

    The `__init__` that `dataclass` writes for 700 fields is slow to compile and slow to run.
    """

    def decorate(cls: type[_S]) -> type[_S]:
        dataclasses.dataclass(cls, kw_only=True, init=False, repr=False, eq=False)
        fields = dataclasses.fields(cls)  # type: ignore[arg-type, unused-ignore]
        parts = {f.name: f.default_factory for f in fields if callable(f.default_factory)}
        for name, make in parts.items():
            setattr(cls, name, _Part(name, make))
        cls._is_subclass = False
        cls._part_names = tuple(parts)
        cls._field_names = frozenset(f.name for f in fields)
        cls._text_names = cls._field_names.difference(parts)
        cls._items = {i.field: i for i in (items or {}).values() if i.field in cls._text_names}
        cls._items_by_id = {item.id: item for item in cls._items.values()}
        return cls

    return decorate


def assemble(cls: type[_S], values: dict[str, str], notes: Notes) -> _S:
    """A record that takes the values and notes as its own, with no copy and no check."""
    record = object.__new__(cls)
    _set_dict(record, values)
    _set_notes(record, notes)
    return record
