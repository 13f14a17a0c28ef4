"""Recognises NAACCR XML, and finds its dictionaries."""

import re

from naaccr_codegen.engine.formats import suffix_of
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.input import InputFormat, Match, Opened
from naaccr_codegen.naaccr.data.read.replay import Replay
from naaccr_codegen.naaccr.data.read.xml.parallel import XmlBody
from naaccr_codegen.naaccr.dictionary.loader import as_version
from naaccr_codegen.runtime.common.decoding import text_chunks
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.sources import Member
from naaccr_codegen.runtime.common.xmlcursor import XmlCursor
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION
from naaccr_codegen.runtime.naaccr.xml_reader import enter_root

_ROOT = re.compile(r"(?:\s|<\?[^>]*>|<!--(?:[^-]|-[^-])*-->)*<(?:[\w.-]+:)?([\w.-]+)[\s/>]")
_NUMBERED = re.compile(r"Item\s[^<>]*\bnaaccrNum\s*=")
_MOST_ROOT_ITEMS = 50


class _NoBaseUri(ReadError):
    _code = "bad-attribute"


class _NoSuchVersion(ReadError):
    _code = "wrong-version"


def root_name(head: str) -> str | None:
    return root[1] if (root := _ROOT.match(head)) else None


def _match(name: str, head: str) -> Match:
    is_named = suffix_of(name) == ".xml"
    if root := root_name(head):
        return Match.BY_CONTENT if root == "NaaccrData" or is_named else Match.NO
    return Match.LIKELY if is_named or head.lstrip().startswith(("<?xml", "<!--")) else Match.NO


def _read(member: Member, head: str, resolver: Resolver) -> Opened:
    replay, options = Replay(member), resolver.options
    first = XmlCursor(member.name, text_chunks(replay.first(), options.encoding))
    node = enter_root(first)
    header = node.attributes(node.element)
    base_uri = header.get("baseDictionaryUri", "").strip()
    user_uris, version = header.get("userDictionaryUri", "").split(), None
    if not (base_uri or options.dictionary or (version := _version_item(first))):
        cause = "NaaccrData needs a baseDictionaryUri attribute; to read on, name one with -d"
        raise _NoBaseUri(first.name, node.line, cause)
    if unknown := resolver.never_published(base_uri):
        cause = f"NAACCR XML has no version {unknown}; to read on, name a dictionary with -d"
        raise _NoSuchVersion(first.name, node.line, cause)
    loaded = resolver.for_header(first.name, base_uri, user_uris, version)
    body = XmlBody(loaded.model, replay.again(), loaded.options, options.jobs, options.trim)
    body.root._notes.has_numbers = bool(_NUMBERED.search(head))
    return loaded, body


def _version_item(cursor: XmlCursor) -> str | None:
    """The version that one of the root's first items gives."""
    for _ in range(_MOST_ROOT_ITEMS):
        if (cursor.peek() or "").rpartition(":")[2] != "Item":
            break
        node = cursor.read()
        if node.element.get("naaccrId") == RECORD_VERSION:
            return as_version(node.text(node.element.text).strip())
    return None


FORMAT = InputFormat("xml", _match, _read)
