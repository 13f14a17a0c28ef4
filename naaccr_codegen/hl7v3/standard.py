"""The HL7 v3 draft, as the commands see it."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.engine.entries import Change, Entry, compare_by_id
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.resources import DICTIONARIES
from naaccr_codegen.engine.standard import Blueprint, Standard
from naaccr_codegen.runtime.common.errors import Report

if TYPE_CHECKING:
    from naaccr_codegen.hl7v3.dictionary.model import TypeTable

_MARK = re.compile(r"""^\s*standard\s*=\s*["']hl7v3["']""", re.MULTILINE)


class Hl7v3(Standard["TypeTable"]):
    name = "hl7v3"

    def owns_dictionary(self, probe: Probe) -> bool:
        # No other standard has TOML, so a file that lacks the mark is best told so here.
        is_named = probe.reference == self.name or probe.suffix == ".toml"
        return is_named or bool(_MARK.search(probe.head))

    def load(self, request: Request, report: Report) -> TypeTable:
        from naaccr_codegen.hl7v3.dictionary.loader import load_table

        is_bundled = request.dictionary == self.name
        return load_table(DICTIONARIES / "hl7v3.toml" if is_bundled else Path(request.dictionary))

    def blueprint(self, dictionary: TypeTable, options: PackageOptions) -> Blueprint:
        from naaccr_codegen.hl7v3.targets.package import blueprint

        return blueprint(dictionary)

    def entries(self, dictionary: TypeTable) -> list[Entry]:
        from naaccr_codegen.hl7v3.dictionary.entries import entries_of

        return list(entries_of(dictionary))

    def title(self, dictionary: TypeTable) -> str:
        return dictionary.title

    def diff(self, old: TypeTable, new: TypeTable) -> list[Change]:
        from naaccr_codegen.hl7v3.dictionary.entries import breaks

        return compare_by_id(self.entries(old), self.entries(new), breaks)
