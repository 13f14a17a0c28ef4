"""Reads fixed-width records, which exist up to version 18."""

import re
from collections import Counter
from dataclasses import replace

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import suffix_of
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.input import Body, InputFormat, Match, Opened
from naaccr_codegen.naaccr.data.read.trimming import trimming
from naaccr_codegen.runtime.common.sources import Member
from naaccr_codegen.runtime.common.tables import LINE_BREAK
from naaccr_codegen.runtime.naaccr.fixed_layout import SUFFIXES, has_layout
from naaccr_codegen.runtime.naaccr.fixed_reader import member_events
from naaccr_codegen.runtime.naaccr.items import RECORD_TYPES
from naaccr_codegen.runtime.naaccr.model import Model

# Every layout has the record type in column 1, and the version in columns 17 to 19.
_START = re.compile(r"[\r\n]*[AMCI][^|,;\t\r\n]{15}([12][0-9]0| {3})[^\r\n]{200}")
# A record with another type or version; a table has a separator among so many characters.
_ODD_START = re.compile(r"[\r\n]*[^<{|,;\t\r\n][^|,;\t\r\n]{49}[^\r\n]{1000}")
# A record whose blanks an editor has stripped.
_SHORT_START = re.compile(r"[\r\n]*[^<{|,;\t\r\n][^|,;\t\r\n]{15}([12][0-9][0 ]| [12][0-9]| {3})")


def _match(name: str, head: str) -> Match:
    if _START.match(head):
        return Match.BY_CONTENT
    short = _SHORT_START.match(head) if suffix_of(name) in SUFFIXES else None
    is_short = short and (short[1].strip() or head.lstrip("\r\n")[0] in RECORD_TYPES)
    return Match.LIKELY if is_short or _ODD_START.match(head) else Match.NO


def _read(member: Member, head: str, resolver: Resolver) -> Opened:
    version, options = head.lstrip("\r\n")[16:19].strip(), resolver.options
    loaded = resolver.for_version(member.name, version, "columns 17 to 19")
    need_layout(member.name, loaded.model)
    line_break = options.line_break or LINE_BREAK
    is_sure = bool(options.dictionary or options.from_format)
    read_options, trimmer = trimming(replace(loaded.options, missing=options.missing), options.trim)
    made_missing: Counter[str] = Counter()
    events = member_events(loaded.model, member, read_options, line_break, is_sure, made_missing)
    body = Body(events, trimmer)
    body.made_missing = made_missing
    return loaded, body


def need_layout(name: str, model: Model) -> None:
    if not has_layout(model):
        raise CodegenError(
            f"{name}: version {model.dictionaries.version} has no fixed-width layout; "
            "that ended with version 18. For a table, use .psv or .csv"
        )


FORMAT = InputFormat("fixed", _match, _read)
