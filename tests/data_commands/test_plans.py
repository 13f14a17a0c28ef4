"""A plan gives its steps what they declare, whichever reader runs, and refuses any other read."""

import csv
import json

import pyarrow.parquet
import pytest

import naaccr_codegen
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data import plan
from naaccr_codegen.naaccr.data.common.column import Column, put_cell
from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.common.thin import UndeclaredRead
from naaccr_codegen.naaccr.data.read.xml import blocks, parallel
from naaccr_codegen.naaccr.data.spark import Dataset
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.runtime.common import sources
from naaccr_codegen.runtime.naaccr.records import Record, fields_of, tumors_of
from tests.data_commands.helpers import convert, patient, refusal, save, save_xml, tumor
from tests.support import run, run_python

COUNT = 200
SITES = [f"C{number % 80:02}9" for number in range(COUNT)]


@pytest.fixture(params=["by record", "by column"])
def reader(request, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 2_000)
    monkeypatch.setattr(sources, "CHUNK_BYTES", 700)
    monkeypatch.setattr(parallel, "_WORTH_LOADING", 0)
    monkeypatch.setattr(parallel, "_has_arrow", lambda: request.param == "by column")
    return request.param


@pytest.fixture
def cases(tmp_path):
    patients = (
        patient(tumor(primarySite=site, laterality="1"), patientIdNumber=f"{number:08}", sex="2")
        for number, site in enumerate(SITES)
    )
    return save_xml(tmp_path / "cases.xml", *patients)


class Looking(Step):
    """Keeps what `look` gives for each tumor."""

    def __init__(self, look, reads=frozenset()):
        self.look, self.reads, self.seen = look, reads, []

    def apply(self, events):
        for event in events:
            if isinstance(event, Record):
                self.seen += [self.look(self, event, each) for each in tumors_of(event)]
            yield event


@pytest.fixture
def add_step(monkeypatch):
    def add(step, to="_steps", is_last=False):
        steps = getattr(plan, to)
        monkeypatch.setattr(
            plan, to, lambda *given: [*steps(*given), step] if is_last else [step, *steps(*given)]
        )
        return step

    return add


COMMANDS = {
    "validate": naaccr_codegen.validate,
    "read_table": naaccr_codegen.read_table,
    "convert": lambda path: naaccr_codegen.convert(path, path.with_suffix(".parquet")),
    "migrate": lambda path: naaccr_codegen.migrate(path, path.with_name("new.csv"), to="example"),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_step_gets_the_items_that_it_declares(reader, cases, add_step, command):
    step = Looking(lambda s, p, t: s.value(t, "primarySite"), frozenset({"primarySite"}))
    add_step(step)
    COMMANDS[command](cases)
    # `migrate` reads twice.
    assert step.seen == SITES * (2 if command == "migrate" else 1)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    "look", [lambda s, p, t: s.value(t, "laterality"), lambda s, p, t: s.cell("sex", p, t)]
)
def test_any_other_read_raises(reader, cases, add_step, command, look):
    add_step(Looking(look, frozenset({"primarySite"})))
    with pytest.raises(UndeclaredRead, match=r"Looking reads (laterality|sex), but"):
        COMMANDS[command](cases)


@pytest.mark.parametrize("command", ["validate", "read_table"])
@pytest.mark.parametrize(
    "look",
    [
        lambda s, p, t: t.to_dict()["laterality"],
        lambda s, p, t: fields_of(t)[s._model.items["laterality"].field],
        lambda s, p, t: getattr(t, s._model.items["laterality"].field),
    ],
)
def test_a_read_that_goes_round_the_step_is_right_or_raises(reader, cases, add_step, command, look):
    step = add_step(Looking(look))
    if reader == "by column":
        with pytest.raises(UndeclaredRead):
            COMMANDS[command](cases)
        step.reads, step.seen = ALL, []
    COMMANDS[command](cases)
    assert step.seen == ["1"] * COUNT


@pytest.mark.parametrize("to", ["_steps", "_input_steps"])
def test_a_column_that_a_step_adds_reaches_every_table(reader, cases, add_step, to):
    def fill(step, patient, tumor):
        put_cell("organ", step.value(tumor, "primarySite")[:3], patient, tumor)

    step = add_step(Looking(fill, frozenset({"primarySite"})), to)
    step.adds = (Column("organ", None, is_noted=True),)
    expected = [site[:3] for site in SITES]
    assert naaccr_codegen.read_table(cases, items="sex")["organ"].to_pylist() == expected
    convert(cases, target := cases.with_suffix(".parquet"))
    table = pyarrow.parquet.read_table(target)
    assert (table["organ"].to_pylist(), table["primarySite"].to_pylist()) == (expected, SITES)
    convert(cases, target := cases.with_suffix(".psv"))
    rows = csv.DictReader(target.read_text(encoding="utf-8").splitlines(), delimiter="|")
    assert [row["organ"] for row in rows] == expected
    if to == "_steps":
        assert [row["organ"] for row in spark_rows(cases, "organ", "_file")] == expected
    assert "no place for the added column organ" in refusal(
        "convert", cases, cases.parent / "b.xml"
    )


def test_a_value_that_a_step_changes_is_written_or_that_raises(reader, cases, add_step):
    def change(step, patient, tumor):
        setattr(tumor, step._model.items["primarySite"].field, "C000")

    step = add_step(Looking(change, frozenset({"primarySite"})))
    if reader == "by column":
        with pytest.raises(UndeclaredRead, match="changes a value must declare ALL"):
            naaccr_codegen.read_table(cases)
        step.reads = ALL
    assert naaccr_codegen.read_table(cases)["primarySite"].to_pylist() == ["C000"] * COUNT


def test_a_step_cannot_declare_an_item_that_an_earlier_one_removes(cases, add_step):
    add_step(
        Looking(lambda s, p, t: s.value(t, "laterality"), frozenset({"laterality"})), is_last=True
    )
    with pytest.raises(UndeclaredRead, match="a step before it removes"):
        naaccr_codegen.read_table(cases, exclude="laterality")


def test_the_reader_does_not_depend_on_what_is_imported(cases):
    program = (
        "import sys, pyarrow, naaccr_codegen\n"
        "from naaccr_codegen.naaccr.data.read.xml import blocks\n"
        "from naaccr_codegen.runtime.common import sources\n"
        "blocks.BLOCK_BYTES, sources.CHUNK_BYTES = 2_000, 700\n"
        "for work in (naaccr_codegen.validate, naaccr_codegen.read_table):\n"
        f"    work({str(cases)!r}); print(blocks.__package__ + '.scan' in sys.modules)"
    )
    assert run_python("-c", program).stdout.split() == ["False", "True"]


def spark_rows(path, *names):
    dataset = Dataset([str(path)], DataOptions(), findings=True)
    batches = (b for split in dataset.splits(0, names) for b in dataset.batches(split, names))
    return [row for batch in batches for row in batch.to_pylist()]


def test_spark_gets_the_findings_on_values_that_stay_in_arrow(reader, tmp_path):
    sites = ["C5099" if number % 10 == 0 else "C509" for number in range(COUNT)]
    path = save_xml(tmp_path / "a.xml", *(patient(tumor(primarySite=s), sex="2") for s in sites))
    rows = spark_rows(path, "primarySite", "_findings")
    assert [(row["primarySite"], [f["code"] for f in row["_findings"]]) for row in rows] == [
        (site, ["too-long"] * (site != "C509")) for site in sites
    ]


def test_spark_has_a_row_for_each_tumor_though_no_item_is_asked_for(reader, tmp_path):
    tumors = [tumor(primarySite="C509"), tumor(primarySite="C619", nope="x")]
    path = save_xml(
        tmp_path / "a.xml", *[patient(tumors[0] * 3, sex="2")] * COUNT, patient(*tumors)
    )
    rows = spark_rows(path, "_file", "_unplaced")
    assert [row["_file"] for row in rows] == [str(path)] * (3 * COUNT + 2)
    unplaced = [json.loads(row["_unplaced"]) for row in rows if row["_unplaced"]]
    assert unplaced == [{"Tumor": {"items": [["nope", "x"]]}}]


def test_grouping_does_not_make_an_old_error_a_new_one(tmp_path):
    rows = "patientIdNumber,sex,laterality\n00000001,2,x\n00000002,y,1\n00000001,2,1\n"
    source = save(tmp_path / "a.csv", rows)
    result = run(
        "migrate", source, tmp_path / "b.csv", "--to", "example", "-d", "example", "--group"
    )
    assert "no longer valid: 0 values" in result.stdout
    assert result.stderr.count("must be digits only") == 2
