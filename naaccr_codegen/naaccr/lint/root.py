"""The rules for a dictionary's root and its grouped items that the loader does not apply."""

import re
from collections.abc import Iterator

from naaccr_codegen.naaccr.dictionary.combine import BORROWED_URI
from naaccr_codegen.naaccr.dictionary.model import (
    BASE_URI,
    DEFAULT_USER_URI,
    USER_URI,
    DictionaryFile,
    specification_number,
)
from naaccr_codegen.naaccr.dictionary.specification import too_early
from naaccr_codegen.naaccr.lint.codes import finding, java_refuses
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.items import NAMESPACE

_USER_URI_FORM = "https://SITE/OWNER-naaccr-dictionary[-260][-v1.0].xml"
# RFC 2606 keeps these names for examples, which have no owner to name.
_EXAMPLE_URI = re.compile(r"https?://([^/]+\.)?example\.(org|com|net)/")
_NO_URI = re.compile(r"%(?![0-9A-Fa-f]{2})|#.*#|^(?![A-Za-z][A-Za-z0-9+.-]*:)[^/?#]*:")
_GROUPS = range(2, 6)


def root_findings(dictionary: DictionaryFile) -> Iterator[Finding]:
    for code, message in (*_root_faults(dictionary), *_uri_faults(dictionary)):
        yield finding(code, dictionary.file.name, dictionary.raw.root.line, message)


def _root_faults(dictionary: DictionaryFile) -> Iterator[tuple[str, str]]:
    raw, specification = dictionary.raw, dictionary.specification
    if not raw.items:
        yield "no-items", java_refuses("the dictionary defines no item", "add one")
    if raw.is_table:
        return
    for message in too_early(raw.root, specification):
        yield "later-attribute", message
    if specification == "1.0" and raw.root.attributes.get("specificationVersion", "").strip():
        yield "schema-conflict", "the XSD of 1.0 has no specificationVersion; give a later one"
    if dictionary.version is None and "naaccrVersion" not in raw.root.attributes:
        if dictionary.is_base:
            yield "bad-version", "a base dictionary needs a naaccrVersion; add it"
        elif specification == "1.0":
            yield "missing-attribute", required_by_first_specification("naaccrVersion")


def required_by_first_specification(attribute: str) -> str:
    return (
        f"specification 1.0, which is also the default, requires {attribute}; "
        "add it, or give a later specificationVersion"
    )


def _uri_faults(dictionary: DictionaryFile) -> Iterator[tuple[str, str]]:
    uri = dictionary.uri
    if _NO_URI.search(uri):
        yield "bad-uri", "dictionaryUri is no URI; write a stray %, # or : as %25, %23 or %3A"
    is_given = dictionary.raw.root.attributes.get("dictionaryUri", "").strip() == uri
    if not is_given or (dictionary.raw.is_table and "/" not in uri):
        return
    if dictionary.borrows_default_uri:
        message = "this is the URI of NAACCR's default user dictionary, which readers take instead"
        yield "unusual-uri", f"{message}; use {_USER_URI_FORM}"
    if dictionary.is_base or DEFAULT_USER_URI.fullmatch(uri):
        if BASE_URI.fullmatch(uri) and "recordType" not in dictionary.lines:
            message = "this URI is a base dictionary's, but recordType is not defined"
            yield "unusual-uri", f"{message}; a user dictionary needs a URI of its own"
        return
    usual = USER_URI.fullmatch(uri)
    if BASE_URI.fullmatch(uri):
        yield "bad-uri", BORROWED_URI
    elif uri.startswith(f"{NAMESPACE}/"):
        yield "unusual-uri", f"dictionaryUri is under NAACCR's own site; use {_USER_URI_FORM}"
    elif not usual and not _EXAMPLE_URI.match(uri):
        yield "unusual-uri", f"dictionaryUri is not in the standard's form; use {_USER_URI_FORM}"
    if usual and usual[1] and dictionary.version not in (None, usual[1]):
        message = f"naaccrVersion is {dictionary.version}, but the URI says {usual[1]}"
        yield "other-version", f"{message}; make them agree"


def may_have_groups(dictionary: DictionaryFile) -> bool:
    return dictionary.is_base and specification_number(dictionary.specification) in _GROUPS


def group_findings(dictionary: DictionaryFile) -> Iterator[Finding]:
    file, raw = dictionary.file.name, dictionary.raw
    if not may_have_groups(dictionary):
        return  # `structure` reports the section, which may be empty.
    lines = {d.attributes.get("naaccrId", "").strip(): d.line for d in raw.groups}
    owners: dict[str | int, str] = {k: i.id for i in dictionary.items for k in (i.id, i.number)}
    for group in dictionary.groups:
        faults = [
            ("bad-group", f"contains {member[:80]}, which is not defined; define or remove it")
            for member in group.contains
            if member not in dictionary.lines
        ]
        if not group.contains:
            faults.append(("bad-group", "the group is empty; list its items in contains"))
        if group.id in owners:
            faults.append(("id-clash", "an item or another group has this id; change one"))
        elif other := owners.get(group.number):
            faults.append(("number-clash", f"{other} has number {group.number} too; change one"))
        owners[group.id] = owners[group.number] = group.id
        for code, message in faults:
            yield finding(code, file, lines.get(group.id, raw.groups[0].line), message, group.id)
