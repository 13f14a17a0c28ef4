"""Adds patients to the tables in batches: all of them, or none."""

from collections.abc import Iterable, Sequence
from functools import partial

import sqlalchemy as sa

from ..common.errors import WriteError
from ..common.findings import error
from ..naaccr.guard import Guard
from ..naaccr.items import PARENTS, RECORD_VERSION
from ..naaccr.model import Model
from ..naaccr.records import Record, Root, tumors_of
from . import inserts
from .failures import without_values
from .rows import Row, Rows
from .stored import PATIENT_KEY, Finder, Level, Stored, other_version

_BATCH_ROWS, _BATCH_CHARS = 500, 4_000_000


def write(
    model: Model, finder: Finder, connection: sa.Connection, root: Root, patients: Iterable[Record]
) -> int:
    guard, engine = Guard(model, root, check=True, may_be_empty=True), connection.dialect.name
    # In SQLite, a savepoint is a transaction by itself if need be.
    driver = connection.connection.dbapi_connection
    if engine != "sqlite" and getattr(driver, "autocommit", None) is True:
        raise ValueError("write needs a transaction, but the connection is in autocommit mode")
    stored = without_values(lambda: _open(finder, connection), _refusal)
    levels = (stored.patients, *stored)
    for_root, for_patient, for_tumor = (
        Rows(guard, level, parent, engine) for level, parent in zip(levels, PARENTS, strict=True)
    )
    root_row, batch, sent = for_root.of_root(), _Batch(connection, stored), 0
    with connection.begin_nested():
        without_values(lambda: _prepare(model, connection, stored), _refusal)
        for patient in patients:
            guard.next_patient(patient)
            row = root_row | for_patient.of(patient)
            for item_id in patient._notes.unset_root_items & stored.patients.homes.keys():
                row.pop(stored.patients.homes[item_id].column.key, None)
            batch.add(row, [for_tumor.of(tumor) for tumor in tumors_of(patient)])
            size = for_patient.size + for_tumor.size
            if batch.rows >= _BATCH_ROWS or size - sent >= _BATCH_CHARS:
                batch.send(guard.count)
                sent = size
        batch.send(guard.count)
        guard.finish_rows()
    return guard.count


def _refusal(cause: str, where: str = "") -> WriteError:
    return WriteError([error("not-written", None, cause)], where)


def _wrong_version(model: Model) -> WriteError:
    return WriteError([error("wrong-version", RECORD_VERSION, str(other_version(model)))])


def _open(finder: Finder, connection: sa.Connection) -> Stored:
    stored = finder.find(connection)
    inserts.lock_sqlite(connection, stored)
    return stored


def _prepare(model: Model, connection: sa.Connection, stored: Stored) -> None:
    # In autocommit mode, the lock from before the savepoint is gone.
    inserts.lock_sqlite(connection, stored)
    if place := stored.patients.homes.get(RECORD_VERSION):
        others = place.column.not_in([model.dictionaries.version, ""])
        if connection.execute(sa.select(place.column).where(others).limit(1)).first():
            raise _wrong_version(model)
    for level in stored:
        inserts.catch_up(connection, level)


class _Batch:
    """The whole patients that wait to be inserted."""

    def __init__(self, connection: sa.Connection, stored: Stored) -> None:
        self._connection, self._stored = connection, stored
        self._patients: list[Row] = []
        self._tumors: list[list[Row]] = []
        #: The slots that have had a value. Most never do, and a statement leaves those out.
        self._used: dict[Level, set[str]] = {level: set() for level in stored}
        self.rows = 0

    def add(self, patient: Row, tumors: list[Row]) -> None:
        self._patients.append(patient)
        self._tumors.append(tumors)
        self.rows += 1 + len(tumors)

    def send(self, last: int) -> None:
        """`last` is the position of the last patient."""
        if count := len(self._patients):
            where = f"patients {last - count + 1} to {last}" if count > 1 else f"patient {last}"
            without_values(self._insert_all, partial(_refusal, where=where))
            self._patients, self._tumors, self.rows = [], [], 0

    def _insert_all(self) -> None:
        patient_keys = self._insert(self._stored.patients, self._patients)
        for key, own in zip(patient_keys, self._tumors, strict=True):
            for tumor in own:
                tumor[PATIENT_KEY] = key
        if tumors := [tumor for own in self._tumors for tumor in own]:
            self._insert(self._stored.tumors, tumors)

    def _insert(self, level: Level, rows: list[Row]) -> Sequence[int]:
        self._used[level].update(*rows)
        return inserts.insert(self._connection, self._stored, level, rows, self._used[level])
