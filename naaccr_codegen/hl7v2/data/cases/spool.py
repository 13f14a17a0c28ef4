"""Brings the drafts that belong together next to each other, in little memory."""

import hashlib
import os
import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.hl7v2.data.cases.drafts import Draft
from naaccr_codegen.hl7v2.data.read import placed
from naaccr_codegen.runtime.common.atomic import scratch_file
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import warning
from naaccr_codegen.runtime.common.sources import Closing

#: A report's versions are held in memory, and each is compared with each.
MAX_VERSIONS = 1_000
_TABLES = """
CREATE TABLE draft (at INTEGER PRIMARY KEY, family INTEGER, key BLOB, content BLOB);
CREATE INDEX by_family ON draft (family);
CREATE INDEX by_key ON draft (key, content);
CREATE TABLE counted (key BLOB PRIMARY KEY, versions INTEGER);
"""


class DraftSpool(Closing):
    """Takes drafts, and gives them back by family, in the order of first appearance.

    A family is the drafts that a key or a PID segment links. They wait in a nameless file beside
    the target. SQLite works in the system's temporary folder, so it gets only salted digests.
    """

    def __init__(self, target: Path, report: Report) -> None:
        import sqlite3  # Not every Python has it.

        self._error, self._report = sqlite3.Error, report
        self._salt = os.urandom(16)
        self._stack = ExitStack()
        near = next((path for path in (target, *target.parents) if path.parent.is_dir()), None)
        self._file = self._stack.enter_context(scratch_file(near))
        self._index = sqlite3.connect("")
        self._stack.callback(self._index.close)
        self._index.executescript(_TABLES)
        self._pid: object = None
        self._family = 0

    def add(self, draft: Draft) -> None:
        at = self._file.tell()
        if draft.pid != self._pid:
            self._pid, self._family = draft.pid, at
        key = self._digest(draft.version.key) if draft.version.key else None
        content = self._digest(draft.version.content)
        if key and not self._has_room(key, content, draft):
            key = None
        for (family,) in list(self._execute("SELECT family FROM draft WHERE key = ? LIMIT 1", key)):
            self._family, other = sorted((self._family, family))
            if other != self._family:
                self._execute("UPDATE draft SET family = ? WHERE family = ?", self._family, other)
        self._execute("INSERT INTO draft VALUES (?, ?, ?, ?)", at, self._family, key, content)
        pickle.dump(draft, self._file)

    def _has_room(self, key: bytes, content: bytes, draft: Draft) -> bool:
        if any(self._execute("SELECT 1 FROM draft WHERE key = ? AND content = ?", key, content)):
            return True
        (count,) = next(self._execute("SELECT versions FROM counted WHERE key = ?", key), (0,))
        self._execute("REPLACE INTO counted VALUES (?, ?)", key, count + 1)
        if count == MAX_VERSIONS:
            message = (
                f"over {MAX_VERSIONS:,} reports have this facility, patient and accession number; "
                "from here on, each is kept as a report of its own"
            )
            self._report(placed(warning("unsure-version", "OBR-3", message), draft.origin))
        return count < MAX_VERSIONS

    def families(self) -> Iterator[Iterator[tuple[object, Draft]]]:
        """Each draft comes with a token that the versions of one report share."""
        rows = self._execute("SELECT family, coalesce(key, at), at FROM draft ORDER BY family, at")
        for _, family in groupby(rows, itemgetter(0)):
            yield ((token, self._draft(at)) for _, token, at in family)

    def _draft(self, at: int) -> Draft:
        self._file.seek(at)
        draft: Draft = pickle.load(self._file)
        return draft

    def _digest(self, value: object) -> bytes:
        return hashlib.blake2b(ascii(value).encode(), digest_size=16, key=self._salt).digest()

    def _execute(self, statement: str, *values: object) -> Iterator[tuple[int, ...]]:
        try:
            return self._index.execute(statement, values)
        except self._error as error:
            raise CodegenError(f"cannot sort in the temporary folder: {error}") from None

    def close(self) -> None:
        self._stack.close()
