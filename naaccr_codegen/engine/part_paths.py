"""The paths of an output that is split: a pattern whose `{}` each part's name replaces."""

import glob
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.folders import Note
from naaccr_codegen.engine.naming import FileNames
from naaccr_codegen.runtime.common.findings import counted, printable, quoted

_MARK = "{}"


class PartPaths:
    """`role` is the pattern's name in messages, such as OUT."""

    def __init__(self, pattern: Path, role: str, note: Note) -> None:
        if _MARK not in str(pattern):
            raise CodegenError(
                f"{pattern}: {role} must hold {_MARK}, which each part's name replaces"
            )
        self._pattern, self._note = pattern, note
        #: The folder that holds all parts.
        self.folder = Path(*takewhile(lambda part: _MARK not in part, pattern.parts))

    def named(self, name: str) -> Path:
        return Path(str(self._pattern).replace(_MARK, name))

    def of_values(self, item_id: str, values: Iterable[str]) -> dict[str, Path]:
        """A path for each value. A value that is spelled otherwise in its path gets a note."""
        names, paths = FileNames(), {}
        # Sorted, so that a value's name does not depend on the order of the input.
        for value in sorted(values, key=lambda each: (not each.isalnum(), each)):
            paths[value] = self.named(name := names.of(value))
            if value and name != value:
                self._note(printable(f"{item_id} {quoted(value)} is in {paths[value]}"))
        return paths

    def note_older_files(self, known: Iterable[str | Path]) -> None:
        """Count the files that fit the pattern, and were neither written nor read."""
        pattern = glob.escape(str(self._pattern)).replace(_MARK, "*")
        if older := set(map(Path, glob.glob(pattern))) - set(map(Path, known)):  # noqa: PTH207
            size = counted(len(older), "other file")
            self._note(printable(f"left {size} with such a name as it was, such as {min(older)}"))
