"""Reads the start of a stream twice, though it may be a pipe."""

from collections.abc import Iterator
from dataclasses import replace

from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.limits import MAX_RECORD_CHARS
from naaccr_codegen.runtime.common.sources import Member, StreamFault


class Replay:
    """A member that is read twice: `first` for a look at the start, then `again` as a whole."""

    def __init__(self, member: Member) -> None:
        self._member = member
        self._taken: list[bytes] = []
        self._fault: StreamFault | None = None

    def first(self) -> Member:
        return replace(self._member, chunks=self._recorded())

    def again(self) -> Member:
        return replace(self._member, chunks=self._replayed())

    def _recorded(self) -> Iterator[bytes]:
        size = 0
        try:
            for chunk in self._member.chunks:
                self._taken.append(chunk)
                yield chunk
                if (size := size + len(chunk)) > 2 * MAX_RECORD_CHARS:
                    cause = f"no data starts within the limit of {2 * MAX_RECORD_CHARS:,} bytes"
                    raise ReadError(self._member.name, 1, cause)
        except StreamFault as fault:
            self._fault = fault
            raise

    def _replayed(self) -> Iterator[bytes]:
        while self._taken:
            yield self._taken.pop(0)
        # A stream that has failed would seem to end well.
        if self._fault:
            raise self._fault
        yield from self._member.chunks
