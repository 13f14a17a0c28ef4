import functools
import importlib
import itertools

import pytest
import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict

from tests.support import generate, item_def, write_dictionary
from tests.upgrade.conftest import new_database, new_postgresql, new_sqlite  # noqa: F401


@pytest.fixture(scope="session")
def package_of(tmp_path_factory):
    """From the arguments of `generate` to the package, with `database` imported."""
    folder, numbers = tmp_path_factory.mktemp("stored"), itertools.count()

    @functools.cache
    def made(*arguments):
        name = f"stored_{next(numbers)}"
        package = generate(folder, name, *arguments, "--outputs", "sql,sqlalchemy")
        importlib.import_module(f"{name}.database")
        package.folder = folder / name
        return package

    return made


@pytest.fixture(scope="session")
def example(package_of):
    return package_of("example")


@pytest.fixture(scope="session")
def wide_dictionary(tmp_path_factory):
    """Each engine cuts its tables at other columns, and three ids are no names of columns."""
    ids = ["xmin", "patient_key", "primarysite", *(f"wide{n}" for n in range(500))]
    items = [item_def(each, 10_000 + n, length=40) for n, each in enumerate(ids)]
    items += [
        item_def(f"own{n}", 20_000 + n, length=40, parentXmlElement="Patient") for n in range(320)
    ]
    return write_dictionary(tmp_path_factory.mktemp("wide") / "wide.xml", *items)


@pytest.fixture(scope="session")
def wide(package_of, wide_dictionary):
    return package_of("example", "-u", wide_dictionary)


@pytest.fixture
def engine_of():
    """From a database of tests/upgrade to SQLAlchemy's engine for it."""

    def engine(database, **options):
        if database.engine == "sqlite":
            return sa.create_engine(f"sqlite:///{database.path}", poolclass=sa.NullPool, **options)
        given = conninfo_to_dict(database.address)
        given |= {"options": f"-c search_path={database.schema}", "client_encoding": "utf-8"}
        url = "postgresql+psycopg://"
        return sa.create_engine(url, connect_args=given, poolclass=sa.NullPool, **options)

    return engine


@pytest.fixture
def stored(new_database, example):  # noqa: F811
    """A database with the example's layout, which the tests can query without the package."""
    return new_database().create(example.folder)


@pytest.fixture
def connection(stored, engine_of):
    with engine_of(stored).connect() as connection:
        yield connection
