"""Loads one dictionary file, XML or CSV, of specification 1.0 to 1.8.

Registries publish faulty dictionaries. Whatever has one clear meaning loads with a warning.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.attributes import Attributes
from naaccr_codegen.naaccr.dictionary.csv_dictionary import is_table, read_csv_dictionary
from naaccr_codegen.naaccr.dictionary.item_loader import load_group, load_item
from naaccr_codegen.naaccr.dictionary.model import (
    BASE_URI,
    LATEST_SPECIFICATION,
    DictionaryFile,
    UncheckedDictionary,
    specification_number,
)
from naaccr_codegen.naaccr.dictionary.xml_dictionary import read_xml_dictionary
from naaccr_codegen.runtime.common.errors import ReadError, Report
from naaccr_codegen.runtime.common.findings import Finding, counted, quoted
from naaccr_codegen.runtime.common.limits import MAX_DICTIONARY_ITEMS
from naaccr_codegen.runtime.common.xmltext import FORBIDDEN
from naaccr_codegen.runtime.naaccr import patterns
from naaccr_codegen.runtime.naaccr.header import SPECIFICATION
from naaccr_codegen.runtime.naaccr.items import Item

_ROOT_ATTRIBUTES = (
    "dictionaryUri",
    "naaccrVersion",
    "specificationVersion",
    "dateLastModified",
    "description",
)


def load_dictionary(file: InputFile, report: Report) -> DictionaryFile:
    """Load one file. Errors are reported and their items left out; `settle` raises them."""
    return interpret(read_dictionary(file, report), report)


def read_dictionary(file: InputFile, report: Report) -> UncheckedDictionary:
    read = read_csv_dictionary if is_table(file) else read_xml_dictionary
    return read(file, _each_novelty_once(report))


def _each_novelty_once(report: Report) -> Report:
    heard: set[Finding] = set()

    def report_new(finding: Finding) -> None:
        if finding.code == "newer-specification":
            if (novelty := replace(finding, item=None, line=None)) in heard:
                return
            heard.add(novelty)
        report(finding)

    return report_new


def settle(findings: Iterable[Finding], report: Report) -> None:
    """Pass the warnings on, and raise all the errors at once."""
    errors = []
    for finding in findings:
        if finding.severity == "error":
            errors.append(finding)
        else:
            report(finding)
    if errors:
        raise CodegenError(f"cannot load the dictionary: {counted(len(errors), 'fault')}", errors)


def interpret(raw: UncheckedDictionary, report: Report) -> DictionaryFile:
    name = raw.file.name
    if len(raw.items) > MAX_DICTIONARY_ITEMS:
        cause = f"the dictionary is over the limit of {MAX_DICTIONARY_ITEMS:,} items"
        raise ReadError(name, raw.items[MAX_DICTIONARY_ITEMS].line, cause)
    report, is_newer = _each_novelty_once(report), raw.root.declares_newer
    root = Attributes(raw.root, _ROOT_ATTRIBUTES, name, report, is_newer)
    uri, specification = _uri(root, raw), _specification(root)
    version = _version(root, uri)
    modified = root.text("dateLastModified")
    if modified and not re.fullmatch(patterns.TIMESTAMP, modified):
        message = f"dateLastModified is {quoted(modified)}; write it like 2024-03-01T09:30:00-05:00"
        root.warn("bad-timestamp", message)
    known = Known(report)
    for definition in raw.items:
        if item := load_item(definition, specification, is_newer, name, report):
            known.add(item, name, definition.line)
    groups = [load_group(definition, name, report) for definition in raw.groups]
    return DictionaryFile(
        raw,
        uri,
        version,
        specification,
        root.verbatim("description"),
        tuple(item for item in known.items if item.length),
        tuple(group for group in groups if group),
        {item.id: known.place_of(item)[1] for item in known.items},
        tuple(item for item in known.items if not item.length),
    )


def _uri(root: Attributes, raw: UncheckedDictionary) -> str:
    uri = root.text("dictionaryUri")
    if uri is None:
        misnamed = raw.root.attributes.get("userDictionaryUri", "").strip()
        uri = misnamed or quote(Path(raw.file.name).name)
        root.warn(
            "missing-uri", f"there is no dictionaryUri, so data files name it {uri!r}; add one"
        )
    # A data file lists its user dictionaries with spaces between them.
    safe = re.sub(rf"\s|{FORBIDDEN.pattern}", lambda c: quote(c[0], errors="replace"), uri)
    if safe != uri:
        root.warn(
            "bad-uri", f"dictionaryUri has spaces, so data files name it {safe!r}; remove them"
        )
    return safe


def _specification(root: Attributes) -> str:
    text = root.text("specificationVersion")
    if text is None:
        return "1.0"
    if not re.fullmatch(SPECIFICATION, text):
        message = f"specificationVersion {quoted(text)} is read as {LATEST_SPECIFICATION}"
        root.warn("bad-specification", f"{message}; give one that exists")
        return LATEST_SPECIFICATION
    if specification_number(text) > specification_number(LATEST_SPECIFICATION):
        message = f"specification {text} is read by the rules of {LATEST_SPECIFICATION}"
        root.warn("newer-specification", f"{message}, the latest known; check the version")
    return text


def _version(root: Attributes, uri: str) -> str | None:
    text = root.text("naaccrVersion")
    official = BASE_URI.fullmatch(uri)
    if text is None:
        if official:
            mend = f'add naaccrVersion="{official[1]}"'
            root.warn("bad-version", f"a base dictionary needs a version; {mend}")
        return official[1] if official else None
    version = as_version(text)
    if version != text:
        meaning = f"is read as {version}" if version else "is ignored"
        root.warn("bad-version", f"naaccrVersion {quoted(text)} {meaning}; write three digits")
    if official and version != official[1]:
        message = f"naaccrVersion is {quoted(text)}, but the URI says {official[1]}"
        root.fail("bad-version", f"{message}; make them agree")
    return version


def as_version(text: str) -> str | None:
    """26, v26 and 260 are all version 260."""
    found = re.fullmatch(r"[vV]?([1-9][0-9])\.?([0-9])?", text)
    return found[1] + (found[2] or "0") if found else None


class Known:
    """Items by id and by number. A clash is an error that names both definitions."""

    def __init__(self, report: Report) -> None:
        self.items: list[Item] = []
        self._report = report
        self._by_key: dict[str | int, Item] = {}
        self._places: dict[str, tuple[str, int]] = {}

    def place_of(self, item: Item) -> tuple[str, int]:
        return self._places[item.id]

    def add(self, item: Item, file: str, line: int) -> None:
        other = self._by_key.get(item.id) or self._by_key.get(item.number)
        if other is None:
            self.items.append(item)
            self._by_key[item.id] = self._by_key[item.number] = item
            self._places[item.id] = file, line
            return
        finding = clash(item, (file, line), other, self.place_of(other))
        # Registries share items, and two dictionaries that agree on one can be used together.
        if finding.severity == "error" or self.place_of(other)[0] == file:
            self._report(finding)


def clash(item: Item, place: tuple[str, int], other: Item, other_place: tuple[str, int]) -> Finding:
    """The finding on two items that share an id or a number. A place is a file and a line."""
    file, line = place
    where = f"{other.id} (number {other.number}) at {other_place[0]}:{other_place[1]}"
    ours, theirs = _meaning(item), _meaning(other)
    if ours == theirs:
        message = f"{item.id} repeats {where}; remove one"
        return Finding("repeated-item", "warning", item.id, line, message, file)
    code, what = ("id-clash", "id") if item.id == other.id else ("number-clash", "number")
    message = f"{item.id} (number {item.number}) has the {what} of {where}; change one"
    if (item.id, item.number) == (other.id, other.number) and item.length and other.length:
        how = " and ".join(f"{name} {theirs[name]}" for name in ours if ours[name] != theirs[name])
        message = f"{item.id} redefines {where}, which has {how}; make them agree, or remove one"
    return Finding(code, "error", item.id, line, message, file)


def _meaning(item: Item) -> dict[str, object]:
    """All that decides whether a data file is valid."""
    return {
        "naaccrId": item.id,
        "naaccrNum": item.number,
        "length": item.length,
        "dataType": item.data_type,
        "parentXmlElement": item.parent,
        "recordTypes": ",".join(item.record_types),
        "allowUnlimitedText": str(item.allow_unlimited_text).lower(),
    }
