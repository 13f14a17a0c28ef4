"""Writes fixed-width records."""

from collections.abc import Iterable

from naaccr_codegen.naaccr.data.read.fixed import need_layout
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.runtime.common.tables import LINE_BREAK
from naaccr_codegen.runtime.naaccr.fixed_writer import write_fixed
from naaccr_codegen.runtime.naaccr.records import Record


def write(to: Destination, patients: Iterable[Record]) -> None:
    need_layout(str(to.path), to.model)
    line_break = to.options.line_break or LINE_BREAK
    write_fixed(to.model, to.path, to.root, patients, False, line_break, to.report)
