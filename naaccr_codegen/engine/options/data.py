"""The options of the commands and functions that read data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from dataclasses import replace as changed
from pathlib import Path
from typing import IO, Any

from naaccr_codegen.engine.inputs import open_watched
from naaccr_codegen.engine.options import kinds
from naaccr_codegen.engine.options.declaration import (
    CDISC,
    CHECKS,
    CHOOSING,
    COMPARE,
    CONVERT,
    DIFF,
    FRAMES,
    HL7,
    HL7_CASES,
    LOOKUP,
    MESSAGES,
    MIGRATE,
    MIGRATING,
    NAACCR,
    READERS,
    RESULTS,
    SPARK,
    SPLITTING,
    VALIDATE,
    WRITING,
    checked_fields,
    declared_in,
    option,
)
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.options.upgrade import MAP_HELP, OFFSET_HELP
from naaccr_codegen.runtime.common.errors import Report


def _unheard(text: str) -> None:
    """Drop a note. Unlike a lambda, this can be pickled."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DataOptions(Request):
    """All options on data. One that a command does not take keeps its default."""

    aliases: Path | None = option(
        kinds.INPUT,
        READERS,
        "A table of old and new naaccrIds. The old are read as the new.",
        "FILE",
        LOOKUP,
        standards=(NAACCR,),
    )
    uri_aliases: tuple[tuple[str, str], ...] = option(
        kinds.URI_PAIRS,
        READERS,
        "Read a dictionary URI in the header as another. Repeatable.",
        "OLD=NEW",
        LOOKUP,
        flags="--uri-alias",
        standards=(NAACCR,),
    )

    from_format: str | None = option(
        kinds.TEXT, READERS, "The input's format.  [default: detected]", "FORMAT", flags="--from"
    )
    group: bool = option(
        kinds.FLAG,
        READERS,
        "Join a patient's rows, wherever they stand.",
        standards=(NAACCR,),
        variants={COMPARE: {"help": "Not needed: the order of rows never matters."}},
    )
    missing: tuple[str, ...] = option(
        kinds.TEXTS,
        READERS,
        "Read this value, such as NA, as unset, unless a table has it in quotes. Repeatable.",
        "TEXT",
    )
    encoding: str | None = option(
        kinds.TEXT, (*READERS, SPARK), "The input's encoding, such as windows-1252.", "NAME"
    )
    line_break: str | None = option(
        kinds.LINE_BREAK,
        READERS,
        "What stands for a line break in a table's value.  [default: U+2424]",
        "TEXT",
    )
    pad: bool = option(
        kinds.FLAG, READERS, "Restore the leading zeros of all-digit values.", standards=(NAACCR,)
    )
    trim: bool = option(kinds.FLAG, READERS, "Take the space from around each value.")
    raw: bool = option(
        kinds.FLAG, READERS, "Neither add nor remove the formula guard of .csv and .tsv."
    )
    table_prefix: str = option(
        kinds.TABLE_PREFIX,
        (*READERS, DIFF),
        "The start of the names of a database's tables, such as naaccr_.",
        "TEXT",
        standards=(NAACCR, HL7_CASES),
    )
    jobs: int = option(
        changed(kinds.COUNT, annotation="int", unset=1),
        READERS,
        "How many processes to use.  [default: 1]",
        "N",
        variants={MIGRATE: {"flags": ""}},
    )

    report_file: Path | None = option(
        changed(kinds.PATH, names=""),
        (VALIDATE, COMPARE),
        "Also write the findings to a .csv, .xlsx or .html file.",
        "FILE",
        RESULTS,
        flags="--report",
        variants={COMPARE: {"help": "Also write the changes to a .csv, .xlsx or .html file."}},
    )
    show_values: bool = option(
        kinds.FLAG,
        READERS,
        "Show identifying values in findings too.",
        heading=RESULTS,
        variants={COMPARE: {"help": "Show identifying values too."}},
    )
    require: tuple[str, ...] = option(
        kinds.ITEM_LISTS,
        (VALIDATE,),
        "Items that every record must have: ids with commas, or a file with one a line. "
        "Repeatable.",
        "IDS|FILE",
        CHECKS,
        standards=(NAACCR,),
    )
    required_by: str | None = option(
        kinds.choice("npcr", "seer", "coc", "cccr"),
        (VALIDATE,),
        "Warn of unset site-specific items that this agency requires. Implies --site-codes.",
        heading=CHECKS,
        standards=(NAACCR,),
        implies="site_codes",
    )
    ignore: tuple[str, ...] = option(
        kinds.TEXTS,
        (VALIDATE,),
        "Leave out a code, an item, or a code for one item. Repeatable.",
        "CODE|ITEM|CODE:ITEM",
        CHECKS,
    )

    where: tuple[str, ...] = option(
        kinds.TEXTS,
        (CONVERT, FRAMES),
        "Only the tumors that match: primarySite=C50*,C61*, dateOfDiagnosis=2018..2020, "
        "sex!=1, or laterality= for unset. Repeatable; all must hold.",
        "ITEM=VALUES",
        CHOOSING,
        standards=(NAACCR, HL7_CASES),
    )
    items: tuple[str, ...] | None = option(
        kinds.CHOSEN_ITEMS,
        (CONVERT, FRAMES),
        "Only these: ids with commas, or a file with one a line. Repeatable.",
        "IDS|FILE",
        CHOOSING,
    )
    exclude: tuple[str, ...] = option(
        kinds.ITEM_LISTS,
        (CONVERT, COMPARE, FRAMES),
        "All items but these. Repeatable.",
        "IDS|FILE",
        CHOOSING,
        standards=(NAACCR,),
    )
    record_type: str | None = option(
        kinds.choice("A", "M", "C", "I"),
        (CONVERT,),
        "Write this record type, and leave out the items that it lacks.",
        "A|M|C|I",
        CHOOSING,
        standards=(NAACCR, HL7_CASES),
    )

    to: str | None = option(
        kinds.FORMAT,
        (CONVERT,),
        "$formats; for CDISC, dataset-xml, json, ndjson or dsjc.  [default: as OUT ends]",
        "FORMAT",
        WRITING,
    )
    labels: bool = option(
        kinds.FLAG,
        (CONVERT, FRAMES, SPARK),
        "Add ID_label beside each coded item of a table, from the codebook or --codes.",
        heading=WRITING,
        standards=(NAACCR,),
    )
    dates: bool = option(
        kinds.FLAG,
        (CONVERT, FRAMES, SPARK),
        "Add ID_year, ID_month and, for a whole date, ID_date beside each date. "
        "For a study, write SAS dates as dates.",
        heading=WRITING,
        standards=(NAACCR, CDISC),
    )
    specification: str | None = option(
        kinds.TEXT,
        (CONVERT, MIGRATE),
        "The specification that XML states, such as 1.7.",
        "VERSION",
        WRITING,
        standards=(NAACCR, HL7_CASES),
    )
    item_numbers: bool = option(
        kinds.FLAG,
        (CONVERT, MIGRATE),
        "Write each item's naaccrNum in XML.",
        heading=WRITING,
        standards=(NAACCR, HL7_CASES),
    )
    strip_control: bool = option(
        kinds.FLAG,
        (CONVERT, MIGRATE),
        "Write a space for a character that XML cannot hold.",
        heading=WRITING,
        standards=(NAACCR, CDISC, HL7_CASES),
    )
    append: bool = option(
        kinds.FLAG, (CONVERT,), "Add to a SQLite database, and keep what it holds.", heading=WRITING
    )
    replace: bool = option(
        kinds.FLAG,
        (CONVERT,),
        "Like --append, but put each tumor in the place of the stored one with its key.",
        heading=WRITING,
        standards=(NAACCR, HL7_CASES),
        implies="append",
    )
    key: tuple[str, ...] = option(
        kinds.ITEM_LISTS,
        (CONVERT, COMPARE),
        "The items that identify a tumor.  "
        "[default: reportingFacility, patientIdNumber, tumorRecordNumber]",
        "IDS",
        WRITING,
        standards=(NAACCR, HL7_CASES),
        variants={COMPARE: {"heading": CHOOSING}},
    )
    set: tuple[tuple[str, str], ...] = option(
        kinds.ASSIGNMENTS,
        (CONVERT,),
        "Give an item this value in every record. Repeatable.",
        "ITEM=VALUE",
        WRITING,
        standards=(NAACCR, HL7_CASES),
    )
    split_by: str | None = option(
        kinds.TEXT,
        (CONVERT, VALIDATE),
        "A file for each value, in place of OUT's {}.",
        "ITEM",
        SPLITTING,
        standards=(NAACCR,),
        variants={
            VALIDATE: {
                "help": "A report for each value, in place of the {} in its name.",
                "heading": RESULTS,
            }
        },
    )
    split_every: int | None = option(
        kinds.COUNT,
        (CONVERT,),
        "A file for every N patients, numbered in place of OUT's {}.",
        "N",
        SPLITTING,
        standards=(NAACCR,),
    )

    #: Also `migrate --to`, which that command requires.
    to_dictionary: str = option(
        kinds.DICTIONARY,
        (CONVERT,),
        "Write NAACCR data of this version.",
        "DICT",
        MESSAGES,
        standards=(HL7,),
    )
    to_user_dictionaries: tuple[str, ...] = option(
        kinds.DICTIONARIES,
        (MIGRATE,),
        "A user dictionary of the output, in place of those of the input. Repeatable.",
        "FILE",
        MIGRATING,
        flags="--to-user-dictionary",
    )
    map_file: Path | None = option(
        kinds.INPUT,
        (CONVERT, MIGRATE, COMPARE, DIFF),
        "Your own table of which fields go where.",
        "FILE",
        MESSAGES,
        flags="--map",
        standards=(HL7,),
        variants={
            place: {"help": MAP_HELP, "heading": MIGRATING} for place in (MIGRATE, COMPARE, DIFF)
        },
    )
    utc_offset: str | None = option(
        kinds.UTC_OFFSET, (MIGRATE, COMPARE, DIFF), OFFSET_HELP, "OFFSET", MIGRATING
    )
    drop_retired: bool = option(
        kinds.FLAG,
        (MIGRATE, DIFF),
        "Leave out the values of retired items.",
        heading=MIGRATING,
        variants={DIFF: {"help": "Drop the columns of retired items, and so their values."}},
    )
    lenient: bool = option(
        kinds.FLAG,
        (VALIDATE, CONVERT),
        "Only warn of NAACCR's rules for components.",
        heading=MESSAGES,
        standards=(HL7,),
    )

    #: All that the options name and that may be a file. No output may replace one.
    named_files: tuple[str | Path, ...] = ()
    #: Gets the size of each block that is read through `open`.
    progress: Callable[[int], None] | None = None
    #: Gets remarks that are no findings, such as which files were passed over.
    note: Callable[[str], None] = _unheard

    def open(self, path: Path) -> IO[bytes]:
        """Open a data file, so that a progress bar can follow its reading."""
        return open_watched(path, self.progress)


def data_options(place: str, keywords: Mapping[str, Any], report: Report) -> DataOptions:
    """Check the keywords, and read the lists of items that they name. `report` is for those."""
    fields = checked_fields(DataOptions, place, keywords)
    named: list[str | Path] = []
    for name, value in fields.items():
        kind = declared_in(DataOptions)[name].kind
        if kind.names:
            named += value if kind.repeats else [value]
        if kind.names == "items":
            from naaccr_codegen.engine.item_lists import item_list

            fields[name] = item_list(value, report)
    return DataOptions(**fields, named_files=tuple(named))
