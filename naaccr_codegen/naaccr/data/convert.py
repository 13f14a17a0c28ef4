"""`convert`: a plan whose writer makes a file, or the parts of one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.naaccr.data.plan import make_plan
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.files import input_files, open_cases
from naaccr_codegen.naaccr.data.steps.add_columns import with_code_lists
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.naaccr.data.write.destination import OutputFormat
from naaccr_codegen.naaccr.data.write.file import FileWriter
from naaccr_codegen.naaccr.data.write.formats import target_format
from naaccr_codegen.runtime.common.errors import Report


def convert_files(
    sources: Sequence[Path],
    target: Path,
    options: DataOptions,
    report: Report,
    kind: OutputFormat | None = None,
) -> str:
    """Reports the data's findings and all that the target cannot hold; returns a summary."""
    kind = kind or target_format(target, options.to)
    options = with_code_lists(options) if kind.adds_columns else options
    files = input_files(sources, options)
    refuse_overwriting(target, *files)
    with open_cases(files, Resolver(options, report), kind.mixes_roots) as cases:
        return write_cases(cases, kind, target, options, report, files)


def write_cases(
    cases: Cases,
    kind: OutputFormat,
    target: Path,
    options: DataOptions,
    report: Report,
    sources: Sequence[Path] = (),
    upgrades: Sequence[Step] = (),
    companions: Mapping[Path, bytes] | None = None,
) -> str:
    """Write cases from any reader as the options say. Returns a summary."""
    on_writing: list[str] = []
    options = replace(options, note=on_writing.append)
    writer = FileWriter
    if options.split_by is not None or options.split_every:
        from naaccr_codegen.naaccr.data.write.parts import PartsWriter

        writer = PartsWriter
    plan = make_plan(
        cases,
        options,
        writer(cases, kind, target, options, report, sources, companions or {}),
        upgrades,
    )
    wrote = plan.run()
    return "\n".join([*(note.text for note in plan.notes()), *dict.fromkeys(on_writing), wrote])
