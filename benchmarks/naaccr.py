"""NAACCR XML against B, a hand-written lxml loop; and generation against another generator."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from benchmarks import naaccr_inputs
from benchmarks.harness import ROOT, SHARED, Command, Row, Run, in_turn, python
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.combine import load_set
from naaccr_codegen.runtime.naaccr.items import PARENTS, Item

_LOOPS = ROOT / "benchmarks" / "naaccr_loops.py"
_SITE_CODES = SHARED / "naaccr" / "site-codes"
_KINDS = ("plain", "dense", "faulty")
#: For each of those kinds.
_TARGETS = {
    "`read_table`": (0.40, 0.45, 0.70),
    "`validate`": (0.35, 0.40, 0.70),
    "`validate --jobs 2`": (0.22, 0.25, 0.45),
    "`convert` to Parquet": (0.55, 0.65, 0.85),
    "`convert --jobs 2` to Parquet": (0.35, 0.40, 0.55),
    "`read_xml`": (0.55, 0.80, 0.85),
    "`database.write`": (2.0,),
    "`database.read`": (2.0,),
}


def rows(scratch: Path, repeats: int, tumors: int = 50_000) -> Iterator[Row]:
    seed = naaccr_inputs.seed(scratch)
    package = ("-o", scratch, "--package", "timed", "--outputs", "python,sqlalchemy")
    generate = _ours("generate", seed.dictionary, *package, *seed.options)
    subprocess.run(generate, check=True, stdout=subprocess.DEVNULL)
    if seed.options:
        fetch = _ours("fetch", "--site-codes", "--from", _SITE_CODES, "--into", scratch)
        subprocess.run(fetch, check=True, capture_output=True)
    items = _items(seed.dictionary, seed.options)
    for name in (*_KINDS, "ten times"):
        kind, count = (name, tumors) if name in _KINDS else ("plain", 10 * tumors)
        path = naaccr_inputs.write_cases(scratch / "cases.xml", seed.text, items, count, kind)
        label = f"{name}, {path.stat().st_size / 1e6:,.0f} MB"
        statuses = (0, 1) if kind == "faulty" else (0,)
        main, others = _commands(path, seed.options, name)
        if name in _KINDS:
            timed = [in_turn(main, repeats, statuses), in_turn(others, 1, statuses)]
        else:
            timed = [in_turn(main | others, 1, statuses)]
        for runs in timed:
            yield from _data_rows(runs, name, label)
    yield from _package_rows(scratch, seed, repeats)


def _data_rows(runs: dict[str, Run], kind: str, label: str) -> Iterator[Row]:
    baseline = runs.pop("B")
    if "`write_xml`" in runs:
        # Records held in memory would swamp the peak, so the writer is fed by the reader.
        runs["`write_xml`"] = _less(runs["`write_xml`"], runs["`read_xml`"])
    if whole := runs.get("`database.write`"):
        runs["`database.write`"] = _less(whole, runs["`read_xml`"])
        runs["`read_xml` and `database.write`"] = whole
    for work, run in runs.items():
        if "--site-codes" in work:
            yield Row(f"{work} ({label})", run, "`validate`", runs["`validate`"], "1.5")
        else:
            targets = dict(zip(_KINDS, _TARGETS.get(work, ()), strict=False))
            yield Row(f"{work} ({label})", run, "B", baseline, str(targets.get(kind, "")))


def _ours(*arguments: str | Path) -> Command:
    return python("-m", "naaccr_codegen", *arguments)


def _items(dictionary: str, options: tuple[str, ...]) -> dict[str, Item]:
    request = Request(dictionary, dictionary_path=tuple(map(Path, options[1:])))
    return {item.id: item for item in load_set(request, lambda finding: None).items}


def _commands(
    path: Path, options: tuple[str, ...], kind: str
) -> tuple[dict[str, Command], dict[str, Command]]:
    """The main work, and other work, for which one round is enough."""
    scratch, jobs = path.parent, ("--jobs", "2")

    def validate(*more: str | Path) -> Command:
        return _ours("validate", path, *more, *options)

    def convert(target: str, *more: str) -> Command:
        return _ours("convert", path, scratch / target, *more, *options)

    main = {
        "B": python(_LOOPS, "baseline", path),
        "`validate`": validate(),
        "`validate --jobs 2`": validate(*jobs),
        "`convert` to Parquet": convert("out.parquet"),
        "`convert --jobs 2` to Parquet": convert("out.parquet", *jobs),
        "`read_xml`": python(_LOOPS, "read", path, scratch),
    }
    others = {"B": main["B"], "`convert` to .psv": convert("out.psv")}
    if kind in _KINDS:
        # These hold the whole table.
        main["`read_table`"] = python(_LOOPS, "table", path, *options[1:])
        main["xml2arrow"] = python(_LOOPS, "rust", path)
    if kind in ("plain", "dense"):
        main["`write_xml`"] = python(_LOOPS, "copy", path, scratch)
    if kind in ("plain", "ten times"):
        main["`database.write`"] = python(_LOOPS, "store", path, scratch)
        main["`database.read`"] = python(_LOOPS, "fetch", path, scratch)
    if kind == "plain":
        main["`validate --site-codes`"] = validate("--site-codes", "--dictionary-path", scratch)
    if kind == "faulty":
        for suffix in (".csv", ".xlsx", ".html"):
            others[f"`validate --report` {suffix}"] = validate("--report", f"{path}{suffix}")
    elif kind != "dense":
        others["`convert --where`"] = convert("out.psv", "--where", "primarySite=C50*")
        others["`convert --split-by`"] = convert("{}.psv", "--split-by", "laterality")
        others["`convert --group`"] = convert("out.psv", "--group")
    return main, others


def _package_rows(scratch: Path, seed: naaccr_inputs.Seed, repeats: int) -> Iterator[Row]:
    dictionary = "26" if seed.options else seed.dictionary
    schema = scratch / "items.json"
    schema.write_text(json.dumps(_json_schema(_items(dictionary, seed.options))), encoding="utf-8")
    generate = _ours("generate", dictionary, "-o", scratch, "--package", "fresh", *seed.options)
    theirs = ("--input-file-type", "jsonschema", "--output-model-type", "dataclasses.dataclass")
    files = ("--input", schema, "--output", scratch / "theirs.py")
    importing = f"import sys; sys.path.insert(0, {str(scratch)!r}); import"
    runs = in_turn(
        {
            "checked": generate,
            "theirs": python("-m", "datamodel_code_generator", *files, *theirs),
            # Otherwise `generate` would find its work done, and write nothing.
            "clear": python("-c", f"import shutil; shutil.rmtree({str(scratch / 'fresh')!r})"),
            "ours": [*generate, "--no-schema-check"],
            "compile": python("-m", "compileall", "-q", scratch / "fresh"),
            "import": python("-c", f"{importing} fresh"),
            "lxml": python("-c", f"{importing} lxml.etree"),
            "python": python("-c", f"{importing} sys"),
            "clear again": python(
                "-c", f"import shutil; shutil.rmtree({str(scratch / 'fresh')!r})"
            ),
        },
        max(repeats, 7),
    )
    rival = "datamodel-code-generator", runs["theirs"]
    yield Row(f"`generate {dictionary} --no-schema-check`", runs["ours"], *rival, "0.33")
    yield Row(f"`generate {dictionary}`", runs["checked"], *rival)
    ours, lxml = (_less(runs[name], runs["python"]) for name in ("import", "lxml"))
    yield Row("importing that package", ours, "importing lxml", lxml, "0.15 s")


def _less(run: Run, part: Run) -> Run:
    return replace(run, seconds=run.seconds - part.seconds)


def _json_schema(items: Mapping[str, Item]) -> dict[str, object]:
    def properties(parent: str) -> dict[str, object]:
        return {
            item.id: {"type": "string", "maxLength": item.length, "description": item.name}
            for item in items.values()
            if item.parent == parent
        }

    return {"definitions": {p: {"type": "object", "properties": properties(p)} for p in PARENTS}}
