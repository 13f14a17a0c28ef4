"""Inputs of different versions are compared through the upgrade."""

from pathlib import Path

import pytest

import naaccr_codegen
from tests.compare.comparing import changed, printed, table
from tests.data_commands.helpers import refusal, save
from tests.support import EXAMPLE_DATA, run

KEY = "patientIdNumber,tumorRecordNumber"


def later(name, *arguments):
    return table(name, *arguments, version="910")


def migrated(target, *options):
    assert run("migrate", EXAMPLE_DATA, target, "--to", "example-next", *options).exit_code == 1
    return Path(target)


def test_migrating_changes_nothing_and_retired_values_are_compared():
    new = migrated("next.xml")
    assert (
        changed(EXAMPLE_DATA, new, "--key", KEY) == changed(new, EXAMPLE_DATA, "--key", KEY) == []
    )
    save(new, new.read_text().replace('"race2">88', '"race2">01'))
    assert changed(EXAMPLE_DATA, new, "--key", KEY) == [("race2", "88", "01")]
    save(new, new.read_text().replace('<Item naaccrId="race2">01</Item>', ""))
    assert changed(new, EXAMPLE_DATA, "--key", KEY) == [("race2", None, "88")]


def test_retired_values_that_the_later_side_cannot_hold_are_counted():
    new = migrated("next.csv", "--drop-retired")
    for sides in ((EXAMPLE_DATA, new), (new, EXAMPLE_DATA)):
        done = naaccr_codegen.compare(*sides, key=KEY)
        assert (done.differs, done.not_compared) == (False, {"sex": 3, "race2": 1})
        assert "4 values that the dictionaries of version 910 lack: sex 3" in done.notes[0]


def test_a_change_has_the_later_id_and_spelling_whichever_side_that_is():
    names = "dateRegionalLymphNodeDissection", "dateRegionalLNDissection"
    old = table("a.csv", f"{names[0]},pathDateSpecCollect2", "1,2024,20240402")
    new = later(
        "b.csv", f"{names[1]},pathDateSpecCollect2,tobaccoUseSmokingStatus", "1,2025,2024,1"
    )
    expected = [
        (names[1], "2024", "2025"),
        ("pathDateSpecCollect2", "2024-04-02", "2024"),
        ("tobaccoUseSmokingStatus", None, "1"),
    ]
    assert changed(old, new, "--show-values") == expected
    assert changed(new, old, "--show-values") == [(i, b, a) for i, a, b in expected]
    for name in names:
        assert changed(old, new, "--show-values", "--exclude", name) == expected[1:]
        assert [list(each["key"]) for each in printed(old, new, "--key", name)] == [[names[1]]] * 2


def test_the_map_applies_to_the_earlier_side_and_to_its_key():
    rows = "sex,sexAssignedAtBirth,1,2\ntumorRecordNumber,tumorRecordNumber,01,001\n"
    mapping = "--map", save(Path("map.csv"), f"old id,new id,old code,new code\n{rows}")
    old, new = (
        table("a.csv", "sex", "1,1", "2,1"),
        later("b.csv", "sexAssignedAtBirth", "1,2", "2,1"),
    )
    save(new, new.read_text().replace(",01,", ",001,"))
    assert changed(old, new, *mapping) == [("sexAssignedAtBirth", "2", "1")]
    assert [kind for kind, *_ in changed(old, new)] == ["added"] * 2 + ["removed"] * 2
    assert "--map was not used" in run("compare", old, old, *mapping).stderr


def test_a_time_gets_its_offset():
    old = table("a.csv", "pathDateSpecCollect2", "1,202404020930")
    new = later("b.csv", "pathDateSpecCollect2", "1,2024-04-02T09:30:00-05:00")
    assert (len(changed(old, new)), changed(old, new, "--utc-offset", "-05:00")) == (1, [])


def test_a_side_may_have_several_versions():
    table("old/a.csv", "dateRegionalLymphNodeDissection", "1,2024")
    later("old/b.csv", "dateRegionalLNDissection", "2,2024")
    new = table("new.csv", "dateRegionalLymphNodeDissection", "2,2025", "1,2024")
    assert changed("old", new) == [("dateRegionalLNDissection", "2024", "2025")]


@pytest.mark.parametrize("version", ["180", "210", "250"])
def test_a_public_sample_equals_its_migration(shared, version):
    source = shared / f"naaccr/samples/naaccr-xml-sample-v{version}-abstract-10.xml.gz"
    where = "--dictionary-path", shared / "naaccr/dictionaries"
    assert run("migrate", source, "next.xml", "--to", "26", *where).exit_code < 2
    assert f"give --key {KEY}" in refusal("compare", source, "next.xml", *where)
    result = run("compare", source, "next.xml", "--key", KEY, *where)
    assert (result.exit_code, result.stdout) == (0, "no differences in 10 tumors\n")
