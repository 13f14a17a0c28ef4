"""Bytes to text, in the encoding that the file marks or the user names. A guess is reported."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from itertools import chain

from .errors import OpenError, ReadError
from .findings import quoted
from .sources import CHUNK_BYTES, Member, StreamFault

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Without a mark, the zero bytes around two ASCII characters tell a wide encoding.
_WIDE = (
    (re.compile(rb"[^\0]\0\0\0"), "utf-32-le"),
    (re.compile(rb"\0\0\0[^\0]"), "utf-32-be"),
    (re.compile(rb"[^\0]\0[^\0]\0"), "utf-16-le"),
    (re.compile(rb"\0[^\0]\0[^\0]"), "utf-16-be"),
)
_MARKED = (codecs.BOM_UTF8, b"<?xml")
_EBCDIC_DECLARATION = b"\x4c\x6f\xa7\x94"
_DECLARED = re.compile(r"<\?xml[^>]*?encoding\s*=\s*[\"']([^\"'>]*)[\"']")
_NOT_CHARACTER_SETS = {"unicode-escape", "raw-unicode-escape", "idna", "punycode", "undefined"}
_HIGH_BYTES = bytes(range(128, 256))
# A character of UTF-8, but not a capital before a closing mark: JOS\xc9\x92S is Windows-1252.
_UTF_8 = (
    rb"(?![\xc7-\xcd\xd1-\xdf][\x85\x91-\x94\x96\x97\xa0\xae](?![\x80-\xff]))"
    rb"(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})[\x80-\xbf]"
)
_NOT_WINDOWS_1252 = rb"[\x81\x8d\x8f\x90\x9d]"
_NAME_IT = "name its encoding with --encoding (encoding= in Python)"
#: The advice to give while a file is read that --encoding does not apply to.
OTHER_ADVICE: ContextVar[str] = ContextVar("OTHER_ADVICE", default="")


def _advised(cause: str, advice: str) -> str:
    return f"{cause}; {other}" if (other := OTHER_ADVICE.get()) else cause + advice


def _mixed(cause: str) -> str:
    return _advised(f"{cause}; the file mixes encodings", f". If it does not, {_NAME_IT}")


def encoding_of(member: Member, override: str | None = None) -> str:
    """The encoding: by byte-order mark, else `override`, else an XML declaration, else UTF-8."""
    head = member.head
    for mark, name in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return name
    for pattern, name in _WIDE:
        if pattern.match(head):
            return name
    if override:
        if not (codec := _codec(override)):
            raise OpenError(member.name, None, f"unknown encoding {quoted(override)}")
        return codec
    spelling = "cp037" if head.startswith(_EBCDIC_DECLARATION) else "latin-1"
    declared = _DECLARED.match(head[:1024].decode(spelling))
    if not declared:
        return "utf-8"
    if not (codec := _codec(declared[1])):
        cause = f"unknown encoding {quoted(declared[1])}"
        raise ReadError(member.name, 1, _advised(cause, "; name the right one with --encoding"))
    # .NET declares UTF-16 in files that it then saves as UTF-8.
    return "utf-8" if codec.startswith(("utf-16", "utf-32")) else codec


def text_chunks(
    member: Member,
    encoding: str | None = None,
    *,
    keep_line_ends: bool = False,
    guessed: Callable[[], None] | None = None,
) -> Iterator[str]:
    """The member's text, with every line end as LF. All that precedes a StreamFault is yielded.

    With `guessed`, text that names no encoding may be Windows-1252, as Excel saves it. That is
    called once all that precedes the first accent has been yielded.
    """
    codec = encoding_of(member, encoding)
    if guessed and not encoding and codec == "utf-8" and not member.head.startswith(_MARKED):
        chunks = _without_mark(_utf_8_or_1252(member.chunks, guessed))
    else:
        chunks = _without_mark(_decoded(member.chunks, codec))
    return chunks if keep_line_ends else _with_line_feeds(chunks)


def _codec(name: str) -> str | None:
    for spelling in (name, name.lower().removeprefix("x-").replace("windows-", "cp")):
        try:
            codec = codecs.lookup(spelling).name
            if codec not in _NOT_CHARACTER_SETS:
                "a".encode(codec)  # Raises for codecs such as base64 and zlib.
                return codec
        except (LookupError, ValueError):
            continue
    return None


def _decoded(chunks: Iterator[bytes], encoding: str, fault: str = "") -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks:
            yield decoder.decode(chunk)
        yield decoder.decode(b"", True)
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            yield error.object[: error.start].decode(encoding, "replace")
        advice = (
            ". If the file is in another encoding, name it with --encoding (encoding= in Python), "
            "such as windows-1252"
        )
        cause = fault or _advised(f"this line is not valid {encoding.upper()}", advice)
        raise StreamFault(cause) from None


def _utf_8_or_1252(chunks: Iterator[bytes], guessed: Callable[[], None]) -> Iterator[str]:
    """Both read ASCII alike, so the choice waits for the first accent, and a pipe will do."""
    chunks = _cut_at_ascii(chunks)
    for chunk in chunks:
        if not chunk.isascii():
            break
        yield chunk.decode()
    else:
        return
    try:
        chunk.decode()
        is_utf_8 = True
    except UnicodeDecodeError as error:
        is_utf_8 = bool(re.search(_UTF_8, chunk[: error.start]))
    if is_utf_8:
        mixed = "this line is not UTF-8, but an earlier part is"
        yield from _decoded(chain([chunk], chunks), "utf-8", _mixed(mixed))
        return
    start = len(chunk) - len(chunk.lstrip(bytes(range(128))))
    yield chunk[:start].decode()
    guessed()
    for piece in chain([chunk[start:]], chunks):
        if not piece.isascii() and (odd := re.search(_UTF_8 + b"|" + _NOT_WINDOWS_1252, piece)):
            yield piece[: odd.start()].decode("cp1252")
            if len(odd[0]) > 1:
                raise StreamFault(_mixed("this line has UTF-8, but an earlier part is not"))
            raise StreamFault(_advised("this line is not UTF-8, nor Windows-1252", f"; {_NAME_IT}"))
        yield piece.decode("cp1252")


def _cut_at_ascii(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, cut after an ASCII character wherever a chunk has one."""
    held = b""
    for chunk in chunks:
        chunk = held + chunk
        whole = chunk.rstrip(_HIGH_BYTES)
        if len(chunk) - len(whole) >= CHUNK_BYTES:
            whole = chunk
        held = chunk[len(whole) :]
        yield whole
    yield held


def _without_mark(chunks: Iterator[str]) -> Iterator[str]:
    for chunk in chunks:
        if chunk:
            yield chunk.removeprefix("\ufeff")
            break
    yield from chunks


def _with_line_feeds(chunks: Iterator[str]) -> Iterator[str]:
    translator = io.IncrementalNewlineDecoder(None, translate=True)
    try:
        for chunk in chunks:
            # Looking for a CR is many times as fast as translating.
            is_plain = "\r" not in chunk and not translator.getstate()[1]
            yield chunk if is_plain else translator.decode(chunk)
    except StreamFault:
        yield translator.decode("", True)
        raise
    yield translator.decode("", True)
