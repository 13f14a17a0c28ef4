"""Finds the data files that paths, folders and patterns name."""

import glob
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.runtime.common.atomic import is_temporary
from naaccr_codegen.runtime.common.findings import printable

#: Why a file is passed over; None if it may be data.
WhyNot = Callable[[Probe], str | None]
Note = Callable[[str], None]
# Windows has brackets in many names, and in none of its own patterns.
_WILDCARDS = "*?" if sys.platform == "win32" else "*?["


def expanded(paths: Iterable[Path]) -> list[Path]:
    """With each pattern replaced by its matches, since the shells of Windows leave that to us."""
    found = []
    for path in paths:
        if not _is_pattern(path):
            found.append(path)
        elif matches := _matches(path):
            found += matches
        else:
            raise CodegenError(printable(f"{path}: no file matches this pattern"))
    return found


def expanded_names(names: Iterable[str]) -> tuple[str, ...]:
    """The same for DICTs. One that matches nothing stays, since it may be a URI."""
    found: list[str] = []
    for name in names:
        matches = _matches(Path(name)) if _is_pattern(Path(name)) else []
        found += list(map(str, matches)) or [name]
    return tuple(found)


def _is_pattern(path: Path) -> bool:
    return not (os.path.lexists(path) or set(_WILDCARDS).isdisjoint(str(path)))


def _matches(pattern: Path) -> list[Path]:
    # A folder that exists is meant as it stands, brackets and all.
    folder = next((each for each in pattern.parents if os.path.isdir(each)), Path())  # noqa: PTH112
    rest = str(pattern.relative_to(folder))
    rest = rest if "[" in _WILDCARDS else rest.replace("[", "[[]")
    names = sorted(glob.glob(rest, root_dir=folder, recursive=True))  # noqa: PTH207
    return [folder / name for name in names if not why_never_data(name)]


def why_never_data(name: str) -> str | None:
    """Why a file that was not named is passed over by its path alone, whatever it holds."""
    parts = Path(name).parts
    if any(map(is_temporary, parts)):
        return "a part of an output that was never finished; delete it"
    return "a spreadsheet's side file" if parts and parts[-1].startswith("~$") else None


def data_files(path: Path, why_not: WhyNot, note: Note) -> Iterator[Path]:
    """A file that was named, or those in a folder that may be data. The others get a note."""
    if not path.is_dir():
        yield path
        return
    for folder, folders, names in os.walk(path, onerror=_raise):
        folders.sort()
        for name in list(folders):
            if name.startswith(".") or Path(folder, name).is_symlink():
                folders.remove(name)
                note(printable(f"passed over {Path(folder, name)}: a hidden or linked folder"))
        for file in (Path(folder, name) for name in sorted(names)):
            reason = "not a regular file" if file.exists() and not file.is_file() else None
            if reason := reason or why_never_data(file.name) or why_not(Probe(str(file))):
                note(printable(f"passed over {file}: {reason}"))
            else:
                yield file


def _raise(error: OSError) -> None:
    raise error
