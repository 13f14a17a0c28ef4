"""The bases of the types that can be made from an HL7 v2 value."""

import re
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from ..common.errors import Report
from .contents import finished
from .model import ANY
from .primitives import Time
from .reserved import NULL, OTHER, UNKNOWN
from .table import TEXT
from .v2_values import (
    Texts,
    V2Address,
    V2Coded,
    V2Issued,
    V2Name,
    V2Quantity,
    V2Time,
    V2Universal,
)

_CODE_NEEDS = {"CV": "VAL SYS VER PNM REPL", "CDXL": "VAL", "CD": "TEXT A"}
_CODE = ("identifier", "text", "name_of_coding_system", "coding_system_version_id")
_ALTERNATE = (
    "alternate_identifier",
    "alternate_text",
    "name_of_alternate_coding_system",
    "alternate_coding_system_version_id",
)
#: The v2 table of reasons why there is no code.
_STATUS_TABLE = "HL70353"
_STATUSES = {"U": UNKNOWN, "UASK": "UASK", "NAV": "NAV", "NA": "NA", "NASK": "NASK"}
# Each part's classifier or role, and where it may be. The draft has no code for some.
_NAME_PARTS = (
    ("P", ("prefix",)),
    ("G", ("given_name",)),
    ("G", ("second_and_further_given_names_or_initials_thereof",)),
    ("F", ("family_name.surname", "family_name")),
    (None, ("suffix",)),
    (None, ("degree",)),
    (None, ("professional_suffix",)),
)
_ADDRESS_PARTS = (
    (None, "other_designation"),
    ("CTY", "city"),
    ("STA", "state_or_province"),
    ("ZIP", "zip_or_postal_code"),
    (None, "country"),
)
_PRECISION = "degree_of_precision"
_DIGITS = {"Y": 4, "L": 6, "D": 8, "H": 10, "M": 12, "S": 14}
_TIME = re.compile(r"([0-9]+(?:\.[0-9]+)?)([+-][0-9]{4}|)")
_V = TypeVar("_V", bound=ANY)


class Concept(ANY):
    _needs: ClassVar[dict[str, str]] = _CODE_NEEDS

    @classmethod
    def from_v2(cls: type[_V], value: V2Coded, *, report: Report | None = None) -> _V:
        """From a CE, CNE or CWE. What is left out goes to `report`, or is a DataWarning."""
        made: _V = _converted(cls, Texts(value, V2Coded), _concept, report)
        return made


class PersonName(ANY):
    _needs: ClassVar[dict[str, str]] = {"PN": "A", "PNXP": "VAL C"}

    @classmethod
    def from_v2(cls: type[_V], value: V2Name, *, report: Report | None = None) -> _V:
        """From an XPN, XCN or CNN. What is left out goes to `report`, or is a DataWarning."""
        made: _V = _converted(cls, Texts(value, V2Name), _name, report)
        return made


class Address(ANY):
    _needs: ClassVar[dict[str, str]] = {"AD": "PUR BAD A", "ADXP": "VAL R"}

    @classmethod
    def from_v2(cls: type[_V], value: V2Address, *, report: Report | None = None) -> _V:
        """From an XAD. What is left out goes to `report`, or is a DataWarning."""
        made: _V = _converted(cls, Texts(value, V2Address), _address, report)
        return made


class Quantity(ANY):
    _needs: ClassVar[dict[str, str]] = {"PQ": "VAL UNIT", **_CODE_NEEDS}

    @classmethod
    def from_v2(cls: type[_V], value: V2Quantity, *, report: Report | None = None) -> _V:
        """From a CQ. What is left out goes to `report`, or is a DataWarning."""
        made: _V = _converted(cls, Texts(value, V2Quantity), _quantity, report)
        return made


class Identifier(ANY):
    _needs: ClassVar[dict[str, str]] = {"TII": "ROOT EXT"}

    @classmethod
    def from_v2(
        cls: type[_V], value: V2Issued | V2Universal, *, report: Report | None = None
    ) -> _V:
        """From a CX, XCN, XON, EI or HD. What is left out goes to `report`, or is a DataWarning.

        Raises ValueError unless the universal ID is of the type ISO, which means an OID.
        """
        texts = Texts(value, V2Issued, V2Universal)
        made: _V = _converted(cls, texts, lambda t: _identifier(t, value), report)
        return made


class PointInTime(Time):
    @classmethod
    def from_v2(cls: type[_V], value: V2Time, *, report: Report | None = None) -> _V:
        """From a DT, DTM or TS. What is left out goes to `report`, or is a DataWarning."""
        made: _V = _converted(cls, Texts(value, V2Time), _time, report)
        return made


def _converted(
    cls: type[ANY], texts: Texts, convert: Callable[[Texts], ANY], report: Report | None
) -> Any:
    if texts.is_null:
        return cls(null_flavor=NULL)
    made = finished(convert(texts))
    texts.report_rest(made._type.id, report)
    return made


def _make(type_id: str, flavor: str | None = None, **components: object) -> ANY:
    """Make a value from components by XML name, which a table's renaming does not change."""
    cls = ANY._table.classes[type_id]
    fields = {cls._type.by_xml[name].field: held for name, held in components.items()}
    return finished(cls(null_flavor=flavor, **fields))


def _concept(texts: Texts, prefix: str = "", no_system: ANY | None = None) -> ANY:
    is_status = texts.peek(prefix + _CODE[2]) == _STATUS_TABLE
    flavor = _STATUSES.get(texts.peek(prefix + _CODE[0]) or "") if is_status else None
    codes = []
    if bare := texts.take(prefix.rstrip(".")):
        codes.append(_make("CV", VAL=bare, SYS=no_system))
    for names in (_CODE, _ALTERNATE):
        code, text = (texts.take(prefix + name) for name in names[:2])
        if code or text:
            system, version = (texts.take(prefix + name) for name in names[2:])
            said = {"VAL": code, "PNM": text} if code else {"REPL": text}
            codes.append(
                _make("CV", None if code else OTHER, SYS=system or no_system, VER=version, **said)
            )
    translations = [_make("CDXL", VAL=[code]) for code in codes]
    return _make("CD", flavor, TEXT=texts.take(prefix + "original_text"), A=translations)


def _name(texts: Texts) -> ANY:
    words = [(texts.take(*paths), code) for code, paths in _NAME_PARTS]
    parts = [_make("PNXP", VAL=word, C=[code] if code else []) for word, code in words if word]
    return _make("PN", A=parts)


def _address(texts: Texts) -> ANY:
    line = texts.take("street_address.street_or_mailing_address", "street_address")
    street = {"HNR": "street_address.dwelling_number", "STR": "street_address.street_name"}
    words: list[tuple[str | None, str | None]] = [(line, None)]
    # v2 gives the first line whole and in pieces. The pieces serve if they say all of it.
    if line in (None, " ".join(filter(None, map(texts.peek, street.values())))):
        words = [(texts.take(path), role) for role, path in street.items()]
    words += [(texts.take(path), role) for role, path in _ADDRESS_PARTS]
    use = texts.take("address_type") if texts.peek("address_type") in ("H", "BA") else None
    parts = [_make("ADXP", VAL=word, R=role) for word, role in words if word]
    return _make(
        "AD",
        None if parts else NULL,
        PUR="RES" if use == "H" else None,
        BAD=True if use == "BA" else None,
        A=parts,
    )


def _quantity(texts: Texts) -> ANY:
    # Where v2 is silent it means the field's own default, and v3 would mean UCUM and the unit 1.
    unit = _concept(texts, "units.", _make(TEXT, UNKNOWN))
    if unit == _make("CD"):
        unit = _make("CV", UNKNOWN)
    number = texts.take("quantity")
    return _make("PQ", None if number else NULL, VAL=number, UNIT=unit)


def _identifier(texts: Texts, value: object) -> ANY:
    is_issued = isinstance(value, V2Issued)
    prefix, own = ("assigning_authority.", "id_number") if is_issued else ("", "entity_identifier")
    # In an XON, the organization identifier has taken the place of the ID number.
    extension = texts.take("organization_identifier", own)
    root = texts.take(prefix + "universal_id")
    if not root or texts.take(prefix + "universal_id_type") != "ISO":
        raise ValueError(f"{texts.name} has no universal ID of the type ISO to be a TII's root")
    if not extension and hasattr(value, own):
        raise ValueError(f"{texts.name} has no {own}; its root alone would identify the issuer")
    return _make("TII", ROOT=root, EXT=extension)


def _time(texts: Texts) -> ANY:
    text = texts.take("", "time")
    time, digits = _TIME.fullmatch(text or ""), _DIGITS.get(texts.peek(_PRECISION) or "")
    if time and digits:
        # A v3 time is as precise as its text, so the digits that only fill up must go.
        texts.take(_PRECISION)
        text = time[1][:digits] + time[2]
    made: ANY = ANY._table.classes["TS"](text or "", null_flavor=None if text else NULL)
    return made
