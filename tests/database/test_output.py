"""What `generate` writes for the output `sqlalchemy`, and for a table prefix."""

import re
from pathlib import Path

import pytest

import naaccr_codegen
from tests.support import assert_passes_checkers, run, run_python, snapshot

USE = """\
import sqlalchemy
import {0} as naaccr
from {0} import database

with sqlalchemy.create_engine("sqlite://").begin() as connection:
    database.metadata.create_all(connection)
    count: int = database.write(connection, naaccr.NaaccrData(), [naaccr.Patient()])
    with database.read(connection, where=database.tumor.c.primarySite.like("C50%")) as cases:
        root: naaccr.NaaccrData = cases.root
        sites: list[str | None] = [t.primary_site for p in cases for t in p.tumors]
    database.write(connection, root, [naaccr.Tumor()])  # type: ignore[list-item]
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("options", [(), ("--templates", "t")])
def test_other_packages_have_none_of_it(options):
    Path("t/extra").mkdir(parents=True)
    Path("t/extra/ours.py.jinja").write_text("")
    assert run("generate", "example", "--project", "--no-schema-check", *options).exit_code == 0
    files = snapshot(Path("generated"))
    assert "naaccr-example/naaccr_example/models.py" in files
    assert [
        n for n, text in files.items() if "database" in n or b"sqlalchemy" in (text or b"")
    ] == []


def test_it_brings_the_python_and_only_its_module_imports_sqlalchemy():
    assert run("generate", "example", "--outputs", "sqlalchemy", "--project").exit_code == 0
    project = Path("generated/naaccr-example")
    assert '["lxml>=5.0", "sqlalchemy>=2.0.10"]' in (project / "pyproject.toml").read_text()
    show = "print('sqlalchemy' in sys.modules)"
    program = f"import sys, naaccr_example; {show}; import naaccr_example.database; {show}"
    assert run_python("-c", program, cwd=project).stdout.split() == ["False", "True"]


def test_it_is_typed(example):
    (program := example.folder.with_name("use.py")).write_text(USE.format(example.__name__))
    assert_passes_checkers(example.folder)
    typed = run_python("-m", "mypy", "--strict", "--config-file=", program, cwd=program.parent)
    assert typed.returncode == 0, typed.stdout


def test_the_prefix_in_a_config_names_every_table_and_index():
    one = '[[packages]]\ndictionary = "example"\n'
    Path("naaccr-codegen.toml").write_text(
        f'table-prefix = "top_"\noutputs = ["sql"]\n{one}{one}name = "b"\ntable-prefix = "own_"\n'
    )
    for result, prefix in zip(naaccr_codegen.generate(), ("top_", "own_"), strict=True):
        for engine in ("sqlite", "postgresql", "sqlserver"):
            text = (result.path / f"layouts/{engine}.sql").read_text(encoding="utf-8")
            found = re.findall(
                r"(?:TABLE|INDEX|REFERENCES|ON|COLUMN|TABLE',) (?:N')?([a-z]\w+)", text
            )
            names = ("patient", "tumor", "tumor_by_patient", "patient_by_id_number")
            assert set(found) == {prefix + name for name in names}


@pytest.mark.parametrize("engine", ["sqlite", "postgresql", "sqlserver"])
def test_an_upgrade_script_names_no_table_without_the_prefix(engine):
    script = run(
        "diff", "example", "example-next", "--format", engine, "--table-prefix", "a_"
    ).stdout
    named = re.findall(
        r"(?:TABLE|FROM|JOIN|UPDATE|INTO|ON|OBJECT_ID\(N') ?(\w*(?:patient|tumor))\b", script
    )
    assert {name.removeprefix("upgraded_") for name in named} == {"a_patient", "a_tumor"}


def test_two_prefixes_share_a_database(package_of, new_database):
    database = new_database().create(package_of("example").folder)
    before = database.tables()
    prefix = "--table-prefix", "ncr_"
    database.create(package_of("example", *prefix).folder)
    database.run(
        run("diff", "example", "example-next", "--format", database.engine, *prefix).stdout
    )
    after = database.tables()
    assert {name: after[name] for name in before} == before
    assert "sexAssignedAtBirth" in after["ncr_patient"]


@pytest.mark.parametrize("prefix", ["Upper_", "a-b", "pg_", "1a", "a" * 31])
def test_a_prefix_that_would_need_quotes_is_refused(prefix):
    result = run("generate", "example", "--table-prefix", prefix)
    assert (result.exit_code, "small letters" in result.stderr) == (2, True)
