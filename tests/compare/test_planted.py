"""Plants changes, additions and removals in shuffled copies, which `compare` must find exactly."""

import csv
import random
from collections import Counter
from pathlib import Path

import pytest

import naaccr_codegen
from tests.support import run

KEY = ("reportingFacility", "patientIdNumber", "tumorRecordNumber")
OF_PATIENT = {
    "sex": ("1", "2"),
    "nameLast": ("Abel", "O'Neil, Jr", "Ünal"),
    "dateOfLastCancerStatus": ("2023", "20240901"),
    "registryType": ("1", "2"),
}
OF_TUMOR = {
    "primarySite": ("C509", "C504", "C619"),
    "dateRegionalLymphNodeDissection": ("2024", "202404"),
    "pathDateSpecCollect2": ("20240402", "202405"),
    "textRemarks": ("=1+1", 'a "b" | c\nd', "x`y", "<&>"),
}
#: The ids and values that the next version has in the place of these.
LATER = {
    "dateRegionalLymphNodeDissection": "dateRegionalLNDissection",
    "20240402": "2024-04-02",
    "202405": "2024-05",
}
FORMATS = ("xml", "csv", "psv.gz", "jsonl", "xlsx", "parquet", "xml.zip", "sqlite")


def drawn(draw, choices):
    return {item_id: draw.choice([None, *values]) for item_id, values in choices.items()}


def redrawn(draw, values, choices):
    return values | drawn(draw, choices) if draw.random() < 0.3 else values


def two_sides(draw):
    """Each has its rows by key."""
    old, new = {}, {}
    roots = [{"registryType": draw.choice("1112")} for _ in range(2)]
    for number in range(25):
        facility, was = draw.choice(["0000000011", "0000000022"]), drawn(draw, OF_PATIENT)
        now = redrawn(draw, was, OF_PATIENT)
        for at in range(draw.randint(1, 3)):
            key, tumor = (facility, f"{number:08}", f"{at:02}"), drawn(draw, OF_TUMOR)
            if (fate := draw.random()) > 0.1:
                old[key] = was | tumor | roots[0]
            if fate < 0.9:
                new[key] = now | redrawn(draw, tumor, OF_TUMOR) | roots[1]
    return old, new


def written(draw, name, rows, suffix, is_later):
    """The name of a file with these rows and their columns shuffled."""
    about = {"recordType": "A", "naaccrRecordVersion": "900"}
    rows = [about | dict(zip(KEY, key, strict=True)) | row for key, row in rows.items()]
    draw.shuffle(rows)
    with Path(source := f"{name}-rows.csv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, draw.sample(list(rows[0]), len(rows[0])))
        writer.writeheader()
        writer.writerows(rows)
    job = ["migrate", "--to", "example-next"] if is_later else ["convert"]
    result = run(*job, source, f"{name}.{suffix}", *draw.choice([[], ["--group"]]))
    assert result.exit_code < 2, result.stderr
    return f"{name}.{suffix}"


@pytest.mark.parametrize("seed", range(21))
def test_exactly_what_was_planted_is_found(seed):
    draw = random.Random(seed)
    old, new = two_sides(draw)
    later_side = (None, "old", "new")[seed % 3]
    names = LATER if later_side else {}
    expected = [("added", key, None, None, None) for key in new.keys() - old.keys()]
    expected += [("removed", key, None, None, None) for key in old.keys() - new.keys()]
    expected += [
        ("changed", key, *(names.get(text, text) for text in (item_id, was, new[key][item_id])))
        for key in old.keys() & new.keys()
        for item_id, was in old[key].items()
        if was != new[key][item_id]
    ]
    suffixes = FORMATS[seed % len(FORMATS)], draw.choice(FORMATS)
    files = [
        written(draw, side, rows, suffix, side == later_side)
        for side, rows, suffix in zip(("old", "new"), (old, new), suffixes, strict=True)
    ]
    done = naaccr_codegen.compare(*files, show_values=True)
    found = [(c.kind, tuple(c.key.values()), c.item, c.old, c.new) for c in done.changes]
    # A table does not name the dictionary of retired items, so it has `sex` as an unknown column.
    unheld = [
        change
        for change in expected
        if later_side
        and change[2] == "sex"
        and change[3 if later_side == "old" else 4] is None
        and suffixes[later_side == "new"] not in ("xml", "xml.zip", "jsonl")
    ]
    assert Counter(found) == Counter(expected) - Counter(unheld)
    assert sum(done.not_compared.values()) == len(unheld)
    assert done.items == Counter(change[2] for change in found if change[2])
    assert done.added + done.changed + done.unchanged == len(new)
    assert {change[0] for change in found} == {"added", "removed", "changed"}
