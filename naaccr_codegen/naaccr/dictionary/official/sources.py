"""The places that `fetch` takes files from: where they are published, or each `--from`."""

import io
import re
import tempfile
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, TypeVar
from urllib.parse import urlsplit

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.official.catalog import Published
from naaccr_codegen.naaccr.dictionary.official.download import Downloader, NotFound
from naaccr_codegen.naaccr.dictionary.zips import opened_zip
from naaccr_codegen.runtime.common.limits import MAX_DICTIONARY_BYTES

_MAX_ARCHIVE_BYTES = 500_000_000
_MAX_TREE_BYTES = 100_000_000

_T = TypeVar("_T")


class Absent(CodegenError):
    """A source lacks what is wanted, which another may have."""


class Source(ABC):
    """One place. Its methods raise Absent for what it does not have."""

    #: Whether no `--from` was given.
    is_official = False

    def __init__(self, name: str) -> None:
        self.name = name

    @abstractmethod
    def file(self, published: Published) -> InputFile:
        """One file, by its name."""

    @abstractmethod
    def tree(self, archive: Published, pattern: re.Pattern[str]) -> dict[str, bytes]:
        """The files of a repository whose paths match. `archive` is the whole repository's."""

    def trees(self, archive: Published, pattern: re.Pattern[str]) -> Iterator[dict[str, bytes]]:
        """Like `tree`, for each copy of the repository: a folder may hold several commits."""
        yield self.tree(archive, pattern)

    def _lacks(self, what: str) -> Absent:
        return Absent(f"{self.name} has no {what}")


@contextmanager
def open_sources(origins: Sequence[str], downloader: Downloader) -> Iterator[list[Source]]:
    """A source for each `--from`; without any, the catalog's addresses."""
    with ExitStack() as cleanup:
        named = [_source(origin, downloader, cleanup) for origin in origins]
        yield named or [Site(None, downloader, cleanup)]


def first(sources: Sequence[Source], get: Callable[[Source], _T]) -> _T:
    """What `get` finds in the first source that has it."""
    misses = []
    for source in sources:
        try:
            return get(source)
        except Absent as miss:
            misses.append(str(miss))
    raise Absent("; ".join(misses))


def _source(origin: str, downloader: Downloader, cleanup: ExitStack) -> Source:
    if origin.lower().startswith(("http://", "https://")):
        site = Site(origin, downloader, cleanup)
        is_archive = origin.partition("?")[0].lower().endswith((".zip", ".jar"))
        return site.archive(origin) if is_archive else site
    if Path(origin).is_dir():
        return Folder(origin, cleanup)
    if not Path(origin).is_file():
        raise CodegenError(f"{origin} is no folder, file or http(s) URL")
    if origin.lower().endswith(".xml"):
        raise CodegenError(f"{origin} is no zip or jar file; give --from its folder")
    return Archive.at(Path(origin), cleanup)


class Archive(Source):
    """A zip or jar. One on a server is downloaded once, when it is first needed."""

    def __init__(self, name: str, opener: Callable[[bool], IO[bytes]]) -> None:
        """`opener` is told whether what is wanted of the archive has a known hash."""
        super().__init__(name)
        self._opener = opener
        self._streams: dict[bool, IO[bytes]] = {}

    @classmethod
    def at(cls, path: Path, cleanup: ExitStack) -> "Archive":
        return cls(str(path), lambda is_pinned: cleanup.enter_context(path.open("rb")))

    def stream(self, is_pinned: bool = False) -> IO[bytes]:
        """A copy that was got for pinned files alone may have come by a less strict connection."""
        if not (found := self._streams.get(False) or self._streams.get(is_pinned)):
            found = self._streams[is_pinned] = self._opener(is_pinned)
        return found

    def opened(self, is_pinned: bool = False) -> AbstractContextManager[zipfile.ZipFile]:
        return opened_zip(self.name, self.stream(is_pinned))

    def file(self, published: Published) -> InputFile:
        with self.opened(bool(published.sha256)) as archive:
            matches = [n for n in archive.namelist() if n.rpartition("/")[2] == published.name]
            if not matches:
                raise self._lacks(published.name)
            with archive.open(min(matches, key=len)) as member:
                content = member.read(MAX_DICTIONARY_BYTES + 1)
        return InputFile(f"{self.name}/{published.name}", content)

    def tree(self, archive: Published, pattern: re.Pattern[str]) -> dict[str, bytes]:
        with self.opened(bool(archive.sha256)) as opened:
            found = {
                path: member
                for member in opened.infolist()
                if (path := _in_repository(member.filename.replace("\\", "/"), pattern))
            }
            if not found:
                raise self._lacks(archive.name)
            _refuse_large(self.name, sum(member.file_size for member in found.values()))
            return {path: opened.read(member) for path, member in found.items()}


class Folder(Source):
    def __init__(self, name: str, cleanup: ExitStack) -> None:
        super().__init__(name)
        self.path = Path(name)
        self._cleanup = cleanup

    def file(self, published: Published) -> InputFile:
        if not (self.path / published.name).is_file():
            raise self._lacks(published.name)
        return InputFile.read(self.path / published.name)

    def tree(self, archive: Published, pattern: re.Pattern[str]) -> dict[str, bytes]:
        return next(self.trees(archive, pattern))

    def trees(self, archive: Published, pattern: re.Pattern[str]) -> Iterator[dict[str, bytes]]:
        """The folder may be a checkout, or hold archives, packed or not."""
        is_found = False
        for found in self._unpacked(pattern):
            _refuse_large(self.name, sum(file.stat().st_size for file in found.values()))
            is_found = True
            yield {path: file.read_bytes() for path, file in found.items()}
        for packed in self.archives():
            with suppress(Absent):
                yield packed.tree(archive, pattern)
                is_found = True
        if not is_found:
            raise self._lacks(archive.name)

    def _unpacked(self, pattern: re.Pattern[str]) -> Iterator[dict[str, Path]]:
        by_top: dict[str, dict[str, Path]] = {}
        for file in sorted(self.path.rglob("*")):
            if path := _in_repository(whole := file.absolute().as_posix(), pattern):
                by_top.setdefault(whole.removesuffix(path), {})[path] = file
        yield from by_top.values()
        if len(by_top) > 1:  # They may be the parts of one copy.
            yield {path: file for found in by_top.values() for path, file in found.items()}

    def archives(self) -> list[Archive]:
        paths = filter(zipfile.is_zipfile, sorted(self.path.glob("*.zip")))
        return [Archive.at(path, self._cleanup) for path in paths]


class Site(Source):
    """A server that has the files under one address; without one, each at the catalog's."""

    def __init__(self, address: str | None, downloader: Downloader, cleanup: ExitStack) -> None:
        super().__init__(address or "the catalog")
        self.is_official = address is None
        self._address, self._downloader, self._cleanup = address, downloader, cleanup

    def file(self, published: Published) -> InputFile:
        url, content = self._url(published.name, published), io.BytesIO()
        self._download(url, content, MAX_DICTIONARY_BYTES, bool(published.sha256))
        return InputFile(url, content.getvalue())

    def tree(self, archive: Published, pattern: re.Pattern[str]) -> dict[str, bytes]:
        url = self._url((archive.url or "").rpartition("/")[2], archive)
        return self.archive(url).tree(archive, pattern)

    def archive(self, url: str) -> Archive:
        def download(is_pinned: bool) -> IO[bytes]:
            stream = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            self._download(url, stream, _MAX_ARCHIVE_BYTES, is_pinned)
            return stream

        return Archive(url, download)

    def _url(self, name: str, published: Published) -> str:
        if self._address is None:
            if published.url is None:
                raise CodegenError(f"the catalog has no {name}; say where it is with --from")
            return published.url
        is_the_file = urlsplit(self._address).path.endswith(f"/{name}")
        return self._address if is_the_file else f"{self._address.rstrip('/')}/{name}"

    def _download(self, url: str, into: IO[bytes], limit: int, is_pinned: bool) -> None:
        try:
            self._downloader.download(url, into, limit, is_pinned)
        except NotFound:
            # A mirror may have only some files. What was named in full must be there.
            if self._address in (None, url):
                raise
            raise Absent(f"the server answered 404 for {url}") from None


def _in_repository(path: str, pattern: re.Pattern[str]) -> str | None:
    """The end of a path that matches, since an archive puts a folder of its own on top."""
    found = pattern.search(path)
    is_whole = found and found.end() == len(path) and path[: found.start()][-1:] in ("", "/")
    return found[0] if found and is_whole else None


def _refuse_large(name: str, size: int) -> None:
    if size > _MAX_TREE_BYTES:
        raise CodegenError(f"{name}: the files are over the limit of {_MAX_TREE_BYTES:,} bytes")
