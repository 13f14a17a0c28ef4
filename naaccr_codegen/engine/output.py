"""Compares rendered folders with the disk, and writes them all or not at all."""

import glob
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Literal

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.manifest import (
    MANIFEST,
    is_generated,
    is_owned_by,
    listed_files,
    with_owner,
    without_owner,
)
from naaccr_codegen.engine.replacing import replace_files


@dataclass(frozen=True)
class Folder:
    path: Path
    files: Mapping[str, bytes]
    #: Whether any other file in it counts as extra.
    exclusive: bool = True
    #: The config that lists the package, if its manifest is to say so.
    owner: Path | None = None


@dataclass(frozen=True)
class Difference:
    """A file on disk that is not as generated, or a package that its config has dropped."""

    kind: Literal["changed", "missing", "extra"]
    path: Path


@dataclass(frozen=True)
class Result:
    """One generated package. `differences` is how the disk differed from it beforehand."""

    package: str
    path: Path
    differences: tuple[Difference, ...]


def compare(folder: Folder) -> list[Difference]:
    found = []
    present = set(_files_in(folder.path) if folder.exclusive else listed_files(folder.path))
    respelled = _respelled(folder, present)
    for name, content in folder.files.items():
        path = folder.path / name
        is_renamed = Path(respelled.get(name, name)).name != path.name
        if not path.is_file():
            found.append(Difference("missing", path))
        elif is_renamed or not _same(_as_rendered(name, path.read_bytes()), content):
            found.append(Difference("changed", path))
    others = present - folder.files.keys() - set(respelled.values())
    extra = (folder.path / name for name in sorted(others))
    return found + [Difference("extra", path) for path in extra if os.path.lexists(path)]


def new_owner(folder: Folder) -> tuple[Difference, ...]:
    """The change to a folder whose manifest is yet to name its config. It fails no check."""
    is_new = folder.owner and not is_owned_by(folder.path, folder.owner)
    return (Difference("changed", folder.path / MANIFEST),) if is_new else ()


def unlisted(parents: Iterable[Path], results: Iterable[Result]) -> Iterator[Path]:
    """The generated packages in these folders that are not among the results."""
    own = [result.path for result in results if result.path.is_dir()]
    for parent in parents:
        for path in sorted(parent.glob(f"*/{MANIFEST}")):
            if is_generated(folder := path.parent) and not any(map(folder.samefile, own)):
                own.append(folder)
                yield folder


def _as_rendered(name: str, on_disk: bytes) -> bytes:
    # A package is current whichever config or command wrote it.
    return without_owner(on_disk) if name == MANIFEST else on_disk


def _respelled(folder: Folder, names: set[str]) -> dict[str, str]:
    """By its new name, each file whose name changed in case alone, where case does not count.

    To delete it under its old name would delete the new one.
    """
    wanted = {name.lower(): name for name in folder.files}
    found = {}
    for old in names - folder.files.keys():
        with suppress(OSError):
            if (new := wanted.get(old.lower())) and (folder.path / old).samefile(folder.path / new):
                found[new] = old
    return found


def _same(on_disk: bytes, content: bytes) -> bool:
    # Git may change line ends on checkout, which makes no file stale.
    return on_disk == content or on_disk.replace(b"\r\n", b"\n") == content.replace(b"\r\n", b"\n")


def _files_in(folder: Path) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != "__pycache__"]
        for name in names:
            if name not in (".DS_Store", "Thumbs.db", "desktop.ini"):
                yield Path(parent, name).relative_to(folder).as_posix()


def write(folders: Iterable[Folder]) -> None:
    """Touches only files that differ, and replaces or deletes only those a manifest lists."""
    plan: dict[Path, bytes | None] = {}
    tops = []
    for folder in folders:
        plan.update(_plan(folder))
        tops.append(folder.path)
    replace_files(plan)
    for deleted in (path for path, content in plan.items() if content is None):
        if deleted.suffix == ".py":
            _delete_compiled(deleted)
        # rmdir fails at the first folder that still holds something.
        with suppress(OSError):
            for parent in takewhile(lambda parent: parent not in tops, deleted.parents):
                parent.rmdir()


def _delete_compiled(module: Path) -> None:
    """Delete what Python cached of a module, which would keep its folder there and importable."""
    cache = module.with_name("__pycache__")
    with suppress(OSError):
        if not cache.is_symlink():
            for path in cache.glob(f"{glob.escape(module.stem)}.*.pyc"):
                path.unlink()
            cache.rmdir()


def _plan(folder: Folder) -> dict[Path, bytes | None]:
    ours = listed_files(folder.path)
    ours.update(_respelled(folder, ours))
    plan: dict[Path, bytes | None] = {}
    foreign = []
    for difference in compare(folder):
        path = difference.path
        name = path.relative_to(folder.path).as_posix()
        if difference.kind == "extra" and name not in ours:
            continue
        if _is_behind_link(folder, name):
            raise CodegenError(f"{path} lies behind a link; nothing is written through links")
        if path.is_dir() or (path.exists() and name not in ours):
            foreign.append(str(path))
        plan[path] = folder.files.get(name)
    if foreign:
        raise CodegenError(
            f"will not overwrite what no {MANIFEST} of ours lists: {', '.join(foreign)}. "
            "Move that away, or choose another output folder"
        )
    manifest = folder.path / MANIFEST
    if (
        folder.owner
        and not _is_behind_link(folder, MANIFEST)
        and (manifest in plan or new_owner(folder))
    ):
        plan[manifest] = with_owner(folder.files[MANIFEST], folder.path, folder.owner)
    return plan


def _is_behind_link(folder: Folder, name: str) -> bool:
    inside = Path(os.path.realpath(folder.path.parent), folder.path.name, name)
    return Path(os.path.realpath(folder.path / name)) != inside
