"""Reads JSON Lines. Values go through the Builder, so their findings are those of any format."""

import json
import re
from collections.abc import Iterator
from typing import Any, cast

from naaccr_codegen.engine.formats import suffix_of
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.input import Body, InputFormat, Match, Opened
from naaccr_codegen.naaccr.data.read.trimming import trimming
from naaccr_codegen.runtime.common.decoding import text_chunks
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import Finding, error, quoted
from naaccr_codegen.runtime.common.limits import MAX_RECORD_CHARS, MAX_RECORD_ELEMENTS
from naaccr_codegen.runtime.common.sources import Member, StreamFault
from naaccr_codegen.runtime.naaccr import dicts, header
from naaccr_codegen.runtime.naaccr.builder import Builder
from naaccr_codegen.runtime.naaccr.extensions import extension_findings
from naaccr_codegen.runtime.naaccr.items import PATIENT, ROOT, TUMOR
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, Root, add_tumor

NAME = "naaccr-jsonl"
#: Of the format. Raise it with any change that an earlier release would misread.
VERSION = 1
SUFFIX = ".jsonl"

_HEADER = re.compile(rf'\s*\{{[^\n]*?"format"\s*:\s*"{NAME}"')
_EXAMPLE = (
    f'{{"format":"{NAME}","version":{VERSION},'
    '"root":{"recordType":"A","attributes":{"baseDictionaryUri":"..."}}}'
)
_PREFIX = re.compile(r"(?!(?i:xml))[A-Za-z_][A-Za-z0-9_.-]*")
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?')
# A pair in repeated_items, which is one element of XML, has three of the marks that are counted.
_MOST_MARKS = 4 * MAX_RECORD_ELEMENTS

_Lines = Iterator[tuple[int, dict[str, Any]]]


class _Number(str):
    """A JSON number as it was typed."""


class _Fault(Exception):
    """Why a line cannot be read."""


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(made := dict(pairs)) < len(pairs):
        seen: dict[str, int] = {}
        key = next(k for at, (k, _) in enumerate(pairs) if seen.setdefault(k, at) != at)
        raise _Fault(f"an object has the key {quoted(key)} twice; use repeated_items")
    return made


_decode = json.JSONDecoder(
    object_pairs_hook=_object, parse_int=_Number, parse_float=_Number, parse_constant=_Number
).decode


def _match(name: str, head: str) -> Match:
    if _HEADER.match(head):
        return Match.BY_CONTENT
    return Match.LIKELY if suffix_of(name) == SUFFIX else Match.NO


def _read(member: Member, head: str, resolver: Resolver) -> Opened:
    lines = _objects(member, resolver.options.encoding)
    line, first = next(lines, (1, {}))
    if fault := _header_fault(first):
        raise ReadError(member.name, line, fault)
    attributes = first["root"].get("attributes") or {}
    base_uri = attributes.get("baseDictionaryUri", "").strip()
    if base_uri:
        users = attributes.get("userDictionaryUri", "").split()
        loaded = resolver.for_header(member.name, base_uri, users)
    else:
        version = first["root"].get("naaccrRecordVersion")
        version = version if isinstance(version, str) else None
        loaded = resolver.for_version(member.name, version, "the root of the header line")
    options, trimmer = trimming(loaded.options, resolver.options.trim)
    builder = Builder(loaded.model, member.name, options)
    return loaded, Body(_Records(builder).events(line, first, lines), trimmer)


FORMAT = InputFormat("jsonl", _match, _read)


def _header_fault(first: dict[str, Any]) -> str | None:
    if first.get("format") != NAME or not isinstance(first.get("root"), dict):
        return f"the first line must be a header, such as {_EXAMPLE}"
    if (version := first.get("version")) not in (f"{VERSION}", f"{VERSION}.0"):
        is_newer = isinstance(version, str) and re.fullmatch("[1-9][0-9]*", version)
        newer = "a newer naaccr-codegen wrote this file; upgrade to read it"
        return newer if is_newer else f'the header needs "version":{VERSION}'
    if unknown := first.keys() - {"format", "version", "root", "prefixes"}:
        return f"the header has the unknown key {quoted(min(unknown))}; items go in its root"
    for key, value, part in (
        ("attributes", first["root"].get("attributes"), "attributes"),
        ("prefixes", first.get("prefixes"), "extra_attributes"),
    ):
        if value is not None and not dicts.PARTS[part][0](value):
            return f"{key} must be {dicts.PARTS[part][1]}"
    return None


def _objects(member: Member, encoding: str | None) -> _Lines:
    for line, text in _texts(member, encoding):
        if not text.strip():
            continue
        try:
            # Counted beforehand, since a line of [] takes forty times its size as objects.
            if (
                len(text) > _MOST_MARKS
                and sum(map(_STRING.sub("", text).count, "[{,")) > _MOST_MARKS
            ):
                raise _Fault(f"the line is over the limit of {_MOST_MARKS:,} values and containers")
            value = _decode(text)
            if not isinstance(value, dict):
                raise _Fault("each line must be one JSON object")
        except json.JSONDecodeError as fault:
            cause = f"the line is not one JSON object: {fault.msg.removesuffix(' at').lower()}"
            raise ReadError(member.name, line, cause, fault.colno) from None
        except RecursionError:
            raise ReadError(member.name, line, "the line is nested too deeply") from None
        except _Fault as fault:
            raise ReadError(member.name, line, str(fault)) from None
        yield line, value


def _texts(member: Member, encoding: str | None) -> Iterator[tuple[int, str]]:
    line, size = 1, 0
    pieces: list[str] = []
    try:
        for chunk in text_chunks(member, encoding):
            for at, piece in enumerate(chunk.split("\n")):
                if at:
                    yield line, "".join(pieces)
                    line, size, pieces = line + 1, 0, []
                pieces.append(piece)
                if (size := size + len(piece)) > MAX_RECORD_CHARS:
                    cause = f"the line is over the limit of {MAX_RECORD_CHARS:,} characters"
                    raise ReadError(member.name, line, cause)
    except StreamFault as fault:
        raise ReadError(member.name, line, str(fault)) from None
    yield line, "".join(pieces)


class _Records:
    """Makes records of one file's objects."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder

    def events(self, first_line: int, first: dict[str, Any], lines: _Lines) -> Events:
        line = first_line
        try:
            yield self._root(line, first)
            for line, values in lines:
                if values.get("format") == NAME:
                    raise _Fault("a second header; to join files, give them all to `convert`")
                yield self._record(PATIENT, line, values)
        except _Fault as fault:
            raise ReadError(self._builder.file, line, str(fault)) from None

    def _root(self, line: int, first: dict[str, Any]) -> Root:
        builder, values = self._builder, first["root"]
        declared = values.get("recordType")
        builder.record_type = declared if isinstance(declared, str) else None
        root = cast("Root", self._record(ROOT, line, values))
        aliases = builder.options.uri_aliases
        for name, value in (values.get("attributes") or {}).items():
            if aliases and name.endswith("DictionaryUri"):
                value = " ".join(dict.fromkeys(aliases.get(uri, uri) for uri in value.split()))
            vars(root)[dicts.ATTRIBUTES[name]] = str(value)
        prefixes = (first.get("prefixes") or {}).items()
        root._notes.prefixes = {uri: name for uri, name in prefixes if _PREFIX.fullmatch(name)}
        missing = [] if root.record_type else [header.missing_attribute("recordType")]
        builder.report(root, line, [*missing, *header.header_findings(builder.model, root)])
        return root

    def _record(self, parent: str, line: int, values: dict[str, Any]) -> Record:
        builder = self._builder
        record = builder.new(parent, line)
        found: list[Finding] = []
        parts = {}
        for key, value in values.items():
            if isinstance(value, str):
                found += self._add(record, parent, key, value)
            elif value is not None:
                self._check(record, key, value)
                parts[key] = value
        for key, value in (*parts.get("extra_items", {}).items(), *parts.get("repeated_items", ())):
            found += self._add(record, parent, key, value)
        for xml in parts.get("extensions", ()):
            record.extensions.append(str(xml))
            found += extension_findings(xml, parent)
        if attributes := parts.get("extra_attributes"):
            record.extra_attributes = {name: str(value) for name, value in attributes.items()}
            found += header.attribute_findings(record, parent)
        if found:
            builder.report(record, line, found)
        if len(parts.get("tumors", ())) > MAX_RECORD_ELEMENTS:
            raise _Fault(f"the patient has more than the limit of {MAX_RECORD_ELEMENTS:,} tumors")
        for tumor in parts.get("tumors", ()):
            add_tumor(record, self._record(TUMOR, line, tumor))
        return record

    def _check(self, record: Record, key: str, value: object) -> None:
        if key not in dicts.PARTS:
            raise _Fault(f"the value of {quoted(key)} must be text")
        try:
            dicts.check_part(type(record), key, value)
        except TypeError as fault:
            raise _Fault(str(fault)) from None

    def _add(self, record: Record, parent: str, item_id: str, value: str) -> list[Finding]:
        if not item_id.strip():
            raise _Fault("a key is blank")
        found = self._builder.add(record, parent, item_id, str(value))
        if type(value) is _Number:
            message = f"{item_id[:80]} is a JSON number, so zeros may be missing; put it in quotes"
            found.append(error("bad-type", item_id, message))
        return found
