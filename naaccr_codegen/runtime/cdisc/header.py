"""What a dataset's file holds around its records, and the rules for it."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

from ..common.findings import Finding, error, quoted, warning
from .definitions import Dataset, Study, Variable
from .extensions import CLINICAL, DATA, is_schema_hint
from .rules import text_findings, value_findings

Place = Literal["before data", "before records", "after records", "after data"]

VERSION_ATTRIBUTE = f"{{{DATA}}}DatasetXMLVersion"
SEQUENCE_ATTRIBUTE = f"{{{DATA}}}ItemGroupDataSeq"
FIXED_ATTRIBUTES = {"ODMVersion": "1.3.2", "FileType": "Snapshot", VERSION_ATTRIBUTE: "1.0.0"}
ROOT_FIELDS = {
    "FileOID": "file_oid",
    "PriorFileOID": "prior_file_oid",
    "CreationDateTime": "creation_date_time",
    "AsOfDateTime": "as_of_date_time",
    "Originator": "originator",
    "SourceSystem": "source_system",
    "SourceSystemVersion": "source_system_version",
}
CONTAINER_FIELDS = {"StudyOID": "study_oid", "MetaDataVersionOID": "metadata_version_oid"}
_MOMENT = re.compile(r"([-0-9]{10}T[:0-9]{8})(\.[0-9]+)?(?:(Z)|([+-])([0-9]{2}):([0-9]{2}))?")
_WIDEST_OFFSET = 14 * 3600


@dataclass(slots=True, kw_only=True)
class Header:
    """The attributes of ODM and of its ClinicalData or ReferenceData, or those of Dataset-JSON.

    A writer fills in the OIDs and the time of creation where they are None.
    """

    file_oid: str | None = None
    prior_file_oid: str | None = None
    creation_date_time: str | None = None
    as_of_date_time: str | None = None
    originator: str | None = None
    source_system: str | None = None
    source_system_version: str | None = None
    study_oid: str | None = None
    metadata_version_oid: str | None = None
    reference_data: bool = False
    """Whether the file had ReferenceData. A writer looks at it only if there is no record."""
    extra_attributes: dict[str, str] = field(default_factory=dict, repr=False)
    """Other attributes of ODM, keyed by `{namespace}name`."""
    data_attributes: dict[str, str] = field(default_factory=dict, repr=False)
    """Other attributes of ClinicalData or ReferenceData."""
    extensions: list[tuple[Place, str]] = field(default_factory=list, repr=False)
    """Other elements outside the records: where each stands, and its XML text."""


def now() -> str:
    return datetime.datetime.now().astimezone().isoformat(timespec="seconds")


def is_later(one: str | None, other: str | None) -> bool | None:
    """Whether a time is after another. False if either is no time.

    None if its clock says so, but only one has a UTC offset, and the other's could explain it.
    """
    if not ((first := _seconds(one)) and (second := _seconds(other))):
        return False
    (clock, offset), (other_clock, other_offset) = first, second
    ahead = clock - other_clock - (offset or 0) + (other_offset or 0)
    if (offset is None) == (other_offset is None):
        return ahead > 0
    if ahead > _WIDEST_OFFSET:
        return True
    return None if clock > other_clock and ahead > -_WIDEST_OFFSET else False


def _seconds(text: str | None) -> tuple[Decimal, int | None] | None:
    """A datetime's clock and its UTC offset."""
    if not (found := _MOMENT.fullmatch(str(text))):
        return None
    clock, fraction, utc, sign, hours, minutes = found.groups()
    try:
        since = datetime.datetime.fromisoformat(clock) - datetime.datetime.min
    except ValueError:
        return None
    offset = int(f"{sign}60") * (60 * int(hours) + int(minutes)) if sign else 0 if utc else None
    return int(since.total_seconds()) + Decimal(fraction or 0), offset


def completed(study: Study, dataset: Dataset | None, given: Header) -> Header:
    """A copy of the header, with what a writer fills in."""
    name = f"({dataset.oid})" if dataset else "(empty)"
    own = study.file_oid or study.oid
    return replace(
        given,
        file_oid=given.file_oid or (own + name if own else name[1:-1]),
        prior_file_oid=given.prior_file_oid or study.file_oid,
        creation_date_time=given.creation_date_time or now(),
        study_oid=given.study_oid or study.oid,
        metadata_version_oid=given.metadata_version_oid or study.metadata_version_oid,
    )


def has_extensions(header: Header) -> bool:
    attributes = (*header.extra_attributes, *header.data_attributes)
    return bool(header.extensions) or not all(map(is_schema_hint, attributes))


def parent_of(place: Place, container: str = CLINICAL) -> str:
    return "ODM" if place.endswith("data") else container


def fixed_findings(attributes: dict[str, str]) -> Iterator[Finding]:
    for name, wanted in FIXED_ATTRIBUTES.items():
        value, shown = attributes.get(name), name.replace(f"{{{DATA}}}", "data:")
        if value is None:
            yield error("bad-attribute", None, f'ODM needs {shown}="{wanted}"')
        elif value != wanted:
            # The standard's own examples say 1.0, though its schema refuses that.
            make = warning if (name, value) == (VERSION_ATTRIBUTE, "1.0") else error
            yield make("bad-attribute", None, f"{shown} must be {wanted}, not {quoted(value)}")


def root_findings(study: Study, header: Header) -> Iterator[Finding]:
    for name, field_name in ROOT_FIELDS.items():
        value = getattr(header, field_name)
        if value is None and name not in ("FileOID", "CreationDateTime"):
            continue
        if not value and name.endswith(("OID", "DateTime")):
            yield error("bad-attribute", None, f"ODM needs a value for {name}")
        elif name.endswith("DateTime"):
            if value_findings(Variable("", name, "", "datetime"), value, show=False):
                message = f"{name} must be like 2024-03-01T09:30:00, not {quoted(str(value))}"
                yield error("bad-attribute", None, message)
        else:
            yield from text_findings(name, value)
    if is_later(header.as_of_date_time, header.creation_date_time):
        yield warning("bad-attribute", None, "AsOfDateTime is after CreationDateTime")
    if study.file_oid and header.prior_file_oid and header.prior_file_oid != study.file_oid:
        message = f"PriorFileOID is {header.prior_file_oid!r:.200}, not {study.file_oid!r}"
        yield warning("other-define", None, f"{message}, the FileOID of this define")


def container_findings(study: Study, header: Header, container: str) -> Iterator[Finding]:
    for name, field_name in CONTAINER_FIELDS.items():
        if (value := getattr(header, field_name)) is None:
            yield error("bad-attribute", None, f"{container} needs a {name} attribute")
        else:
            yield from study_findings(study, field_name, name, value)


def study_findings(study: Study, field_name: str, name: str, value: str) -> Iterator[Finding]:
    """Whether a field of the header, which its file calls `name`, is of another define."""
    code, wanted = {
        "study_oid": ("wrong-study", study.oid),
        "metadata_version_oid": ("wrong-version", study.metadata_version_oid),
    }.get(field_name, ("", value))
    if value != wanted:
        yield error(code, None, f"{name} is {value!r:.200}, but the define has {wanted!r}")
