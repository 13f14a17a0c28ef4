"""The patient and tumor tables, cut to each engine's limits.

Keys are surrogates, since real files repeat patientIdNumber or leave it out. The root's items
are columns of `patient`, so one database can hold many files.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass

from naaccr_codegen.engine.resources import TEMPLATES
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.naaccr.targets.columns import column_names
from naaccr_codegen.naaccr.targets.documentation import describe
from naaccr_codegen.naaccr.targets.package import Package
from naaccr_codegen.runtime.naaccr.items import PARENTS, TUMOR, Item
from naaccr_codegen.runtime.naaccr.model import Model

#: The id of the one item that has an index.
INDEXED = "patientIdNumber"
_KEYS = ("patient_key", "tumor_key")
# PostgreSQL has these in every table, and SQLite lets a column hide its rowid.
_SYSTEM_COLUMNS = ("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid", "rowid")
# PostgreSQL's limit serves for all, so that a column has one name in every engine.
_NAME_BYTES = 63
# Both servers move a value out of its row if they must, and leave at most this much behind.
_POINTER_BYTES = 24
_LONGEST_NVARCHAR = 4000


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    item: Item

    @property
    def comment(self) -> str:
        return describe(self.item)


@dataclass(frozen=True)
class Table:
    """`level` is `patient` or `tumor`. An overflow table continues the rows of its `main` one."""

    name: str
    level: str
    columns: tuple[Column, ...]
    prefix: str = ""

    @property
    def key(self) -> str:
        return f"{self.level}_key"

    @property
    def main(self) -> str:
        """The name of the first table of its level."""
        return self.prefix + self.level

    @property
    def parent(self) -> str | None:
        """The table that its `patient_key` refers to, if it is the first table of tumors."""
        return f"{self.prefix}patient" if self.level == "tumor" and not self.is_overflow else None

    @property
    def keys(self) -> tuple[str, ...]:
        return (self.key, "patient_key") if self.parent else (self.key,)

    @property
    def parent_index(self) -> str:
        return f"{self.prefix}tumor_by_patient"

    @property
    def is_overflow(self) -> bool:
        return self.name != self.main

    @property
    def id_index(self) -> str:
        return f"{self.name}_by_id_number"

    def continuation(self, number: int) -> "Table":
        """The level's table of that number, without columns."""
        return Table(f"{self.main}_{number}", self.level, (), self.prefix)


@dataclass(frozen=True)
class Engine:
    max_columns: int
    #: What a row has left for items, after its header, its null bitmap and the keys.
    row_bytes: int
    #: The most that a valid value takes of those.
    size: Callable[[Item], int]
    type: Callable[[Item], str]

    def is_full(self, columns: Sized) -> bool:
        return len(columns) + len(_KEYS) >= self.max_columns


def _varchar(item: Item) -> str:
    return "text" if item.allow_unlimited_text else f"varchar({item.length})"


def _nvarchar(item: Item) -> str:
    is_long = item.allow_unlimited_text or item.length > _LONGEST_NVARCHAR
    return f"nvarchar({'max' if is_long else item.length})"


def _postgresql_size(item: Item) -> int:
    # Only text may be more than ASCII. A compressed value is also aligned to four bytes.
    size = 1 + item.length * (4 if item.data_type == "text" else 1)
    return _POINTER_BYTES + 3 if item.allow_unlimited_text or size > _POINTER_BYTES else size


def _sqlserver_size(item: Item) -> int:
    size = _POINTER_BYTES if item.allow_unlimited_text else min(2 * item.length, _POINTER_BYTES)
    return size + 2  # Its entry in the row's table of offsets.


SQLITE = Engine(2000, 0, lambda item: 0, _varchar)
POSTGRESQL = Engine(1600, 8160 - 240, _postgresql_size, _varchar)
SQLSERVER = Engine(1024, 8060 - 180, _sqlserver_size, _nvarchar)


def tables(
    model: Model, engine: Engine = SQLITE, only: Sequence[Item] | None = None, prefix: str = ""
) -> list[Table]:
    """`patient` and `tumor`, each followed by `tumor_2` and so on if one table is too small.

    With `only`, they have just those items' columns, under the names that they have among all.
    """
    items = (
        model.columns(None) if only is None else sorted(only, key=lambda i: PARENTS.index(i.parent))
    )
    names = names_of(items if only is None else model.items.values())
    made = []
    for level in ("patient", "tumor"):
        own = [item for item in items if (item.parent == TUMOR) == (level == "tumor")]
        for count, part in enumerate(_parts(own, engine), 1):
            columns = tuple(Column(names[item.id], engine.type(item), item) for item in part)
            name = prefix + (level if count == 1 else f"{level}_{count}")
            made.append(Table(name, level, columns, prefix))
    return made


def names_of(items: Iterable[Item], taken: Collection[str] = ()) -> dict[str, str]:
    """By id, the items' columns."""
    return column_names(items, _NAME_BYTES, (*_KEYS, *_SYSTEM_COLUMNS, *taken))


def _parts(items: Sequence[Item], engine: Engine) -> Iterator[list[Item]]:
    part: list[Item] = []
    used = 0
    for item in items:
        size = engine.size(item)
        if engine.is_full(part) or used + size > engine.row_bytes:
            yield part
            part, used = [], 0
        part.append(item)
        used += size
    yield part


def output(package: Package) -> Output:
    model, prefix = package.model, package.table_prefix
    engines = {"sqlite": SQLITE, "postgresql": POSTGRESQL, "sqlserver": SQLSERVER}
    context = {
        f"{name}_tables": tables(model, engine, prefix=prefix) for name, engine in engines.items()
    }
    return Output([f"layouts/{name}.sql" for name in engines], context)


def sqlite_ddl(model: Model, made: Sequence[Table]) -> str:
    """The script that creates these tables, as a package's layouts/sqlite.sql does."""
    from naaccr_codegen.engine.render import environment  # Jinja is slow to import.

    template = environment(TEMPLATES / "naaccr").get_template("layouts/sqlite.sql.jinja")
    return template.render(header=model.dictionaries, sqlite_tables=made)
