"""Output that appears whole or not at all."""

import gzip
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, TypeAlias, cast

from .access import keep_access

Target: TypeAlias = "str | os.PathLike[str] | IO[bytes] | io.BufferedIOBase"

_BUFFER_BYTES = 1 << 18
_OPEN_ALREADY = re.compile(r"/dev/(stdout|stderr|fd/[0-9]+)")


def temporary_beside(path: Path) -> Path:
    """An unused name in the same folder, where a rename cannot cross file systems."""
    return path.with_name(f".{path.name[:100]}.{os.urandom(6).hex()}.tmp")


def is_temporary(name: str) -> bool:
    """Whether `temporary_beside` made the name. What a killed run leaves is never data."""
    return bool(re.fullmatch(r"(?s)\..*\.[0-9a-f]{12}\.tmp", name))


def check_writable(target: str | os.PathLike[str]) -> None:
    """Refuse an existing file that may not be written, before any work is spent on it."""
    path = Path(target)
    if path.is_dir():
        raise IsADirectoryError(21, "Is a directory", os.fspath(target))
    try:
        if path.is_file():
            path.open("rb+").close()
    except OSError as error:
        raise _about(target, error) from None


@contextmanager
def atomic_path(
    target: str | os.PathLike[str], put: Callable[[Path, Path], object] | None = None
) -> Iterator[Path]:
    """Yield an empty file that replaces the target if the block ends well. `put` moves it."""
    check_writable(target)
    path = Path(os.path.realpath(target))
    temporary = temporary_beside(path)
    try:
        # It stays private until it is whole, since a kill leaves it behind.
        # Not `touch`: interrupted, that keeps the file open, and Windows cannot delete it.
        io.FileIO(temporary, "x", opener=partial(os.open, mode=0o600)).close()
        if sys.platform == "win32" and path.exists():
            keep_access(path, temporary)  # There, the mode above hides nothing.
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if path.exists():
            keep_access(path, temporary)
        elif sys.platform != "win32":
            _give_usual_access(temporary)
        (put or Path.replace)(temporary, path)
    except BaseException as error:
        _remove(temporary)
        if isinstance(error, OSError) and is_temporary(Path(str(error.filename)).name):
            raise _about(target, error) from None
        raise


def _give_usual_access(path: Path) -> None:
    """Give it that of any new file in its folder, by the umask or the folder's default ACL."""
    usual = temporary_beside(path)
    try:
        usual.touch(exist_ok=False)
        # Some file systems give all files one mode, and refuse to change it.
        if usual.stat().st_mode != path.stat().st_mode:
            keep_access(usual, path)
    finally:
        usual.unlink(missing_ok=True)


def _about(target: str | os.PathLike[str], error: OSError) -> OSError:
    """The error under the name that the user gave, with its likely cause."""
    cause = error.strerror
    if isinstance(error, PermissionError) and Path(target).is_file():
        cause = f"{cause}; it or its folder may be read-only, or it is open in Excel or elsewhere"
    return OSError(error.errno, cause, os.fspath(target))


def _remove(temporary: Path) -> None:
    # Windows will not delete a read-only file.
    with suppress(OSError):
        temporary.chmod(stat.S_IRUSR | stat.S_IWUSR)
    if os.path.lexists(temporary):
        temporary.unlink()


def is_stream(path: Path) -> bool:
    """Whether a target is written to, and cannot be replaced."""
    is_device = path.exists() and not path.is_file() and not path.is_dir()
    # /dev/stdout may lead to a file that the shell has opened, perhaps to add to it.
    return is_device or bool(_OPEN_ALREADY.fullmatch(path.as_posix()))


@contextmanager
def open_output(target: Target, member_suffix: str = "") -> Iterator[IO[bytes]]:
    """Write atomically, compressed if the name ends in .gz or .zip. A file object stays open.

    `member_suffix` names the file inside a zip: `cases.zip` holds `cases` plus that suffix.
    """
    if not isinstance(target, str | os.PathLike):
        yield cast("IO[bytes]", target)
        return
    path = Path(target)
    with ExitStack() as stack:
        if is_stream(path):
            opened, mode = path, "ab"
        else:
            opened, mode = stack.enter_context(atomic_path(path)), "wb"
        stream: IO[bytes] = stack.enter_context(opened.open(mode, _BUFFER_BYTES))
        if path.suffix.lower() == ".gz":
            packed = gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0)
            stream = cast("IO[bytes]", stack.enter_context(packed))
        elif path.suffix.lower() == ".zip":
            import zipfile  # Slow to import, and most output is not zipped.

            archive = stack.enter_context(zipfile.ZipFile(stream, "w"))
            entry = zipfile.ZipInfo(path.stem.removesuffix(member_suffix) + member_suffix)
            entry.compress_type = zipfile.ZIP_DEFLATED
            stream = stack.enter_context(archive.open(entry, "w", force_zip64=True))
        yield stream


def scratch_file(target: "Target | None") -> IO[bytes]:
    """A nameless file for data on its way to the target, in the folder that the user chose."""
    import tempfile

    folder = None
    if isinstance(target, str | os.PathLike):
        # Asked before links are followed: /dev/stdout leads to a pipe, which has no path.
        path = Path(target)
        folder = path.resolve().parent if path.is_file() or not path.exists() else None
    return tempfile.TemporaryFile(dir=folder)
