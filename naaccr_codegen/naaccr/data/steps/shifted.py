"""Refuses a patient whose row does not fit its columns, where that could leak a name."""

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.runtime.naaccr.records import Record


def refuse_shifted(patient: Record, job: str) -> None:
    if line := patient._notes.shifted_line:
        raise CodegenError(
            f"{patient._notes.file}: the row on line {line} does not fit its columns, so an "
            f"identifier may stand in the place of a code. Mend it before {job}"
        )
