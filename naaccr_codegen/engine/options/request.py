"""The options that say which dictionary to load. Every command's options start with these."""

from dataclasses import dataclass
from pathlib import Path

from naaccr_codegen.engine.options import kinds
from naaccr_codegen.engine.options.declaration import (
    CONFIG,
    CONFIG_TOP,
    GENERATE,
    HL7_CASES,
    LOOKUP,
    NAACCR,
    READERS,
    SHOW,
    SPARK,
    option,
)

_ALL_BUT_SPARK = (*READERS, GENERATE, CONFIG, SHOW)


# Options are never compared or printed, and writing those methods would slow every start.
@dataclass(frozen=True, eq=False, repr=False)
class Request:
    """A dictionary, and what to load with it."""

    #: Empty if a data file itself must tell.
    dictionary: str = option(
        kinds.DICTIONARY,
        (*READERS, SPARK, CONFIG),
        "The dictionary, in place of the one that the data names.",
        "DICT",
        LOOKUP,
        flags="-d --dictionary",
    )
    user_dictionaries: tuple[str, ...] = option(
        kinds.DICTIONARIES,
        (*_ALL_BUT_SPARK, SPARK),
        "A user dictionary, XML, CSV or .xlsx. Repeatable.",
        "FILE",
        LOOKUP,
        flags="-u --user-dictionary",
        standards=(NAACCR, HL7_CASES),
        needs_dictionary=True,
    )
    dictionary_path: tuple[Path, ...] = option(
        kinds.FOLDERS,
        (*_ALL_BUT_SPARK, SPARK, CONFIG_TOP),
        "Look for dictionaries here, before NAACCR_DICTIONARY_PATH and the cache. Repeatable.",
        "DIR",
        LOOKUP,
    )
    codes: Path | None = option(
        kinds.INPUT,
        (*_ALL_BUT_SPARK, SPARK),
        "A zip or folder of code lists: for each item, a NAACCRID.csv of code,label rows.",
        "PATH",
        LOOKUP,
        standards=(NAACCR,),
        needs_dictionary=True,
        # Whether the standard takes it at all is asked first.
        variants={place: {"kind": kinds.PATH} for place in (GENERATE, CONFIG)},
    )
    codebook: bool = option(
        kinds.FLAG,
        (*READERS, GENERATE, CONFIG, SPARK),
        "Use the descriptions and codes that `fetch --codebook` gets.",
        heading=LOOKUP,
        standards=(NAACCR,),
    )
    site_codes: bool = option(
        kinds.FLAG,
        _ALL_BUT_SPARK,
        "Use the codes for each kind of cancer that `fetch --site-codes` gets.",
        heading=LOOKUP,
        standards=(NAACCR,),
    )
    #: The items that a package declares, and has codes for. None stands for all.
    package_items: tuple[str, ...] | None = option(
        kinds.ITEM_IDS, (CONFIG,), key="items", standards=(NAACCR,)
    )
