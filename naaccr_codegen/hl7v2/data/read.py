"""Reads message files for `validate` and `convert`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.folders import data_files
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.engine.standard import Checker
from naaccr_codegen.hl7v2.data.coded import Diagnosis, diagnosis_of
from naaccr_codegen.hl7v2.dictionary import lookup
from naaccr_codegen.hl7v2.dictionary.loader import load_table
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted
from naaccr_codegen.runtime.hl7v2 import reports
from naaccr_codegen.runtime.hl7v2.api import Api
from naaccr_codegen.runtime.hl7v2.mending import mended
from naaccr_codegen.runtime.hl7v2.model import Model
from naaccr_codegen.runtime.hl7v2.reader import events_in
from naaccr_codegen.runtime.hl7v2.segments import Segment


def model_for(path: Path, options: DataOptions, report: Report) -> Model:
    if options.trim:
        raise CodegenError(
            f"{path}: --trim is not for HL7 messages, whose text has spaces for its layout. "
            "`convert` always trims the other fields"
        )
    reference = options.dictionary or lookup.BUNDLED
    if not lookup.is_table(Probe(reference)):
        why = "is no such table" if Path(reference).exists() else "is no file"
        raise CodegenError(
            f"{path} holds HL7 messages, so -d must name an HL7 v2 table; {reference} {why}. "
            "`convert --to-dictionary` names a NAACCR version to write"
        )
    return Model(load_table(reference, report).definitions)


class MessageChecker(Checker):
    def __init__(self, options: DataOptions, report: Report) -> None:
        self._options, self._report = options, report
        self._api: Api | None = None

    def check(self, path: Path) -> Iterator[Finding]:
        options = self._options
        self._api = self._api or Api(model_for(path, options, self._report))
        with options.open(path) as stream:
            yield from self._api.validate_file(
                stream,
                show_values=options.show_values,
                encoding=options.encoding,
                lenient=options.lenient,
            )


@dataclass(frozen=True)
class Located:
    """A report, and a finding with no text that says where its message stands."""

    report: reports.Report
    origin: Finding
    is_cut_short: bool

    @cached_property
    def segments(self) -> dict[str, list[Segment]]:
        """By name, each with the lines that were cut off it."""
        found: dict[str, list[Segment]] = {}
        for segment in self.report.segments:
            found.setdefault(segment.name, []).append(mended(segment))
        return found

    @cached_property
    def sections(self) -> dict[str, str]:
        return self.report.sections

    @cached_property
    def diagnosis(self) -> Diagnosis:
        return diagnosis_of(self.segments.get("OBX", ()))

    @property
    def line(self) -> int:
        return (self.report.order or self.report.segments[0]).line or 0

    def placed(self, finding: Finding, line: int | None = None) -> Finding:
        return placed(finding, self.origin, line or self.line)


def placed(finding: Finding, origin: Finding, line: int | None = None) -> Finding:
    """The finding, in the file and message that `origin` names."""
    said = {name: getattr(finding, name) for name in ("code", "severity", "item", "message")}
    return replace(origin, line=line or origin.line, **said)


class Messages:
    """The messages of files and folders."""

    def __init__(
        self, sources: Sequence[Path], target: Path, options: DataOptions, report: Report
    ) -> None:
        named = (file for source in sources for file in data_files(source, _why_not, options.note))
        # A file that is named twice must not give its reports twice.
        self.files = list({file.resolve(): file for file in named}.values())
        if not self.files:
            raise CodegenError(f"{sources[0]}: the folder holds no HL7 messages")
        refuse_overwriting(target, *self.files)
        self.model = model_for(self.files[0], options, report)
        self.options = options
        self.report = report
        self._without_report = 0

    def reports(self) -> Iterator[Located]:
        options = self.options
        for file in self.files:
            with options.open(file) as stream:
                how = options.encoding, options.show_values, options.lenient
                for event in events_in(self.model, stream, *how):
                    for finding in [event] if isinstance(event, Finding) else event.findings:
                        self.report(finding)
                    if not isinstance(event, Finding) and event._origin:
                        found = event.reports
                        self._without_report += not found
                        is_cut = any(finding.code == "cut-short" for finding in event.findings)
                        yield from (Located(each, event._origin, is_cut) for each in found)

    def notes(self) -> list[str]:
        if not self._without_report:
            return []
        return [f"left out {counted(self._without_report, 'message')} with no order or result"]


def _why_not(probe: Probe) -> str | None:
    if Path(probe.reference).name.startswith(("._", "~$")):
        return "a system's or an editor's side file"
    return None if lookup.is_message_file(probe) else "it holds no HL7 message"
