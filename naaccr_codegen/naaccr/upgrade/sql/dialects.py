"""The few expressions that the three engines spell differently."""

import re
from collections.abc import Iterable, Sequence
from textwrap import fill

from naaccr_codegen.naaccr.targets import sql

# Besides all that is not printable ASCII: what drivers, Flyway and sqlcmd take for a parameter.
_NOT_PLAIN = re.compile(r"([^ -~]|[\\%$]|:(?=\w)(?<!\w:))")


class Dialect:
    """SQLite's, which the others differ from."""

    name, title, engine = "sqlite", "SQLite", sql.SQLITE
    #: Whether a column can get another type, short of dropping it and adding it again.
    can_retype = False
    _plus, _text_mark, _matches = " || ", "", "GLOB"

    def text(self, text: str) -> str:
        """An expression that is exactly this text."""
        pieces = enumerate(_NOT_PLAIN.split(text))
        parts = [self._character(p) if at % 2 else self._quoted(p) for at, p in pieces if p]
        return self.joined(*parts) if parts else self._quoted("")

    def _quoted(self, plain: str) -> str:
        return self._text_mark + "'" + plain.replace("'", "''") + "'"

    def _character(self, character: str) -> str:
        return f"char({ord(character)})"

    def joined(self, *parts: str) -> str:
        return self._plus.join(parts)

    def exact(self, value: str) -> str:
        """The value in a form that equals only itself."""
        return value

    def length(self, value: str) -> str:
        return f"length({value})"

    def part(self, value: str, start: int, length: int) -> str:
        return f"substr({value}, {start}, {length})"

    def trimmed(self, value: str, characters: str) -> str:
        return f"rtrim({value}, {self.text(characters)})"

    def matches(self, value: str, shape: str) -> str:
        """A test of the whole value. In `shape`, 9 stands for any digit."""
        return f"{value} {self._matches} {self.text(shape.replace('9', '[0-9]'))}"

    def columns_of(self, table: str) -> str:
        """A query for the `name` of each column. It gives nothing if there is no such table."""
        return f"SELECT name FROM pragma_table_info({self.text(table)})"

    def users_of(self, table: sql.Table, names: Sequence[str]) -> str | None:
        """A query for what dropping these columns would take along or spoil, and not refuse.

        SQLite keeps no record of that, and reads the quoted name of a missing column as a text.
        """
        own = f"sqlite_master WHERE name = '{table.name}'"
        return f"""\
SELECT user.type, user.name FROM sqlite_master AS user, ({self.rows_of(names)}) AS changed
WHERE (type IN ('view', 'trigger') OR type = 'index' AND tbl_name = '{table.name}')
AND user.name <> '{table.id_index}'
AND lower(sql) || ' ' GLOB '*[^a-z0-9_]' || lower(column1) || '[^a-z0-9_]*'
UNION SELECT 'constraint on', name FROM pragma_table_info('{table.name}')
WHERE name IN ({self.listed(names)})
AND ("notnull" OR dflt_value IS NOT NULL
    OR (SELECT sql FROM {own}) GLOB '*"' || name || '"*"' || name || '"*')"""

    def rows_of(self, texts: Iterable[str]) -> str:
        """A query that gives these texts."""
        return "VALUES " + self.listed(texts, "({})")

    def listed(self, texts: Iterable[str], form: str = "{}") -> str:
        # A NUL keeps each together while the lines are filled.
        each = (form.format(self.text(text)).replace(" ", "\0") for text in texts)
        lines = fill(", ".join(each), 88, break_long_words=False, break_on_hyphens=False)
        return lines.replace("\0", " ")


class _PostgreSql(Dialect):
    name, title, engine = "postgresql", "PostgreSQL", sql.POSTGRESQL
    can_retype = True
    _matches = "SIMILAR TO"

    def text(self, text: str) -> str:
        """One literal, since COMMENT takes no expression."""
        escaped = _NOT_PLAIN.sub(lambda found: _unicode_escape(ord(found[0])), text)
        return "E" * (escaped != text) + self._quoted(escaped)

    def columns_of(self, table: str) -> str:
        return (
            "SELECT name FROM (SELECT attname::text AS name FROM pg_attribute\n"
            f"    WHERE attrelid = to_regclass({self.text(table)}) AND attnum > 0 "
            "AND NOT attisdropped) AS columns"
        )

    def users_of(self, table: sql.Table, names: Sequence[str]) -> str | None:
        return f"""\
SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
WHERE refobjid = to_regclass('{table.name}') AND attname IN ({self.listed(names)})
AND objid IS DISTINCT FROM to_regclass('{table.id_index}')"""


class _SqlServer(Dialect):
    name, title, engine = "sqlserver", "SQL Server", sql.SQLSERVER
    can_retype = True
    _plus, _text_mark, _matches = " + ", "N", "COLLATE Latin1_General_BIN2 LIKE"

    def _character(self, character: str) -> str:
        units = character.encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
        return self.joined(*(f"NCHAR({int(unit, 16)})" for unit in units))

    def exact(self, value: str) -> str:
        # Texts that differ in case, or in spaces at the end, would be equal.
        return f"CAST({value} AS varbinary(max))"

    def length(self, value: str) -> str:
        return f"DATALENGTH({value}) / 2"

    def part(self, value: str, start: int, length: int) -> str:
        return f"SUBSTRING({value}, {start}, {length})"

    def trimmed(self, value: str, characters: str) -> str:
        return f"TRIM({self.text(characters)} FROM {value})"

    def columns_of(self, table: str) -> str:
        return (
            "SELECT name FROM (SELECT name FROM sys.columns\n"
            f"    WHERE object_id = OBJECT_ID({self.text(table)})) AS columns"
        )

    def users_of(self, table: sql.Table, names: Sequence[str]) -> str | None:
        return None  # It refuses to drop a column that an index or a constraint uses.

    def rows_of(self, texts: Iterable[str]) -> str:
        return f"SELECT name FROM ({super().rows_of(texts)}) AS wanted (name)"


def _unicode_escape(number: int) -> str:
    return f"\\u{number:04x}" if number <= 0xFFFF else f"\\U{number:08x}"


DIALECTS = {each.name: each for each in (_PostgreSql(), Dialect(), _SqlServer())}
