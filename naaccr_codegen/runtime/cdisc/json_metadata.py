"""The attributes that a Dataset-JSON file holds beside its rows: read, checked and written."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..common.errors import Report
from ..common.findings import Finding, error, quoted, warning
from .columns import ODM_TYPES, Column, DatasetHeader
from .definitions import Dataset, Study
from .header import Header, is_later, now, study_findings
from .patterns import has_form

VERSION = "1.1.0"
_CREATED, _MODIFIED = "datasetJSONCreationDateTime", "dbLastModifiedDateTime"
_NAMELESS = "DATA"
_FIELDS = {
    _CREATED: "creation_date_time",
    "fileOID": "file_oid",
    _MODIFIED: "as_of_date_time",
    "originator": "originator",
    "studyOID": "study_oid",
    "metaDataVersionOID": "metadata_version_oid",
    "metaDataRef": "metadata_ref",
}
_REQUIRED = (_CREATED, "datasetJSONVersion", "itemGroupOID", "records", "name", "label")
_NOT_EMPTY = ("fileOID", "studyOID", "metaDataVersionOID", "itemGroupOID", "name", "itemOID")
_TYPES: dict[str, type] = {
    **dict.fromkeys((*_FIELDS, *_REQUIRED), str),
    "records": int,
    "sourceSystem": dict,
    "columns": list,
}
_OF_COLUMN = {
    "itemOID": "oid",
    "name": "name",
    "label": "label",
    "dataType": "data_type",
    "targetDataType": "target_type",
    "length": "length",
    "displayFormat": "display_format",
    "keySequence": "key_sequence",
}
_COLUMN_TYPES = dict.fromkeys(_OF_COLUMN, str) | {"length": int, "keySequence": int}
_TYPE_NAMES = {str: "a string", int: "a whole number", dict: "an object", list: "an array"}


class Metadata:
    """Takes a file's attributes one by one. One of a wrong type is reported, and left unset."""

    def __init__(self) -> None:
        self.given: dict[str, Any] = {}
        self.columns: list[Column] = []
        self.findings: list[Finding] = []
        #: The attributes that Dataset-JSON does not define. Their values are not kept.
        self.foreign: dict[str, None] = {}
        self.names: set[str] = set()

    def add(self, study: Study | None, name: str, value: Any) -> None:
        """Raises ValueError for columns without which no row can be read."""
        self.given |= self._typed("the dataset", {name: value}, _TYPES)
        if name not in self.given:
            return
        self._not_empty("the dataset", {name: value})
        if name == "columns":
            self.columns = [self._column(at, each) for at, each in enumerate(value, 1)]
        elif name == "sourceSystem":
            types: dict[str, type] = {"name": str, "version": str}
            self.given[name] = self._typed(name, value, types, ("name", "version"))
        elif name in (_CREATED, _MODIFIED) and not has_form("datetime", value):
            self._bad(f"{name} must be like 2024-03-01T09:30:00, not {quoted(value)}")
        elif name in (_CREATED, _MODIFIED):
            self._check_order()
        elif name == "datasetJSONVersion" and not re.fullmatch(r"1\.1(\.[0-9]+)?", value):
            self._bad(f"{name} must be {VERSION}, not {quoted(value)}")
        elif study and name in _FIELDS:
            self.findings += study_findings(study, _FIELDS[name], name, value)

    def _not_empty(self, owner: str, given: Mapping[str, Any]) -> None:
        for name in _NOT_EMPTY:
            if given.get(name) == "":
                self._bad(f"{name} of {owner} must not be empty")

    def _check_order(self) -> None:
        later = is_later(self.given.get(_MODIFIED), self.given.get(_CREATED))
        if later:
            self._bad(f"{_MODIFIED} must not be after {_CREATED}")
        elif later is None:
            message = f"{_MODIFIED} seems to be after {_CREATED}, but only one has a UTC offset"
            self.findings.append(warning("bad-attribute", None, message))

    def _typed(
        self,
        owner: str,
        given: Mapping[str, Any],
        types: Mapping[str, type],
        needed: Sequence[str] = (),
    ) -> dict[str, Any]:
        kept = {}
        for name, value in given.items():
            if isinstance(value, bytes) and re.fullmatch(rb"[0-9]{1,18}(\.0+)?", value):
                value = int(value.partition(b".")[0])
            if name not in types:
                if name not in self.foreign:
                    message = f"Dataset-JSON has no attribute {quoted(name)} for {owner}"
                    self.findings.append(warning("bad-attribute", None, message))
                self.foreign[name] = None
            elif value is None and name not in (*needed, *_REQUIRED):
                message = f"{name} of {owner} is null; leave it out"
                self.findings.append(warning("bad-attribute", None, message))
            elif type(value) is not types[name]:
                self._bad(f"{name} of {owner} must be {_TYPE_NAMES[types[name]]}")
            elif value == 0 and name != "records":
                self._bad(f"{name} of {owner} must be 1 or more")
            else:
                kept[name] = value
        for name in needed:
            if name not in given:
                self._bad(f"{owner} needs the attribute {name}")
        return kept

    def _column(self, number: int, given: Any) -> Column:
        if not (isinstance(given, dict) and isinstance(given.get("name"), str) and given["name"]):
            raise ValueError(f"column {number} must be an object that has a name")
        owner = f"the column {quoted(given['name'])}"
        kept = self._typed(owner, given, _COLUMN_TYPES, ("itemOID", "label", "dataType"))
        self._not_empty(owner, kept)
        for name, allowed in (("dataType", ODM_TYPES), ("targetDataType", ("integer", "decimal"))):
            if name in kept and kept[name] not in allowed:
                self._bad(f"{quoted(kept.pop(name))}, for {owner}, is no {name}")
        kept = {"itemOID": "", "label": "", "dataType": "string"} | kept
        return Column(**{_OF_COLUMN[name]: value for name, value in kept.items()})

    def _bad(self, message: str) -> None:
        self.findings.append(error("bad-attribute", None, message))

    def own_dataset(self) -> Dataset:
        oid = self.given.get("itemGroupOID", "")
        return Dataset(
            oid, self.given.get("name") or oid or _NAMELESS, self.given.get("label", ""), {}
        )

    def fill(self, header: DatasetHeader) -> None:
        for name, field in _FIELDS.items():
            setattr(header, field, self.given.get(name))
        system = self.given.get("sourceSystem", {})
        header.source_system = system.get("name") or None
        header.source_system_version = system.get("version") or None
        header.foreign = tuple(self.foreign)

    def last_findings(self, rows: int) -> Iterator[Finding]:
        for name in _REQUIRED:
            if name not in self.names:
                yield error("bad-attribute", None, f"the dataset needs the attribute {name}")
        if self.given.get("records", rows) != rows:
            message = f"records is {self.given['records']:,}, but the number of rows is {rows:,}"
            yield error("wrong-count", None, message)


def attributes_of(
    header: Header, dataset: Dataset, columns: Sequence[Column], records: int, report: Report
) -> dict[str, Any]:
    """What to write, in the order of the standard. Times that its schema refuses are left out."""
    own = {name: getattr(header, field, None) or None for name, field in _FIELDS.items()}
    for name in (_CREATED, _MODIFIED):
        own[name] = own[name] if has_form("datetime", str(own[name])) else None
    created = own.pop(_CREATED) or now()
    if is_later(own[_MODIFIED], created) is not False:
        # The file is in fact made now, so that time loses nothing.
        if is_later(own[_MODIFIED], present := now()) is False:
            created, message = present, f"{_CREATED} is set to now, since it was before {_MODIFIED}"
        else:
            own[_MODIFIED], message = None, f"{_MODIFIED} is left out, since it is in the future"
        report(warning("not-written", None, message))
    # A record without an ItemGroupOID has no dataset to take these from.
    dataset_name = dataset.name or dataset.oid or _NAMELESS
    system = {"name": header.source_system or "", "version": header.source_system_version or ""}
    return _set(
        {
            _CREATED: created,
            "datasetJSONVersion": VERSION,
            **{name: own.pop(name) for name in ("fileOID", _MODIFIED, "originator")},
            "sourceSystem": system if any(system.values()) else None,
            **own,
            "itemGroupOID": dataset.oid or f"IG.{dataset_name}",
            "records": records,
            "name": dataset_name,
            "label": dataset.label,
            "columns": [
                _set({name: getattr(column, field) for name, field in _OF_COLUMN.items()})
                for column in columns
            ],
        }
    )


def _set(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in attributes.items() if value is not None}
