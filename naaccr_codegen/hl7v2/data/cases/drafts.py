"""Takes from a report all that its case needs, as plain data that can wait on disk."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from naaccr_codegen.hl7v2.data.cases.versions import Version, version_of
from naaccr_codegen.hl7v2.data.coded import RACES, with_tidy_races
from naaccr_codegen.hl7v2.data.extract import Extractor, plain_text
from naaccr_codegen.hl7v2.data.read import Located
from naaccr_codegen.hl7v2.data.unplaced import Unplaced
from naaccr_codegen.hl7v2.dictionary.mapping import Links
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.hl7v2.conversions import TimeStamp
from naaccr_codegen.runtime.hl7v2.times import DT, DTM
from naaccr_codegen.runtime.naaccr.items import Item


@dataclass(eq=False, repr=False)
class Draft:
    #: A finding with no text, which says where the report stands.
    origin: Finding
    #: Equal for the reports under one PID segment, and for no others.
    pid: tuple[str | None, int | None, int | None]
    version: Version
    #: By item id.
    values: dict[str, str]
    #: The text of its section `addendum`.
    addendum: str
    findings: list[Finding]
    unplaced: set[Unplaced]
    #: The items that could not take a time of day.
    lost_times: set[str]
    #: The items that stay unset, since an addendum contradicts the report.
    doubted: frozenset[str] = frozenset()

    @property
    def message(self) -> tuple[str | None, int | None]:
        return self.pid[:2]


class Drafter:
    def __init__(self, links: Links, items: Mapping[str, Item], show_values: bool) -> None:
        self._items = items
        # A mapping that fills only a later race has given it a meaning of its own.
        fed = [item_id for item_id in RACES if links.get(item_id)]
        self._tidies_races = len(fed) > 1 and fed == [*RACES[: len(fed)]]
        self._extractor = Extractor(links, self._spell, show_values)
        self._lost_times: set[str] = set()

    def draft(self, found: Located) -> Draft:
        findings: list[Finding] = []
        self._lost_times = set()
        values, unplaced = self._extractor.values(found, findings.append)
        values = with_tidy_races(values) if self._tidies_races else values
        origin, patient = replace(found.origin, line=found.line), found.report.patient
        pid = origin.file, origin.message_number, patient.line if patient else found.line
        addendum = found.sections.get("addendum", "")
        return Draft(
            origin, pid, version_of(found), values, addendum, findings, unplaced, self._lost_times
        )

    def _spell(self, item_id: str, content: object) -> str:
        item = self._items[item_id]
        time = content._time() if isinstance(content, TimeStamp) else content
        if item.data_type in ("date", "dateTime") and isinstance(time, DT | DTM):
            is_date = item.data_type == "date"
            text = (time.to_naaccr_date() if is_date else time.to_naaccr_date_time()) or ""
            if isinstance(time, DTM) and time.to_datetime() and "T" not in text:
                self._lost_times.add(item_id)
            return text
        text = plain_text(content).strip()
        is_zip_code = len(text) > item.length and re.fullmatch("[0-9]{5}[- ][0-9]{4}", text)
        if is_zip_code or (item.data_type == "digits" and re.fullmatch(r"[0-9() \-]+", text)):
            return re.sub("[^0-9]", "", text)
        return text
