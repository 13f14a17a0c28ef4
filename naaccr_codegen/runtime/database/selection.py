"""The queries for the rows that a condition chooses."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sqlalchemy as sa
from sqlalchemy.sql.visitors import replacement_traverse

from .declared import IS_DECLARED, ITEM_ID
from .failures import Failure
from .stored import KEY, PATIENT_KEY, Level, Stored

#: A query names as many keys, and some engines take no more than 999 parameters.
PAGE_ROWS = 500
#: From a patient's key to those of its chosen tumors.
Page = dict[int, list[int]]
Condition = sa.SQLColumnExpression[bool] | sa.TextClause


class Selection:
    """The condition sees a row for each tumor, and one with NULLs for a patient without any.

    No cursor stays open between two pages, so the connection is free for other work.
    """

    def __init__(self, connection: sa.Connection, stored: Stored, where: Condition | None) -> None:
        self._connection, self._stored = connection, stored
        key = stored.patients.key
        ends = (connection.scalar(sa.select(end(key))) for end in (sa.func.min, sa.func.max))
        # Patients that are added meanwhile stay out, or copying to the same tables would not end.
        self._first, self._last = (end or 0 for end in ends)
        self._where = [] if where is None else [_Translator(stored).translated(where)]
        if len(self._query([key], self._first).get_final_froms()) > 1:
            raise Failure("where names another table or an alias; put that in a subquery")

    def distinct(self, columns: Sequence[sa.ColumnElement[Any]], most: int) -> Sequence[Any]:
        query = self._query(columns or [sa.literal_column("1")], self._first)
        return self._connection.execute(query.distinct().limit(most)).all()

    def pages(self) -> Iterator[Page]:
        keys, first = [level.key for level in self._stored], self._first
        while first <= self._last:
            query = self._query(keys, first).order_by(*keys)
            pairs = self._connection.execute(query.limit(PAGE_ROWS)).all()
            if not pairs:
                return
            last = pairs[-1][0]
            if len(pairs) < PAGE_ROWS:
                first = self._last + 1
            elif pairs[0][0] == last:
                pairs = self._connection.execute(query.where(keys[0] == last)).all()
                first = last + 1
            else:  # The limit may have cut the last patient's tumors.
                pairs, first = [pair for pair in pairs if pair[0] != last], last
            page: Page = {}
            for patient_key, tumor_key in pairs:
                page.setdefault(patient_key, []).extend(() if tumor_key is None else (tumor_key,))
            yield page

    def _query(self, columns: Sequence[sa.ColumnElement[Any]], first: int) -> Any:
        patients, tumors = self._stored
        owner = tumors.tables[0].c[PATIENT_KEY]
        # The bound on both sides keeps a merge join from starting at the first tumor each time.
        joined: sa.FromClause = patients.tables[0].outerjoin(
            tumors.tables[0], (owner == patients.key) & (owner >= first)
        )
        for level in self._stored:
            for table in level.tables[1:]:
                joined = joined.outerjoin(table, table.c[KEY] == level.key)
        within = patients.key.between(first, self._last)
        return sa.select(*columns).select_from(joined).where(within, *self._where)


class _Translator:
    """Puts a condition in terms of the database's tables, wherever they have its columns."""

    def __init__(self, stored: Stored) -> None:
        self._tables = {table.name: table for level in stored for table in level.tables}
        self._levels = {level.tables[0].name: level for level in stored}

    def translated(self, where: Any) -> Any:
        # Parentheses, since an OR in a text() would otherwise escape the bounds on the keys.
        grouped = sa.sql.expression.Grouping(sa.and_(where))
        return replacement_traverse(grouped, {}, partial(self._replacement, subquery=None))

    def _replacement(self, element: Any, subquery: object, **_: Any) -> Any:
        if isinstance(element, sa.sql.expression.AliasedReturnsRows):
            return element
        if isinstance(element, sa.Select) and element is not subquery:
            return replacement_traverse(element, {}, partial(self._replacement, subquery=element))
        if isinstance(element, sa.TableClause) and not element.schema:
            return self._tables.get(element.name)
        if isinstance(element, sa.ColumnClause):
            table = element.table
            is_plain = isinstance(table, sa.TableClause) and not table.schema
            if table is not None and is_plain and (level := self._level_of(table)):
                return self._column(level, table, element, is_nested=subquery is not None)
        return None

    def _level_of(self, table: Any) -> Level | None:
        """Also for an overflow table of the package that this database does without."""
        main, _, number = table.name.rpartition("_")
        is_ours = table.name in self._tables or IS_DECLARED in getattr(table, "info", ())
        is_overflow = is_ours and number.isdigit()
        return self._levels.get(main if is_overflow else table.name)

    def _column(self, level: Level, table: Any, column: Any, is_nested: bool) -> Any:
        tables = sorted(level.tables, key=lambda own: own.name != table.name)
        found = next((c for own in tables for c in own.c if c.name == column.name), None)
        if home := level.homes.get(getattr(column, "info", {}).get(ITEM_ID, "")):
            found = home.column  # It may have another name here.
        if found is None:
            raise Failure(f"where names {table.name}.{column.name}, which the database lacks")
        if is_nested and found.table.name != table.name:
            # The subquery would pair every row of one table with every row of the other.
            raise Failure(
                f"a subquery of where names {table.name}.{column.name}, which this database has "
                f"in {found.table.name}; take the tables from `tables(connection)`"
            )
        return found
