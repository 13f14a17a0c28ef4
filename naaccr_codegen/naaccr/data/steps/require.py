"""`--require`: the items that every record must have."""

from collections.abc import Iterator, Sequence
from contextlib import closing

from naaccr_codegen.naaccr.data.common.item_ids import item_ids
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.items import PARENTS, PATIENT, ROOT, TUMOR
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, Root, line_of, tumors_of


class Require(Step):
    """Gives each record a `missing-item` finding for each item that it lacks."""

    def __init__(self, header: Header, names: Sequence[str]) -> None:
        model, self._file = header.loaded.model, header.name
        ids = item_ids("--require", names, model, header.loaded.options.aliases)
        self.reads = frozenset(ids)
        self._ids = {level: [i for i in ids if model.items[i].parent == level] for level in PARENTS}

    def apply(self, events: Events) -> Events:
        with closing(events):
            for event in events:
                if isinstance(event, Root):
                    event.findings.extend(self._missing(event, ROOT))
                elif not isinstance(event, Finding):
                    event.findings.extend(self._missing(event, PATIENT))
                    if not tumors_of(event):
                        event.findings.extend(
                            self._missing(event, TUMOR, "the patient has no tumor")
                        )
                    for tumor in tumors_of(event):
                        found = list(self._missing(tumor, TUMOR))
                        tumor.findings.extend(found)
                        event.findings.extend(found)
                yield event

    def _missing(self, record: Record, parent: str, why: str = "has no value") -> Iterator[Finding]:
        for item_id in self._ids[parent]:
            if self.value(record, item_id) is None:
                message, line = f"{item_id} is required, but {why}", line_of(record)
                yield Finding("missing-item", "error", item_id, line, message, self._file)
