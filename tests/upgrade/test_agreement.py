"""`migrate`, a package's `upgrade` and the scripts give the same values."""

import re
import warnings

import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.targets import sql
from tests.data_commands.helpers import content_of
from tests.support import import_package, item, read_all
from tests.upgrade.invented import ALWAYS, PATIENT, Definition, Pair, save_base

# The errors of a file that stop a script.
STOPS = ("not-moved", "duplicate-item", "too-long")


def ignored(finding):
    pass


class Ways:
    """The three ways from `old` to `new`. Each gives the patients' and tumors' values."""

    def __init__(self, folder, old, new, data, folders=(), **upgrade):
        self.folder, self.old, self.new, self.data = folder, old, new, data
        self.upgrade = {"dictionary_path": folders, **upgrade}
        shared = {"output": folder, "outputs": "python,sql", "report": ignored}
        naaccr_codegen.generate(old, package="was", dictionary_path=folders, **shared)
        naaccr_codegen.generate(new, package="now", upgrade_from=old, **shared, **self.upgrade)

    def by_migrate(self, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            done = naaccr_codegen.migrate(
                self.data,
                self.folder / "out.xml",
                to=self.new,
                dictionary=self.old,
                **self.upgrade,
                **options,
            )
        return with_root(*content_of(self.folder / "out.xml")), done.errors

    def by_package(self):
        was, now = import_package(self.folder / "was"), import_package(self.folder / "now")
        old_root, patients = read_all(was.read_xml(self.data))
        root, cases = now.upgrade(old_root), []
        now.write_xml(self.folder / "own.xml", root, map(now.upgrade, patients), check=False)
        # A record that is upgraded alone keeps what moves to or from the root, and says so.
        of_root, patients = content_of(self.folder / "own.xml")
        down = {f.item for f in root.findings if f.code == "not-moved"}
        down = {i: of_root.pop(i) for i in down if now.ITEMS[i].parent == "Tumor"}
        up = {i for i, each in now.ITEMS.items() if each.parent == "NaaccrData"}
        for own, tumors in patients:
            of_root |= {i: each.pop(i) for each in tumors for i in up & each.keys()}
            cases.append((own, [down | tumor for tumor in tumors]))
        return with_root(of_root, cases)

    def script(self, database, **options):
        given = {"format": database.engine, "report": ignored, **self.upgrade, **options}
        return naaccr_codegen.diff(self.old, self.new, **given).script

    def filled(self, database):
        return database.create(self.folder / "was").insert(with_root(*content_of(self.data)))


def with_root(root, patients):
    return [(root | own, tumors) for own, tumors in patients]


def by_id(cases):
    """Without the number that a column has if another's name differs only in case."""

    def values(row):
        return {re.sub("_[0-9]+$", "", name): value for name, value in row.items()}

    return [(values(own), list(map(values, tumors))) for own, tumors in cases]


def invented(seed, folder, monkeypatch):
    if seed % 2:  # So narrow that items cross between overflow tables.
        for engine in (sql.SQLITE, sql.POSTGRESQL):
            monkeypatch.setitem(vars(engine), "max_columns", 5 + seed % 5)
    (pair := Pair(seed)).save(folder)
    files = (folder / name for name in ("old.xml", "new.xml", "data.xml"))
    return pair, Ways(folder, *files, map_file=folder / "map.csv", utc_offset=pair.offset)


@pytest.mark.parametrize("seed", range(24))
def test_the_three_agree_on_invented_dictionaries(seed, new_database, tmp_path, monkeypatch):
    pair, ways = invented(seed, tmp_path, monkeypatch)
    expected, errors = ways.by_migrate()
    assert ways.by_package() == expected
    stops = any(finding.code in STOPS for finding in errors)
    assert pair.is_awkward or not stops
    for drop_retired in (False, True):
        database = ways.filled(new_database())
        before, script = database.whole(), ways.script(database, drop_retired=drop_retired)
        if stops:
            assert database.listed(database.failure(script))
            assert database.whole() == before
            continue
        database.run(script)
        assert by_id(database.cases()) == ways.by_migrate(drop_retired=drop_retired)[0]
        if drop_retired:
            fresh = new_database().create(tmp_path / "now")
            assert (database.tables(), database.indexes()) == (fresh.tables(), fresh.indexes())


@pytest.mark.parametrize("old", [21, 22, 23, 24, 25])
def test_the_three_agree_on_the_samples(old, shared, dictionaries, new_database, tmp_path):
    data = shared / "naaccr" / "samples" / f"naaccr-xml-sample-v{old}0-abstract-10.xml.gz"
    if old == 23:  # None is published.
        source, data = data.with_name(data.name.replace("230", "220")), tmp_path / "23.xml"
        naaccr_codegen.migrate(
            source, data, to="23", drop_retired=True, dictionary_path=dictionaries
        )
        moving = "<Tumor>" + item("followUpSourceCentral", "00")
        data.write_text(data.read_text().replace("<Tumor>", moving))
    options = {"utc_offset": "-05:00"}
    if old == 25:
        options["map_file"] = tmp_path / "map.csv"
        options["map_file"].write_text("old,new,old code,new code\nsex,sexAssignedAtBirth,1,1\n")
    ways = Ways(tmp_path, str(old), str(old + 1), data, [dictionaries], **options)
    expected, errors = ways.by_migrate()
    assert (errors, len(expected) > 5) == ([], True)
    assert ways.by_package() == expected
    database = ways.filled(new_database())
    database.run(ways.script(database))
    assert database.cases() == expected
    database = ways.filled(new_database())
    database.run(ways.script(database, drop_retired=True))
    assert database.tables() == new_database().create(tmp_path / "now").tables()


@pytest.mark.parametrize("shift", [-1, 1])
def test_items_cross_between_tables_that_are_really_full(shift, new_database, tmp_path):
    size = {"sqlite": 1999, "postgresql": 420}[new_database().engine]
    always = [*ALWAYS, Definition("patientIdNumber", 20, PATIENT, 8)]
    wide = [Definition(f"item{at}", 100 + at, length=30) for at in range(size)]
    pair = Pair(1)
    pair.old, pair.new = ([*always, *items] for items in (wide[1:], wide)[::shift])
    pair.links, pair.of_file, pair.of_patient = [], set(), set()
    pair.values = {each.id: [f"v{each.number}"] for each in pair.old}
    pair.save(tmp_path)
    save_base(tmp_path / "new.xml", 710, pair.new)
    ways = Ways(tmp_path, *(tmp_path / name for name in ("old.xml", "new.xml", "data.xml")))
    database = ways.filled(new_database())
    before = database.tables()
    database.run(ways.script(database))
    assert database.cases() == ways.by_migrate()[0]
    assert database.tables()["tumor_2"].keys() != before.get("tumor_2", {}).keys()
