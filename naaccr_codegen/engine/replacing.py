"""Replaces several files together: all of them, or none."""

import errno
import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.runtime.common.atomic import check_writable, temporary_beside
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding


def refuse_overwriting(target: Path, *inputs: str | Path) -> None:
    """Refuse a target that is one of the input files, under any spelling or link."""
    for source in inputs:
        if os.path.isfile(source) and target.is_file() and target.samefile(source):  # noqa: PTH113
            raise CodegenError(f"{target} is the same file as the input {source}; name another")


def rename_if_new(old: Path, new: Path) -> None:
    """Rename, or raise FileExistsError. Only Windows does that by itself."""
    if sys.platform == "win32":
        old.rename(new)
        return
    try:
        os.link(old, new)
    except FileExistsError:
        raise
    except OSError:  # Some file systems have no links.
        if os.path.lexists(new):
            raise FileExistsError(errno.EEXIST, "File exists", str(new)) from None
        old.replace(new)
    old.unlink(missing_ok=True)


class _Swap(NamedTuple):
    target: Path
    #: Where the new content waits. None if the target is only deleted.
    new: Path | None
    #: Where the earlier content is kept until all targets have been replaced.
    old: Path


class Replacement:
    """New files that wait in hidden folders beside their targets. `replacing` makes one."""

    def __init__(self) -> None:
        self._swaps: list[_Swap] = []
        self._begun: list[_Swap] = []
        self._hidden: dict[Path, Path] = {}
        self._made_folders: list[Path] = []

    @property
    def targets(self) -> list[Path]:
        return [swap.target for swap in self._swaps]

    def write(self, target: Path, content: bytes) -> None:
        self._add(target).write_bytes(content)

    def delete(self, target: Path) -> None:
        self._swaps.append(_Swap(target, None, self._hidden_beside(target) / "old" / target.name))

    def place_for(self, target: Path) -> Path:
        """The path at which to write a file or folder. It has the target's name.

        An earlier target is linked there, so that the writer checks it and keeps its access. So
        the writer must replace what it finds, and not write into it.
        """
        if target.is_symlink():
            raise CodegenError(f"{target} is a link; name another place for the output")
        if target.is_file():
            check_writable(target)
        place = self._add(target)
        if target.is_dir():
            shutil.copytree(target, place, symlinks=True, copy_function=_link)
        # SQLite's logs tell whether a database is in use.
        for end in ("", "-wal", "-journal"):
            if Path(f"{target}{end}").is_file():
                _link(f"{target}{end}", f"{place}{end}")
        return place

    def place_behind(self, target: Path) -> Path:
        """`place_for` the file that a link leads to, if the target is one."""
        return self.place_for(target.resolve() if target.is_symlink() else target)

    def naming_targets(self, report: Report) -> Report:
        """A report whose findings name a target, and not the place where it waits."""

        def renamed(finding: Finding) -> None:
            is_ours = ".tmp" in (finding.file or "")
            report(
                replace(finding, file=self._with_targets(str(finding.file))) if is_ours else finding
            )

        return renamed

    def make_folder(self, folder: Path) -> None:
        """Make a folder with its parents. They go again if nothing is replaced."""
        for path in (*reversed(folder.parents), folder):
            if not path.is_dir():
                if os.path.lexists(path):
                    raise NotADirectoryError(errno.ENOTDIR, "this is not a folder", str(path))
                self._made_folders.append(path)
                path.mkdir()

    def _add(self, target: Path) -> Path:
        hidden = self._hidden_beside(target)
        self._swaps.append(
            _Swap(target, new := hidden / "new" / target.name, hidden / "old" / target.name)
        )
        return new

    def _hidden_beside(self, target: Path) -> Path:
        """One in each folder, so that no move crosses file systems."""
        if (folder := target.parent) not in self._hidden:
            self.make_folder(folder)
            self._hidden[folder] = hidden = temporary_beside(folder / "replacing")
            # On Windows, the files would take that privacy with them to their places.
            hidden.mkdir(0o777 if sys.platform == "win32" else 0o700)
            for name in ("new", "old"):
                (hidden / name).mkdir()
        return self._hidden[folder]

    def _swap_all(self) -> None:
        for swap in self._swaps:
            # Noted first, so that an interrupt at any point finds it.
            self._begun.append(swap)
            if os.path.lexists(swap.target):
                swap.target.replace(swap.old)
            if swap.new:
                swap.new.replace(swap.target)

    def _swap_back(self) -> None:
        while self._begun:
            target, new, old = self._begun[-1]
            if new and not os.path.lexists(new) and os.path.lexists(target):
                target.replace(new)
            if os.path.lexists(old):
                old.replace(target)
            self._begun.pop()

    def _remove_hidden(self) -> None:
        for folder, hidden in self._hidden.items():
            for name in ("new", "old"):
                _remove_tree(hidden / name, folder)
            with suppress(OSError):
                hidden.rmdir()

    def _remove_made_folders(self) -> None:
        for folder in reversed(self._made_folders):
            with suppress(OSError):
                folder.rmdir()

    def _with_targets(self, text: str) -> str:
        for folder, hidden in self._hidden.items():
            text = text.replace(f"{hidden / 'new'}{os.sep}", f"{folder / '_'}"[:-1])
        return text


@contextmanager
def replacing() -> Iterator[Replacement]:
    """Put the new files in place if the block ends well. An error names a target, not its place."""
    files = Replacement()
    try:
        yield files
        files._swap_all()
    except BaseException as error:
        # If this fails too, the hidden folders stay, since they hold the earlier files.
        _to_the_end(files._swap_back)
        _to_the_end(files._remove_hidden)
        _to_the_end(files._remove_made_folders)
        if isinstance(error, CodegenError):
            raise CodegenError(files._with_targets(error.message), error.findings) from None
        if isinstance(error, OSError) and error.filename:
            error.filename = files._with_targets(str(error.filename))
        raise
    if interrupt := _to_the_end(files._remove_hidden):
        raise interrupt


def _to_the_end(work: Callable[[], None]) -> KeyboardInterrupt | None:
    """Do work that may be begun again, whatever interrupts it. Returns the last interrupt."""
    interrupt = None
    while True:
        try:
            work()
        except KeyboardInterrupt as error:
            interrupt = error
        else:
            return interrupt


def replace_files(contents: Mapping[Path, bytes | None]) -> None:
    """Give each path its content, or delete it for None."""
    with replacing() as files:
        for path, content in contents.items():
            if content is None:
                files.delete(path)
            else:
                files.write(path, content)


def _link(source: str, place: str) -> None:
    try:
        os.link(source, place)
    except OSError:
        shutil.copy2(source, place)


def _remove_tree(path: Path, twin: Path) -> None:
    """`twin` is where the path's files stand outside the hidden folder, if they are links."""
    with suppress(OSError):
        if path.is_dir() and not path.is_symlink():
            for inner in list(path.iterdir()):
                _remove_tree(inner, twin / inner.name)
            path.rmdir()
            return
        try:
            path.unlink()
        except PermissionError:
            # Windows renames a read-only file, but will not delete it. Links share their mode.
            mode, is_link = path.stat().st_mode, twin.exists() and twin.samefile(path)
            path.chmod(stat.S_IWRITE)
            try:
                path.unlink()
            finally:
                if is_link:
                    twin.chmod(mode)
