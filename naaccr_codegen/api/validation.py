"""`validate`"""

from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.api.arguments import BriefError, as_one_error, warn
from naaccr_codegen.engine.options.data import data_options
from naaccr_codegen.engine.options.declaration import VALIDATE
from naaccr_codegen.engine.options.kinds import (
    Paths,
    as_texts,
)
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from naaccr_codegen.api.keywords import ValidateKeywords


def validate(
    *paths: Paths,
    report: Report = warn,
    **options: "Unpack[ValidateKeywords]",
) -> list[Finding]:
    """The findings of data files, folders and patterns. The options are those of the command.

    If a file cannot be checked, the others still are, and the report is written. CodegenError
    is then raised, with their findings.
    """
    from naaccr_codegen.checking import Check

    findings: list[Finding] = []
    files = [Path(name) for given in paths for name in as_texts(given)]
    with as_one_error():
        check = Check(files, data_options(VALIDATE, options, report), warn)
        check.run(findings.append, report)
    for warning in check.unmatched_ignores():
        warn(warning)
    if check.failures:
        raise BriefError("\n".join(dict.fromkeys(check.failures)), findings)
    return findings
