"""Inserts rows under keys that no other row has, and no other writer gets."""

from collections.abc import Iterable, Sequence

import sqlalchemy as sa

from .links import REFERRING
from .rows import Row
from .stored import KEY, PATIENT_KEY, Level, Stored

_SEQUENCE = sa.text(
    "SELECT s FROM pg_get_serial_sequence(:table, :key) AS s"
    " WHERE has_sequence_privilege(s, :privilege) AND has_sequence_privilege(s, 'USAGE')"
)
_OF_SEQUENCE = "CAST(:sequence AS regclass)"
_DRAW = sa.text(f"SELECT nextval({_OF_SEQUENCE}) FROM generate_series(1, :count) ORDER BY 1")
_IS_BEHIND = sa.text(f"SELECT coalesce(pg_sequence_last_value({_OF_SEQUENCE}), 0) < :last")
_LOCK = sa.text(f"SELECT pg_advisory_xact_lock(CAST(CAST({_OF_SEQUENCE} AS oid) AS bigint))")
_CATCH_UP = sa.text(f"SELECT setval({_OF_SEQUENCE}, :last) WHERE nextval({_OF_SEQUENCE}) < :last")


def lock_sqlite(connection: sa.Connection, stored: Stored) -> None:
    """Keep other writers out, by a statement that changes nothing.

    It also makes Python's driver begin its transaction. Before that, a savepoint would commit.
    """
    if connection.dialect.name == "sqlite":
        connection.execute(stored.patients.tables[0].delete().where(sa.false()))


def catch_up(connection: sa.Connection, level: Level) -> None:
    """Move PostgreSQL's sequence past the keys that were loaded without it."""
    if not (sequence := _sequence(connection, level, "UPDATE")):
        return
    given = {"sequence": sequence, "last": connection.scalar(sa.select(sa.func.max(level.key)))}
    if given["last"] and connection.scalar(_IS_BEHIND, given):
        # Or a second writer that saw it behind could set it back.
        connection.execute(_LOCK, given)
        connection.execute(_CATCH_UP, given)


def insert(
    connection: sa.Connection, stored: Stored, level: Level, rows: list[Row], slots: set[str]
) -> Sequence[int]:
    """Insert rows into the level's tables, and return their keys. They fill only `slots`."""
    keys = _free_keys(connection, stored, level, len(rows))
    for table in level.tables:
        own = [column.key for column in table.c if column.key in slots]
        cut = [{s: row[s] for s in own if s in row} for row in rows] if level.tables[1:] else rows
        if connection.dialect.name == "sqlite":
            _insert_in_sqlite(connection, table, own, zip(keys, cut, strict=True))
            continue
        empty: Row = dict.fromkeys(own)
        if keys:
            keyed = [empty | row | {KEY: key} for key, row in zip(keys, cut, strict=True)]
            connection.execute(table.insert(), keyed)
        else:
            keys = _insert_numbered(connection, table, [empty | row for row in cut])
    return keys


def _free_keys(
    connection: sa.Connection, stored: Stored, level: Level, count: int
) -> Sequence[int]:
    """Keys for as many rows, if the engine can tell them beforehand. RETURNING is far slower."""
    if connection.dialect.name == "sqlite":
        first = _highest_key(connection, stored, level) + 1
        return range(first, first + count)
    if sequence := _sequence(connection, level, "USAGE"):
        return connection.scalars(_DRAW, {"sequence": sequence, "count": count}).all()
    return ()


def _sequence(connection: sa.Connection, level: Level, privilege: str) -> str | None:
    """PostgreSQL's sequence for the keys, if the role has that privilege on it."""
    if connection.dialect.name != "postgresql":
        return None
    table = _full_name(connection, level.tables[0])
    given = {"table": table, "key": level.key.name, "privilege": privilege}
    name: str | None = connection.scalar(_SEQUENCE, given)
    return name


def _insert_numbered(connection: sa.Connection, table: sa.Table, rows: list[Row]) -> Sequence[int]:
    """Let the database number the rows."""
    if rows[0] and connection.dialect.insert_executemany_returning_sort_by_parameter_order:
        returning = table.insert().returning(table.c[KEY], sort_by_parameter_order=True)
        return connection.execute(returning, rows).scalars().all()
    made = (connection.execute(table.insert(), row).inserted_primary_key for row in rows)
    return [key for (key,) in filter(None, made)]


def _insert_in_sqlite(
    connection: sa.Connection, table: sa.Table, slots: list[str], rows: Iterable[tuple[int, Row]]
) -> None:
    """SQLAlchemy takes longer over the parameters than SQLite takes over the rows."""
    quote = connection.dialect.identifier_preparer.quote
    names = ", ".join(quote(table.c[slot].name) for slot in (KEY, *slots))
    # The driver is slow to bind None, and no value is empty.
    marks = "?" + ", nullif(?, '')" * len(slots)
    empty: Row = dict.fromkeys(slots, "")
    connection.exec_driver_sql(
        f"INSERT INTO {_full_name(connection, table)} ({names}) VALUES ({marks})",
        [(key, *(empty | row).values()) for key, row in rows],
    )


def _full_name(connection: sa.Connection, table: sa.Table) -> str:
    names = filter(None, (connection.schema_for_object(table), table.name))
    return ".".join(map(connection.dialect.identifier_preparer.quote, names))


def _highest_key(connection: sa.Connection, stored: Stored, level: Level) -> int:
    """SQLite would give a deleted row's key anew, and with it the rows that still refer to it."""
    columns = [table.c[KEY] for table in level.tables]
    if level is stored.patients:
        columns.append(stored.tumors.tables[0].c[PATIENT_KEY])
    given = {"table": level.tables[0].name, "key": level.key.name}
    for table, name in connection.execute(sa.text(REFERRING), given).all():
        columns.append(sa.Table(table, sa.MetaData(), sa.Column(name)).c[0])
    queries = (sa.select(sa.func.max(c)).where(sa.func.typeof(c) == "integer") for c in columns)
    return max(connection.scalar(query) or 0 for query in queries)
