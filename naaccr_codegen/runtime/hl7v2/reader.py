"""Reads messages from a file, one at a time."""

import codecs
import io
import re
from collections.abc import Generator, Iterator
from contextlib import closing

from ..common.decoding import encoding_of
from ..common.errors import ReadError
from ..common.findings import Finding
from ..common.limits import MAX_RECORD_ELEMENTS, MAX_VALUE_CHARS
from ..common.sources import Closing, Member, Source, name_of, open_members
from . import charsets
from .conditions import Fault
from .decoding import decode, lines_of
from .delimiters import FIELD, Delimiters, with_codec
from .escapes import read_undecoded
from .framing import Frame, frames
from .messages import Message
from .model import Model
from .segments import HEADER, ORU_SEGMENTS, SEGMENT_NAME, BrokenLine, OtherSegment, Segment
from .structure import check_message
from .validation import Checker

MAX_DELIMITERS = 1_000_000
_ANY_HEADER = re.compile(rb"(?:MSH|FHS|BHS)[^\w\s]{4}")
_INDENTED = Fault("bad-framing", "error", "spaces stand before this segment, and maybe later ones")

#: The messages, and the findings that belong to none.
Events = Generator[Message | Finding, None, None]


class Reader(Closing):
    """Yields messages, once. Use it in `with` to close the file before its end."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self.findings: list[Finding] = []
        """The findings so far that belong to no message."""

    def __iter__(self) -> Iterator[Message]:
        return self

    def __next__(self) -> Message:
        while isinstance(event := next(self._events), Finding):
            self.findings.append(event)
        return event

    def close(self) -> None:
        self._events.close()


def events_in(
    model: Model,
    source: Source,
    encoding: str | None,
    show_values: bool,
    lenient: bool,
) -> Events:
    any_data = False
    with closing(open_members(source)) as members:
        for member in members:
            if member.in_archive and not _may_be_data(member):
                text = "this member of the zip file holds no HL7 message, and was not read"
                yield Finding("skipped-member", "warning", None, 1, text, member.name)
                continue
            any_data = True
            codec = encoding_of(member, encoding).removesuffix("-sig")
            is_narrow = "MSH|\r\n".encode(codec) == b"MSH|\r\n"
            is_told = encoding or not is_narrow or member.head.startswith(codecs.BOM_UTF8)
            told = codec if is_told else None
            found = frames(member.name, lines_of(member, codec, is_narrow))
            for number, frame in enumerate(found, 1):
                checker = Checker(model, show_values, lenient, member.name, number)
                used = decode(frame, told) if is_narrow else None
                yield _message(checker, frame, told, used)
    if not any_data:
        raise ReadError(name_of(source), 1, "the zip file holds no HL7 message")


def _may_be_data(member: Member) -> bool:
    is_named = member.name.lower().removesuffix(".gz").endswith(".hl7")
    return is_named or bool(_ANY_HEADER.search(member.head.replace(b"\0", b"")))


def parse_message(checker: Checker, text: str) -> Message:
    if not isinstance(text, str):
        raise TypeError(f"expected text, not {type(text).__name__}; read_messages takes a file")
    first, *others = frames("<text>", io.StringIO(text, newline=""))
    if others:
        cause = "a second message starts here; use read_messages"
        raise ReadError("<text>", others[0].lines[0][0], cause)
    checker.message_number = 1
    return _message(checker, first, None, None)


def _message(checker: Checker, frame: Frame, encoding: str | None, used: str | None) -> Message:
    """`encoding` overrules MSH-18. `used` is the codec of the frame, if it needed one."""
    named = used or charsets.codec_of(frame.character_set())
    delimiters = with_codec(frame.delimiters(), charsets.of_escapes(encoding, named))
    _refuse_excess(checker.file, frame, delimiters)
    segments: list[Segment] = []
    ends: list[list[str]] = []
    for line, text in frame.lines:
        content = text.rstrip("\r\n") if text.strip() else ""
        if indent := _indent(content, delimiters, segments):
            if not any(fault is _INDENTED for _, fault, _, _ in frame.faults[-1:]):
                frame.faults.append((line, _INDENTED, None, None))
            # With the end of the line before, so that the bytes round-trip.
            ends[-1].append(content[:indent])
            content, text = content[indent:], text[indent:]
        if content:
            segments.append(_segment(checker.model, content, delimiters, is_first=not segments))
            segments[-1]._line = line
            ends.append([])
        ends[-1].append(text[len(content) :])
    for segment, end in zip(segments, ends, strict=True):
        segment._end = "".join(end)
    check_message(checker, segments)
    for checker.line, fault, place, value in frame.faults:
        checker.add(fault, place, value=value)
    message = Message(
        segments=segments,
        findings=sorted(checker.findings, key=lambda finding: finding.line or 0),
        before="".join(frame.before),
        after="".join(frame.after),
        encoding=encoding,
        _origin=checker.origin(),
    )
    message._read_as = message._character_set(), named or charsets.DEFAULT
    return message


def _refuse_excess(file: str | None, frame: Frame, delimiters: Delimiters) -> None:
    """Before any value is built, so that a refusal is quick and takes little memory."""
    whole = "".join(text for _, text in frame.lines)
    for count, limit, noun in (
        (whole.count(delimiters.repetition), MAX_RECORD_ELEMENTS, "repetitions"),
        (sum(map(whole.count, delimiters._letters)), MAX_DELIMITERS, "delimiters"),
    ):
        if count > limit:
            cause = f"the message is over the limit of {limit:,} {noun}"
            raise ReadError(file, frame.lines[0][0], cause)
    for line, text in frame.lines:
        if len(text) > MAX_VALUE_CHARS:
            raws = text.rstrip("\r\n").split(delimiters.field)
            # An attached document of some megabytes is ordinary.
            if raws[0] == "OBX" and raws[2:3] == ["ED"]:
                del raws[5:6]
            if max(map(len, raws)) > MAX_VALUE_CHARS:
                cause = f"a value is longer than the limit of {MAX_VALUE_CHARS:,} characters"
                raise ReadError(file, line, cause)


def _indent(line: str, delimiters: Delimiters, before: list[Segment]) -> int:
    """How many blanks precede a segment. Taken for text, a PID would join another's report."""
    bare = line.lstrip(" \t")
    if len(bare) == len(line) or bare[3:4] != delimiters.field or not before:
        return 0
    may_be_text = before[-1].name in ("OBX", "NTE", "") and bare[:3] not in ORU_SEGMENTS
    return 0 if may_be_text or not SEGMENT_NAME.fullmatch(bare[:3]) else len(line) - len(bare)


def _segment(model: Model, line: str, delimiters: Delimiters, is_first: bool) -> Segment:
    name = line[:3]
    if line[3:4] in ("", delimiters.field) and (is_first or name != HEADER):
        if kind := model.segments.get(name):
            return kind._read(line, delimiters)
        # Three letters alone are more likely the end of a broken value.
        if len(line) > 3 and SEGMENT_NAME.fullmatch(name):
            raws = line[4:].split(delimiters.field)
            fields = [read_undecoded(raw, delimiters, FIELD) for raw in raws]
            return OtherSegment(id=name, fields=fields)
    return BrokenLine(text=line)
