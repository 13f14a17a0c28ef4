"""Finds each item's code list in a zip or folder. A list is a file named after its item."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.codes.codebook import Codebook
from naaccr_codegen.naaccr.dictionary.codes.official import OfficialCodeList
from naaccr_codegen.naaccr.dictionary.codes.table import read_code_list
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.runtime.common.errors import ReadError, Report
from naaccr_codegen.runtime.common.findings import Finding, counted
from naaccr_codegen.runtime.common.limits import MAX_DICTIONARY_BYTES
from naaccr_codegen.runtime.common.sources import Member, StreamFault, open_members
from naaccr_codegen.runtime.naaccr.codes import CodeList
from naaccr_codegen.runtime.naaccr.items import Item

_SUFFIXES = (".csv", ".tsv")
# Excel saves tab-separated text so. A note may be called that too, so only an item's name counts.
_TEXT = ".txt"
_MAX_TOTAL_BYTES = 8 * MAX_DICTIONARY_BYTES
_NAMES_SHOWN = 20
#: Only SEER's lists have a file of this name.
HISTOLOGY_LIST = "histologicTypeIcdO3_preferredTermsOnly"


@dataclass(frozen=True)
class CodedSet(DictionarySet):
    """A set whose items carry their code lists, or their codebook."""

    #: The codebook's files; then the zip, or each list of a folder that was used.
    code_files: tuple[InputFile, ...] = ()
    codebook: Codebook | None = None


def codebook_of(dictionaries: DictionarySet) -> Codebook | None:
    return dictionaries.codebook if isinstance(dictionaries, CodedSet) else None


def with_codes(
    plain: DictionarySet,
    wanted: Collection[str],
    codebook: Codebook | None,
    path: Path | None,
    report: Report,
) -> CodedSet:
    """The set with the codebook, and then the lists at `path`, applied to the wanted items."""
    items = [codebook.explain(i) if codebook and i.id in wanted else i for i in plain.items]
    lists, files = _read_lists(items, wanted, path, report) if path else ({}, ())
    return CodedSet(
        plain.base,
        plain.users,
        plain.default_user,
        tuple(replace(item, codes=lists[item.id]) if item.id in lists else item for item in items),
        (codebook.file, *codebook.other_files, *files) if codebook else files,
        codebook,
        site_codes=plain.site_codes,
    )


def is_of_one_state(item_id: str) -> bool:
    """Whether SEER's list for the item is Maryland's, and so wrong for any other registry."""
    return item_id.startswith("county")


def _read_lists(
    items: Sequence[Item], wanted: Collection[str], path: Path, report: Report
) -> tuple[dict[str, CodeList], tuple[InputFile, ...]]:
    whole = None if path.is_dir() else InputFile.read(path)
    by_name = _by_name(items)
    found: dict[str, InputFile] = {}
    unused = []
    room = _MAX_TOTAL_BYTES
    for name, read in _in_file(path) if whole else _in_folder(path):
        item = by_name.get(name.stem) or by_name.get(name.stem.strip().lower())
        suffix = name.suffix.lower()
        if item is None:
            unused += [name.name] if suffix in _SUFFIXES else []
        elif item.id in wanted and suffix not in (*_SUFFIXES, _TEXT):
            message = f"left out {name.name}; save the list as CSV"
            report(Finding("unused-code-list", "warning", item.id, None, message, str(path)))
        elif item.id in wanted:
            file = read()
            if item.id in found:
                raise CodegenError(f"{found[item.id].name} and {file.name} both list {item.id}")
            found[item.id] = file
            if (room := room - len(file.content)) < 0:
                raise CodegenError(f"{path}: the lists are over {_MAX_TOTAL_BYTES:,} bytes")
    if not found:
        raise CodegenError(
            f"{path} holds no code list for these items; name each list after its item's "
            "naaccrId, such as primarySite.csv"
        )
    if unused:
        report(_unused(path, sorted(unused)))
    are_seers = f"{HISTOLOGY_LIST}.csv" in unused
    if are_seers and (counties := sorted(filter(is_of_one_state, found))):
        found = {item_id: file for item_id, file in found.items() if item_id not in counties}
        message = (
            f"left out {counted(len(counties), 'list')} of counties, since SEER's are Maryland's; "
            "to use them, copy the lists that you want to a folder"
        )
        report(Finding("unused-code-list", "warning", None, None, message, str(path)))
    lists = {}
    for item in (item for item in items if item.id in found):
        own = read_code_list(found[item.id], item, report)
        lists[item.id] = _filled_in(item.codes, own) if are_seers else own
    return lists, (whole,) if whole else tuple(found[item_id] for item_id in sorted(found))


def _filled_in(codebook: CodeList | None, seers: CodeList) -> CodeList:
    """The codebook's list, with SEER's further codes if it is not complete."""
    if codebook is None:
        return OfficialCodeList(seers.tables()["codes"], seers.tables()["ranges"], seers.complete)
    if codebook.complete:
        return codebook
    ours, theirs = codebook.tables(), seers.tables()
    more = {code: label for code, label in theirs["codes"].items() if not codebook.label(code)}
    return OfficialCodeList({**ours["codes"], **more}, ours["ranges"], complete=False)


def _by_name(items: Sequence[Item]) -> Mapping[str, Item]:
    loose = {name: item for item in items for name in (item.id.lower(), str(item.number))}
    return loose | {item.id: item for item in items}


def _unused(path: Path, names: Sequence[str]) -> Finding:
    shown = ", ".join(names[:_NAMES_SHOWN]) + (", ..." if len(names) > _NAMES_SHOWN else "")
    message = f"left out {counted(len(names), 'list')} named after no item: {shown}"
    return Finding("unused-code-list", "warning", None, None, message, str(path))


def _is_hidden(name: PurePosixPath) -> bool:
    # Excel keeps `~$name` beside an open file, and macOS `._name`.
    return any(part.startswith((".", "~$")) for part in name.parts)


def _in_folder(folder: Path) -> Iterator[tuple[PurePosixPath, Callable[[], InputFile]]]:
    for path in sorted(folder.rglob("*")):
        name = PurePosixPath(path.relative_to(folder).as_posix())
        if not (_is_hidden(name) or path.is_dir()):
            yield name, partial(InputFile.read, path)


def _in_file(path: Path) -> Iterator[tuple[PurePosixPath, Callable[[], InputFile]]]:
    with closing(open_members(path)) as members:
        for member in members:
            name = PurePosixPath(member.name.replace("\\", "/").rpartition("/")[2])
            if not _is_hidden(name):
                yield name, partial(_unpacked, member)


def _unpacked(member: Member) -> InputFile:
    content = bytearray()
    try:
        for chunk in member.chunks:
            content += chunk
            if len(content) > MAX_DICTIONARY_BYTES:
                break  # InputFile refuses it.
    except StreamFault as fault:
        raise ReadError(member.name, None, str(fault)) from None
    return InputFile(member.name, bytes(content))
