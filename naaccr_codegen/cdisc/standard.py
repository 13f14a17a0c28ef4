"""CDISC Define-XML and a study's datasets, as the commands see them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.cdisc.dictionary import lookup
from naaccr_codegen.engine.entries import Change, Entry
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.declaration import NAACCR
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.standard import Blueprint, Checker, Standard
from naaccr_codegen.runtime.common.errors import Report

if TYPE_CHECKING:
    from naaccr_codegen.cdisc.dictionary.model import Define


class Cdisc(Standard["Define"]):
    name = "cdisc"
    reads = lookup.STUDY_FORMATS
    data_name = "a study's datasets"
    report_headings = ("dataset", "record")

    def owns_dictionary(self, probe: Probe) -> bool:
        return lookup.is_define(probe)

    def load(self, request: Request, report: Report) -> Define:
        from naaccr_codegen.cdisc.dictionary.loader import load_define

        return load_define(lookup.read_define(Path(request.dictionary)), report)

    def blueprint(self, dictionary: Define, options: PackageOptions) -> Blueprint:
        from naaccr_codegen.cdisc.targets.package import blueprint

        return blueprint(dictionary, options)

    def entries(self, dictionary: Define) -> list[Entry]:
        from naaccr_codegen.cdisc.dictionary.entries import entries

        return entries(dictionary)

    def title(self, dictionary: Define) -> str:
        return f"{dictionary.name} ({dictionary.study.metadata_version_oid})"

    def diff(self, old: Define, new: Define) -> list[Change]:
        from naaccr_codegen.cdisc.dictionary.entries import diff

        return diff(old, new)

    def owns_data(self, probe: Probe) -> bool:
        return lookup.is_data(probe)

    def checker(self, options: DataOptions, report: Report) -> Checker:
        from naaccr_codegen.cdisc.data.validate import StudyChecker

        return StudyChecker(options, report)

    def converts(self, source: Probe, to: str | None) -> bool:
        return to in self.reads or not lookup.is_registry_data(source, None, None)

    def converts_as(self, source: Probe, options: DataOptions) -> tuple[str, ...]:
        from naaccr_codegen.cdisc.data.convert import exported_define

        is_registry = lookup.is_registry_data(source, options.dictionary, options.from_format)
        is_registry = is_registry or exported_define(source, options) is not None
        return (NAACCR if is_registry else self.name,)

    def convert(
        self, sources: Sequence[Path], target: Path, options: DataOptions, report: Report
    ) -> str:
        from naaccr_codegen.cdisc.data.convert import convert_files

        return convert_files(sources, target, options, report)
