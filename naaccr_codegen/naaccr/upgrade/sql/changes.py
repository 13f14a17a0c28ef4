"""The changes that an upgrade makes to the tables of one engine, before any is spelled in SQL."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from naaccr_codegen.naaccr.targets import sql
from naaccr_codegen.naaccr.targets.sql import Column, Table
from naaccr_codegen.naaccr.upgrade.sql.dialects import Dialect
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.upgrade import Spelling, Upgrade, spelling


@dataclass(frozen=True)
class Source:
    """An old column, and which of its values a new column takes."""

    table: Table
    column: Column
    #: From an old code to the new one, or to None if the map sends it to another column.
    codes: Mapping[str, str | None] = field(default_factory=dict)
    takes_others: bool = True
    spelling: Spelling | None = None
    utc_offset: str | None = None

    @property
    def is_plain(self) -> bool:
        return self.takes_others and not (self.codes or self.spelling or self.utc_offset)


@dataclass(frozen=True)
class Target:
    """A column after the upgrade."""

    column: Column
    sources: tuple[Source, ...]
    #: The column of the same table that it goes on from. Without one it is added.
    was: Column | None
    is_retired: bool = False

    @property
    def is_written(self) -> bool:
        if self.was is None:
            return bool(self.sources)
        return not (len(self.sources) == 1 and self.sources[0].is_plain)


@dataclass(frozen=True)
class TableChange:
    """One table. `old` has no columns if it is new; `targets` is empty if it goes."""

    old: Table
    targets: tuple[Target, ...]

    @property
    def name(self) -> str:
        return self.old.name

    @property
    def is_overflow(self) -> bool:
        return self.old.is_overflow

    @property
    def is_new(self) -> bool:
        return self.is_overflow and not self.old.columns

    @property
    def is_gone(self) -> bool:
        return self.is_overflow and not self.targets

    @property
    def dropped(self) -> list[Column]:
        continued = {target.was.name for target in self.targets if target.was}
        return [column for column in self.old.columns if column.name not in continued]

    @property
    def added(self) -> list[Column]:
        return [target.column for target in self.targets if not target.was]

    @property
    def written(self) -> list[Target]:
        return [target for target in self.targets if target.is_written]

    @property
    def renames(self) -> list[tuple[str, str]]:
        """Pairs of names, in an order in which each new name is free."""
        pairs = [(was.name, now.name) for was, now in self._continued if was.name != now.name]
        if {old.casefold() for old, _ in pairs}.isdisjoint(new.casefold() for _, new in pairs):
            return pairs
        aside = [(old, f"(renaming {at})", new) for at, (old, new) in enumerate(pairs, 1)]
        return [*(each[:2] for each in aside), *(each[1:] for each in aside)]

    def retyped(self, *, narrower: bool) -> list[Column]:
        return [
            now
            for was, now in self._continued
            if was.type != now.type and (room_of(now.item) < room_of(was.item)) == narrower
        ]

    @property
    def described_anew(self) -> list[Column]:
        """The columns that go on, and whose comment changes."""
        return [now for was, now in self._continued if was.comment != now.comment]

    @property
    def index(self) -> tuple[bool, Column | None]:
        """Whether the index on the patient's id must go, and the column to make it on anew."""
        stays = {now.item.id for was, now in self._continued if was.type == now.type}
        if sql.INDEXED in stays:
            return False, None
        columns = (target.column for target in self.targets)
        had = any(column.item.id == sql.INDEXED for column in self.old.columns)
        return had, next((column for column in columns if column.item.id == sql.INDEXED), None)

    @property
    def _continued(self) -> Iterator[tuple[Column, Column]]:
        return ((target.was, target.column) for target in self.targets if target.was)


def room_of(item: Item) -> float:
    return float("inf") if item.allow_unlimited_text else item.length


def table_changes(
    old: Model,
    new: Model,
    upgrade: Upgrade,
    dialect: Dialect,
    prefix: str,
    dropped: Collection[str],
) -> list[TableChange]:
    """`dropped` are the ids of the retired items whose columns go."""
    before, after = (
        {t.name: t for t in sql.tables(model, dialect.engine, prefix=prefix)}
        for model in (old, new)
    )
    places = {c.item.id: (table, c) for table in before.values() for c in table.columns}
    kept = [at for i, at in places.items() if not (upgrade.twin_id(i) or i in dropped)]
    _keep(kept, after, dialect.engine)
    sources = _sources(places, new.items, upgrade)
    twins = {upgrade.twin_id(item_id) or item_id: place for item_id, place in places.items()}
    changes = []
    for name, table in sorted((before | after).items()):
        targets = []
        for column in after[name].columns if name in after else ():
            home, was = twins.get(column.item.id, (None, column))
            goes_on = home and home.name == name and (dialect.can_retype or was.type == column.type)
            own, is_retired = tuple(sources[column.item.id]), column.item.id not in new.items
            targets.append(Target(column, own, was if goes_on else None, is_retired))
        change = TableChange(before.get(name, replace(table, columns=())), tuple(targets))
        changes.append(change if dialect.can_retype else _droppable(change, dialect.engine))
    return changes


def _keep(
    retired: Sequence[tuple[Table, Column]], after: dict[str, Table], engine: sql.Engine
) -> None:
    """Add the retired columns to their own tables, or to later ones if those are full."""
    taken = [column.name for table in after.values() for column in table.columns]
    names = sql.names_of([column.item for _, column in retired], taken)
    for home, column in retired:
        # A new item may differ from it in case alone.
        if column.name.casefold() in map(str.casefold, taken):
            column = replace(column, name=names[column.item.id])
        later = (home.continuation(number) for number in count(2))
        table = after.get(home.name, replace(home, columns=()))
        while engine.is_full(table.columns):
            table = next(later)
            table = after.get(table.name, table)
        after[table.name] = replace(table, columns=(*table.columns, column))


def _sources(
    places: Mapping[str, tuple[Table, Column]], items: Mapping[str, Item], upgrade: Upgrade
) -> defaultdict[str, list[Source]]:
    """By the new item's id, or the retired one's."""
    found: defaultdict[str, list[Source]] = defaultdict(list)
    for old_id, (table, column) in places.items():
        twin_id = upgrade.twin_id(old_id) or old_id
        own = {twin_id: Source(table, column)}
        if old_id in upgrade.rules and (link := upgrade.rules[old_id].link):
            if link.item_id == twin_id:
                own[twin_id] = Source(table, column, link.codes)
            else:
                left = {} if link.takes_all else dict.fromkeys(link.codes)
                own[twin_id] = Source(table, column, left, not link.takes_all)
                own[link.item_id] = Source(table, column, link.codes, link.takes_all)
        for new_id, source in own.items():
            if source.takes_others and (new := items.get(new_id)):
                how = spelling(column.item.data_type, new)
                source = replace(source, spelling=how, utc_offset=upgrade.offset_for(new))
            found[new_id].append(source)
    return found


def _droppable(change: TableChange, engine: sql.Engine) -> TableChange:
    """The change, with columns dropped and added again if SQLite needs that to drop others.

    SQLite cannot drop a table's last column if the one before it has a comment with a comma. So a
    spare column stands last while others go, and goes itself once an added one is behind it. A
    full table must first lose a column at its start, to have room for the spare.
    """
    targets = list(change.targets)
    going_on = [at for at, target in enumerate(targets) if target.was]
    if not (change.dropped and going_on):
        return change
    again = going_on[:1] if engine.is_full(change.old.columns) else []
    for at in again or ([] if change.added else going_on[-1:]):
        targets[at] = replace(targets[at], was=None)
    return replace(change, targets=tuple(targets))
