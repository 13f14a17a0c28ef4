"""Refuses a row that does not fit its columns, where that could let a name through."""

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.runtime.naaccr.records import Record


def refuse_shifted(record: Record, job: str, file: str | None = None) -> None:
    if line := record._notes.shifted_line:
        raise CodegenError(
            f"{file or record._notes.file}: the row on line {line} does not fit its columns, so an "
            f"identifier may stand in the place of a code. Mend it before {job}"
        )


def refuse_shifted_roots(cases: Cases, job: str) -> None:
    """A table's first row gives its root, which stays even if `--where` leaves that row out."""
    for header in cases.headers:
        refuse_shifted(header.root, job, header.name)
    refuse_shifted(cases.root, job, str(cases.source))
