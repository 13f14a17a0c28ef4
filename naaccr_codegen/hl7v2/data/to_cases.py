"""Converts messages to NAACCR data, with a tumor for each report.

The messages are read twice: the header depends on whether a value is too long for its item.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.hl7v2.data.extract import Extractor, plain_text
from naaccr_codegen.hl7v2.data.read import Located, Messages
from naaccr_codegen.hl7v2.dictionary.mapping import TEXTS, TO_NAACCR, Links, load_mapping, refuse
from naaccr_codegen.naaccr.data.convert import write_cases
from naaccr_codegen.naaccr.data.read.cases import made_cases
from naaccr_codegen.naaccr.data.steps.conditions import Condition
from naaccr_codegen.naaccr.data.write.formats import target_format
from naaccr_codegen.naaccr.dictionary.combine import load_base_set
from naaccr_codegen.naaccr.upgrade import retired
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, quoted, warning
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.hl7v2.conversions import TimeStamp
from naaccr_codegen.runtime.hl7v2.model import Model
from naaccr_codegen.runtime.hl7v2.times import DT, DTM
from naaccr_codegen.runtime.naaccr.builder import Builder, ReadOptions
from naaccr_codegen.runtime.naaccr.items import PATIENT, ROOT, TUMOR, Item
from naaccr_codegen.runtime.naaccr.records import Record, add_tumor

_LONGEST_ID = 32
_SUFFIX = "Whole"


def convert(sources: Sequence[Path], target: Path, options: DataOptions, report: Report) -> str:
    kind = target_format(target, options.to)
    messages = Messages(sources, target, options, report)
    if pipe := next((f for f in messages.files if f.exists() and not f.is_file()), None):
        raise CodegenError(f"{pipe}: --to-dictionary reads twice, so the input cannot be a pipe")
    named = options.to_dictionary or "", options.user_dictionaries, options.dictionary_path
    dictionaries = load_base_set(Request(*named), report)
    inputs = [dictionary.file.name for dictionary in dictionaries.dictionaries]
    refuse_overwriting(target, *inputs)
    items = {item.id: item for item in dictionaries.items}
    links = _links(options.map_file or TO_NAACCR, messages.model, items, report)
    maker = _Maker(messages, links, items)
    longest = maker.too_long(options.record_type or "A", options.items)
    beside = retired.dictionary_path(target)
    if longest:
        refuse_overwriting(beside, *inputs, *messages.files)
        kept = [_whole_item(items[item_id], length) for item_id, length in longest.items()]
        dictionaries = retired.with_retired(dictionaries, kept, {}, beside, purpose="hl7")
        maker.whole = {item_id: item.id for item_id, item in zip(longest, kept, strict=True)}
        options = replace(options, items=options.items and (*options.items, *maker.whole.values()))
    model = dictionaries.model()
    for condition in options.where:
        if (item_id := Condition(condition, model, {}).item.id) in longest:
            raise CodegenError(
                f"--where would miss the values of {item_id} that are too long for it; "
                "convert all, and select from that"
            )
    builder = Builder(model, "", ReadOptions(options.show_values))
    root = model.root(record_type="A")
    if "naaccrRecordVersion" in items and model.dictionaries.version:
        builder.add(root, ROOT, "naaccrRecordVersion", model.dictionaries.version)
    cases = made_cases(messages.files[0], model, root, partial(maker.patients, builder))
    companions = {beside: dictionaries.users[-1].file.content} if longest else {}
    written = write_cases(cases, kind, target, options, report, messages.files, None, companions)
    lines = [*messages.notes(), *maker.notes(), written]
    if longest:
        lines.append(f"wrote {counted(len(longest), 'user item')} to {beside}; pass it with -u")
    return "\n".join(lines)


def _links(path: Path, model: Model, items: Mapping[str, Item], report: Report) -> Links:
    """A target that the dictionaries lack is a fault, unless the bundled mapping has it too."""
    links = load_mapping(path, model, report)
    known = {*items, *(links if path == TO_NAACCR else load_mapping(TO_NAACCR, model, report))}
    findings = []
    for target, (first, *_) in links.items():
        if target not in known:
            text = f"the dictionaries have no item {quoted(target)}{did_you_mean(target, items)}"
        elif target in items and items[target].parent == ROOT:
            text = f"{target} belongs to the whole file, and cannot come from one report"
        else:
            continue
        findings.append(Finding("bad-table", "error", None, first.line, text, str(path)))
    refuse(path, findings)
    return {target: each for target, each in links.items() if target in items}


def _whole_item(item: Item, length: int) -> Item:
    """The user item that holds what is too long for this one."""
    item_id = item.id[: _LONGEST_ID - len(_SUFFIX)] + _SUFFIX
    name = f"{item.name[:40]}, Whole"
    return Item(item_id, item.number, name, length, "text", item.parent, item.record_types)


class _Maker:
    """Makes patients of reports."""

    def __init__(self, messages: Messages, links: Links, items: Mapping[str, Item]) -> None:
        self._messages = messages
        self._links = links
        self._items = items
        self._extractor = Extractor(links, self._spell, messages.options.show_values)
        self._lost_times: Counter[str] = Counter()
        #: From an item to the user item for its long values.
        self.whole: dict[str, str] = {}

    def _spell(self, item_id: str, content: object) -> str:
        item = self._items[item_id]
        time = content._time() if isinstance(content, TimeStamp) else content
        if item.data_type in ("date", "dateTime") and isinstance(time, DT | DTM):
            is_date = item.data_type == "date"
            text = (time.to_naaccr_date() if is_date else time.to_naaccr_date_time()) or ""
            has_time = isinstance(time, DTM) and time.to_datetime()
            self._lost_times[item_id] += bool(has_time and "T" not in text)
            return text
        text = plain_text(content).strip()
        is_zip_code = len(text) > item.length and re.fullmatch("[0-9]{5}[- ][0-9]{4}", text)
        if is_zip_code or (item.data_type == "digits" and re.fullmatch(r"[0-9() \-]+", text)):
            return re.sub("[^0-9]", "", text)
        return text

    def _is_too_long(self, item_id: str, value: str) -> bool:
        item = self._items[item_id]
        return len(value) > item.length and not item.allow_unlimited_text

    def too_long(self, record_type: str, chosen: Iterable[str] | None) -> dict[str, int]:
        """The items to be written that have a value that does not fit, and its length."""
        longest: dict[str, int] = {}
        extractor = Extractor(self._links, self._spell, False)
        for found in self._messages.reports(check=False):
            for item_id, value in extractor.values(found, lambda finding: None).items():
                if self._is_too_long(item_id, value):
                    longest[item_id] = max(longest.get(item_id, 0), len(value))
        self._lost_times.clear()
        items = (self._items[item_id] for item_id in self._links if item_id in longest)
        wanted = {name.lower() for name in chosen or ()}
        return {
            item.id: longest[item.id]
            for item in items
            if record_type in item.record_types
            and (not wanted or wanted & {item.id.lower(), str(item.number)})
        }

    def patients(self, builder: Builder, report: Report) -> Iterator[Record]:
        """The reports under one PID share a patient. Linking others is the registry's work."""
        for _, group in groupby(self._messages.reports(), _patient_key):
            patient = None
            for found in group:
                patient = patient or builder.new(PATIENT, found.line)
                patient._notes.file = found.origin.file
                records = {PATIENT: patient, TUMOR: builder.new(TUMOR, found.line)}
                for item_id, value in self._values(found, report):
                    item = builder.model.items[item_id]
                    if (record := records[item.parent]).to_dict().get(item_id) != value:
                        for finding in self._added(builder, record, item, value):
                            report(found.placed(finding))
                add_tumor(patient, records[TUMOR])
            if patient:
                yield patient

    def _added(self, builder: Builder, record: Record, item: Item, value: str) -> list[Finding]:
        found = builder.add(record, item.parent, item.id, value)
        # With a delimiter more or less, any field may stand in its neighbour's place.
        is_unfit = item.id in self.whole.values() or any(f.severity == "error" for f in found)
        return (
            builder.doubted(record, item.id, found) if is_unfit and not item.identifying else found
        )

    def _values(self, found: Located, report: Report) -> Iterator[tuple[str, str]]:
        # A finding on the message is reported whatever items are chosen.
        for item_id, value in self._extractor.values(found, self._messages.report).items():
            if item_id not in self.whole or not self._is_too_long(item_id, value):
                yield item_id, value
                continue
            whole, length = self.whole[item_id], self._items[item_id].length
            size = f"{counted(len(value), 'character')} are too many for {item_id}"
            message = f"{size}, which allows {length:,}; they are in {whole}"
            report(found.placed(warning("kept-whole", item_id, message)))
            yield whole, value
            # The start of a text is of use; that of an identifier would be another's.
            mark = f" [cut; all is in {whole}]"
            room = length - len(mark)
            if room > 0 and any(link.source in TEXTS for link in self._links[item_id]):
                yield item_id, value[: room + 1].rsplit(None, 1)[0][:room] + mark

    def notes(self) -> list[str]:
        times = [
            f"left out the time of day of {counted(count, 'value')} of {item_id}"
            + (", for want of a UTC offset" if self._items[item_id].data_type == "dateTime" else "")
            for item_id, count in (+self._lost_times).items()
        ]
        return [*times, *self._extractor.notes()]


def _patient_key(found: Located) -> object:
    """Equal for the reports under one PID."""
    pid = found.report.patient
    return (found.origin.file, found.origin.message_number, pid.line) if pid else object()
