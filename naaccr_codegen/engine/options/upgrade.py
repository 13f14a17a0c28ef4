"""The options of an upgrade, which `migrate`, `diff` and `generate` share."""

from dataclasses import dataclass
from pathlib import Path

from naaccr_codegen.engine.options import kinds
from naaccr_codegen.engine.options.declaration import CONFIG, option

MAP_HELP = "A table that links items and codes: old id, new id, old code, new code."
OFFSET_HELP = "The offset of the times of day that have none, such as -05:00."
#: The engines that `diff` writes a script for.
ENGINES = ("postgresql", "sqlite", "sqlserver")


@dataclass(frozen=True, eq=False, repr=False)
class UpgradeFrom:
    """One version whose records a package upgrades: a `[[packages.upgrade-from]]` of a config."""

    dictionary: str = option(kinds.DICTIONARY, (CONFIG,))
    user_dictionaries: tuple[str, ...] = option(kinds.DICTIONARIES, (CONFIG,))
    map_file: Path | None = option(kinds.INPUT, (CONFIG,), key="map")
    utc_offset: str | None = option(kinds.UTC_OFFSET, (CONFIG,))
