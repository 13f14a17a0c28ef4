"""The encoding of a small file that a spreadsheet saved."""

from naaccr_codegen.engine.inputs import InputFile, without_encoding_option
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.tables import text_lines


def fallback_encoding(file: InputFile, report: Report) -> str | None:
    """Windows-1252 if a table reader would guess it, for a caller who must know beforehand."""
    guesses: list[Finding] = []
    with without_encoding_option():
        for _ in text_lines(file.member(), None, guesses.append):
            pass
    for guess in guesses:
        report(guess)
    return "windows-1252" if guesses else None
