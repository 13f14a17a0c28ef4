"""Opens plain, gzip and zip input. The first bytes tell the kind, never the name."""

import gzip
import io
import os
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, TypeVar

from .errors import OpenError, ReadError
from .foreign import refuse_document, refuse_foreign
from .limits import MAX_ARCHIVE_MEMBERS

if TYPE_CHECKING:
    import zipfile

Source: TypeAlias = "str | os.PathLike[str] | IO[bytes] | io.BufferedIOBase"

# Larger chunks push a reader's memo out of the processor's cache.
CHUNK_BYTES = 1 << 16
_HEAD_BYTES = 256
_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_FAULTS = (OSError, EOFError, RuntimeError, ValueError)
_DEFLATE64 = 9
_MANY_MEMBERS = f"the zip file has more than the limit of {MAX_ARCHIVE_MEMBERS:,} members"


class StreamFault(Exception):
    """The bytes end in a fault. The reader, who knows the line, makes a ReadError of it."""


@dataclass(frozen=True)
class Member:
    """One uncompressed file. `chunks` is all of it; `head` repeats its first bytes."""

    name: str
    head: bytes
    chunks: Iterator[bytes]
    in_archive: bool = False


_ClosingT = TypeVar("_ClosingT", bound="Closing")


class Closing:
    """A reader that `with` closes."""

    def close(self) -> None:
        raise NotImplementedError

    def __enter__(self: _ClosingT) -> _ClosingT:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def name_of(source: object) -> str:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return str(os.fspath(name)) if isinstance(name, str | os.PathLike) else "<stream>"


def open_members(source: Source) -> Generator[Member, None, None]:
    """Yield the file itself, or each file of a zip. A file object that was passed stays open."""
    name = name_of(source)
    with ExitStack() as stack:
        stream: Any = source
        if isinstance(source, str | os.PathLike):
            try:
                stream = stack.enter_context(Path(source).open("rb"))
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", None) or str(error)
                if any(mark in name for mark in "\r\n<|"):
                    # No path, so it may be patient data, which a message must not repeat.
                    name, cause = "<text>", "this is no path; put a file's content in io.BytesIO"
                raise OpenError(name, None, f"cannot open the file: {cause}") from None
        elif isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
            raise TypeError("expected a path or a file opened in binary mode")
        member = _member(name, _chunks(stream), False)
        if member.head.startswith(_ZIP):
            yield from _zip_members(name, stream)
        else:
            member = _gunzipped(member)
            refuse_foreign(name, member.head)
            yield member


def open_zip(name: str, stream: Any) -> "zipfile.ZipFile":
    """The archive in a stream that can seek. Raises ReadError."""
    import zipfile  # Slow to import, and most input is not zipped.

    try:
        # zipfile would load the whole list first. Only the zip64 end record can count so far.
        stream.seek(max(0, stream.seek(0, os.SEEK_END) - CHUNK_BYTES - 100))
        _, found, record = stream.read().rpartition(b"PK\x06\x06\x2c\0\0\0\0\0\0\0")
        stated = int.from_bytes(record[20:28], "little") if found else 0
        archive = None if stated > MAX_ARCHIVE_MEMBERS else zipfile.ZipFile(stream)
    except (zipfile.BadZipFile, *_ZIP_FAULTS):
        raise ReadError(name, 1, "the zip file is corrupt or truncated") from None
    if archive is None or len(archive.infolist()) > MAX_ARCHIVE_MEMBERS:
        raise ReadError(name, 1, _MANY_MEMBERS)
    return archive


def zip_chunks(
    name: str, archive: "zipfile.ZipFile", entry: "zipfile.ZipInfo"
) -> Generator[bytes, None, None]:
    """One member's bytes. `name` is for messages."""
    import zipfile

    if entry.flag_bits & 1:
        raise OpenError(name, None, "the zip member is encrypted; unpack it first")
    try:
        opened = archive.open(entry)
    except NotImplementedError:
        method = f"method {entry.compress_type}"
        if entry.compress_type == _DEFLATE64:
            method = "Deflate64, which Windows uses for large files"
        cause = f"the zip member is packed with {method}, and cannot be read; unpack it first"
        raise OpenError(name, None, cause) from None
    except (zipfile.BadZipFile, *_ZIP_FAULTS):
        raise ReadError(name, 1, "the zip member is corrupt") from None
    with opened:
        yield from _chunks(opened)


def _zip_members(name: str, stream: Any) -> Iterator[Member]:
    if not (hasattr(stream, "seekable") and stream.seekable()):
        raise OpenError(name, None, "a zip file cannot be read from a pipe; give its path")
    with open_zip(name, stream) as archive:
        refuse_document(name, archive.namelist())
        entries = [e for e in archive.infolist() if not _is_litter(e.filename)]
        if not entries:
            raise ReadError(name, 1, "the zip file is empty")
        for entry in entries:
            inner = f"{name}/{entry.filename}"
            with closing(zip_chunks(inner, archive, entry)) as chunks:
                member = _member(inner, chunks, True)
                if member.head.startswith(_ZIP) and inner.lower().endswith(".zip"):
                    raise ReadError(inner, 1, "a zip file inside a zip file; unpack it first")
                member = _gunzipped(member)
                if len(entries) == 1:
                    refuse_foreign(inner, member.head)
                yield member


def _is_litter(name: str) -> bool:
    return name.endswith(("/", ".DS_Store")) or name.startswith("__MACOSX/")


def _member(name: str, chunks: Iterator[bytes], in_archive: bool) -> Member:
    taken = []
    size = 0
    try:
        for chunk in chunks:
            taken.append(chunk)
            size += len(chunk)
            if size >= _HEAD_BYTES:
                break
    except StreamFault as fault:
        raise ReadError(name, 1, str(fault)) from None
    return Member(name, b"".join(taken), chain(taken, chunks), in_archive)


def _gunzipped(member: Member) -> Member:
    if not member.head.startswith(_GZIP):
        return member
    stream = gzip.GzipFile(fileobj=io.BufferedReader(_Joined(member.chunks)), mode="rb")
    return _member(member.name, _chunks(stream), member.in_archive)


def _chunks(stream: Any) -> Iterator[bytes]:
    # read1 hands over what precedes a fault, so the fault's line is exact.
    read = stream.read1 if isinstance(stream, gzip.GzipFile) else stream.read
    try:
        while chunk := read(CHUNK_BYTES):
            yield chunk
    except EOFError:
        raise StreamFault("the compressed data ends early; the file is truncated") from None
    except (zlib.error, gzip.BadGzipFile):
        raise StreamFault("the compressed data is corrupt") from None
    except OSError as error:
        raise StreamFault(f"cannot read the file: {error.strerror or error}") from None
    except Exception as error:
        # Named, not imported: lzma is optional in Python builds, and zipfile is slow to load.
        if type(error).__name__ in ("BadZipFile", "LZMAError"):
            raise StreamFault("the compressed data is corrupt") from None
        raise


class _Joined(io.RawIOBase):
    """Chunks as a file."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._rest:
            self._rest = memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size] = self._rest[:size]
        self._rest = self._rest[size:]
        return size
