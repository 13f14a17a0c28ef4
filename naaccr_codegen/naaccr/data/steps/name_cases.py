"""Numbers an input's patients, and makes each finding name its case."""

from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.naaccr.cases import CASE_ITEMS, with_cases
from naaccr_codegen.runtime.naaccr.reader import Events


class NameCases(Step):
    reads = frozenset(CASE_ITEMS)
    needs_tumors = False

    def __init__(self, header: Header) -> None:
        self._header = header

    def apply(self, events: Events) -> Events:
        name, loaded, *_ = self._header
        return with_cases(loaded.model, events, loaded.options, name)
