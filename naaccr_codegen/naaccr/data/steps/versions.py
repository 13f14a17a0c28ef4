"""Warns where an option names an item that the inputs' dictionaries do not share."""

from collections.abc import Collection, Iterator, Mapping

from naaccr_codegen.naaccr.data.common.item_ids import stand_in
from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding, printable
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import line_of


class CompareVersions(Step):
    """`named` has the ids that each option names. The values of the `deciding` select tumors."""

    needs_tumors = False

    def __init__(
        self, cases: Cases, named: Mapping[str, Collection[str]], deciding: Collection[str]
    ) -> None:
        self._cases, self._named, self._deciding = cases, named, deciding

    def apply(self, events: Events) -> Events:
        yield from self._lacking()
        yield from events

    def _lacking(self) -> Iterator[Finding]:
        for header in self._cases.headers:
            model = header.loaded.model
            flags: dict[str, list[str]] = {}
            for flag, ids in self._named.items():
                for item_id in (each for each in ids if each not in model.items):
                    flags.setdefault(item_id, []).append(flag)
            for item_id, naming in flags.items():
                other = stand_in(item_id, model, self._cases.model.items[item_id].number)
                message = (
                    f"{' and '.join(naming)}: the dictionaries of this input (version "
                    f"{model.dictionaries.version}) have no item {item_id}"
                )
                if naming != ["--exclude"]:
                    message += ", so it is unset in every row"
                if other:
                    message += f"; they have {other} in its place"
                place = line_of(header.root), message, header.name
                yield Finding("missing-column", "warning", item_id, *place)

    def notes(self) -> Iterator[Note]:
        for item_id in sorted(self._deciding):
            forms = {
                _form(model.items[item_id]): model.dictionaries.version
                for model in self._cases.models
                if item_id in model.items
            }
            if len(forms) > 1:
                each = " and ".join(f"{form} in version {v}" for form, v in forms.items())
                text = f"{item_id} is {each}; check that its values are spelled alike in both"
                yield Note(printable(text))


def _form(item: Item) -> str:
    # A condition suits both spellings of a date.
    is_date = item.data_type.startswith("date")
    return "a date" if is_date else f"{item.data_type} of length {item.length}"
