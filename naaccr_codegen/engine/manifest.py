"""manifest.json: what a folder was made from, and which of its files are ours to replace."""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.quoting import json_file
from naaccr_codegen.engine.version import VERSION

MANIFEST = "manifest.json"
_FORMAT = 1
_GENERATOR = "naaccr-codegen"
# The path from the folder to the config that wrote it.
_OWNER = "config"
_OWNER_LINE = re.compile(rf'^  "{_OWNER}": ".*",\r?\n'.encode(), re.MULTILINE)


def with_manifest(texts: Mapping[str, str], about: Mapping[str, object]) -> dict[str, bytes]:
    files = {path: texts[path].encode() for path in sorted(texts)}
    manifest = {
        "format": _FORMAT,
        "generator": _GENERATOR,
        "generator_version": VERSION,
        **about,
        "files": {path: hashlib.sha256(content).hexdigest() for path, content in files.items()},
    }
    return {**files, MANIFEST: json_file(manifest).encode()}


def with_owner(manifest: bytes, folder: Path, config: Path) -> bytes:
    """The manifest of this folder, naming the config that lists it."""
    with suppress(ValueError):  # Windows has no relative path to another drive.
        owner = Path(os.path.relpath(config.resolve(), folder.resolve())).as_posix()
        content = json.loads(manifest)
        files = content.pop("files")
        return json_file({**content, _OWNER: owner, "files": files}).encode()
    return manifest


def without_owner(manifest: bytes) -> bytes:
    return _OWNER_LINE.sub(b"", manifest)


def is_generated(folder: Path) -> bool:
    """Whether the folder holds a manifest of ours."""
    return bool(_entry(folder, "generator") == _GENERATOR)


def is_owned_by(folder: Path, config: Path) -> bool:
    """Whether the folder's manifest says that this config wrote it."""
    with suppress(OSError, TypeError, ValueError):
        return config.samefile(folder / _entry(folder, _OWNER))
    return False


def _entry(folder: Path, key: str) -> Any:
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        return json.loads((folder / MANIFEST).read_bytes())[key]
    return None


def listed_files(folder: Path) -> set[str]:
    """What an earlier run wrote here, the manifest included."""
    path = folder / MANIFEST
    if not path.is_file():
        return set()
    try:
        manifest = json.loads(path.read_bytes())
        ours = manifest["generator"] == _GENERATOR
        is_newer = manifest["format"] > _FORMAT
        names = set(manifest["files"].keys())
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        ours = False
    if not ours:
        raise CodegenError(
            f"{path} is damaged, or not a manifest of ours; "
            "restore it, remove the folder, or choose another output folder"
        )
    if is_newer:
        raise CodegenError(f"{path} was written by a newer naaccr-codegen; upgrade to use it")
    for name in names:
        if set(name.split("/")) & {"", ".", ".."} or set(name) & set("\\:\0"):
            raise CodegenError(f"{path} lists {name!r}, which is not a path inside its folder")
    return {*names, MANIFEST}
