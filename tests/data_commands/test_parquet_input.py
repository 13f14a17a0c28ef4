"""Parquet that others wrote: its numbers, and the limits on what a small file may unpack to."""

import pyarrow
import pyarrow.parquet
import pytest

from naaccr_codegen.engine.tables import parquet_limits
from tests.data_commands.helpers import as_xml, findings


def write(tmp_path, columns, **options):
    pyarrow.parquet.write_table(pyarrow.table(columns), path := tmp_path / "a.parquet", **options)
    return path, "-d", "example"


def repeated(text, count):
    """So many rows that all point to one value."""
    return pyarrow.DictionaryArray.from_arrays(pyarrow.array([0] * count), [text])


def test_a_float32_has_the_digits_that_it_was_given(tmp_path):
    values = pyarrow.array([42.1, 3, float("nan"), None, 1e-5], pyarrow.float32())
    arguments = write(tmp_path, {"sex": ["1"] * 5, "textRemarks": values})
    tumors = [own for _, own in as_xml(*arguments)[1]]
    assert [own[0]["textRemarks"] for own in tumors if own] == ["42.1", "3", "0.00001"]
    said = {finding["message"] for finding in findings(*arguments)}
    assert said == {"textRemarks is stored as a number, so zeros may be missing; store it as text"}


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (
            lambda: {"textRemarks": repeated("x" * 3_000_000, 300)},
            "a value is longer than the limit",
        ),
        (lambda: {"textRemarks": ["x" * 9_000_000]}, "a value is longer than the limit"),
        (
            lambda: {"textRemarks": ["x" * 70_000_000, *[None] * 99]},
            "unpacks to more than the limit",
        ),
        (
            lambda: {
                "sex": ["1"] * 300,
                **{f"c{n}": repeated("x" * 1_900_000, 300) for n in range(9)},
            },
            "the row is longer than the limit",
        ),
        (lambda: {"sex": ["1"], "list": [["a", "b"]]}, "holds lists or records"),
    ],
)
def test_what_is_past_a_limit_is_refused_by_name(tmp_path, columns, cause):
    (finding,) = findings(*write(tmp_path, columns(), compression="zstd", store_schema=False))
    assert (finding["code"], cause in finding["message"]) == ("malformed", True)


@pytest.mark.parametrize("limit", ["MAX_COLUMNS", "_MAX_LIST"])
def test_so_are_too_many_columns(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(parquet_limits, limit, 20)
    (finding,) = findings(*write(tmp_path, {"sex": ["1"], **{f"c{n}": ["1"] for n in range(30)}}))
    assert "the file has more than the limit of" in finding["message"]


def test_rows_that_share_a_long_value_are_unpacked_a_few_at_a_time(tmp_path):
    columns = {"sex": ["1"] * 300, "textRemarks": repeated("x" * 1_000_000, 300)}
    path = write(tmp_path, columns, store_schema=False, row_group_size=200)[0]
    with path.open("rb") as stream:
        file = parquet_limits.open_file("a", stream)
        assert 20 < parquet_limits.batch_rows("a", stream, file, 1, 1) < 40
    assert [f["line"] for f in findings(path, "-d", "example")] == list(range(1, 301))
