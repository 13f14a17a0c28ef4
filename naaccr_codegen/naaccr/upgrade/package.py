"""`generate --upgrade-from`: adds upgrades to the blueprint of a package."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.options.upgrade import UpgradeFrom
from naaccr_codegen.engine.standard import Blueprint
from naaccr_codegen.naaccr.dictionary.codes.lists import CodedSet
from naaccr_codegen.naaccr.dictionary.earlier import load_earlier_set
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.naaccr.upgrade.derive import upgrades_to
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.naaccr.upgrade import Upgrade


def with_upgrades(
    blueprint: Blueprint, new: DictionarySet, options: PackageOptions, report: Report
) -> Blueprint:
    upgrades: list[Upgrade] = []
    inputs = list(blueprint.inputs)
    for group in _groups(options):
        olds = [_load(each, options, report) for each in group]
        upgrades += upgrades_to(new, olds, group[0].map_file, group[0].utc_offset, report)
        for old in olds:
            inputs += (each.file for each in old.dictionaries)
            inputs += old.code_files if isinstance(old, CodedSet) else ()
        inputs += [InputFile.read(group[0].map_file)] if group[0].map_file else []
    by_source = {(each.base_uri, *each.user_uris): each for each in upgrades}
    if len(by_source) < len(upgrades):
        raise CodegenError(
            "upgrade-from has two entries whose dictionaries have the same URIs, so a record "
            "could not tell which is its own; keep one"
        )
    upgrades = [by_source[key] for key in sorted(by_source)]
    # The order in which they were named must not show in the output.
    more = {(file.sha256, file.name): file for file in inputs[len(blueprint.inputs) :]}
    return replace(
        blueprint,
        inputs=(*blueprint.inputs, *(more[key] for key in sorted(more))),
        subject=replace(blueprint.subject, upgrades=tuple(upgrades)),
        settings={**blueprint.settings, "upgrades": list(map(asdict, upgrades))},
    )


def _groups(options: PackageOptions) -> list[Sequence[UpgradeFrom]]:
    """The versions that share a map. Each entry of a config has its own."""
    shared = options.old_user_dictionaries, options.map_file, options.utc_offset
    of_flags = [UpgradeFrom(name, *shared) for name in dict.fromkeys(options.upgrade_from)]
    return [of_flags] if of_flags else [[each] for each in options.upgrades]


def _load(source: UpgradeFrom, options: PackageOptions, report: Report) -> DictionarySet:
    named = source.dictionary, source.user_dictionaries, options.dictionary_path
    # The old codebook tells what a removed code meant.
    return load_earlier_set(Request(*named, codebook=options.codebook), report)
