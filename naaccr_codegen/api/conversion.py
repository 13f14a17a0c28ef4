"""`convert` and `migrate`"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.api.arguments import as_one_error, input_paths, warn
from naaccr_codegen.engine.options.data import DataOptions, data_options
from naaccr_codegen.engine.options.declaration import CONVERT, MIGRATE
from naaccr_codegen.engine.options.kinds import (
    PathLike,
    Paths,
    as_reference,
)
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.runtime.common.errors import Report, WriteError
from naaccr_codegen.runtime.common.findings import Finding, counted

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from naaccr_codegen.api.keywords import ConvertKeywords, MigrateKeywords


@dataclass(frozen=True)
class Conversion:
    """What `convert` or `migrate` did. The output was written, whatever the findings are."""

    #: What the command prints at its end.
    summary: str
    findings: tuple[Finding, ...]

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]


def convert(sources: Paths, target: PathLike, **options: "Unpack[ConvertKeywords]") -> Conversion:
    """Convert files, folders or patterns to one target. The options are those of the command."""

    def work(report: Report) -> str:
        chosen = data_options(CONVERT, options, report)
        return convert_with(input_paths(sources, "convert"), Path(target), chosen, report)

    return _collected(work, target)


def migrate(
    source: Paths, target: PathLike, *, to: PathLike, **options: "Unpack[MigrateKeywords]"
) -> Conversion:
    """Move one input or several to the version `to`. The options are those of the command."""

    def work(report: Report) -> str:
        chosen = data_options(MIGRATE, options, report)
        return migrate_with(
            input_paths(source, "migrate"), Path(target), as_reference(to), chosen, report
        )

    return _collected(work, target)


def _collected(work: Callable[[Report], str], target: PathLike) -> Conversion:
    findings: list[Finding] = []
    with as_one_error(WriteError):
        done = Conversion(work(findings.append), tuple(findings))
    if done.errors:
        # A script that ignores the result must still learn that a value may be missing.
        warn(f"{target} was written with {counted(len(done.errors), 'error')}; see .errors")
    return done


def migrate_with(
    sources: Sequence[Path], target: Path, to: str, options: DataOptions, report: Report
) -> str:
    """Migrate to the dictionary `to`. Returns the summary."""
    from naaccr_codegen.naaccr.data.migrate import migrate_files
    from naaccr_codegen.standards import refuse_others

    refuse_overwriting(target, *sources, *options.named_files)
    refuse_others("migrate", *map(str, sources), to, options.dictionary)
    return "\n".join(migrate_files(sources, target, replace(options, to_dictionary=to), report))


def convert_with(
    sources: Sequence[Path], target: Path, options: DataOptions, report: Report
) -> str:
    """Convert by any standard. Returns the summary."""
    from naaccr_codegen.standards import to_convert

    refuse_overwriting(target, *sources, *options.named_files)
    try:
        return to_convert(sources[0], options).convert(sources, target, options, report)
    except OSError as error:
        # A full disk names no file, and readers raise errors of their own.
        error.filename = error.filename or str(target)
        raise
