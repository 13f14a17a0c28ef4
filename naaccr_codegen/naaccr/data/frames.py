"""`read_table` and `read_batches`: a plan whose writer gives Arrow batches."""

from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Any

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.plan import make_plan
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.files import input_files, open_cases
from naaccr_codegen.naaccr.data.steps.add_columns import with_code_lists
from naaccr_codegen.naaccr.data.write.arrow.rows import BatchWriter
from naaccr_codegen.runtime.common.errors import Report


def read_files(
    sources: Sequence[Path], options: DataOptions, report: Report, may_grow: bool
) -> Generator[Any, None, None]:
    """`options.note` gets the remarks that the user may not expect."""
    options = with_code_lists(options)
    with open_cases(input_files(sources, options), Resolver(options, report), True) as cases:
        plan = make_plan(cases, options, BatchWriter(cases, options, report, may_grow))
        yield from plan.run()
    for note in plan.notes():
        if not note.is_routine:
            options.note(note.text)
