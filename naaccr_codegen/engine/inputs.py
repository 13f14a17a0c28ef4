"""Opens the files of any standard, and tells what kind a file is."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from naaccr_codegen.runtime.common.decoding import OTHER_ADVICE, encoding_of, text_chunks
from naaccr_codegen.runtime.common.errors import OpenError, ReadError
from naaccr_codegen.runtime.common.foreign import refuse_foreign
from naaccr_codegen.runtime.common.limits import MAX_DICTIONARY_BYTES
from naaccr_codegen.runtime.common.sources import Member, StreamFault, open_members
from naaccr_codegen.runtime.common.xmlcursor import XmlCursor
from naaccr_codegen.runtime.common.xmlparse import Node, split_tag


@contextmanager
def without_encoding_option() -> Iterator[None]:
    """For reading a file that --encoding does not apply to, so that no error advises it."""
    token = OTHER_ADVICE.set("save the file as UTF-8")
    try:
        yield
    finally:
        OTHER_ADVICE.reset(token)


@contextmanager
def side_file() -> Iterator[None]:
    """Raise a ReadError as an OpenError, so that it is not taken for a fault of the data."""
    try:
        with without_encoding_option():
            yield
    except ReadError as error:
        raise OpenError(error.file, error.line, error.cause, error.column) from None


def open_watched(path: Path, progress: Callable[[int], None] | None = None) -> IO[bytes]:
    """Open a data file. `progress` gets the size of each block that is read."""
    try:
        return io.BufferedReader(_Watched(path, progress))
    except OSError as error:
        raise OpenError(str(path), None, f"cannot open the file: {error.strerror}") from None


class _Watched(io.FileIO):
    def __init__(self, path: Path, progress: Callable[[int], None] | None) -> None:
        super().__init__(str(path))
        self._progress = progress

    def readinto(self, buffer: Any) -> int:
        size = super().readinto(buffer) or 0
        if self._progress:
            self._progress(size)
        return size


@dataclass(frozen=True)
class InputFile:
    """A dictionary's bytes. `name` is for messages; only its last part reaches the output."""

    name: str
    content: bytes

    @classmethod
    def read(cls, path: Path) -> InputFile:
        try:
            with path.open("rb") as stream:
                return cls(str(path), stream.read(MAX_DICTIONARY_BYTES + 1))
        except OSError as error:
            raise OpenError(str(path), None, f"cannot open the file: {error.strerror}") from None

    def __post_init__(self) -> None:
        if len(self.content) > MAX_DICTIONARY_BYTES:
            cause = f"the dictionary is over the limit of {MAX_DICTIONARY_BYTES:,} bytes"
            raise ReadError(self.name, None, cause)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def member(self) -> Member:
        refuse_foreign(self.name, self.content[:1024])
        return Member(self.name, self.content[:1024], iter([self.content]))

    def text(self) -> str:
        parts: list[str] = []
        try:
            parts.extend(self._chunks("save the file as UTF-8"))
        except StreamFault as fault:
            raise ReadError(self.name, "".join(parts).count("\n") + 1, str(fault)) from None
        return "".join(parts)

    def xml(self) -> Node:
        mend = "save the file as UTF-8, or name its encoding in the XML declaration"
        return XmlCursor(self.name, self._chunks(mend)).document()

    def _chunks(self, mend: str) -> Iterator[str]:
        """The text in pieces. On a fault, `mend` replaces the advice to give --encoding."""
        member = self.member()
        try:
            encoding = encoding_of(member, None)
        except ReadError:
            raise ReadError(self.name, 1, f"the declared encoding is unknown; {mend}") from None
        try:
            yield from text_chunks(member)
        except StreamFault:
            raise StreamFault(f"this line is not valid {encoding.upper()}; {mend}") from None


class Probe:
    """What a standard may ask about a DICT or a data file to say whether it is its own."""

    def __init__(self, reference: str) -> None:
        self.reference = reference
        self.suffix = Path(reference.lower().removesuffix(".gz")).suffix

    @cached_property
    def head(self) -> str:
        """The first characters of the file, unpacked; empty if there is no such file."""
        for chunks in self._members():
            try:
                return next(filter(None, chunks), "")[:4096]
            except StreamFault:
                break
        return ""

    @cached_property
    def root(self) -> tuple[str, dict[str, str]]:
        """The root element's local name and attributes; empty if the file is not XML."""
        for chunks in self._members():
            try:
                node = XmlCursor(self.reference, chunks).enter()
            except ReadError:
                continue
            return split_tag(node.element.tag)[1], node.attributes(node.element)
        return "", {}

    def _members(self) -> Iterator[Iterator[str]]:
        try:
            # A pipe can be read only once, and that is for the reader.
            if Path(self.reference).is_file():
                with closing(open_members(self.reference)) as members:
                    for member in members:
                        yield text_chunks(member)
        except (ReadError, OSError):
            return
