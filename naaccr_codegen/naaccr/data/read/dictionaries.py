"""Finds and loads the dictionaries that a data file is read with."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile, Probe, side_file
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.data.read.aliases import read_aliases
from naaccr_codegen.naaccr.dictionary.combine import load_base_set
from naaccr_codegen.naaccr.dictionary.earlier import load_earlier_set
from naaccr_codegen.naaccr.dictionary.loader import as_version, load_dictionary
from naaccr_codegen.naaccr.dictionary.model import (
    BASE_URI,
    COMPANIONS,
    DEFAULT_USER_URI,
    DictionarySet,
)
from naaccr_codegen.naaccr.dictionary.official.catalog import never_published
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup, reference_of
from naaccr_codegen.runtime.common.errors import ReadError, Report
from naaccr_codegen.runtime.common.findings import Finding, printable
from naaccr_codegen.runtime.naaccr.builder import ReadOptions
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION
from naaccr_codegen.runtime.naaccr.model import Model

if TYPE_CHECKING:
    from naaccr_codegen.runtime.naaccr.site_rule import SiteRule


@dataclass(frozen=True)
class Loaded:
    dictionaries: DictionarySet
    model: Model
    options: ReadOptions
    #: With `--site-codes`.
    site_rule: "SiteRule | None" = None


class NoVersion(CodegenError):
    def __init__(self, file: str, cause: str) -> None:
        super().__init__(printable(f"{file}: {cause}. Name the dictionary with -d, such as -d 26"))
        self.cause = cause


class Resolver:
    """Finds each file's dictionaries, and loads a set once for all files of a run.

    A file names a URI or a version, and never a path: data cannot choose a file to open.
    Unless `needs_codebook`, a version that has no codebook is read without one.
    """

    def __init__(self, options: DataOptions, report: Report, needs_codebook: bool = True) -> None:
        self.options, self._needs_codebook = options, needs_codebook
        self._report = report
        self._lookup = Lookup(options.dictionary_path)
        self._by_header: dict[tuple[str, ...], Loaded] = {}
        self._by_files: dict[object, Loaded] = {}
        aliases = read_aliases(options.aliases, report) if options.aliases else {}
        self.read_options = ReadOptions(
            options.show_values,
            options.encoding,
            aliases,
            options.pad,
            group=options.group,
            uri_aliases=dict(options.uri_aliases),
        )

    def for_header(
        self, file: str, base_uri: str, user_uris: Sequence[str], version: str | None = None
    ) -> Loaded:
        """The user dictionaries that the header names; with -d, every -u too.

        `version` is for a header that names no base dictionary.
        """
        base_uri, *user_uris = (
            self.read_options.uri_aliases.get(u, u) for u in (base_uri, *user_uris)
        )
        key = version or base_uri, *user_uris
        if any(uri.startswith(COMPANIONS) for uri in user_uris):
            key += (str(_folder_of(file)),)
        if key not in self._by_header:
            base = self.options.dictionary or (
                self._base_of_version(file, version, RECORD_VERSION)
                if version
                else self._base_of_uri(file, base_uri)
            )
            self._by_header[key] = self._load(base, self._users(file, user_uris))
        return self._by_header[key]

    def for_version(self, file: str, version: str | None, place: str) -> Loaded:
        """For a format that cannot name user dictionaries. `place` is where the version stood."""
        base = self.options.dictionary or self._base_of_version(file, version, place)
        return self._load(base, dict.fromkeys(self.options.user_dictionaries))

    def never_published(self, base_uri: str) -> str | None:
        """The URI's version if no `fetch` can get it, which makes it a fault of the data."""
        base_uri = self.read_options.uri_aliases.get(base_uri, base_uri)
        official = BASE_URI.fullmatch(base_uri)
        if self.options.dictionary or not official or self._lookup.by_uri(base_uri):
            return None
        return official[1] if never_published(official[1]) else None

    def _base_of_uri(self, file: str, uri: str) -> str:
        if BASE_URI.fullmatch(uri):
            return uri
        if path := self._lookup.by_uri(uri):
            return str(path.absolute())
        raise CodegenError(
            f"{file}: no dictionary has the baseDictionaryUri {uri[:200]!r}. "
            "Name the dictionary with -d, or its folder with --dictionary-path"
        )

    def _base_of_version(self, file: str, text: str | None, place: str) -> str:
        if not (version := as_version(text or "")):
            raise NoVersion(file, f"found no version in {place}")
        return reference_of(version)

    def _users(self, file: str, uris: Sequence[str]) -> dict[str, str | None]:
        """From a reference to the URI that the header has for it."""
        given = {name: self._uri_of(name) for name in self.options.user_dictionaries}
        # The default applies unnamed, and only where no other does.
        if not given and all(map(DEFAULT_USER_URI.fullmatch, uris)):
            for other in (each for uri in uris for each in self._borrowers_of(uri)):
                message = (
                    f"{other} was passed over, since it has the URI of NAACCR's default user "
                    "dictionary; to use it, name it with -u"
                )
                self._report(Finding("unused-dictionary", "warning", None, 1, message, file))
            return {}
        users: dict[str, str | None] = {}
        for uri in uris:
            # A CSV dictionary without a URI goes by its file's name.
            names = [name for name, own in given.items() if own in (uri, uri.rpartition("/")[2])]
            if not names and (path := self._lookup.by_uri(uri) or _beside(file, uri)):
                names = [str(path.absolute())]
            users |= dict.fromkeys(names, uri)
        for name in sorted(given.keys() - users.keys()):
            if self.options.dictionary:
                users[name] = None
            else:
                message = (
                    f"{name} was not used, since the header does not name {given[name][:200]!r}; "
                    "if that URI has changed, give --uri-alias OLD=NEW. With -d, every -u is used"
                )
                self._report(Finding("unused-dictionary", "warning", None, 1, message, file))
        return users

    @side_file()
    def _borrowers_of(self, default_uri: str) -> list[Path]:
        """The dictionaries in the folders that have a default's URI, and items of their own."""
        found = []
        for path in self._lookup.all_with_uri(default_uri):
            with suppress(CodegenError, ReadError):
                if load_dictionary(InputFile.read(path), lambda finding: None).borrows_default_uri:
                    found.append(path)
        return found

    @side_file()
    def _uri_of(self, reference: str) -> str:
        file = InputFile.read(self._lookup.find_user(reference))
        return load_dictionary(file, lambda finding: None).uri

    @side_file()
    def _load(self, base: str, users: Mapping[str, str | None]) -> Loaded:
        key = base, *sorted(users.items())
        if key not in self._by_files:
            options = self.options
            request = Request(
                base,
                tuple(users),
                options.dictionary_path,
                codes=options.codes,
                codebook=options.codebook,
                site_codes=options.site_codes,
            )
            load = load_base_set if self._needs_codebook else load_earlier_set
            found = load(request, self._report)
            named = {self._lookup.find_user(name): uri for name, uri in users.items() if uri}
            renamed = (replace(u, uri=named.get(Path(u.file.name), u.uri)) for u in found.users)
            self._by_files[key] = self.prepared(replace(found, users=tuple(renamed)))
        return self._by_files[key]

    def prepared(self, found: DictionarySet) -> Loaded:
        """A set with all that reading and checking its data needs."""
        ids = {str(item.number): item.id for item in found.items}
        groups = {g.id: [ids.get(each, each) for each in g.contains] for g in found.base.groups}
        model, read_options = found.model(), replace(self.read_options, groups=groups)
        return Loaded(found, model, read_options, self._site_rule(found, model))

    def _site_rule(self, found: DictionarySet, model: Model) -> "SiteRule | None":
        if found.site_codes is None:
            return None
        from naaccr_codegen.runtime.naaccr.site_rule import SiteRule

        return SiteRule(found.site_codes.schemas, model, self.options.required_by)


def _beside(file: str, uri: str) -> Path | None:
    """The dictionary that a command of ours wrote with the data, if the URI is of that kind."""
    if not uri.startswith(COMPANIONS):
        return None
    paths = _folder_of(file).glob("*.[xX][mM][lL]")
    # The folder may hold many files of data, so those with the usual name come first.
    ordered = sorted(paths, key=lambda path: ("dictionary" not in path.name, path))
    found = (
        p for p in ordered if p.is_file() and Probe(str(p)).root[1].get("dictionaryUri") == uri
    )
    return next(found, None)


def _folder_of(file: str) -> Path:
    """The folder of a file, or of the zip that holds it."""
    return next(folder for folder in Path(file).absolute().parents if folder.is_dir())
