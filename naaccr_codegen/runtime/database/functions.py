"""The content of a package's `database` module, which exports it under these names."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Generic, TypeVar

import sqlalchemy as sa

from ..common.suggest import did_you_mean
from ..naaccr.functions import Functions
from ..naaccr.reader import Reader
from ..naaccr.records import Record, Root
from . import reader, writer
from .declared import DEFAULT_ENGINE, ItemColumn, Layouts, Part, Tables
from .selection import Condition
from .stored import Finder

_RootT = TypeVar("_RootT", bound=Root)
_PatientT = TypeVar("_PatientT", bound=Record)


class Database(Generic[_RootT, _PatientT]):
    def __init__(
        self,
        api: Functions[_RootT, _PatientT],
        columns: Sequence[ItemColumn],
        parts: Mapping[str, tuple[Part, ...]],
        full_names: Mapping[str, str],
    ) -> None:
        self._model = api._model
        self._layouts = Layouts(columns, parts)
        self._finder = Finder(self._model, self._layouts, full_names)
        self.default = self._layouts.default

    def tables(self, engine: sa.Engine | sa.Connection | str) -> Tables:
        """The tables as an engine's layout cuts them. It takes a dialect's name too."""
        return self._layouts.of(engine if isinstance(engine, str) else engine.dialect.name)

    def column(self, item_id: str) -> sa.Column[str]:
        """An item's column, whatever its name and its table."""
        columns = self._layouts.columns
        if item_id not in columns:
            raise KeyError(f"the tables have no item {item_id}{did_you_mean(item_id, columns)}")
        name = columns[item_id].name
        return next(t.c[name] for t in self._layouts.own_tables(DEFAULT_ENGINE) if name in t.c)

    def write(self, connection: sa.Connection, root: _RootT, patients: Iterable[_PatientT]) -> int:
        """Add patients in the connection's transaction, without a commit; returns their count.

        Raises WriteError for what the tables cannot hold, and then has added none.
        """
        return writer.write(self._model, self._finder, _checked(connection), root, patients)

    def read(
        self, connection: sa.Connection, where: Condition | None = None
    ) -> Reader[_RootT, _PatientT]:
        """Stream the tumors that meet a condition with their patients, in the order of their keys.

        Raises ReadError if the rows have several roots, or are of another version.
        """
        skipped = self._layouts.users_columns(_checked(connection).dialect.name)
        return Reader(reader.events(self._model, self._finder, connection, where, skipped))


def _checked(connection: object) -> sa.Connection:
    if not isinstance(connection, sa.Connection):
        raise TypeError(
            f"expected a Connection of SQLAlchemy, not {type(connection).__name__}; "
            "`engine.begin()` and `session.connection()` give one"
        )
    return connection
