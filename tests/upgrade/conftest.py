import os
import sqlite3
import uuid
from contextlib import closing

import psycopg
import pytest

from tests.upgrade.databases import PostgreSql, Sqlite


@pytest.fixture
def new_sqlite(tmp_path):
    made = []

    def new(path=None):
        path = path or tmp_path / f"{len(made)}.sqlite"
        made.append(sqlite3.connect(path, isolation_level=None))
        made[-1].execute("PRAGMA synchronous = OFF")
        return Sqlite(made[-1], path)

    yield new
    for connection in made:
        connection.close()


@pytest.fixture
def new_postgresql():
    if not (address := os.environ.get("NAACCR_TEST_POSTGRES")):
        pytest.skip("needs PostgreSQL; run the tests under .ci/with-postgres")
    made = {}

    def new():
        schema = f"test_{uuid.uuid4().hex}"
        made[schema] = psycopg.connect(address, client_encoding="utf-8", autocommit=True)
        made[schema].execute(f"CREATE SCHEMA {schema}; SET search_path = {schema}")
        return PostgreSql(made[schema], address, schema)

    yield new
    for schema, connection in made.items():
        with closing(connection):
            connection.execute(f"DROP SCHEMA {schema} CASCADE")


@pytest.fixture(params=["sqlite", "postgresql"])
def new_database(request):
    """Makes an empty database of the engine."""
    return request.getfixturevalue(f"new_{request.param}")
