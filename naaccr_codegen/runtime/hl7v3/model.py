"""The base of the generated classes.

The reader, the writer and the comparison all build on this class, so it imports them late.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from ..common.astext import text_schema
from ..common.hints import dataclass_transform
from ..common.interop import PatientData, check_attribute
from ..common.unseen import show_unseen
from .table import DataType, Table

if TYPE_CHECKING:
    from .pieces import XmlSource

_V = TypeVar("_V", bound="ANY")


@dataclasses.dataclass(kw_only=True, eq=False, repr=False)
class ANY(PatientData):
    """What the values of all types share."""

    _table: ClassVar[Table]
    _type: ClassVar[DataType]
    #: The components that a class's own methods use, by type. A table must have them.
    _needs: ClassVar[dict[str, str]] = {}
    _field_names: ClassVar[tuple[str, ...]] = ("null_flavor", "extra_attributes", "extensions")

    null_flavor: str | None = None
    """Why there is no value: `null` (no reason given), `unknown`, `other`, or another word."""
    extra_attributes: dict[str, str] = dataclasses.field(default_factory=dict)
    """Attributes that are no component, keyed by `name` or `{namespace}name`."""
    extensions: list[str] = dataclasses.field(default_factory=list)
    """Elements that are no component, each as XML text that stands alone."""

    @classmethod
    def from_xml(
        cls: type[_V],
        source: XmlSource,
        *,
        code_system: str | None = None,
        element_type: type[ANY] | None = None,
    ) -> _V:
        """Read one element in any of its forms: text, bytes, or an lxml or ElementTree element.

        `code_system` and `element_type` apply where the XML names none. An invalid value is
        kept for `validate` to find. Raises ReadError for what has no one meaning.
        """
        from . import pieces, reader

        value: _V = reader.read(cls, pieces.parse(source), code_system, element_type)
        return value

    @classmethod
    def parse(cls: type[_V], text: str, *, code_system: str | None = None) -> _V:
        """Read the form that fits in an attribute, such as `4.5 mL`."""
        from . import pieces, reader

        if not isinstance(text, str):
            raise TypeError(f"expected text, not {type(text).__name__}")
        value: _V = reader.read(cls, pieces.attribute(cls.__name__, text), code_system)
        return value

    def to_xml(self, tag: str, terse: bool = False) -> str:
        """One element named `tag`: with each component as a typed element, or kept short.

        An invalid value is written as it is. Raises WriteError for what XML cannot hold.
        """
        from . import writer

        return writer.write(self, tag, terse)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: Any) -> Any:
        return text_schema(cls, handler, cls.from_xml, lambda value: value.to_xml("value"))

    def __eq__(self, other: object) -> bool:
        from . import equality

        return equality.equal(self, other) if isinstance(other, ANY) else NotImplemented

    def __repr__(self) -> str:
        return _describe(self, False)

    def _beside_text(self) -> dict[str, list[str | None]]:
        """By component: the XML of each `str` value that has a null flavor or another field."""
        held = ((name, getattr(self, name, None)) for name in self._field_names)
        found = {n: list(map(_xml_if_more, v if isinstance(v, list) else [v])) for n, v in held}
        return {name: each for name, each in found.items() if any(each)}

    # Hidden from mypy, which would otherwise let any attribute be assigned.
    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: object) -> None:
            if name not in self._field_names:
                check_attribute(self, name, "_type" not in vars(type(self)))
            object.__setattr__(self, name, value)


def _xml_if_more(value: object) -> str | None:
    if isinstance(value, ANY) and isinstance(value, str) and set_fields(value):
        return value.to_xml("value")
    return None


def _refuse_bare(value: ANY) -> None:
    if type(value) is ANY:
        raise TypeError("JSON does not say which type this value has; send its to_xml()")


# Added late, so that ANY's own `__init__` does not call it. msgspec does, on decoding a member
# of a collection as ANY, which would drop its fields.
ANY.__post_init__ = _refuse_bare  # type: ignore[attr-defined]


def set_fields(value: ANY) -> dict[str, Any]:
    fields = ((name, getattr(value, name)) for name in value._field_names)
    return {n: v for n, v in fields if v is not None and (v or not isinstance(v, list | dict))}


def line_of(value: ANY) -> int | None:
    """Where a value that was read starts in its XML."""
    return vars(value).get("_line")


def _describe(value: object, public: bool, around: tuple[int, ...] = ()) -> str:
    if id(value) in around:
        return "..."
    around = (*around, id(value))
    if isinstance(value, list):
        return f"[{', '.join(_describe(member, public, around) for member in value)}]"
    if not isinstance(value, ANY):
        return repr(value) if public else "<hidden>"
    shown = [_describe(str(value), public)] if isinstance(value, str) and len(value) else []
    components = {c.field: c for c in value._type.components} if type(value) is not ANY else {}
    for name, inner in set_fields(value).items():
        component = components.get(name)
        if component:
            # A unit is public, and so is its code. A note on it is not.
            is_public = component.public or (public and component in _carriers(value._type))
        else:
            is_public = name == "null_flavor"
        shown.append(f"{name}={_describe(inner, is_public, around)}")
    return f"{type(value).__name__}({', '.join(shown)})"


def _carriers(kind: DataType) -> tuple[object, ...]:
    return kind.lead, kind.members


def register(table: Table, type_id: str) -> Callable[[type[_V]], type[_V]]:
    """Tie a class to its row of the table."""

    def decorate(cls: type[_V]) -> type[_V]:
        cls._type = table.types[type_id]
        cls._field_names = (*(c.field for c in cls._type.components), *ANY._field_names)
        # A package has its own copy of this module, and one table.
        ANY._table = table
        table.classes[type_id] = cls
        return cls

    return decorate


@dataclass_transform(kw_only_default=True, eq_default=False, field_specifiers=(dataclasses.field,))
def composite(cls: type[_V]) -> type[_V]:
    """Make a keyword-only dataclass that keeps the methods above."""
    show_unseen(made := dataclasses.dataclass(cls, kw_only=True, eq=False, repr=False))
    return made
