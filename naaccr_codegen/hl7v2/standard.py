"""HL7 v2.5.1, as the commands see it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.engine.entries import Change, Entry, compare_by_id
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.declaration import HL7_CASES
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.standard import Blueprint, Checker, Standard
from naaccr_codegen.hl7v2.dictionary import lookup
from naaccr_codegen.runtime.common.errors import Report

if TYPE_CHECKING:
    from naaccr_codegen.hl7v2.dictionary.loader import TypeTable


class Hl7v2(Standard["TypeTable"]):
    name = lookup.BUNDLED
    reads = frozenset({"hl7"})
    data_name = "HL7 messages"
    report_headings = ("message number", "control id", "sending facility")

    def owns_dictionary(self, probe: Probe) -> bool:
        return lookup.is_table(probe)

    def load(self, request: Request, report: Report) -> TypeTable:
        from naaccr_codegen.hl7v2.dictionary.loader import load_table

        return load_table(request.dictionary, report)

    def blueprint(self, dictionary: TypeTable, options: PackageOptions) -> Blueprint:
        from naaccr_codegen.hl7v2.targets.package import blueprint

        return blueprint(dictionary)

    def entries(self, dictionary: TypeTable) -> list[Entry]:
        from naaccr_codegen.hl7v2.dictionary.entries import entries_of

        return list(entries_of(dictionary))

    def title(self, dictionary: TypeTable) -> str:
        return f"HL7 v2.5.1 e-path types ({Path(dictionary.file.name).name})"

    def diff(self, old: TypeTable, new: TypeTable) -> list[Change]:
        from naaccr_codegen.hl7v2.dictionary.entries import breaks

        return compare_by_id(self.entries(old), self.entries(new), breaks)

    def owns_data(self, probe: Probe) -> bool:
        return lookup.is_message_file(probe)

    def checker(self, options: DataOptions, report: Report) -> Checker:
        from naaccr_codegen.hl7v2.data.read import MessageChecker

        return MessageChecker(options, report)

    def ignored_as(self, item: str) -> Iterable[str]:
        """A place with and without its repetition, and each place that holds it."""
        for place in dict.fromkeys((item, re.sub(r"\[[0-9]+\]", "", item))):
            yield from (place[: end.start()] for end in re.finditer(r"[-.\[]|$", place))

    def converts(self, source: Probe, to: str | None) -> bool:
        return lookup.is_message_file(source) or lookup.is_message_folder(Path(source.reference))

    def converts_as(self, source: Probe, options: DataOptions) -> tuple[str, ...]:
        return (self.name, HL7_CASES) if options.to_dictionary else (self.name,)

    def convert(
        self, sources: Sequence[Path], target: Path, options: DataOptions, report: Report
    ) -> str:
        if options.to_dictionary:
            from naaccr_codegen.hl7v2.data.to_cases import convert
        else:
            from naaccr_codegen.hl7v2.data.to_table import convert

        return convert(sources, target, options, report)
