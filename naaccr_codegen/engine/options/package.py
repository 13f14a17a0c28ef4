"""The options of `generate`, which are also the keys of a config."""

from dataclasses import dataclass
from pathlib import Path

from naaccr_codegen.engine.options import kinds
from naaccr_codegen.engine.options.declaration import (
    CDISC,
    CONFIG,
    CONFIG_TOP,
    GENERATE,
    NAACCR,
    option,
)
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.options.upgrade import MAP_HELP, OFFSET_HELP, UpgradeFrom

DEFAULT_OUTPUT = "generated"
_ANYWHERE = (GENERATE, CONFIG, CONFIG_TOP)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PackageOptions(Request):
    """One package to generate; or one for each version, if the dictionary is `all`."""

    output: Path | None = option(
        kinds.PATH,
        _ANYWHERE,
        f"Where the packages go.  [default: {DEFAULT_OUTPUT}]",
        "DIR",
        flags="-o --output",
    )
    package: str | None = option(
        kinds.TEXT,
        (GENERATE, CONFIG),
        "Name the package, in place of naaccr_v26.",
        "NAME",
        key="name",
        needs_dictionary=True,
    )
    package_version: str | None = option(
        kinds.VERSION,
        (GENERATE, CONFIG),
        "Give the package this version, in place of one such as 26.0 or 26.0+1a2b3c4d.",
        "VERSION",
    )
    project: bool = option(kinds.FLAG, _ANYWHERE, "Write a project around it that pip can install.")
    #: The config's other key for `package_version`. It needs `project`.
    version: str | None = option(kinds.VERSION, (CONFIG,))
    #: None stands for all but those that are written only when named.
    outputs: tuple[str, ...] | None = option(
        kinds.NAMES, _ANYWHERE, "Write only these, with commas: $outputs.", "NAMES"
    )
    templates: Path | None = option(
        kinds.PATH,
        _ANYWHERE,
        "Templates that override the built-in ones. Those in DIR/extra add files.",
        "DIR",
    )
    #: Pairs of an item and the name of its Python field.
    rename: tuple[tuple[str, str], ...] = option(
        kinds.RENAMES, (CONFIG,), standards=(NAACCR, CDISC)
    )

    table_prefix: str = option(
        kinds.TABLE_PREFIX,
        _ANYWHERE,
        "Start the names of the SQL tables with this, such as naaccr_.",
        "TEXT",
    )
    upgrade_from: tuple[str, ...] = option(
        kinds.DICTIONARIES,
        (GENERATE,),
        "Add upgrade(record), for the records of this version's package. Repeatable.",
        "DICT",
        standards=(NAACCR,),
        needs_dictionary=True,
    )
    old_user_dictionaries: tuple[str, ...] = option(
        kinds.DICTIONARIES,
        (GENERATE,),
        "A user dictionary of that package. Repeatable.",
        "FILE",
        flags="--old-user",
        needs_dictionary=True,
    )
    map_file: Path | None = option(
        kinds.INPUT, (GENERATE,), MAP_HELP, "FILE", flags="--map", needs_dictionary=True
    )
    utc_offset: str | None = option(
        kinds.UTC_OFFSET, (GENERATE,), OFFSET_HELP, "OFFSET", needs_dictionary=True
    )
    #: A config's form of those four, in which each version has its own.
    upgrades: tuple[UpgradeFrom, ...] = option(
        kinds.tables(UpgradeFrom), (CONFIG,), key="upgrade-from", standards=(NAACCR,)
    )

    #: The config's file and line that ask for the package. Errors start with it.
    place: str | None = None
    #: The config that the package's manifest names as its owner.
    owner: Path | None = None

    @property
    def folder(self) -> Path:
        """The folder that holds the package, or the project around it."""
        return self.output or Path(DEFAULT_OUTPUT)
