"""Converts messages to NAACCR data, with a tumor for each report that stands.

All is read before anything is written: a later message may replace a report, and the header
depends on whether a value is too long for its item.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.hl7v2.data.cases.drafts import Drafter
from naaccr_codegen.hl7v2.data.cases.patients import Maker
from naaccr_codegen.hl7v2.data.cases.spool import DraftSpool
from naaccr_codegen.hl7v2.data.read import Messages
from naaccr_codegen.hl7v2.dictionary.mapping import TO_NAACCR, Links, load_mapping, refuse
from naaccr_codegen.naaccr.data.convert import write_cases
from naaccr_codegen.naaccr.data.read.cases import made_cases
from naaccr_codegen.naaccr.data.steps.conditions import Condition
from naaccr_codegen.naaccr.data.write.formats import target_format
from naaccr_codegen.naaccr.dictionary.combine import load_base_set
from naaccr_codegen.naaccr.upgrade import retired
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, quoted
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.hl7v2.model import Model
from naaccr_codegen.runtime.naaccr.builder import Builder, ReadOptions
from naaccr_codegen.runtime.naaccr.items import ROOT, Item

_LONGEST_ID = 32
_SUFFIX = "Whole"


def convert(sources: Sequence[Path], target: Path, options: DataOptions, report: Report) -> str:
    kind = target_format(target, options.to)
    messages = Messages(sources, target, options, report)
    named = options.to_dictionary or "", options.user_dictionaries, options.dictionary_path
    dictionaries = load_base_set(Request(*named), report)
    inputs = [dictionary.file.name for dictionary in dictionaries.dictionaries]
    refuse_overwriting(target, *inputs)
    items = {item.id: item for item in dictionaries.items}
    links = _links(options.map_file or TO_NAACCR, messages.model, items, report)
    with DraftSpool(target, report) as spool:
        for draft in map(Drafter(links, items, options.show_values).draft, messages.reports()):
            spool.add(draft)
        maker = Maker(messages, spool, links, items)
        longest = maker.too_long(options.record_type or "A", options.items)
        beside = retired.dictionary_path(target)
        if longest:
            refuse_overwriting(beside, *inputs, *messages.files)
            kept = [_whole_item(items[item_id], length) for item_id, length in longest.items()]
            dictionaries = retired.with_companion(dictionaries, kept, beside, "hl7", beside.name)
            maker.whole = {item_id: item.id for item_id, item in zip(longest, kept, strict=True)}
            chosen = options.items and (*options.items, *maker.whole.values())
            options = replace(options, items=chosen)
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
        extra = {beside: dictionaries.users[-1].file.content} if longest else {}
        written = write_cases(cases, kind, target, options, report, messages.files, (), extra)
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
