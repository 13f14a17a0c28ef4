"""The upgrade script on PostgreSQL, for a million tumors against a quarter of that.

It needs psql, and a server named by NAACCR_TEST_POSTGRES, as under `.ci/with-postgres`.
"""

import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import naaccr_codegen
from benchmarks.harness import SHARED, Command, Row, Run, in_turn

_DICTIONARIES = SHARED / "naaccr" / "dictionaries"
_SAMPLE = SHARED / "naaccr" / "samples" / "naaccr-xml-sample-v220-abstract-1000.xml.gz"
_SAMPLE_TUMORS = 1000
_SIZES = (250_000, 1_000_000)
_MAP = "old id,new id,old code,new code\nsex,sexAssignedAtBirth,1,1\nsex,sexAssignedAtBirth,2,2\n"
_SCHEMA = "upgrade_benchmark"
# Every tumor gets a time to respell, and a value that moves up to its patient.
_MULTIPLY = """
UPDATE tumor SET "pathDateSpecCollect1" = '20220301093000', "followUpSourceCentral" = '00';
SELECT
    string_agg(quote_ident(column_name), ',') FILTER (WHERE table_name = 'patient') AS of_patient,
    string_agg(quote_ident(column_name), ',') FILTER (WHERE table_name = 'tumor') AS of_tumor
FROM information_schema.columns
WHERE table_schema = current_schema AND column_name NOT IN ('patient_key', 'tumor_key') \\gset
INSERT INTO patient (patient_key, :of_patient)
SELECT patient_key + n * {step}, :of_patient FROM generate_series(1, {copies}) AS n, patient;
INSERT INTO tumor (tumor_key, patient_key, :of_tumor)
SELECT tumor_key + n * {step}, patient_key + n * {step}, :of_tumor
FROM generate_series(1, {copies}) AS n, tumor;
VACUUM ANALYZE patient, tumor;
CHECKPOINT;
"""


def rows(folder: Path, repeats: int) -> Iterator[Row]:
    if not (os.environ.get("NAACCR_TEST_POSTGRES") and _SAMPLE.is_file()):
        print("upgrade: left out, for want of PostgreSQL or of the test data", file=sys.stderr)
        return
    (folder / "map.csv").write_text(_MAP)
    script = naaccr_codegen.diff(
        "22",
        "26",
        dictionary_path=_DICTIONARIES,
        format="postgresql",
        map_file=folder / "map.csv",
        utc_offset="-05:00",
    ).script
    (folder / "upgrade.sql").write_text(script or "", encoding="utf-8")
    naaccr_codegen.convert(_SAMPLE, folder / "tables", to="tables", dictionary_path=_DICTIONARIES)
    rounds = [[_timed(folder, size) for size in _SIZES] for _ in range(repeats)]
    subprocess.run(_psql("-c", f"DROP SCHEMA {_SCHEMA} CASCADE"), check=True, capture_output=True)
    small, large = (
        Run(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))
        for runs in zip(*rounds, strict=True)
    )
    work = f"The script from 22 to 26 on PostgreSQL, {_SIZES[1]:,} tumors"
    yield Row(work, large, f"{_SIZES[0]:,} tumors", small, "about 4")


def _timed(folder: Path, tumors: int) -> Run:
    copies = tumors // _SAMPLE_TUMORS - 1
    (folder / "multiply.sql").write_text(_MULTIPLY.format(step=_SAMPLE_TUMORS, copies=copies))
    fresh = f"DROP SCHEMA IF EXISTS {_SCHEMA} CASCADE; CREATE SCHEMA {_SCHEMA}"
    files = ("postgresql.sql", "load-postgresql.sql", "../multiply.sql")
    filling = _psql("-c", fresh, *(f"--file={name}" for name in files))
    subprocess.run(filling, cwd=folder / "tables", check=True, capture_output=True)
    return in_turn({"script": _psql("-f", folder / "upgrade.sql")}, 1)["script"]


def _psql(*arguments: str | Path) -> Command:
    address, path = os.environ["NAACCR_TEST_POSTGRES"], f"SET search_path = {_SCHEMA}"
    return ["psql", "-X", "-v", "ON_ERROR_STOP=1", address, "-c", path, *arguments]
