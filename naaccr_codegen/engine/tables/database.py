"""Opens a SQLite database for writing, without harm to what its user keeps in it."""

import re
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import refuse_packing
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import rename_if_new
from naaccr_codegen.runtime.common.atomic import atomic_path, check_writable
from naaccr_codegen.runtime.common.findings import quoted

# A database of ours has this application_id, whose last character is the version of these rules.
# Its user_version is the checksum of its schema, so that any addition by its user shows.
_APPLICATION_ID = int.from_bytes(b"NCG1", "big")
_SMALLEST_PAGE = 512

# Release 0.1.0 left no mark, so its databases are known by how it spelled their statements.
_NAME = r'"(?:[^"]|"")*"'
_ONE_TABLE = re.compile(rf"CREATE TABLE {_NAME} \({_NAME} TEXT(?:, {_NAME} TEXT)*\)")
_KEY = r"(?:patient|tumor)_key integer (?:PRIMARY KEY|NOT NULL)(?: REFERENCES [^,\n]*CASCADE)?"
_NAACCR = re.compile(
    r"CREATE INDEX (?:tumor_by_patient|(?:patient|tumor)(?:_[0-9]+)?_by_id_number) ON .*"
    rf"|CREATE TABLE (?:patient|tumor)(?:_[0-9]+)? \(\n(?:    {_KEY},?\n)+"
    rf"(?:    {_NAME} (?:text|varchar\([0-9]+\)),? --[^\n]*\n)*"
    rf" *(?:, {_NAME} TEXT)*(?:, FOREIGN KEY [^,\n]*CASCADE\n)?\)"
)


@contextmanager
def open_database(target: Path, options: DataOptions) -> Iterator[sqlite3.Connection]:
    """An empty database that replaces the target, or with `append` the target itself.

    The block runs as one transaction: if it fails, the target is as it was.
    """
    refuse_packing(target, "sqlite")
    if target.exists() and not target.is_file():
        raise CodegenError(f"{target}: a database must be a regular file")
    check_writable(target)
    appends = options.append and target.exists()
    try:
        with _appending(target) if appends else _replacing(target, not options.append) as database:
            yield database
    except FileExistsError:
        raise CodegenError(
            f"{target}: another run made this database meanwhile, so nothing was added; "
            "run this again"
        ) from None
    except sqlite3.Error as error:
        raise CodegenError(f"{target}: {error}") from None


@contextmanager
def _replacing(target: Path, may_replace: bool) -> Iterator[sqlite3.Connection]:
    refuse_to_destroy(target)
    with atomic_path(target, None if may_replace else rename_if_new) as path:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            # The file is thrown away on any failure, so it needs no journal beside it.
            database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN")
            yield database
            _mark(database)
            database.execute("COMMIT")
        # A long conversion leaves its user time to add a table.
        if may_replace:
            refuse_to_destroy(target)


@contextmanager
def _appending(target: Path) -> Iterator[sqlite3.Connection]:
    # Closing without a commit rolls back.
    with closing(sqlite3.connect(target, isolation_level=None)) as database:
        database.execute("BEGIN IMMEDIATE")
        was_ours = not _foreign(database)
        yield database
        if was_ours:
            _mark(database)
        database.execute("COMMIT")


def refuse_to_destroy(target: Path) -> None:
    """Refuse to replace a database that is in use, or holds more than we wrote."""
    path = target.resolve()
    for log in (Path(f"{path}-wal"), Path(f"{path}-journal")):
        # SQLite would replay the old database's log into the new one.
        if log.exists() and log.stat().st_size:
            raise CodegenError(f"{target} is in use, or was not closed: {log.name} exists")
    if not path.exists() or not (size := path.stat().st_size):
        return
    with path.open("rb") as stream:
        is_sqlite = stream.read(16) == b"SQLite format 3\0"
    if is_sqlite:
        with closing(sqlite3.connect(path)) as database:
            if foreign := _foreign(database):
                raise CodegenError(
                    f"{target} holds {foreign}, which replacing it would destroy; "
                    "add to it with `convert --append`, or name another file"
                )
    elif size % _SMALLEST_PAGE == 0:
        raise CodegenError(
            f"{target} may be an encrypted database, or another program's; name another file"
        )


def _foreign(database: sqlite3.Connection) -> str:
    """What the database holds that we did not write; empty if nothing."""
    schema = _schema(database)
    is_marked = _pragma(database, "application_id") == _APPLICATION_ID
    if is_marked and _pragma(database, "user_version") == _checksum(schema):
        return ""
    is_one = not is_marked and len(schema) == 1 and _ONE_TABLE.fullmatch(schema[0][2])
    # 0.1.0 added each column in a statement of its own, and SQLite counts those.
    if is_one and _pragma(database, "schema_version") == schema[0][2].count('" TEXT') > 1:
        return ""
    named = [
        f"the {kind} {quoted(name)}"
        for kind, name, sql in schema
        if not (_NAACCR.fullmatch(sql) or (is_marked and _ONE_TABLE.fullmatch(sql)))
    ]
    if not named and is_marked and schema:
        return "tables or columns that were added or changed later"
    return ", ".join(named[:3]) + (" and more" if named[3:] else "")


def _mark(database: sqlite3.Connection) -> None:
    database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    database.execute(f"PRAGMA user_version = {_checksum(_schema(database))}")


def _schema(database: sqlite3.Connection) -> list[tuple[str, str, str]]:
    query = "SELECT type, name, sql FROM sqlite_master WHERE substr(name, 1, 7) != 'sqlite_'"
    return sorted(database.execute(query), key=lambda row: (row[0] != "table", row[1]))


def _checksum(schema: list[tuple[str, str, str]]) -> int:
    return zlib.crc32("\0".join(sql for _, _, sql in schema).encode()) >> 1


def _pragma(database: sqlite3.Connection, name: str) -> int:
    return int(database.execute(f"PRAGMA {name}").fetchone()[0])
