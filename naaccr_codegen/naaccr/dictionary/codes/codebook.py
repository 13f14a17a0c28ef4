"""A version's stored codebook: what its items and their codes mean."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.codes.histology import HISTOLOGY, names_behaviors
from naaccr_codegen.naaccr.dictionary.codes.official import OfficialCodeList
from naaccr_codegen.runtime.naaccr.documentation import Documentation
from naaccr_codegen.runtime.naaccr.items import Item

#: Of the stored file.
FORMAT = 1
_TEXTS = {
    "description": str,
    "rationale": str,
    "alternate_names": list,
    "source_of_standard": str,
    "year_implemented": int,
    "code_notes": str,
}
# `listed` has the codes that come from SEER's lists, where a page has too few.
_CODES = {"codes": dict, "ranges": dict, "listed": dict, "complete": bool}
_KINDS = {"id": str, "number": int, "year_retired": int, **_TEXTS, **_CODES}

_Stored = Mapping[str, Any]


@dataclass(frozen=True)
class Codebook:
    file: InputFile
    #: The digest of what it was made from.
    source: str
    #: By id.
    items: Mapping[str, _Stored]
    #: Those that were retired before version 18 have no id.
    retired: tuple[_Stored, ...]
    #: The version that it was written for.
    version: str = ""
    #: Whether it stands in for a later version's, and so holds only the unchanged items.
    is_borrowed: bool = False
    #: Whether it came without SEER's lists, so that any that it has are an earlier version's.
    lacks_lists: bool = False
    #: The other files that went into it.
    other_files: tuple[InputFile, ...] = ()

    def explain(self, item: Item) -> Item:
        """The item with its texts and codes. A user's item that only shares the id gets none."""
        stored = self.items.get(item.id)
        if stored is None or stored["number"] != item.number:
            return item
        codes = _in_one_line(stored.get("codes", {})) | stored.get("listed", {})
        ranges = _in_one_line(stored.get("ranges", {}))
        if stored.get("listed"):
            codes = dict(sorted(codes.items()))
        own = item.documentation.texts() if item.documentation else {}
        return replace(
            item,
            codes=OfficialCodeList(codes, ranges, stored.get("complete", False))
            if codes or ranges
            else None,
            documentation=Documentation({**texts_of(stored), **own}),
        )

    @property
    def lacks_behaviors(self) -> bool:
        """Whether an earlier release stored it, without the behavior of each histology's term."""
        labels = self.items.get(HISTOLOGY, {}).get("listed", {}).values()
        return not all(map(names_behaviors, labels))

    def broken_labels(self, item_id: str) -> dict[str, str]:
        """From an item's labels that have several lines, as its list has them, to those lines."""
        stored = self.items.get(item_id, {})
        labels = (*stored.get("codes", {}).values(), *stored.get("ranges", {}).values())
        return {label.replace("\n", " "): label for label in labels if "\n" in label}

    def listed(self, item: Item) -> Mapping[str, str]:
        """The item's codes that are not on its page."""
        listed: Mapping[str, str] = self.items.get(item.id, {}).get("listed", {})
        return listed


def _in_one_line(labels: Mapping[str, str]) -> dict[str, str]:
    return {code: label.replace("\n", " ") for code, label in labels.items()}


def texts_of(stored: _Stored) -> dict[str, Any]:
    return {name: stored[name] for name in _TEXTS if name in stored}


def stored_form(version: str, source: str, content: Mapping[str, Iterable[_Stored]]) -> bytes:
    """The file's bytes. `source` is the digest of what it was made from."""
    whole = {"format": FORMAT, "version": version, "source": source, **content}
    return (json.dumps(whole, ensure_ascii=False, indent=1) + "\n").encode()


def read_codebook(file: InputFile, version: str) -> Codebook:
    mend = f"get it again with: naaccr-codegen fetch {version} --codebook"
    try:
        whole = json.loads(file.content)
        if whole["format"] != FORMAT:
            raise CodegenError(f"{file.name} was stored by another naaccr-codegen; {mend}")
        if whole["version"] != version:
            raise CodegenError(f"{file.name} is not the codebook of version {version}; {mend}")
        items = {stored["id"]: stored for stored in map(_checked, whole["items"])}
        retired = tuple(map(_checked, whole["retired"]))
        return Codebook(file, whole["source"], items, retired, version)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise CodegenError(f"{file.name} is damaged; {mend}") from None


def _checked(stored: _Stored) -> _Stored:
    for name, value in {"number": None, **stored}.items():
        inner = value.values() if type(value) is dict else value if type(value) is list else ()
        if type(value) is not _KINDS[name] or not all(type(text) is str for text in inner):
            raise TypeError(name)
    return stored
