"""The files of `runtime/` that a package's Python can reach, found by following its imports."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePosixPath

from naaccr_codegen.engine.resources import RUNTIME

_FOLDER = "_runtime"
# Parsing each file would take longer than rendering the package.
_IMPORT = re.compile(r"from (\.+)([\w.]*) import (\([^)]*\)|.*)")
_COMMENT_LINE = re.compile(r"^ *#.*\n", re.MULTILINE)
_GAP_IN_THE_HEAD = re.compile(
    r"\n\n(?=from [\w.]+ import |import \w|if TYPE_CH|_?[A-Z][A-Z_0-9]* = )"
)
_GAP_BELOW_A_CLASS = re.compile(r'^(class .*\n    """.*"""\n)\n(?= )', re.MULTILINE)
_GAP_BELOW_AN_IMPORT = re.compile(r"^( +(?:from [\w.]+ )?import \w.*\n)\n(?= )", re.MULTILINE)


def reached_from(texts: Mapping[str, str]) -> dict[str, str]:
    """By its path in the package, each runtime file that these files import, however indirectly."""
    found: dict[str, str] = {}
    waiting = [(path, text) for path, text in texts.items() if path.endswith(".py")]
    tried = set()
    while waiting:
        for path in _imported(*waiting.pop()):
            if path not in tried:
                tried.add(path)
                top, _, inner = path.partition("/")
                if top == _FOLDER and (RUNTIME / inner).is_file():
                    found[path] = _copy_of(RUNTIME / inner)
                    waiting.append((path, found[path]))
    return found


def all_of(folders: Iterable[str]) -> dict[str, str]:
    """Every runtime file of these standards."""
    paths = [path for folder in ("common", *folders) for path in (RUNTIME / folder).rglob("*.py")]
    return {
        f"{_FOLDER}/{path.relative_to(RUNTIME).as_posix()}": _copy_of(path)
        for path in (RUNTIME / "__init__.py", *paths)
    }


def _copy_of(path: Path) -> str:
    """The file without comment lines and spare blank lines: nobody maintains the copy."""
    text = _COMMENT_LINE.sub("", path.read_text(encoding="utf-8")).replace("\n\n\n", "\n\n")
    text = _GAP_BELOW_AN_IMPORT.sub(r"\1", text)
    return _GAP_BELOW_A_CLASS.sub(r"\1", _GAP_IN_THE_HEAD.sub("\n", text))


def _imported(path: str, text: str) -> Iterator[str]:
    """The paths that a file's relative imports may stand for."""
    folders = PurePosixPath(path).parts[:-1]
    for dots, module, names in _IMPORT.findall(text):
        parts = [*folders[: len(folders) + 1 - len(dots)], *filter(None, module.split("."))]
        for end in range(1, len(parts) + 1):
            yield "/".join([*parts[:end], "__init__.py"])
        yield "/".join(parts) + ".py"
        yield from ("/".join([*parts, f"{name}.py"]) for name in re.findall(r"\b[a-z]\w*", names))
