"""Control characters, which XML cannot hold."""

from collections.abc import Mapping
from dataclasses import replace

from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.common.thin import held_fields
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.xmltext import FORBIDDEN, SPACE
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, fields_of, has_extras, tumors_of
from naaccr_codegen.runtime.naaccr.values import typed


class AdviseOnControl(Step):
    """For XML output: adds to each finding on a control character how to avoid it."""

    def apply(self, events: Events) -> Events:
        advice = "other programs will refuse the output; --strip-control writes a space instead"
        for event in events:
            if isinstance(event, Finding) and event.code == "bad-character":
                event = replace(event, message=f"{event.message}, so {advice}")
            yield event


class StripControl(Step):
    """`--strip-control`. It declares no item: a value with such a character is not in Arrow."""

    def reshape(self, shape: Shape) -> Shape:
        _strip(shape.root, fields_of(shape.root))
        return shape

    def apply(self, events: Events) -> Events:
        for event in events:
            if not isinstance(event, Finding):
                for record in (event, *tumors_of(event)):
                    _strip(record, held_fields(record))
            elif event.code == "bad-character":
                message = f"{event.message}; a space is written in its place"
                event = replace(event, severity="warning", message=message)
            yield event


def _strip(record: Record, values: Mapping[str, str]) -> None:
    def plain(value: str) -> str:
        # At either end of a value, a space would be an error of its own.
        return FORBIDDEN.sub(" ", value).strip(SPACE) if FORBIDDEN.search(value) else value

    if FORBIDDEN.search("".join(values.values())):
        for key, value in list(values.items()):
            if not (stripped := plain(value)):
                del vars(record)[key]
            elif stripped != value:
                item = record._items.get(key)
                vars(record)[key] = typed(item.data_type, stripped) if item else stripped
    if has_extras(record):
        record.extra_items = {k: v for k, old in record.extra_items.items() if (v := plain(old))}
        record.repeated_items = [(k, v) for k, old in record.repeated_items if (v := plain(old))]
        record.extensions = [FORBIDDEN.sub(" ", xml) for xml in record.extensions]
        record.extra_attributes = {k: plain(v) for k, v in record.extra_attributes.items()}
