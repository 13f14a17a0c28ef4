"""Each target makes its own names, and runs only if it is selected."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.targets import python, sas, sql
from tests.data_commands.helpers import (
    as_xml,
    convert,
    faults,
    patient,
    refusal,
    save,
    save_xml,
    tumor,
)
from tests.support import ROOT, item_def, run, write_dictionary


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def twins(tmp_path):
    """Two ids that Python would give one field, and ids that are names of a record's own."""
    ids = ("myItemID", "myItemId", "tumors", "findings", "to_dict")
    return write_dictionary(tmp_path / "u.xml", *(item_def(i, 9600 + n) for n, i in enumerate(ids)))


def test_data_needs_no_python_names(twins, tmp_path):
    values = {
        "myItemID": "a",
        "myItemId": "toolong",
        "tumors": "c",
        "findings": "d",
        "to_dict": "e",
    }
    source = save_xml(tmp_path / "a.xml", patient(tumor(**values)))
    options = "-d", "example", "-u", twins
    assert faults(source, *options) == [(3, "too-long", "myItemId")]
    for name in ("a.csv", "a.jsonl", "a.parquet"):
        convert(source, tmp_path / name, *options, status=1)
        assert as_xml(tmp_path / name, *options, status=1)[1] == [({}, [values])]


@pytest.mark.parametrize("excluded", ["myItemID", "myItemId"])
def test_a_misspelling_of_either_twin_is_excluded(twins, tmp_path, excluded):
    source = save(tmp_path / "a.csv", "sex,myItmID\n1,SECRET\n")
    convert(source, tmp_path / "b.csv", "-d", "example", "-u", twins, "--exclude", excluded)
    assert "SECRET" not in (tmp_path / "b.csv").read_text(encoding="utf-8")


def test_a_twin_keeps_its_column_in_a_database_whatever_is_selected(twins, tmp_path):
    source = save(tmp_path / "a.csv", "myItemID,myItemId\na,b\n")
    options, target = ("-d", "example", "-u", twins, "--append"), tmp_path / "a.sqlite"
    for selection in (["--items", "myItemId"], [], ["--exclude", "myItemID"]):
        convert(source, target, *options, *selection)
    with closing(sqlite3.connect(target)) as database:
        rows = database.execute("SELECT myItemID, myItemId_9601 FROM tumor").fetchall()
    assert rows == [(None, "b"), ("a", "b"), (None, "b")]


def test_only_python_refuses_two_ids_with_one_field(twins):
    others = "xsd,json-schema,layouts,sql,sas"
    assert run("generate", "example", "-u", twins, "--outputs", others).exit_code == 0
    script = Path("generated/naaccr_example/layouts/sqlite.sql").read_text(encoding="utf-8")
    assert '"myItemID"' in script and '"myItemId_9601"' in script
    assert "would both be the field my_item_id" in refusal("generate", "example", "-u", twins)


@pytest.mark.parametrize(("one", "other"), [("AETERM", "aeterm"), ("A.B", "A-B")])
def test_so_it_is_for_a_study(one, other):
    text = (ROOT / "examples/cdisc/define.xml").read_text(encoding="utf-8")
    text = text.replace(' Name="AETERM"', f' Name="{one}"').replace(
        ' Name="AESER"', f' Name="{other}"'
    )
    Path("define.xml").write_text(text, encoding="utf-8")
    (result,) = naaccr_codegen.generate("define.xml", outputs="xsd,layouts", report=print)
    layout = (result.path / "layouts/AE.csv").read_text(encoding="utf-8")
    assert f",{one}," in layout and f",{other}," in layout
    assert "would both be the field" in refusal("generate", "define.xml")


@pytest.fixture
def ran(monkeypatch):
    names = []
    for module in (python, sas, sql):

        def watched(package, output=module.output):
            names.append(output.__module__.rpartition(".")[2])
            return output(package)

        monkeypatch.setattr(module, "output", watched)
    return names


def test_a_target_that_is_not_selected_does_not_run(ran):
    naaccr_codegen.generate("example", outputs="sql")
    assert ran == ["sql"]


def test_a_user_s_template_still_gets_the_variables_of_such_a_target(ran):
    Path("t/extra").mkdir(parents=True)
    Path("t/extra/a.txt.jinja").write_text("{{ package }}")
    naaccr_codegen.generate("example", outputs="sas", templates="t")
    assert ran == ["sas"]
    Path("t/extra/a.txt.jinja").write_text("{{ items[1].field }} {{ sqlite_tables[0].name }}")
    (result,) = naaccr_codegen.generate("example", outputs="sas", templates="t")
    second = naaccr_codegen.load("example").entries
    assert (result.path / "a.txt").read_text().replace("_", "").split() == [
        list(second)[1].lower(),
        "patient",
    ]
    assert not (result.path / "models.py").exists()


def test_a_template_fails_on_python_s_names_only_if_it_uses_them(twins):
    Path("t/layouts").mkdir(parents=True)
    Path("t/layouts/A.sas.jinja").write_text('{% include "builtin/layouts/A.sas.jinja" %}')
    arguments = "generate", "example", "-u", twins, "--outputs", "sas", "--templates", "t"
    assert run(*arguments).exit_code == 0
    Path("t/layouts/A.sas.jinja").write_text("\n{{ items[0].field }}")
    assert "A.sas.jinja:2: myItemID and myItemId would both be" in refusal(*arguments)
