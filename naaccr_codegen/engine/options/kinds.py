"""The kinds of value that options take, and how each is checked."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from naaccr_codegen.engine.errors import CodegenError

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]
Texts = str | Iterable[str]
#: A test of a config's value, and that test in words.
ConfigRule = tuple[Callable[[Any], object], str]

# The usual forms of PEP 440.
_VERSION = re.compile(
    r"[0-9]+(\.[0-9]+)*((a|b|rc)[0-9]+)?(\.post[0-9]+)?(\.dev[0-9]+)?(\+[a-z0-9]+(\.[a-z0-9]+)*)?"
)


def _unchanged(value: Any) -> Any:
    return value


def is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip())


def is_text_list(value: object) -> bool:
    return isinstance(value, list) and all(map(is_text, value))


TABLES: ConfigRule = (
    lambda v: isinstance(v, list) and all(isinstance(entry, dict) for entry in v),
    "a list of tables: start each with a header in double brackets",
)


@dataclass(frozen=True, eq=False, repr=False)
class Kind:
    """One kind of value."""

    #: The keyword's type.
    annotation: str
    #: The field's value if the option is not given.
    unset: object = None
    #: Turns a keyword's value into the field's. Raises ValueError, or CodegenError for a file.
    check: Callable[[Any], Any] = _unchanged
    #: Turns what was typed after the flag into the keyword's value. Raises ValueError.
    parse: Callable[[Any], Any] = _unchanged
    repeats: bool = False
    choices: tuple[str, ...] = ()
    #: Whether a value may name a file: always, or unless it is a dictionary's name or an id.
    names: Literal["paths", "dictionaries", "items", ""] = ""
    in_config: ConfigRule = (is_text, "a text in quotes")
    #: For a config's list of tables: the dataclass that declares the keys of each.
    entry: type | None = None


def _each(given: Paths) -> Iterable[PathLike]:
    return [given] if isinstance(given, str | os.PathLike) else given


def as_texts(given: Paths) -> tuple[str, ...]:
    """One text or path, or several."""
    return tuple(os.fspath(text) for text in _each(given))


def as_reference(given: PathLike) -> str:
    """A DICT as text. A path object is always a file, even if it is called `26` or `example`."""
    text = os.fspath(given)
    is_bare = not isinstance(given, str) and Path(text).stem == text
    return f"{os.curdir}{os.sep}{text}" if is_bare else text


def as_references(given: Paths) -> tuple[str, ...]:
    return tuple(map(as_reference, _each(given)))


def as_folders(given: Paths) -> tuple[Path, ...]:
    folders = tuple(map(Path, _each(given)))
    for folder in folders:
        if not folder.is_dir():
            raise CodegenError(f"the dictionary path {folder} is not a folder")
    return folders


def _existing(given: PathLike) -> Path | None:
    if given and not Path(given).exists():
        raise CodegenError(f"{os.fspath(given)}: cannot open the file: it does not exist")
    return Path(given) if given else None


def _text(given: object) -> str:
    if not isinstance(given, str):
        raise TypeError
    return given


def _version(given: str) -> str:
    if not _VERSION.fullmatch(given):
        raise ValueError(f"must be a version such as 26.0.1, 26.1rc1 or 26.0+ohio.2, not {given!r}")
    return given


def _count(number: int) -> int:
    if number < 1:
        raise ValueError("must be at least 1")
    return number


def _some_items(given: Paths) -> tuple[str, ...]:
    if not (lists := as_references(given)):
        raise ValueError("names no item; leave it out to keep them all")
    return lists


def _names(given: Texts) -> tuple[str, ...]:
    return tuple(" ".join(as_texts(given)).lower().replace(",", " ").split())


def _line_break(text: str) -> str:
    from naaccr_codegen.runtime.common.tables import check_line_break

    return check_line_break(text)


def _expanded(names: Iterable[str]) -> tuple[str, ...]:
    from naaccr_codegen.engine.folders import expanded_names

    return expanded_names(names)


def _uri_pairs(texts: Iterable[str]) -> dict[str, str]:
    pairs = {}
    for text in texts:
        # A URI may hold an equals sign too.
        found = re.fullmatch(r"(\S+?)=([A-Za-z][\w+.-]*:\S+)|([^\s=]+)=(\S+)", text.strip())
        if not found:
            raise ValueError("give the old URI, an equals sign and the new URI")
        pairs[found[1] or found[3]] = found[2] or found[4]
    return pairs


def _utc_offset(text: str) -> str:
    # Word processors and web pages write a minus sign, or a dash.
    plain = re.sub("[\u2212\u2013]", "-", _text(text).strip().upper())
    if plain in ("Z", "UTC"):
        return "Z"
    found = re.fullmatch(r"(?:UTC)?([+-])([0-9][0-9]?)(?::?([0-5][0-9]))?", plain)
    if not found or (clock := f"{found[2]:0>2}:{found[3] or '00'}") > "14:00":
        raise ValueError(f"give an offset such as -05:00, +10:00 or Z, not {text!r}")
    return found[1] + clock


def _table_prefix(text: str) -> str:
    # Scripts do not quote a table's name, and the engines keep the last two for themselves.
    if not re.fullmatch("((?!sqlite_|pg_)[a-z][a-z0-9_]{0,29})?", _text(text)):
        rule = "up to 30 small letters, digits and underscores, such as naaccr_"
        raise ValueError(f"must be {rule}, and not start with sqlite_ or pg_")
    return text


def _assignments(given: Mapping[str, str] | Texts) -> tuple[tuple[str, str], ...]:
    each = given.items() if isinstance(given, Mapping) else _each(given)
    # A command's values are checked twice, so they may be pairs already.
    texts = ("=".join(one) if isinstance(one, tuple) else one for one in each)
    parts = [_text(text).partition("=") for text in texts]
    if not all(name.strip() and sign for name, sign, _ in parts):
        raise ValueError(
            "give an item, an equals sign and its value, such as registryId=0000000042"
        )
    return tuple((name.strip(), value) for name, _, value in parts)


def tables(entry: type) -> Kind:
    return Kind("", (), tuple, in_config=TABLES, entry=entry)


def choice(*choices: str) -> Kind:
    """One of these words, in any case."""

    def check(given: str) -> str:
        for word in choices:
            if word.lower() == str(given).lower():
                return word
        raise ValueError(f"must be {', '.join(choices[:-1])} or {choices[-1]}, not {given!r}")

    return replace(TEXT, check=check, choices=choices)


FLAG = Kind(
    "bool", False, in_config=(lambda v: isinstance(v, bool), "true or false, without quotes")
)
COUNT = Kind("int | None", check=_count, parse=int)
TEXT = Kind("str | None", check=_text)
TEXTS = Kind("Texts", (), as_texts, repeats=True)
NAMES = Kind(
    "Texts | None",
    check=_names,
    repeats=True,
    in_config=(lambda v: is_text_list(v) and v, 'a list of one or more names, such as ["python"]'),
)
FORMAT = replace(TEXT, check=lambda name: name.lower().removeprefix("."))
TABLE_PREFIX = replace(TEXT, unset="", check=_table_prefix)
ASSIGNMENTS = Kind("Mapping[str, str] | Texts", (), _assignments, repeats=True)
UTC_OFFSET = replace(
    TEXT, check=_utc_offset, in_config=(is_text, 'an offset in quotes, such as "-05:00"')
)
LINE_BREAK = replace(TEXT, check=_line_break)
VERSION = replace(
    TEXT,
    check=_version,
    in_config=(
        lambda v: isinstance(v, str) and _VERSION.fullmatch(v),
        'a version in quotes, such as "26.0.1"',
    ),
)
PATH = Kind(
    "PathLike | None",
    check=lambda given: Path(given) if given else None,
    parse=Path,
    names="paths",
    in_config=(is_text, "a path in quotes"),
)
#: A file or folder to read.
INPUT = replace(PATH, check=_existing)
FOLDERS = Kind(
    "Paths",
    (),
    as_folders,
    lambda typed: [part for text in typed for part in text.split(os.pathsep) if part],
    repeats=True,
    names="paths",
    in_config=(is_text_list, 'a list of folders, such as ["dictionaries"]'),
)
DICTIONARY = Kind(
    "PathLike | None",
    "",
    as_reference,
    names="dictionaries",
    in_config=(lambda v: is_text(v) or type(v) is int, 'a version such as "26", or a file'),
)
DICTIONARIES = Kind(
    "Paths",
    (),
    as_references,
    _expanded,
    repeats=True,
    names="dictionaries",
    in_config=(is_text_list, 'a list of files, such as ["state.xml"]'),
)
#: Ids with commas between them, or files with one a line.
ITEM_LISTS = Kind("Paths", (), as_references, repeats=True, names="items")
#: The same, where no list at all stands for every item.
CHOSEN_ITEMS = replace(ITEM_LISTS, annotation="Paths | None", unset=None, check=_some_items)
ITEM_IDS = Kind(
    "Texts | None",
    check=as_texts,
    in_config=(
        lambda v: is_text_list(v) and v,
        'a list of one or more naaccrIds, such as ["race1"]',
    ),
)
RENAMES = Kind(
    "Mapping[str, str]",
    (),
    lambda given: tuple(given.items()),
    in_config=(
        lambda v: isinstance(v, dict) and all(map(is_text, v.values())),
        'a table from naaccrId to field name, such as { race1 = "race" }',
    ),
)
URI_PAIRS = Kind(
    "Mapping[str, str]", (), lambda given: tuple(dict(given).items()), _uri_pairs, repeats=True
)
