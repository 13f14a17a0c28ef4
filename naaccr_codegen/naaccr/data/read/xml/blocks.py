"""A file's bytes in blocks that end after a `</Patient>`, for readers that work side by side."""

import re
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from naaccr_codegen.runtime.common.sources import CHUNK_BYTES, Member, StreamFault

BLOCK_BYTES = 1 << 21
# In these, the bytes of a tag never occur inside another character.
_SEARCHABLE = re.compile(r"utf-8|ascii|iso8859-[0-9]+|cp125[0-9]")


def is_searchable(encoding: str) -> bool:
    return bool(_SEARCHABLE.fullmatch(encoding))


def is_plain_file(member: Member) -> bool:
    """Whether another process can read the same bytes by the member's name and an offset."""
    if member.in_archive or not Path(member.name).is_file():
        return False
    with Path(member.name).open("rb") as stream:
        return stream.read(len(member.head)) == member.head


def file_chunks(path: Path, start: int, size: int | None) -> Iterator[bytes]:
    """None reads to the end."""
    with path.open("rb") as stream:
        stream.seek(start)
        while True:
            left = CHUNK_BYTES if size is None else start + size - stream.tell()
            if not (chunk := stream.read(min(left, CHUNK_BYTES))):
                return
            yield chunk


class Block(NamedTuple):
    start: int
    size: int
    chunks: list[bytes]
    #: Whether it ends in the tag. That may still be inside a comment.
    is_cut: bool


class Blocks(Iterator[bytes]):
    """A file's blocks. Iterating reads on in this process, starting with those in `ahead`."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        #: Until it is set, chunks pass as they come.
        self.end_tag = b""
        self.ahead: deque[Block] = deque()
        #: Whether the last bytes that were handed out end a block that is cut.
        self.at_cut = False
        self._chunks = chunks
        self._rest = b""
        self._offset = 0
        self._fault: StreamFault | None = None

    def __next__(self) -> bytes:
        if not (self.ahead or self.look_ahead()):
            raise self._fault or StopIteration
        block = self.ahead.popleft()
        self.at_cut = block.is_cut
        return b"".join(block.chunks)

    def at(self, index: int) -> Block | None:
        """A block of `ahead`, or the one after those. None unless it is cut."""
        block = self.ahead[index] if index < len(self.ahead) else self.look_ahead()
        return block if block and block.is_cut else None

    def look_ahead(self) -> Block | None:
        """Add a block to `ahead`. A fault waits until all before it has been read."""
        chunks, size, self._rest, is_cut = [self._rest], len(self._rest), b"", False
        try:
            for chunk in self._chunks:
                size += len(chunk)
                if size >= BLOCK_BYTES and self.end_tag and (at := chunk.rfind(self.end_tag)) >= 0:
                    at += len(self.end_tag)
                    chunk, self._rest, is_cut = chunk[:at], chunk[at:], True
                    size -= len(self._rest)
                chunks.append(chunk)
                if is_cut or not self.end_tag or size >= 2 * BLOCK_BYTES:
                    break
        except StreamFault as fault:
            self._fault = fault
        if not size:
            return None
        self.ahead.append(Block(self._offset, size, chunks, is_cut))
        self._offset += size
        return self.ahead[-1]
