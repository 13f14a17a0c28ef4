"""A package's version: its standard's, with a digest of whatever else made the package."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.resources import DICTIONARIES
from naaccr_codegen.engine.standard import Blueprint

_DIGEST_CHARS = 8


def bundled(name: str) -> tuple[str, ...]:
    """`Blueprint.pinned` for a dictionary that comes with the generator."""
    return (_sha256(InputFile.read(DICTIONARIES / name).content),)


def derived_version(blueprint: Blueprint, templates: Mapping[str, Path]) -> str:
    """Such as `26.0` for the pinned inputs alone, and `26.0+1a2b3c4d` for anything else."""
    is_pinned = sorted(_sha256(f.content) for f in blueprint.inputs) == sorted(blueprint.pinned)
    settings = {name: value for name, value in sorted(blueprint.settings.items()) if value}
    if is_pinned and not settings and not templates:
        return blueprint.version
    inputs = sorted(map(_fingerprint, blueprint.inputs))
    own = [(name, _fingerprint(InputFile.read(path))) for name, path in sorted(templates.items())]
    local = _sha256(json.dumps([inputs, settings, own]).encode())[:_DIGEST_CHARS]
    # pip reads digits alone as a number, and would show it without its leading zeros.
    return f"{blueprint.version}+{int(local) if local.isdigit() else local}"


def _fingerprint(file: InputFile) -> str:
    # Editors and pre-commit hooks add and drop line ends at the end of a file.
    return _sha256(file.content.rstrip(b"\r\n"))


def _sha256(content: bytes) -> str:
    # A checkout on Windows changes the line ends.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
