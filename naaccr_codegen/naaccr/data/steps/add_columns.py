"""`--labels` and `--dates`: the columns that a table gets beside an item's own."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.column import DATE_PARTS, LABEL, Column
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.naaccr.model import Model


class AddColumns(Step):
    """Declares the columns. A writer derives their values, a whole column at once if it can."""

    def __init__(self, columns: Iterable[Column]) -> None:
        self.adds = tuple(columns)


def with_code_lists(options: DataOptions) -> DataOptions:
    """Asking for labels is asking for the codebook, unless other lists are named."""
    is_implied = options.labels and not (options.codes or options.site_codes)
    return replace(options, codebook=True) if is_implied else options


def added_columns(
    model: Model, options: DataOptions, by_row: Collection[str] = ()
) -> Iterator[Column]:
    """`by_row` are the items whose labels a step notes."""
    items = model.items.values()
    if options.labels and not (by_row or any(item.codes for item in items)):
        raise CodegenError("--labels: no item has a code list; give --codebook or --codes")
    for item in items:
        if options.labels and (item.codes or item.id in by_row):
            yield Column(item.id, item, LABEL, item.id in by_row)
        if options.dates and item.data_type.startswith("date"):
            yield from (Column(item.id, item, part) for part in DATE_PARTS)
