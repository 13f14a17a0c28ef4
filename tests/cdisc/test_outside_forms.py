"""CDISC's own examples, which hold each dataset in several forms."""

import json

import jsonschema
import pytest

from naaccr_codegen.cdisc.data import read
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.runtime.cdisc.rows import Row
from tests.cdisc.forms import loaded
from tests.support import run

_STUDIES = ["dataset-json/adam", "dataset-json/send", "msg2-sdtm/twins"]


def _values(path, options):
    define = read.Defines(options, lambda finding: None).of(path)
    events = read.data_events(define.study, path, options)
    return [(row.values, row.spelled, row.extras) for row in events if isinstance(row, Row)]


def test_every_form_of_a_dataset_gives_equal_values(shared):
    options, compared = DataOptions(), 0
    for path in (path for name in _STUDIES for path in (shared / "cdisc" / name).glob("*.json")):
        expected = _values(path, options)
        assert len(expected) == loaded(path)["records"]
        for other in set(path.parent.glob(f"{path.stem}.*")) - {path}:
            assert _values(other, options) == expected, other.name
            compared += 1
    assert compared == 69


@pytest.mark.parametrize(
    ("name", "source", "to", "count"),
    [
        ("dataset-json/adam", "xpt", "dsjc", 1),
        ("dataset-json/send", "xpt", "ndjson", 20),
        ("msg2-sdtm", "xml", "json", 24),
    ],
)
def test_what_is_written_is_valid_and_as_published(shared, tmp_path, name, source, to, count):
    folder, schemas = shared / "cdisc" / name, shared / "cdisc/dataset-json/schema"
    assert run("convert", folder, tmp_path, "--from", source, "--to", to).exit_code < 2
    schema = json.loads((schemas / "dataset.schema.json").read_bytes())
    if to != "json":
        # As published, this one refers to definitions that only the other has.
        of_lines = json.loads((schemas / "dataset-ndjson-schema.json").read_bytes())
        schema = of_lines | {"$defs": schema["$defs"]}
    judge = jsonschema.Draft201909Validator(schema)
    published = list(folder.rglob("*.json"))
    assert len(published) == count
    for path in published:
        ours, theirs = loaded(tmp_path / f"{path.stem}.{to}"), loaded(path)
        judge.validate(ours | {"rows": ours["rows"][:5]})
        for key in ("studyOID", "itemGroupOID", "records", "name", "label", "columns", "rows"):
            assert ours[key] == theirs[key], (path.name, key)
