"""The public surface, as sets of facts. `python -m tests.release.surface` records new ones."""

import ast
import dataclasses
import importlib
import inspect
import json
import re
import tempfile
import textwrap
from pathlib import Path

import naaccr_codegen
from naaccr_codegen.api import keywords as typed_keywords
from naaccr_codegen.cli import cli
from naaccr_codegen.engine import config
from naaccr_codegen.engine.finding_codes import read_codes
from naaccr_codegen.engine.options import spark
from tests.release import keywords
from tests.support import (
    EXAMPLE_DATA,
    NAMESPACE,
    ROOT,
    generate,
    item_def,
    run,
    snapshot,
    write_dictionary,
)

RECORD = Path(__file__).with_name("surface.json")
PACKAGES = {
    "naaccr": "example",
    "cdisc": ROOT / "examples/cdisc/define.xml",
    "hl7v2": "hl7v2",
    "hl7v3": "hl7v3",
}
OTHER_NAMES = ("dataset-xml", "fixed-width")
OTHER_SUFFIXES = ("db", "sqlite3", "txt", "dat", "fwf", "xml.gz", "csv.gz", "gz", "zip")
PROTOCOLS = ("__enter__", "__iter__", "__next__", "__getitem__", "__len__")
#: From a page of the docs to the folder whose findings.csv it shows.
CODE_PAGES = {
    "findings": "naaccr",
    "dictionaries": "naaccr/lint",
    "cdisc": "cdisc",
    "hl7v2": "hl7v2",
    "hl7v3": "hl7v3",
}


def current(scratch):
    facts = {"config": [*config._TOP, *config._PACKAGE]}
    for name in cli.list_commands(None):
        facts[f"command {name}"] = list(command_facts(cli.get_command(None, name)))
    for page, folder in CODE_PAGES.items():
        facts[f"codes in {page}"] = list(read_codes(folder))
    comparison = naaccr_codegen.diff("example", "example-next").to_dict()
    changed = {key for change in comparison["changes"] for key in change}
    facts["JSON of diff"] = [*comparison, *(f"changes.{key}" for key in changed)]
    facts["JSON of a finding"] = list(naaccr_codegen.Finding("", "error", "", 1, "").to_dict())
    facts["JSON of compare"] = list(naaccr_codegen.CaseChange("", {}).to_dict())
    facts |= module_facts("naaccr_codegen", naaccr_codegen)
    facts["Spark options"] = spark_options()
    fixed = fixed_width_dictionary(scratch)
    facts |= format_facts(scratch, fixed)
    for standard, dictionary in (PACKAGES | {"fixed-width": fixed}).items():
        package = generate(scratch, f"surface_{standard}".replace("-", "_"), dictionary)
        folder = scratch / package.__name__
        facts[f"files of {standard}"] = [f for f in snapshot(folder) if f[:8] != "_runtime"]
        facts |= module_facts(standard, package)
        facts[standard] += vars(package).keys() & {"__version__"}
    coded = generate(scratch, "surface_coded", "example", "--codebook", "--site-codes")
    more = set(coded.__all__) - set(facts["naaccr"])
    facts |= module_facts("site-codes", coded, more)
    facts["files of site-codes"] = [
        f for f in snapshot(scratch / coded.__name__) if f[:8] != "_runtime" and f[:6] != "codes/"
    ]
    stored = generate(scratch, "surface_stored", "example", "--outputs", "sqlalchemy")
    facts |= module_facts("database", importlib.import_module(f"{stored.__name__}.database"))
    facts["files of sqlalchemy"] = [
        f for f in snapshot(scratch / stored.__name__) if f[:8] != "_runtime"
    ]
    upgrading = generate(scratch, "surface_upgrading", "example-next", "--upgrade-from", "example")
    facts |= module_facts("upgrade-from", upgrading, set(upgrading.__all__) - set(facts["naaccr"]))
    shown = json.loads(run("show", "example", "sex", "--format", "json").stdout)
    facts["JSON of show"] = list(keys_in(shown))
    run("validate", EXAMPLE_DATA, "--report", scratch / "report.csv")
    headings = (scratch / "report.csv").read_text(encoding="utf-8-sig").splitlines()[0]
    facts["columns of a report"] = headings.split(",")
    facts["JSON of a manifest"] = list(json.loads((folder / "manifest.json").read_bytes()))
    return {key: set(values) for key, values in facts.items() if values}


def command_facts(command):
    yield f"needs {sum(parameter.required for parameter in command.params)}"
    for parameter in command.params:
        flags = [flag for flag in parameter.opts if flag.startswith("-")]
        yield from flags
        name = flags[-1] if flags else f"argument {command.params.index(parameter)}"
        if parameter.multiple or parameter.nargs == -1:
            yield f"{name} repeats"
        if is_literal(parameter.default) and parameter.default is not None:
            yield f"{name} defaults to {parameter.default!r}"
        yield from (f"{flags[-1]} {choice}" for choice in getattr(parameter.type, "choices", ()))


def is_literal(value):
    return value in (None, ()) or type(value) in (bool, int, float, str)


def fixed_width_dictionary(scratch):
    def placed(item_id, number, start, length, parent):
        return item_def(item_id, number, startColumn=start, length=length, parentXmlElement=parent)

    return write_dictionary(
        scratch / "fixed.xml",
        placed("recordType", 10, 1, 1, "NaaccrData"),
        placed("naaccrRecordVersion", 50, 17, 3, "NaaccrData"),
        placed("patientIdNumber", 20, 42, 8, "Patient"),
        placed("primarySite", 400, 540, 4, "Tumor"),
        dictionaryUri=f"{NAMESPACE}-test/naaccr-dictionary-180.xml",
        naaccrVersion="180",
        specificationVersion="1.4",
    )


def format_facts(scratch, dictionary):
    """What `convert` writes, by name and by suffix, and which of that it reads back."""
    sample = scratch / "sample.xml"
    run("sample", dictionary, sample, "--patients", 1)
    sources = {
        "NAACCR": (sample, dictionary),
        "CDISC": (ROOT / "examples/cdisc/ta.xml", PACKAGES["cdisc"]),
    }
    facts = {}
    for standard, (source, named) in sources.items():
        refusal = run("convert", source, scratch / "out", "--to", "?", "-d", named).stderr
        listed = refusal.partition("the formats are ")[2].strip().split(", ")
        found = facts[f"formats of {standard}"] = []
        ways = [(f"--to {name}", f"to-{name}", ("--to", name)) for name in (*listed, *OTHER_NAMES)]
        ways += [(f".{end}", f"ta.{end}", ()) for end in (*listed, *OTHER_SUFFIXES)]
        for fact, name, options in ways:
            target = scratch / standard / name
            target.parent.mkdir(exist_ok=True)
            if run("convert", source, target, *options, "-d", named).exit_code == 0:
                found.append(f"writes {fact}")
                if not options and run("validate", target, "-d", named).exit_code == 0:
                    found.append(f"reads {fact}")
    return facts


def spark_options():
    """Its own are from the source, since pyspark may be absent. Each is both listed and read."""
    tree = ast.parse((ROOT / "naaccr_codegen/spark.py").read_text(encoding="utf-8"))
    assigned = {ast.unparse(n.targets[0]): n.value for n in tree.body if isinstance(n, ast.Assign)}
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args)
    read = {getattr(call.args[0], "value", None) for call in calls}
    listed = (node for node in ast.walk(assigned["_OPTIONS"]) if isinstance(node, ast.Constant))
    return [*(node.value for node in listed if node.value in read), *spark.OPTIONS]


def documented_codes(page):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (`[^|]*`) \| (?:error|warning)", text, re.MULTILINE)
    return [code for cell in cells for code in re.findall("`([a-z-]+)`", cell)]


def keys_in(value):
    """The keys of a JSON value, and of all that it holds."""
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    for inner in value if isinstance(value, list) else ():
        yield from keys_in(inner)


def module_facts(prefix, module, names=None):
    facts = {prefix: list(names or module.__all__)}
    for name in facts[prefix]:
        value = getattr(module, name)
        if inspect.isclass(value):
            facts[f"{prefix}.{name}"] = list(class_facts(value))
        elif callable(value):
            facts[f"{prefix}.{name}"] = list(signature_facts(value))
    return facts


def class_facts(cls):
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    yield from (name for name in fields if name[0] != "_")
    if fields and cls.__dataclass_params__.init:
        yield from (f"__init__: {fact}" for fact in signature_facts(cls.__init__))
    for base in cls.__mro__:
        if base.__module__ == "builtins":
            yield f"is {base.__name__}"
            continue
        yield from instance_attributes(base)
        yield from (name for name in PROTOCOLS if name in vars(base))
        for name in (name for name in vars(base) if name[0] != "_"):
            member = getattr(cls, name, None)
            if inspect.isroutine(member) and hasattr(member, "__name__"):
                yield from (f"{name}: {fact}" for fact in signature_facts(member))
            else:
                yield name


def instance_attributes(cls):
    """Those that a method sets on `self`."""
    for method in map(inspect.unwrap, filter(inspect.isfunction, vars(cls).values())):
        # Those that `dataclass` wrote have no source.
        if Path(method.__code__.co_filename).is_file():
            for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(method)))):
                is_set = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
                if is_set and ast.unparse(node.value) == "self" and node.attr[0] != "_":
                    yield node.attr


def signature_facts(function):
    """A new parameter with a default adds a fact. Any other change takes one away."""
    given = inspect.signature(function).parameters.values()
    parameters = [p for p in given if p.name != "self" and p.name[0] != "_"]
    needed = [p for p in parameters if p.default is p.empty]
    yield f"needs {len(needed)}"
    if needed and "Unpack[" in str(needed[-1].annotation):
        # Its keywords may have been parameters with defaults.
        yield f"needs {len(needed) - 1}"
    for at, parameter in enumerate(parameters):
        if unpacked := re.fullmatch(r"Unpack\[(\w+)\]", str(parameter.annotation)):
            for name in getattr(typed_keywords, unpacked[1]).__annotations__:
                yield f"{name}="
                unset = keywords.CLASSES[unpacked[1]][name].kind.unset
                yield f"{name} defaults to {None if unset == '' else unset!r}"
            continue
        is_keyword = parameter.kind == parameter.KEYWORD_ONLY
        yield f"{parameter.name}=" if is_keyword else f"{at} {parameter.name}"
        if is_literal(parameter.default):
            yield f"{parameter.name} defaults to {parameter.default!r}"


def recorded():
    return {key: set(facts) for key, facts in json.loads(RECORD.read_bytes()).items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        old, new = recorded(), current(Path(folder))
    lines = [
        f"{json.dumps(key)}: {json.dumps(sorted(old.get(key, set()) | new.get(key, set())))}"
        for key in sorted(old | new)
    ]
    RECORD.write_bytes(("{\n" + ",\n".join(lines) + "\n}\n").encode())
