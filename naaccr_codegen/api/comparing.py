"""`compare`"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.api.arguments import BriefError, as_one_error, input_paths
from naaccr_codegen.engine.case_changes import CaseChange, CaseComparison
from naaccr_codegen.engine.options.data import DataOptions, data_options
from naaccr_codegen.engine.options.declaration import COMPARE
from naaccr_codegen.engine.options.kinds import Paths
from naaccr_codegen.runtime.common.errors import Report, WriteError
from naaccr_codegen.runtime.common.findings import Finding

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from naaccr_codegen.api.keywords import CompareKeywords


def compare(old: Paths, new: Paths, **options: "Unpack[CompareKeywords]") -> CaseComparison:
    """The tumors that were added, removed and changed. The options are those of the command.

    If a key is incomplete or repeated, the other tumors are still compared, and the report is
    written. CodegenError is then raised, with the findings.
    """
    changes: list[CaseChange] = []
    findings: list[Finding] = []
    notes: list[str] = []
    with as_one_error(WriteError):
        chosen = replace(data_options(COMPARE, options, findings.append), note=notes.append)
        sides = [input_paths(side, "compare") for side in (old, new)]
        result, failure = compare_with(sides, chosen, findings.append, changes.append)
    if failure:
        raise BriefError(failure, findings)
    return replace(
        result, notes=(*notes, *result.notes), changes=tuple(changes), findings=tuple(findings)
    )


def compare_with(
    sides: Sequence[Sequence[Path]],
    options: DataOptions,
    report: Report,
    each: Callable[[CaseChange], None],
) -> tuple[CaseComparison, str | None]:
    """Give `each` the changes. Returns the totals, and why some tumors were left out, if so."""
    from naaccr_codegen.naaccr.data.compare.run import compare_files
    from naaccr_codegen.standards import refuse_others

    refuse_others("compare", *(str(path) for side in sides for path in side), options.dictionary)
    return compare_files(sides, options, report, each)
