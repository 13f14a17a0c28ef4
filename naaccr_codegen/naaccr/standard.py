"""NAACCR XML, as the commands see it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.engine.entries import Change, Entry
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.standard import Blueprint, Checker, Standard
from naaccr_codegen.runtime.common.errors import Report

if TYPE_CHECKING:
    from naaccr_codegen.naaccr.dictionary.model import DictionarySet


class Naaccr(Standard["DictionarySet"]):
    name = "naaccr"
    data_name = "NAACCR data"
    report_headings = (
        *("patient", "tumor", "patientIdNumber", "tumorRecordNumber", "reportingFacility"),
        *("accessionNumberHosp", "item number", "item name"),
    )

    def owns_dictionary(self, probe: Probe) -> bool:
        return True

    def load(self, request: Request, report: Report) -> DictionarySet:
        from naaccr_codegen.naaccr.dictionary.combine import load_set

        return load_set(request, report)

    def blueprint(self, dictionary: DictionarySet, options: PackageOptions) -> Blueprint:
        from naaccr_codegen.naaccr.targets.package import blueprint

        return blueprint(dictionary, options)

    def with_upgrades(
        self,
        blueprint: Blueprint,
        dictionary: DictionarySet,
        options: PackageOptions,
        report: Report,
    ) -> Blueprint:
        from naaccr_codegen.naaccr.upgrade.package import with_upgrades

        return with_upgrades(blueprint, dictionary, options, report)

    def entries(self, dictionary: DictionarySet) -> list[Entry]:
        from naaccr_codegen.naaccr.dictionary.entries import entries_of

        return entries_of(dictionary)

    def with_codebook(
        self, dictionary: DictionarySet, request: Request, note: Callable[[str], None]
    ) -> DictionarySet:
        from naaccr_codegen.naaccr.dictionary.combine import with_codebook_if_there

        return with_codebook_if_there(dictionary, request, note)

    def title(self, dictionary: DictionarySet) -> str:
        return dictionary.base.uri

    def diff(self, old: DictionarySet, new: DictionarySet) -> list[Change]:
        from naaccr_codegen.naaccr.dictionary.diff import diff_sets

        return diff_sets(old, new)

    def diff_notes(self, old: DictionarySet, new: DictionarySet) -> Iterator[str]:
        from naaccr_codegen.naaccr.dictionary.diff import unreported

        return unreported(old, new)

    def upgrade_script(
        self,
        old: DictionarySet,
        new: DictionarySet,
        engine: str,
        options: DataOptions,
        report: Report,
    ) -> tuple[str, Sequence[str]]:
        from naaccr_codegen.naaccr.upgrade.sql.script import upgrade_script

        return upgrade_script(old, new, engine, options, report)

    def owns_data(self, probe: Probe) -> bool:
        return True

    def why_not_data(self, probe: Probe) -> str | None:
        from naaccr_codegen.naaccr.data.read.formats import why_not_data

        return why_not_data(probe)

    def checker(self, options: DataOptions, report: Report) -> Checker:
        from naaccr_codegen.naaccr.data.validate import NaaccrChecker

        return NaaccrChecker(options, report)

    def convert(
        self, sources: Sequence[Path], target: Path, options: DataOptions, report: Report
    ) -> str:
        from naaccr_codegen.naaccr.data.convert import convert_files

        return convert_files(sources, target, options, report)
