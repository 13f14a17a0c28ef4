"""Writes `api/keywords.py` from the declared options: `python -m tests.release.keywords`."""

from naaccr_codegen.engine.options import declaration
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.package import PackageOptions
from tests.support import ROOT

FILE = ROOT / "naaccr_codegen/api/keywords.py"
#: By the name of each TypedDict, its options.
CLASSES = {
    "GenerateKeywords": declaration.declared_in(PackageOptions, declaration.GENERATE),
    "ValidateKeywords": declaration.declared_in(DataOptions, declaration.VALIDATE),
    "ConvertKeywords": declaration.declared_in(DataOptions, declaration.CONVERT),
    "MigrateKeywords": declaration.declared_in(DataOptions, declaration.MIGRATE),
    "CompareKeywords": declaration.declared_in(DataOptions, declaration.COMPARE),
    "FrameKeywords": declaration.declared_in(DataOptions, declaration.FRAMES),
}
HEAD = '''"""The keywords of the public functions, for type checkers, which cannot run code.

`make keywords` writes this file from the declarations in `engine/options/`. Do not edit it.
"""

from collections.abc import Mapping
from typing import TypedDict

from naaccr_codegen.engine.options.kinds import PathLike, Paths, Texts
'''


def source():
    parts = [HEAD]
    for name, options in CLASSES.items():
        parts.append(f"\n\nclass {name}(TypedDict, total=False):\n")
        parts += [f"    {key}: {option.kind.annotation}\n" for key, option in options.items()]
    return "".join(parts)


if __name__ == "__main__":
    FILE.write_bytes(source().encode())
