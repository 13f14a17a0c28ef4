"""Reorders any number of patients in little memory, by way of a file."""

import hashlib
import os
import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.naaccr.data.common.packing import pack, unpack
from naaccr_codegen.runtime.common.atomic import scratch_file
from naaccr_codegen.runtime.common.sources import Closing
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.records import Record

_IN_ORDER = "SELECT min(at) OVER (PARTITION BY key) AS first, at FROM spooled ORDER BY first, at"


class Spool(Closing):
    """Takes patients under keys, and gives them back by key, in the order of first appearance.

    The patients wait in a nameless file beside `near`, or else in the system's temporary folder.
    SQLite always sorts there, so it gets only their offsets and salted digests of the keys.
    """

    def __init__(self, model: Model, near: Path | None) -> None:
        import sqlite3  # Not every Python has it.

        self._error = sqlite3.Error
        self._model = model
        self._salt = os.urandom(16)
        self._stack = ExitStack()
        self._file = self._stack.enter_context(scratch_file(near))
        self._index = sqlite3.connect("")
        self._stack.callback(self._index.close)
        self._index.execute("CREATE TABLE spooled (key BLOB, at INTEGER)")

    def add(self, key: str | None, patient: Record) -> None:
        """Takes the patient apart. Without a key, it is a group of its own."""
        at = self._file.tell()
        text = str(at) if key is None else f"={key}"
        encoded = text.encode("utf-8", "surrogatepass")
        digest = hashlib.blake2b(encoded, digest_size=16, key=self._salt).digest()
        self._execute("INSERT INTO spooled VALUES (?, ?)", digest, at)
        pickle.dump(pack(patient), self._file)

    def groups(self) -> Iterator[Iterator[Record]]:
        """Read each group before asking for the next."""
        for _, rows in groupby(self._execute(_IN_ORDER), itemgetter(0)):
            yield (self._patient(at) for _, at in rows)

    def _patient(self, at: int) -> Record:
        self._file.seek(at)
        return unpack(self._model, pickle.load(self._file))

    def _execute(self, statement: str, *values: object) -> Iterator[tuple[int, int]]:
        try:
            return self._index.execute(statement, values)
        except self._error as error:
            raise CodegenError(f"cannot sort in the temporary folder: {error}") from None

    def close(self) -> None:
        self._stack.close()
