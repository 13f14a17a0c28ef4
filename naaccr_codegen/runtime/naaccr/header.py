"""The rules for the root's attributes, and for the two items that repeat them."""

import re
from collections.abc import Iterator

from ..common.findings import Finding, error, quoted
from ..common.xmlparse import etree, split_tag
from ..common.xmltext import SPACE, character_findings
from . import patterns
from .items import NAMESPACE, RECORD_TYPES, ROOT
from .model import Model
from .records import Record, Root

ATTRIBUTE_FIELDS = {
    "baseDictionaryUri": "base_dictionary_uri",
    "userDictionaryUri": "user_dictionary_uri",
    "recordType": "record_type",
    "timeGenerated": "time_generated",
    "specificationVersion": "specification_version",
}
SPECIFICATION = r"1\.[0-9]{1,2}"
#: The specifications that allow one user dictionary only. A file that names none is a 1.0 file.
SINGLE_URI_SPECIFICATIONS = ("1.0", "1.1")


def header_findings(model: Model, root: Root) -> Iterator[Finding]:
    """The attributes that are set. Which must be set is the caller's rule."""
    values = {name: getattr(root, field) for name, field in ATTRIBUTE_FIELDS.items()}
    for name, value in values.items():
        if not isinstance(value, str | None):
            yield error("bad-attribute", None, f"{name} must be text, not {type(value).__name__}")
            return
        yield from character_findings(None, name, value or "")
    known = model.dictionaries
    base = root.base_dictionary_uri
    if base is not None and base.strip(SPACE) != known.base_uri:
        message = f"the data is for {base[:200]!r}, but this dictionary is {known.base_uri!r}"
        yield error("wrong-version", None, message)
    for name, pattern, expected in (
        ("recordType", "|".join(RECORD_TYPES), "A, M, C or I"),
        ("specificationVersion", SPECIFICATION, "a version such as 1.8"),
        ("timeGenerated", rf"[ \t\n]*{patterns.TIMESTAMP}[ \t\n]*", "like 2024-03-01T09:30:00Z"),
    ):
        if values[name] is not None and not re.fullmatch(pattern, values[name]):
            item = name if name == "recordType" else None
            yield _quoting("bad-attribute", item, f"{name} must be {expected}, not ", values[name])
    for uri in (root.user_dictionary_uri or "").split():
        if uri not in (*known.user_uris, known.default_user_uri):
            message = f"the user dictionary {uri[:200]!r} was not supplied"
            yield Finding("missing-dictionary", "warning", None, None, message)


def missing_attribute(name: str) -> Finding:
    item = name if name == "recordType" else None
    return error("bad-attribute", item, f"NaaccrData needs a {name} attribute")


def two_record_types(attribute: str, item: str) -> Finding:
    before = f"the recordType attribute is {quoted(attribute)}, but the item is "
    after = "; the attribute counts, unless `convert --record-type` gives another"
    return _quoting("wrong-record-type", "recordType", before, item, after)


def too_many_uris(uris: str | None, specification: str | None) -> bool:
    return len((uris or "").split()) > 1 and (specification or "1.0") in SINGLE_URI_SPECIFICATIONS


def version_findings(model: Model, item_id: str, value: object) -> Iterator[Finding]:
    version = model.dictionaries.version
    if item_id == "naaccrRecordVersion" and isinstance(value, str) and value != version:
        after = f", but this dictionary is version {version}"
        yield _quoting("wrong-version", item_id, f"{item_id} is ", value, after)


def _quoting(code: str, item: str | None, before: str, value: str, after: str = "") -> Finding:
    shown, hidden = (f"{before}{text}{after}" for text in (quoted(value), "<hidden>"))
    return Finding(code, "error", item, None, shown, _without_value=hidden)


def attribute_findings(record: Record, parent: str) -> Iterator[Finding]:
    for name, value in record.extra_attributes.items():
        namespace, local = split_tag(name)
        if parent != ROOT:
            yield error("bad-attribute", None, f"{parent} takes no attribute, but has {local}")
        elif namespace in ("", NAMESPACE):
            yield error("bad-attribute", None, f"the attribute {local} needs its own namespace")
        if not (is_attribute_name(name) and isinstance(value, str)):
            yield error("bad-attribute", None, f"{quoted(name)} is no XML attribute with text")
        else:
            yield from character_findings(None, f"the attribute {local}", value)


def is_attribute_name(name: str) -> bool:
    try:
        etree.Element("e").set(name, "")
    except ValueError:
        return False
    return name != "xmlns" and "http://www.w3.org/2000/xmlns/" not in name
