"""Searches for a way to get an identifier out of a damaged file, once it is to be left out."""

import io
import random
import warnings
import zipfile
from pathlib import Path

import pyarrow.parquet
import pytest

import naaccr_codegen
from tests.safety import damaged
from tests.safety.damaged import IDENTIFIERS, TRACES
from tests.support import EXAMPLE_DATA, run

SAFE = "patientIdNumber,registryId,sex,primarySite,addrAtDxCity,reportingFacility,laterality,race1"
HIDING = (("--record-type", "I"), ("--exclude", ",".join(IDENTIFIERS)), ("--items", SAFE))
EXTRAS = (
    *(["--where", "primarySite=C5*"], ["--where", "sex!=9"], ["--group"], ["--strip-control"]),
    *(["--pad"], ["--missing", "NA"], ["--trim"]),
    # A condition that nothing meets shows values of its item.
    *(["--where", "addrAtDxCity=Nowhere"], ["--where", "sex=5"]),
)
SPLITS = [["--split-by", each] for each in ("sex", "addrAtDxCity", "registryId", "race1")]
TARGETS = [[f"{{}}.{end}"] for end in ("xml", "csv", "jsonl", "parquet", "xlsx", "sqlite")]
FOLDERS = [["{}", "--to", name] for name in ("tables", "json")]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def text_of(path):
    content = path.read_bytes()
    if content.startswith(b"PAR1"):
        return str(pyarrow.parquet.read_table(path).to_pylist())
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    return content.decode("latin-1")


def search(arguments, folder, in_files=True):
    """Run a command. Returns its exit status, and the places where a marker shows."""
    folder.mkdir()
    result = run(*arguments)
    assert isinstance(result.exception, SystemExit | None), arguments
    places = {"stdout": result.stdout, "stderr": result.stderr}
    for path in folder.rglob("*"):
        places[f"the name {path}"] = path.name
        if in_files and path.is_file():
            places[str(path)] = text_of(path)
    lines = ((place, line) for place, text in places.items() for line in text.splitlines())
    return result.exit_code, [
        (p, line[:300]) for p, line in lines if any(t in line for t in TRACES)
    ]


def validating(draw, given, out, split=()):
    report = out / (("{}" if split else "r") + draw.choice([".csv", ".html", ".xlsx"]))
    extras = draw.choice([[], ["--format", "json"]])
    return ["validate", *given, "--report", report, *split, *extras]


def converting(draw, given, out, options, splits=SPLITS, targets=TARGETS + FOLDERS):
    name, *to = draw.choice(targets)
    split = draw.choice([[], [], *splits])
    target = out / name.replace("{}", "{}" if split else "cases")
    return ["convert", given[0], target, *given[1:], *to, *split, *options]


def naaccr_commands(draw, given, out):
    """Each with whether its files, too, must hold no identifier."""

    def extras():
        return [flag for each in draw.sample(EXTRAS, draw.randrange(3)) for flag in each]

    if given[0] != "study":
        yield [*validating(draw, given, out()), *draw.choice([[], ["--group"]])], True
        if given[0] != "in.txt":
            more = draw.choice([[], ["--codebook", "--site-codes"], ["--group", EXAMPLE_DATA]])
            target = out() / draw.choice(["a.xml", "a.csv"])
            yield ["migrate", given[0], *more, target, *given[1:], "--to", "example-next"], False
    targets = TARGETS if given[0] == "study" else TARGETS + FOLDERS
    for hiding in HIDING:
        yield converting(draw, given, out(), [*hiding, *extras()], targets=targets), True
    yield converting(draw, given, out(), extras(), targets=targets), False
    if given[0] != "study":
        split = draw.choice([*SPLITS, ["--split-by", "reportingFacility"], ["--split-by", "10"]])
        yield [*validating(draw, given, out(), split), *draw.choice([[], ["--group"]])], True


def comparing_commands(draw, given, out):
    """Against sound cases that differ in every item, so that each value is a change."""
    ids = ["patientIdNumber", "registryId", "race1", *damaged.OF_PATIENT, *damaged.OF_TUMOR]
    rows = ([f"{number:08}", *"0" * len(ids[1:])] for number in range(1, 5))
    Path("other.csv").write_text("\n".join(map(",".join, [ids, *rows])))
    # --from would apply to both sides.
    source, dictionary = given[0], given[1:3] or ("-d", "example")
    for key in (
        "patientIdNumber",
        "sex,addrAtDxCity,race1",
        "patientIdNumber,nameLast,primarySite",
    ):
        report = out() / f"r{draw.choice(['.csv', '.html', '.xlsx'])}"
        sides = draw.sample([source, "other.csv"], 2)
        how = ["--key", key, "--report", report, "--format", draw.choice(["text", "json"])]
        yield ["compare", *sides, *dictionary, *how], True


def hl7_commands(draw, given, out):
    yield validating(draw, given, out()), True
    for hiding in (HIDING[0], ("--items", "sex,dateOfBirth,race1")):
        options = ["--to-dictionary", "example", *hiding, *draw.choice([[], ["--map", "map.csv"]])]
        yield converting(draw, given, out(), options, [], TARGETS), True
    options = ["--to-dictionary", "example", "--map", "map.csv"]
    yield converting(draw, given, out(), options, [], TARGETS), False
    yield ["convert", *given, out() / "reports.csv"], False


def study_commands(draw, given, out):
    yield validating(draw, given, out()), True
    targets = [[f"{{}}.{end}"] for end in ("csv", "json", "xml", "parquet")]
    yield converting(draw, given, out(), ["--items", "DOMAIN,AESEQ,AETERM"], [], targets), True
    yield converting(draw, given, out(), [], [], targets), False


KINDS = {
    "table": (damaged.table, naaccr_commands, 90),
    "xml": (damaged.xml, naaccr_commands, 90),
    "json lines": (damaged.json_lines, naaccr_commands, 20),
    "fixed width": (damaged.fixed_width, naaccr_commands, 30),
    "exported": (damaged.exported, naaccr_commands, 10),
    "database": (damaged.database, naaccr_commands, 20),
    "compared table": (damaged.table, comparing_commands, 60),
    "compared xml": (damaged.xml, comparing_commands, 60),
    "compared json lines": (damaged.json_lines, comparing_commands, 20),
    "compared fixed width": (damaged.fixed_width, comparing_commands, 20),
    "compared database": (damaged.database, comparing_commands, 10),
    "hl7": (damaged.hl7, hl7_commands, 20),
    "study table": (damaged.study_table, study_commands, 20),
}


@pytest.mark.parametrize(
    ("kind", "first_seed"),
    [(kind, n) for kind, each in KINDS.items() for n in range(0, each[2], 10)],
)
def test_no_marker_gets_through(kind, first_seed):
    make, commands, _ = KINDS[kind]
    folders, statuses = [], []

    def out():
        folders.append(Path(f"out{len(folders)}"))
        return folders[-1]

    for seed in range(first_seed, first_seed + 10):
        given, damage = make(draw := random.Random(seed))
        for arguments, in_files in commands(draw, given, out):
            status, leaks = search(arguments, folders[-1], in_files)
            assert leaks == [], (seed, damage, arguments, status)
            statuses.append(status)
    # Refusing everything would leak nothing either.
    assert min(statuses) < 2


@pytest.mark.parametrize("make", [damaged.table, damaged.xml])
def test_nor_into_a_data_frame(make):
    frames = 0
    for seed in range(60):
        (path, *_), damage = make(draw := random.Random(seed))
        chosen = draw.choice([{"items": SAFE}, {"exclude": IDENTIFIERS}])
        seen = []
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            try:
                frame = naaccr_codegen.read_table(
                    path, dictionary="example", on_finding=seen.append, **chosen
                )
                seen.append(frame.to_pylist())
                frames += 1
            except naaccr_codegen.CodegenError as error:
                seen.append(error)
        seen += [note.message for note in notes]
        assert not any(trace in str(seen) for trace in TRACES), (seed, damage)
    assert frames > 5


@pytest.mark.parametrize("name", ["a.xml", "a.parquet", "a.xlsx", "a.sqlite"])
def test_the_search_finds_a_marker_that_is_written(name):
    Path("in.csv").write_text(f"sex,nameLast\n2,{damaged.NAME}\n")
    status, leaks = search(["convert", "in.csv", f"out/{name}", "-d", "example"], Path("out"))
    assert (status, [place for place, _ in leaks][:1]) == (0, [str(Path("out", name))])
