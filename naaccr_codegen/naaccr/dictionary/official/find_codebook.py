"""Finds the stored codebook that goes with a base dictionary: its own, or an earlier one."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.resources import DICTIONARIES
from naaccr_codegen.naaccr.dictionary.codes.borrowing import Loan
from naaccr_codegen.naaccr.dictionary.codes.codebook import Codebook, read_codebook
from naaccr_codegen.naaccr.dictionary.item_forms import some_ids
from naaccr_codegen.naaccr.dictionary.model import DictionaryFile
from naaccr_codegen.naaccr.dictionary.official.catalog import (
    CodebookSource,
    codebook_file,
    read_codebook_source,
    short_version,
)
from naaccr_codegen.naaccr.dictionary.official.find_dictionary import other_version
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.items import Item

EARLIER_CODEBOOK = "earlier-codebook"


class NoCodebook(CodegenError):
    """The dictionary has no codebook, nor has an earlier version, and `fetch` can get none."""


def how_to_fetch(version: str) -> str:
    return f"`naaccr-codegen fetch {short_version(version)} --codebook` gets it"


def find_codebook(
    base: DictionaryFile, items: Sequence[Item], lookup: Lookup, report: Report
) -> Codebook:
    """The codebook for these items of a set. It is where dictionaries are, or beside `base`."""
    if not base.is_base or base.version is None:
        raise NoCodebook(
            f"{base.file.name} is not a base dictionary, so it has no codebook; "
            "give it as a user dictionary, with the version"
        )
    search = _Search(base, items, lookup, report)
    return search.with_retired(search.stored(base.version) or search.borrowed(base.version))


class _Search:
    def __init__(
        self, base: DictionaryFile, items: Sequence[Item], lookup: Lookup, report: Report
    ) -> None:
        self._base, self._items, self._lookup, self._report = base, items, lookup, report
        self._source = read_codebook_source()

    def stored(self, version: str) -> Codebook | None:
        book = self._read(version)
        return self._with_lists(book) if book and version in self._source.unpinned else book

    def borrowed(self, version: str) -> Codebook:
        """The latest earlier one. A pinned one is never passed over for want of a `fetch`."""
        source = self._source
        if version in source.versions:
            raise _not_found(version)
        for earlier in (other for other in reversed(source.all_versions) if other < version):
            if book := self.stored(earlier):
                loan = self._loan(book)
                self._warn(_on_loan(version, loan, source))
                return loan.whole()
            if earlier in source.versions:
                raise _not_found(version if version in source.unpinned else earlier)
        raise NoCodebook(source.why_not(version))

    def with_retired(self, book: Codebook) -> Codebook:
        """The codebook, with the last pages of the retired items that a user dictionary keeps."""
        retired = {(each.get("id"), each["number"]) for each in book.retired}
        wanted = {item.id for item in self._items if (item.id, item.number) in retired}
        for version in reversed(self._source.versions):
            wanted -= book.items.keys()
            if wanted and version < book.version and (earlier := self._read(version)):
                found = {i: earlier.items[i] for i in sorted(wanted) if i in earlier.items}
                files = (*book.other_files, earlier.file) if found else book.other_files
                book = replace(book, items={**book.items, **found}, other_files=files)
        return book

    def _read(self, version: str) -> Codebook | None:
        for folder in (*self._lookup.folders, Path(self._base.file.name).parent, DICTIONARIES):
            if (path := folder / codebook_file(version)).is_file():
                return read_codebook(InputFile.read(path), version)
        return None

    def _with_lists(self, own: Codebook) -> Codebook:
        own, latest = replace(own, lacks_lists=True), self._source.versions[-1]
        lead = (
            "SEER's lists, as of sites and histologies, come with the codebook of version "
            f"{short_version(latest)}"
        )
        if not (book := self._read(latest)):
            self._warn(f"{lead}, which was not found; {how_to_fetch(latest)}")
            return own
        loan = self._loan(book)
        lacking = [
            item_id
            for item_id in loan.withheld & own.items.keys()
            if "listed" in book.items[item_id] and not own.items[item_id].get("complete")
        ]
        if lacking:
            self._warn(f"{lead}. {_left_out(loan, lacking)}")
        return loan.added_to(own)

    def _loan(self, book: Codebook) -> Loan:
        return Loan.of(book, other_version(book.version, self._base, self._lookup), self._items)

    def _warn(self, message: str) -> None:
        name = self._base.file.name
        self._report(Finding(EARLIER_CODEBOOK, "warning", None, None, message, name))


def _on_loan(version: str, loan: Loan, source: CodebookSource) -> str:
    earlier = loan.codebook.version
    lead = (
        f"version {short_version(version)} has no codebook here, so that of version "
        f"{short_version(earlier)} serves for unchanged items, though a code may have changed"
    )
    sentences = [lead]
    if loan.withheld or not loan.dictionary:
        sentences.append(_left_out(loan, loan.withheld))
    if nearer := [other for other in source.unpinned if earlier < other <= version]:
        name = short_version(max(nearer))
        sentences.append(f"Version {name} has one: {how_to_fetch(max(nearer))}")
    return ". ".join(sentences)


def _left_out(loan: Loan, ids: Collection[str]) -> str:
    if loan.dictionary:
        return f"Left out, since the length or type has changed: {some_ids(ids)}"
    version = short_version(loan.codebook.version)
    return (
        "Only the codes could tell which items have changed"
        + (f", and these were left out: {some_ids(ids)}" if ids else "")
        + f". `naaccr-codegen fetch {version}` gets the dictionary that tells for sure"
    )


def _not_found(version: str) -> CodegenError:
    name = short_version(version)
    return CodegenError(
        f"the codebook of version {name}, which says what items and codes mean, was not "
        f"found. Get it with: naaccr-codegen fetch {name} --codebook"
    )
