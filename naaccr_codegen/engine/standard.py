"""The interface between the commands and a standard. Each has a subclass in its `standard.py`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from naaccr_codegen.engine.entries import Change, Entry, compare_by_id
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.finding_codes import FindingCode, read_codes
from naaccr_codegen.engine.inputs import InputFile, Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding

if TYPE_CHECKING:
    from naaccr_codegen.engine.reports.split import SplitReports

DictionaryT = TypeVar("DictionaryT")


class SplitRefused(CodegenError):
    """The error for an item that cannot name files. It stops the whole run, and not one file."""


@dataclass(frozen=True)
class Output:
    """The part of a package that one target, such as `sql`, gives."""

    #: The paths to render, each from its template in `templates/<standard>/`.
    templates: Sequence[str] = ()
    #: The variables of those templates. A user's template may name those of any target.
    context: Mapping[str, Any] = field(default_factory=dict)
    #: Files that a library writes better than a template would, such as JSON and CSV.
    files: Mapping[str, str] = field(default_factory=dict)
    #: The schemas to check with xmlschema, and the XSD version of each.
    schemas: Mapping[str, Literal["1.0", "1.1"]] = field(default_factory=dict)
    #: The folders of `runtime/` to copy.
    runtime: Sequence[str] = ()
    #: The libraries that it needs beside lxml, as a project declares them.
    requires: Sequence[str] = ()


@dataclass(frozen=True)
class Blueprint:
    """The facts of a package that hold whichever outputs are selected."""

    #: The name that the package has unless the user gives one.
    package: str
    #: That of the standard. `package_version.py` adds a digest of `inputs` and `settings`.
    version: str
    summary: str
    inputs: tuple[InputFile, ...]
    #: The argument of each target's `output`. It holds no name of any language.
    subject: Any
    #: The variables that all templates share.
    context: Mapping[str, Any] = field(default_factory=dict)
    #: The SHA-256 of each file of the one set of inputs that needs no digest in its version.
    pinned: tuple[str, ...] = ()
    #: All that shapes the package and is not in the inputs' bytes, in JSON's types. A setting
    #: that is not used is empty.
    settings: Mapping[str, object] = field(default_factory=dict)


class Checker(ABC):
    """Checks the files of one run of `validate`, and keeps the dictionaries that they share."""

    @abstractmethod
    def check(self, path: Path) -> Iterator[Finding]:
        """The file's findings, ending in `malformed` if need be."""

    def check_split(self, path: Path, reports: "SplitReports") -> Iterator[Finding]:
        """`check`, for a standard that takes `--split-by`. Also adds the findings to `reports`."""
        raise NotImplementedError

    def check_folder(self, folder: Path, files: Sequence[Path]) -> Iterable[Finding]:
        """The findings on a folder as a whole, once each of its files has been checked."""
        return ()


class Standard(ABC, Generic[DictionaryT]):
    """One standard. Keep its imports inside its methods: every command loads every standard."""

    #: Also the folder in `templates/`.
    name: str
    #: The formats that are its alone, so that `--from` picks it.
    reads: frozenset[str] = frozenset()
    #: The name of its data in messages.
    data_name = "this data"
    #: The headings that a report on its data always has, beside those of every finding.
    report_headings: tuple[str, ...] = ()

    @abstractmethod
    def owns_dictionary(self, probe: Probe) -> bool: ...

    @abstractmethod
    def load(self, request: Request, report: Report) -> DictionaryT:
        """Report warnings; raise CodegenError with all the errors, or ReadError."""

    @abstractmethod
    def blueprint(self, dictionary: DictionaryT, options: PackageOptions) -> Blueprint: ...

    def with_upgrades(
        self, blueprint: Blueprint, dictionary: DictionaryT, options: PackageOptions, report: Report
    ) -> Blueprint:
        """The blueprint with what `--upgrade-from` adds, for a standard that takes it."""
        raise NotImplementedError

    @property
    def targets(self) -> tuple[str, ...]:
        """The names of its outputs, from `TARGETS` in its `targets/__init__.py`."""
        return tuple(import_module(f"naaccr_codegen.{self.name}.targets").TARGETS)

    @property
    def targets_on_request(self) -> Mapping[str, Sequence[str]]:
        """Those that are written only when named, each with the outputs that it brings along."""
        return getattr(import_module(f"naaccr_codegen.{self.name}.targets"), "ON_REQUEST", {})

    def output(self, target: str, blueprint: Blueprint) -> Output:
        """Run one target: the function `output` of the module that has its name."""
        module = import_module(f"naaccr_codegen.{self.name}.targets.{target.replace('-', '_')}")
        output: Output = module.output(blueprint.subject)
        return output

    @abstractmethod
    def entries(self, dictionary: DictionaryT) -> list[Entry]:
        """The definitions that `show` lists and `diff` compares."""

    @abstractmethod
    def title(self, dictionary: DictionaryT) -> str:
        """How reports name the dictionary."""

    def with_codebook(
        self, dictionary: DictionaryT, request: Request, note: Callable[[str], None]
    ) -> DictionaryT:
        """The dictionary with its codebook if that is at hand; else `note` says how to get it."""
        return dictionary

    def diff(self, old: DictionaryT, new: DictionaryT) -> list[Change]:
        return compare_by_id(self.entries(old), self.entries(new))

    def diff_notes(self, old: DictionaryT, new: DictionaryT) -> Iterable[str]:
        """Remarks on the differences that `diff` leaves out."""
        return ()

    def upgrade_script(
        self, old: DictionaryT, new: DictionaryT, engine: str, options: DataOptions, report: Report
    ) -> tuple[str, Sequence[str]]:
        """The SQL that takes a database from one dictionary to the other, and remarks on it."""
        raise CodegenError(f"upgrade scripts are for NAACCR's tables, and {self.name} has none")

    def owns_data(self, probe: Probe) -> bool:
        return False

    def why_not_data(self, probe: Probe) -> str | None:
        """Why a file in a folder is passed over, though no other standard owns it."""
        return "a dictionary" if self.owns_dictionary(probe) else None

    def finding_codes(self) -> Mapping[str, FindingCode]:
        return read_codes(self.name)

    def checker(self, options: DataOptions, report: Report) -> Checker:
        """`report` is for the findings on dictionaries."""
        cause = f"{self.name} data cannot be validated from the command line"
        raise CodegenError(f"-d {options.dictionary}: {cause}")

    def ignored_as(self, item: str) -> Iterable[str]:
        """The names by which `--ignore` can leave out the findings on an item."""
        return (item,)

    def converts(self, source: Probe, to: str | None) -> bool:
        return self.owns_data(source)

    def converts_as(self, source: Probe, options: DataOptions) -> tuple[str, ...]:
        """The standards whose options hold for converting this source."""
        return (self.name,)

    def convert(
        self, sources: Sequence[Path], target: Path, options: DataOptions, report: Report
    ) -> str:
        """Reports the data's findings and all that the target cannot hold; returns a summary."""
        raise CodegenError(f"{sources[0]}: {self.name} data cannot be converted")
