"""The queries that make a script stop. None of them gives a patient's value."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from naaccr_codegen.naaccr.targets.sql import Table
from naaccr_codegen.naaccr.upgrade.sql.changes import Source, TableChange, Target, room_of
from naaccr_codegen.naaccr.upgrade.sql.dialects import Dialect
from naaccr_codegen.naaccr.upgrade.sql.values import (
    column_of,
    is_compact,
    longest_of,
    rows_with,
    value_of,
)
from naaccr_codegen.runtime.common.findings import counted


class Check(NamedTuple):
    """A query that must give no row."""

    problem: str
    query: str

    @property
    def one_line(self) -> str:
        return " ".join(line.strip() for line in self.query.split("\n"))


def on_version(stated: Source, version: str, dialect: Dialect) -> Check:
    """`stated` is the column of naaccrRecordVersion."""
    return Check(
        f"this database holds cases of another version than {version}, or is upgraded already",
        _rows(stated, f"{column_of(stated)} <> {dialect.text(version)}"),
    )


def on_columns(changes: Sequence[TableChange], version: str, dialect: Dialect) -> Iterator[Check]:
    """That the columns to change are there, and that nothing is in the way of the new ones."""
    read = [s for change in changes for target in change.written for s in target.sources]
    for change in changes:
        name, old = change.name, [column.name for column in change.old.columns]
        present = dialect.columns_of(name)
        fresh = [target.column.name for target in change.targets]
        if fresh := [each for each in fresh if each not in old]:
            yield Check(
                f"{name} has columns that version {version} lacks: it is upgraded already, or they "
                "are your own, or retired ones that stayed, whose dictionary --old-user must name",
                f"{present}\nWHERE name IN ({dialect.listed(fresh)})",
            )
        changed = {
            c.name for c in (*change.dropped, *(s.column for s in read if s.table.name == name))
        }
        changed |= {t.was.name for t in change.targets if t.was and _differs(t)}
        if needed := [each for each in old if each in changed]:
            yield _needing(change.old, needed, version, dialect)
        if change.is_gone:
            yield Check(
                f"{name} is no longer needed, but has columns that version {version} lacks",
                f"{present}\nWHERE name NOT IN ({dialect.listed([change.old.key, *old])})",
            )
        dropped = [column.name for column in change.dropped]
        if dropped and (query := dialect.users_of(change.old, dropped)):
            yield Check(
                f"an index, view, trigger or constraint of yours names a column of {name} that "
                "goes or is made anew; drop it, and make it again afterwards",
                query,
            )


def _differs(target: Target) -> bool:
    was, now = target.was, target.column
    return not was or (was.name, was.type, was.comment) != (now.name, now.type, now.comment)


def _needing(table: Table, names: Iterable[str], version: str, dialect: Dialect) -> Check:
    problem = f"{table.name} lacks columns of version {version}"
    lacking = f"{dialect.rows_of(names)}\nEXCEPT {dialect.columns_of(table.name)}"
    if dialect.can_retype:
        return Check(problem, lacking)
    # `convert` makes tables with just the items that were chosen.
    statement = f"""'ALTER TABLE {table.name} ADD "' || column1 || '" text;'"""
    return Check(
        f"{problem}. If it holds some items of that version, run what the query gives first",
        f"SELECT {statement} FROM (\n{lacking})",
    )


def on_all_columns(
    changes: Sequence[TableChange], stated: Source | None, version: str, dialect: Dialect
) -> Iterator[Check]:
    """For the end of a script: that a database whose rows state no version has the whole layout."""
    for change in changes:
        if names := [t.column.name for t in change.targets if t.was and not t.is_retired]:
            test = (
                f"(SELECT count(*) FROM ({dialect.columns_of(change.name)}\n"
                f"WHERE name IN ({dialect.listed(names)})) AS found) < {len(names)}"
            )
            if stated:
                rows = f"SELECT 1 FROM {stated.table.name} WHERE {column_of(stated)} IS NOT NULL"
                test = f"NOT EXISTS ({rows})\nAND {test}"
            problem = f"no row states its version, and {change.name} lacks columns of {version}"
            yield Check(problem, f"SELECT 1 AS lacking WHERE {test}")


def on_values(changes: Sequence[TableChange], dialect: Dialect) -> Iterator[Check]:
    """That every value has a place, and fits it."""
    for change in changes:
        for target in change.targets:
            item = target.column.item
            sources = [s for s in target.sources if s.takes_others or s.codes]
            for source in sources:
                if longest_of(source) > room_of(item):
                    length = dialect.length(value_of(source, dialect))
                    yield Check(
                        f"values of {source.column.item.id} are too long for {item.id}, which "
                        f"takes {counted(item.length, 'character')}",
                        _rows(source, f"{length} > {item.length}"),
                    )
                if source.table.level != change.old.level:
                    yield from _with_nowhere_to_go(source, change.old, dialect)
            yield from _disagreeing(change.old, item.id, sources, dialect)


def _with_nowhere_to_go(source: Source, to: Table, dialect: Dialect) -> Iterator[Check]:
    # The servers hold a tumor to its patient, and SQLite does only if it is asked to.
    if to.level == "tumor" or not dialect.can_retype:
        home = source.table
        others = f"SELECT 1 FROM {to.main} WHERE {to.main}.patient_key = {home.main}.patient_key"
        yield Check(
            f"{source.column.item.id} moves to the {to.level}, but some {home.level}s that have "
            f"a value have no {to.level}",
            _rows(source, f"{value_of(source, dialect)} IS NOT NULL\nAND NOT EXISTS ({others})"),
        )


def _disagreeing(
    table: Table, item_id: str, sources: Sequence[Source], dialect: Dialect
) -> Iterator[Check]:
    values = [value_of(source, dialect) for source in sources]
    ids = " and ".join(source.column.item.id for source in sources)
    rows = f"{_keys(table)}\n{rows_with(table, sources)}"
    problem, tests = f"{ids} both go to {item_id}, and differ", []
    if any(source.table.level == "tumor" != table.level for source in sources):
        problem = f"{item_id} moves to the patient, but a patient's values of {ids} disagree"
        tests = [f"count(DISTINCT {dialect.exact(value)}) > 1" for value in values]
        values = [f"max({value})" for value in values]
        rows += f"\nGROUP BY {table.main}.{table.key}\nHAVING "
    else:
        rows += "\nWHERE "
    tests += [" <> ".join(pair) for pair in combinations(map(dialect.exact, values), 2)]
    if tests:
        yield Check(problem, rows + "\nOR ".join(tests))


def on_times(changes: Sequence[TableChange], dialect: Dialect) -> Iterator[Check]:
    """Warnings: the times of day that the upgrade leaves without an offset, and so invalid."""
    for target in (target for change in changes for target in change.written):
        for source in target.sources:
            if source.spelling == "dashes" and source.column.item.length > len("YYYYMMDD"):
                lengths = "10" if source.utc_offset else "10, 12, 14"
                lacking = "minutes" if source.utc_offset else "UTC offset"
                yield Check(
                    f"times in {target.column.item.id} have no {lacking}, and are not valid",
                    _rows(source, is_compact(column_of(source), dialect, lengths)),
                )


def _keys(table: Table) -> str:
    keys = dict.fromkeys(("patient_key", table.key))
    return "SELECT " + ", ".join(f"{table.main}.{key}" for key in keys)


def _rows(source: Source, test: str) -> str:
    return f"{_keys(source.table)}\n{rows_with(source.table, [source])}\nWHERE {test}"
