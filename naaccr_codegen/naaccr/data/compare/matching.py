"""Pairs any number of rows by their keys in little memory, by way of a file."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.naaccr.data.compare.rows import Content, Place
from naaccr_codegen.runtime.common.atomic import scratch_file

if TYPE_CHECKING:
    import sqlite3

_COLUMNS = "key BLOB, digest BLOB, at INTEGER, source, line, record_type, has_strays"
_SEPARATOR = "`"
_CACHE_KB = 32_000
_ROW = "{0}.at, {0}.source, {0}.line, {0}.record_type, {0}.has_strays"
_OLD, _NEW = _ROW.format("old"), _ROW.format("new")
_ONCE = "NOT IN (SELECT key FROM repeated)"
_REPEATED = "SELECT key FROM {} GROUP BY key HAVING count(*) > 1"
_json = json.JSONEncoder(sort_keys=True, separators=(",", ":"), check_circular=False).encode


class Row(NamedTuple):
    #: Where its content waits. Equal content of the two sides has the same place.
    at: int
    place: Place


class Matcher:
    """Takes the rows of OLD, then those of NEW, and then gives them back in their order.

    SQLite always works in the system's temporary folder, so it gets no value: only offsets,
    lines, record types and salted digests.
    """

    def __init__(self, file: IO[bytes], index: "sqlite3.Connection") -> None:
        self._file, self._index = file, index
        self._salt, self._size = os.urandom(16), 0
        index.execute(f"PRAGMA cache_size = -{_CACHE_KB}")
        for side in ("old", "new"):
            index.execute(f"CREATE TABLE {side} ({_COLUMNS})")

    def add(self, side: str, place: Place, content: Content) -> None:
        text = _packed(content)
        key, digest = self._digest(_json(content.key).encode()), self._digest(text)
        query = "SELECT at FROM old WHERE key = ? AND digest = ?"
        if side == "new" and (same := self._index.execute(query, (key, digest)).fetchone()):
            at = same[0]
        else:
            at = self._size
            self._size += self._file.write(text + b"\n")
        values = key, digest, at, *place
        self._index.execute(f"INSERT INTO {side} VALUES (?, ?, ?, ?, ?, ?, ?)", values)

    def _digest(self, text: bytes) -> bytes:
        return hashlib.blake2b(text, digest_size=16, key=self._salt).digest()

    def end(self, side: str) -> None:
        """All rows of this side have been added."""
        self._index.execute(f"CREATE INDEX {side}_key ON {side} (key, digest)")
        if side == "new":
            self._index.execute("CREATE TABLE repeated (key BLOB PRIMARY KEY) WITHOUT ROWID")
            for each in ("old", "new"):
                self._index.execute(f"INSERT OR IGNORE INTO repeated {_REPEATED.format(each)}")

    def repeated(self, side: str) -> Iterator[tuple[Row, int]]:
        """The rows whose key either side repeats, each with how many of this side have it."""
        query = (
            f"SELECT {_ROW.format(side)}, count(*) OVER (PARTITION BY key) FROM {side} "
            "WHERE key IN (SELECT key FROM repeated) ORDER BY rowid"
        )
        return ((_row(found[:-1]), found[-1]) for found in self._index.execute(query))

    def pairs(self) -> Iterator[tuple[Row | None, Row]]:
        """Each other row of NEW, after the row of OLD that has its key."""
        query = (
            f"SELECT {_OLD}, {_NEW} FROM new LEFT JOIN old ON old.key = new.key "
            f"WHERE new.key {_ONCE} ORDER BY new.rowid"
        )
        for found in self._index.execute(query):
            yield None if found[0] is None else _row(found[:5]), _row(found[5:])

    def only_old(self) -> Iterator[Row]:
        query = (
            f"SELECT {_OLD} FROM old WHERE key {_ONCE} "
            "AND NOT EXISTS (SELECT 1 FROM new WHERE new.key = old.key) ORDER BY rowid"
        )
        return map(_row, self._index.execute(query))

    def content(self, row: Row) -> Content:
        self._file.seek(row.at)
        return _unpacked(self._file.readline())


def _packed(content: Content) -> bytes:
    """One line, which is the same for the same content. JSON is slow on many short texts."""
    key, values, *others = content
    ids = sorted(values)
    joined = _SEPARATOR.join([*ids, *map(values.__getitem__, ids)])
    can_be_split = joined.count(_SEPARATOR) == 2 * len(ids) - 1
    return _json([key, joined if can_be_split else values, *others]).encode()


def _unpacked(line: bytes) -> Content:
    key, values, *others = json.loads(line)
    if isinstance(values, str):
        texts = values.split(_SEPARATOR)
        values = dict(zip(texts[: len(texts) // 2], texts[len(texts) // 2 :], strict=True))
    return Content(key, values, *others)


def _row(found: tuple[Any, ...]) -> Row:
    return Row(found[0], Place(*found[1:]))


@contextmanager
def open_matcher(near: Path | None) -> Iterator[Matcher]:
    """The rows wait in a nameless file beside `near`, or else in the system's temporary folder."""
    import sqlite3  # Not every Python has it.

    with ExitStack() as stack:
        file = stack.enter_context(scratch_file(near))
        stack.callback((index := sqlite3.connect("")).close)
        try:
            yield Matcher(file, index)
        except sqlite3.Error as error:
            raise CodegenError(f"cannot sort in the temporary folder: {error}") from None
