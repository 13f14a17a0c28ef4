"""`Upgrade.carry` in SQL: the new values, as expressions on the old tables."""

from collections.abc import Iterable, Sequence
from textwrap import indent

from naaccr_codegen.engine.quoting import sql_name
from naaccr_codegen.naaccr.targets.sql import Table
from naaccr_codegen.naaccr.upgrade.sql.changes import Source, TableChange, room_of
from naaccr_codegen.naaccr.upgrade.sql.dialects import Dialect

# The most that SQLite's coalesce takes is 127.
_MOST_ARGUMENTS = 100
# The two digits of the month, day, hour, minute and second: their mark, and their highest value.
_FIELDS = (("-", "12"), ("-", "31"), ("T", "23"), (":", "59"), (":", "60"))


def column_of(source: Source) -> str:
    # With its table, or SQLite would take the name of a missing column for a text.
    return f"{source.table.name}.{sql_name(source.column.name)}"


def value_of(source: Source, dialect: Dialect) -> str:
    old = column_of(source)
    other = _respelled(old, source, dialect) if source.takes_others else "NULL"
    if not source.codes:
        return other
    branches = [
        f"WHEN {dialect.exact(dialect.text(code))} THEN {dialect.text(new) if new else 'NULL'}"
        for code, new in source.codes.items()
    ]
    return _case(f"CASE {dialect.exact(old)}", branches, other)


def longest_of(source: Source) -> float:
    """The length of the longest value that the old column could give."""
    lengths: list[float] = [len(code or "") for code in source.codes.values()]
    if source.takes_others:
        lengths.append(room_of(source.column.item))
    if source.spelling == "dashes" or source.utc_offset:
        lengths.append(len("YYYY-MM-DDThh:mm:ss") + len(source.utc_offset or ""))
    return max(lengths, default=0)


def new_values(change: TableChange, dialect: Dialect) -> tuple[str, str]:
    """The columns, and the rest, of a query for each row's key and its values that change."""
    sources = [source for target in change.written for source in target.sources]
    table, key = change.old, change.old.key
    is_grouped = any(source.table.level == "tumor" != table.level for source in sources)
    columns = [f"{table.main}.{key}"]
    for target in change.written:
        each = [value for s in target.sources if (value := value_of(s, dialect)) != "NULL"]
        each = [f"max({value})" if is_grouped else value for value in each] or ["NULL"]
        columns.append(f"{_first_set(each)} AS {sql_name(target.column.name)}")
    rest = rows_with(table, sources)
    if len(read := list(dict.fromkeys(map(column_of, sources)))) <= _MOST_ARGUMENTS:
        rest += f"\nWHERE {_first_set(read)} IS NOT NULL"
    return ",\n".join(columns), rest + f"\nGROUP BY {table.main}.{key}" * is_grouped


def rows_with(table: Table, sources: Iterable[Source]) -> str:
    """A FROM clause with a row for each of the table's, or for each tumor of those."""
    lines = {table.main: f"FROM {table.main}"}
    for other in (source.table for source in sources):
        for name, to, key in (
            (other.main, table.main, "patient_key"),
            (other.name, other.main, other.key),
        ):
            lines.setdefault(name, f"LEFT JOIN {name} ON {name}.{key} = {to}.{key}")
    return "\n".join(lines.values())


def is_compact(old: str, dialect: Dialect, lengths: str = "4, 6, 8, 10, 12, 14") -> str:
    """A test for a valid `date`, with or without a time."""
    return _all(
        f"{dialect.length(old)} IN ({lengths})",
        f"{dialect.length(dialect.trimmed(old, '0123456789'))} = 0",
        f"{dialect.part(old, 1, 2)} IN ('18', '19', '20')",
        *_in_range(old, range(5, 14, 2), dialect),
    )


def _respelled(old: str, source: Source, dialect: Dialect) -> str:
    branches = []
    if source.spelling == "dashes":
        pieces = [dialect.part(old, 1, 4)]
        for at, (mark, _) in zip(range(5, 14, 2), _FIELDS, strict=True):
            pieces.append("\n" + dialect.joined(dialect.text(mark), dialect.part(old, at, 2)))
        new = dialect.trimmed(dialect.joined(*pieces).replace(" \n", "\n    "), "-T:")
        if source.utc_offset:
            new = dialect.joined(new, _ending(old, 12, 14, source.utc_offset, dialect))
        branches.append(f"WHEN {is_compact(old, dialect)}\nTHEN {new}")
    if source.spelling == "no dashes":
        test = _has_shape(old, "4, 7, 10", "-00-00", "9999-99-99", dialect)
        branches.append(f"WHEN {test}\nTHEN replace({old}, '-', '')")
    if source.utc_offset:
        test = _all(
            _has_shape(old, "16, 19", ":00", "9999-99-99T99:99:99", dialect),
            f"{dialect.part(old, 1, 4)} <> '0000'",
            *_in_range(old, range(6, 19, 3), dialect),
        )
        new = dialect.joined(old, _ending(old, 16, 19, source.utc_offset, dialect))
        branches.append(f"WHEN {test}\nTHEN {new}")
    return _case("CASE", branches, old) if branches else old


def _has_shape(old: str, lengths: str, filler: str, shape: str, dialect: Dialect) -> str:
    filled = dialect.joined(old, dialect.text(filler[0]), dialect.text(filler[1:]))
    whole = dialect.part(filled, 1, len(shape))
    return _all(f"{dialect.length(old)} IN ({lengths})", dialect.matches(whole, shape))


def _in_range(old: str, starts: Iterable[int], dialect: Dialect) -> list[str]:
    """Tests of the fields after the year. One that the value lacks is empty, and passes."""
    return [
        f"{dialect.part(old, at, 2)} <= '{highest}'"
        + f" AND {dialect.part(old, at, 2)} <> '00'" * (mark == "-")
        for at, (mark, highest) in zip(starts, _FIELDS, strict=True)
    ]


def _ending(old: str, with_minutes: int, with_seconds: int, offset: str, dialect: Dialect) -> str:
    # Apart, since a driver would take :00 for a parameter.
    zero_seconds = dialect.joined(dialect.text(":"), dialect.text(f"00{offset}"))
    branches = [
        f"WHEN {with_minutes} THEN {zero_seconds}",
        f"WHEN {with_seconds} THEN {dialect.text(offset)}",
    ]
    return _case(f"CASE {dialect.length(old)}", branches, "''")


def _all(*tests: str) -> str:
    return "\n    AND ".join(tests)


def _case(head: str, branches: Sequence[str], other: str) -> str:
    body = "\n".join(branches if other == "NULL" else [*branches, f"ELSE {other}"])
    return f"{head}\n{indent(body, '    ')}\nEND"


def _first_set(values: Sequence[str]) -> str:
    if len(values) == 1:
        return values[0]
    return "coalesce(\n" + indent(",\n".join(values), "    ") + "\n)"
