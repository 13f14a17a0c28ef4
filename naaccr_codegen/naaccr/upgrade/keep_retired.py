"""`convert-dictionary --keep-retired`: the retired items, before there is any data."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.naaccr.dictionary.combine import load_base_set
from naaccr_codegen.naaccr.dictionary.convert import convert_dictionary
from naaccr_codegen.naaccr.dictionary.loader import load_dictionary
from naaccr_codegen.naaccr.dictionary.model import DictionaryFile, DictionarySet
from naaccr_codegen.naaccr.dictionary.official.lookup import reference_of
from naaccr_codegen.naaccr.upgrade import retired
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import printable


def convert_keeping_retired(
    source: Path,
    target: Path,
    uri: str | None,
    version: str | None,
    old_names: Sequence[str],
    folders: tuple[Path, ...],
    report: Report,
) -> int:
    """Add the retired items to a user dictionary; for a base one, write them alone."""

    def load(reference: str) -> DictionarySet:
        found = load_base_set(Request(reference, (), folders), report)
        refuse_overwriting(target, *(each.file.name for each in found.dictionaries))
        return found

    def added_to(own: DictionaryFile) -> DictionaryFile:
        if own.version is None:
            raise CodegenError(
                f"{printable(own.file.name)} states no version, so it cannot tell what is "
                "retired; give --naaccr-version"
            )
        return _with_retired(own, olds, load(reference_of(own.version)))

    olds, file = list(map(load, old_names)), InputFile.read(source)
    if not load_dictionary(file, lambda finding: None).is_base:
        return convert_dictionary(file, target, uri, version, report, added_to)
    new = load(str(source.absolute()))
    if not (items := retired.retired_items(olds, new)):
        raise CodegenError(f"version {new.header.version} has every item of {', '.join(old_names)}")
    alone = retired.with_retired(new, items, Path("the retired items")).users[-1].file
    return convert_dictionary(alone, target, uri, version, report)


def _with_retired(
    own: DictionaryFile, olds: Sequence[DictionarySet], new: DictionarySet
) -> DictionaryFile:
    # Beside a user dictionary, the default one was never in force.
    olds = [replace(old, default_user=None, items=old.base.items) for old in olds]
    new = replace(new, default_user=None, items=(*new.base.items, *own.items))
    items = retired.retired_items(olds, new)
    specification = retired.specification_for(items, own.specification)
    kept = list(retired.as_user_items(items, new, specification))
    after = max(own.lines.values(), default=own.raw.root.line) + 1
    lines = {**own.lines, **{item.id: after for item in kept}}
    return replace(own, items=(*own.items, *kept), lines=lines, specification=specification)
