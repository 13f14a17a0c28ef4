"""The function that `--upgrade-from` adds to a package.

It takes the records of other packages, which have their own copies of the runtime, perhaps of an
earlier release. So it asks them only for what every release has.
"""

import sys
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar, overload

from .builder import Builder, ReadOptions
from .functions import Functions
from .migration import Migration
from .records import Record, Root, set_tumors
from .upgrade import Upgrade

_RootT = TypeVar("_RootT", bound=Root)
_PatientT = TypeVar("_PatientT", bound=Record)
_NOTES = ("line", "position", "file", "shifted_line", "doubted", "unset_root_items")
_ROOT_NOTES = ("prefixes", "differs_later")


class OldPatient(Protocol):
    """The `Patient` of any NAACCR package."""

    extra_items: dict[str, str]

    @property
    def tumors(self) -> Sequence[object]: ...


class OldRoot(Protocol):
    """The `NaaccrData` of any NAACCR package."""

    extra_items: dict[str, str]
    base_dictionary_uri: str | None


class Upgrader(Generic[_RootT, _PatientT]):
    """`module` and `resource` name the package's JSON file of upgrades."""

    def __init__(self, functions: Functions[_RootT, _PatientT], module: str, resource: str) -> None:
        self._model, self._place = functions._model, (module, resource)

    @cached_property
    def _upgrades(self) -> list[Upgrade]:
        import json
        import pkgutil  # Unlike a path, it also reads from a zipped package.

        return list(map(Upgrade.from_json, json.loads(pkgutil.get_data(*self._place) or b"")))

    @overload
    def upgrade(self, record: OldPatient, *, show_values: bool = False) -> _PatientT: ...
    @overload
    def upgrade(self, record: OldRoot, *, show_values: bool = False) -> _RootT: ...
    def upgrade(self, record: Any, *, show_values: bool = False) -> Any:
        """A new record of this package, from a patient or a root of an earlier version's.

        Every value is kept, and the new record's `findings` say which do not fit.
        """
        level, package = _origin(record)
        if isinstance(record, Record):
            raise TypeError(f"this {level} is of this package already")
        if level == "Tumor":
            raise TypeError("upgrade the tumor's patient, since items can move between the two")
        upgrade, old = self._upgrade_from(package), _own_copy(record, level)
        builder = Builder(self._model, old._notes.file or "", ReadOptions(show_values))
        migration = Migration(upgrade, builder)
        if not isinstance(old, Root):
            return migration.patient(old)
        return migration.root(old, upgrade.unsupplied(old.user_dictionary_uri))

    def _upgrade_from(self, package: Any) -> Upgrade:
        """The upgrade from the package's base dictionary, with the nearest user dictionaries."""
        base, users = package.BASE_DICTIONARY_URI, set(package.USER_DICTIONARY_URIS)
        # The rules for one state's items must not move another's that have the same ids.
        fitting = [
            each
            for each in self._upgrades
            if each.base_uri == base and (not users or users.issuperset(each.user_uris))
        ]
        if not fitting:
            taken = "; ".join(
                " + ".join([each.base_uri, *each.user_uris]) for each in self._upgrades
            )
            raise TypeError(
                f"this package upgrades records of {taken}, not of {' + '.join([base, *users])}; "
                "generate it with --upgrade-from for that version and its user dictionaries too"
            )
        return min(fitting, key=lambda each: len(users.symmetric_difference(each.user_uris)))


def _origin(record: object) -> tuple[str, Any]:
    """The level of a record, and the package that its class, or a base of that, is from."""
    for kind in type(record).__mro__:
        package = sys.modules.get(kind.__module__.rpartition(".")[0])
        is_level = kind.__name__ in ("NaaccrData", "Patient", "Tumor")
        if is_level and kind.__module__.endswith(".models") and hasattr(package, "NAACCR_VERSION"):
            return kind.__name__, package
    kind = type(record)
    raise TypeError(
        f"expected a NAACCR package's Patient or NaaccrData, not {kind.__module__}.{kind.__name__}"
    )


def _own_copy(record: Any, level: str) -> Record:
    """A record of this runtime that has no fields, and shares nothing with the given one."""
    copy = Root() if level == "NaaccrData" else Record()
    items: Mapping[str, Any] = record._items
    values = [(items[name].id, v) for name, v in vars(record).items() if name in items]
    for item_id, value in (*values, *record.extra_items.items(), *record.repeated_items):
        if not isinstance(value, str | None):
            raise TypeError(f"{item_id} must be text, not {type(value).__name__}")
        if value is None:
            continue
        if item_id in copy.extra_items:
            copy.repeated_items.append((item_id, str.__str__(value)))
        else:
            copy.extra_items[item_id] = str.__str__(value)
    copy.extensions, copy.extra_attributes = list(record.extensions), dict(record.extra_attributes)
    for name in (*_NOTES, *_ROOT_NOTES):
        if note := getattr(record._notes, name, None):
            setattr(copy._notes, name, note)
    if isinstance(copy, Root):
        for name in ("record_type", "user_dictionary_uri", "time_generated"):
            setattr(copy, name, getattr(record, name))
    elif level == "Patient":
        set_tumors(copy, [_own_copy(tumor, "Tumor") for tumor in record.tumors])
    return copy
