"""Looks stored tumors up by their keys."""

import hashlib
import os
import sqlite3
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from naaccr_codegen.engine.quoting import sql_name
from naaccr_codegen.naaccr.data.common.key import TUMOR_NUMBER
from naaccr_codegen.naaccr.data.write.sqlite.levels import Level
from naaccr_codegen.runtime.common.sources import Closing
from naaccr_codegen.runtime.naaccr.cases import PATIENT_ID
from naaccr_codegen.runtime.naaccr.ids import IdSet

#: The values of a key's items.
Key = tuple[str, ...]


class Stored(NamedTuple):
    tumor_key: int
    patient_key: int
    record_type: str | None


class StoredKeys(Closing):
    """The keys of the stored tumors, and of those that are added.

    If an item of the key has an index, only the rows that share its value with a new tumor are
    read, each once. Otherwise all are. They wait in the temporary folder as salted digests.
    """

    def __init__(
        self, database: sqlite3.Connection, patients: Level, tumors: Level, ids: Sequence[str]
    ) -> None:
        self.ids, self._database, self._salt = ids, database, os.urandom(16)
        self._scratch = sqlite3.connect("")
        self._scratch.executescript(
            "CREATE TABLE stored (key BLOB, case_key BLOB, tumor_key, patient_key, record_type);"
            "CREATE INDEX by_key ON stored (key); CREATE INDEX by_case ON stored (case_key)"
        )
        places = [tumors.place_of(i) or patients.place_of(i) for i in (*ids, "recordType")]
        columns = [f"{place[0]}.{sql_name(place[1])}" if place else "NULL" for place in places]
        tumor, patient = tumors.tables[0], patients.tables[0]
        used = {place[0] for place in places if place}
        joins = "".join(
            f" LEFT JOIN {table} ON {table}.{key} = {level.tables[0]}.{key}"
            for level, key in ((patients, "patient_key"), (tumors, "tumor_key"))
            for table in level.tables[1:]
            if table in used
        )
        self._query = (
            f"SELECT {tumor}.tumor_key, {patient}.patient_key, {', '.join(columns)} FROM {patient} "
            f"JOIN {tumor} ON {tumor}.patient_key = {patient}.patient_key{joins}"
        )
        indexed = [at for at, place in enumerate(places[:-1]) if place and self._has_index(*place)]
        self._indexed = min(indexed, key=lambda at: ids[at] != PATIENT_ID, default=None)
        self._asked = IdSet()
        if self._indexed is None:
            self._read(self._query)
        else:
            self._query += f" WHERE {columns[self._indexed]} = ?"

    def key_in(self, values: Mapping[str, str]) -> Key:
        """An unset item is empty."""
        return tuple([str(values.get(item_id, "")) for item_id in self.ids])

    def find(self, key: Key) -> list[Stored]:
        """At most two, which is enough to tell that a key is stored more than once."""
        if self._indexed is not None and not self._asked.add(key[self._indexed]):
            self._read(self._query, key[self._indexed])
        query = "SELECT tumor_key, patient_key, record_type FROM stored WHERE key = ? LIMIT 2"
        return list(map(Stored._make, self._scratch.execute(query, [self.digest(key)])))

    def patient_of(self, key: Key) -> Stored | None:
        """After `find`: a tumor of the one patient whose keys differ only in the tumor's number."""
        # An index on the number itself has not brought the patient's other tumors.
        at = self._indexed
        if not {PATIENT_ID, TUMOR_NUMBER} <= set(self.ids) or (
            at is not None and self.ids[at] == TUMOR_NUMBER
        ):
            return None
        query = (
            "SELECT tumor_key, patient_key, record_type FROM stored WHERE case_key = ? "
            "GROUP BY patient_key LIMIT 2"
        )
        found = self._scratch.execute(query, [self._case_digest(key)]).fetchall()
        return Stored._make(found[0]) if len(found) == 1 else None

    def add(self, key: Key, stored: Stored) -> None:
        """After `find`: note a tumor that was added."""
        row = self.digest(key), self._case_digest(key), *stored
        self._scratch.execute("INSERT INTO stored VALUES (?, ?, ?, ?, ?)", row)

    def digest(self, key: Key) -> bytes:
        return hashlib.blake2b(ascii(key).encode(), digest_size=16, key=self._salt).digest()

    def _case_digest(self, key: Key) -> bytes:
        return self.digest(
            tuple(v for i, v in zip(self.ids, key, strict=True) if i != TUMOR_NUMBER)
        )

    def _read(self, query: str, *values: str) -> None:
        for tumor_key, patient_key, *key, record_type in self._database.execute(query, values):
            own = tuple("" if value is None else str(value) for value in key)
            self.add(own, Stored(tumor_key, patient_key, record_type))

    def _has_index(self, table: str, column: str) -> bool:
        query = (
            "SELECT 1 FROM pragma_index_list(?) AS each, pragma_index_info(each.name) AS part "
            "WHERE part.seqno = 0 AND part.name = ? AND NOT each.partial"
        )
        return bool(self._database.execute(query, [table, column]).fetchone())

    def close(self) -> None:
        self._scratch.close()
