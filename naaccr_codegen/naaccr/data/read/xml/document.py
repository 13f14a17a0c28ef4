"""Recognises NAACCR XML, and finds its dictionaries."""

import re

from naaccr_codegen.engine.formats import suffix_of
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.input import InputFormat, Match, Opened
from naaccr_codegen.naaccr.data.read.replay import Replay
from naaccr_codegen.naaccr.data.read.xml.parallel import XmlBody
from naaccr_codegen.runtime.common.decoding import text_chunks
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.sources import Member
from naaccr_codegen.runtime.common.xmlcursor import XmlCursor
from naaccr_codegen.runtime.naaccr.xml_reader import enter_root

_ROOT = re.compile(r"(?:\s|<\?[^>]*>|<!--(?:[^-]|-[^-])*-->)*<(?:[\w.-]+:)?([\w.-]+)[\s/>]")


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
    if not (base_uri or options.dictionary):
        cause = "NaaccrData needs a baseDictionaryUri attribute; to read on, name one with -d"
        raise _NoBaseUri(first.name, node.line, cause)
    if version := resolver.never_published(base_uri):
        cause = f"NAACCR XML has no version {version}; to read on, name a dictionary with -d"
        raise _NoSuchVersion(first.name, node.line, cause)
    loaded = resolver.for_header(first.name, base_uri, header.get("userDictionaryUri", "").split())
    return loaded, XmlBody(loaded.model, replay.again(), loaded.options, options.jobs)


FORMAT = InputFormat("xml", _match, _read)
