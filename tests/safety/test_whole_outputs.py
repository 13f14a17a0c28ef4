"""Stops each kind of write at each of its file-system calls, by an interrupt and by a full disk.

The earlier output must then be whole or the new one, and nothing else may be left.
"""

import errno
import hashlib
import io
import os
import re
import shutil
import sqlite3
import sys
import zipfile
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest

from naaccr_codegen.cli import fetch
from naaccr_codegen.naaccr.dictionary.official.catalog import Published
from tests.data_commands.helpers import patient, save, save_xml, tumor
from tests.support import ROOT, item_def, run, write_dictionary

_CHANGES = {
    "open",
    "replace",
    "rename",
    "link",
    "mkdir",
    "fsync",
    "chmod",
    "write",
    "flush",
    "close",
}
_REMOVALS = {"unlink", "remove", "rmdir"}
# What differs from run to run.
_VARYING = re.compile(rb"\d{4}-\d\d-\d\dT[\d:.+Z-]+|NAACCR\.[-0-9a-f]{36}")


class Stopping:
    """Raises at the file-system call of this number: before it, or for an interrupt after it."""

    def __init__(self, number, is_interrupt):
        self._left, self._is_interrupt = number, is_interrupt
        self._names = _CHANGES | _REMOVALS if is_interrupt else _CHANGES
        self.has_stopped, self._statements = False, 0

    def __call__(self, frame, event, function):
        if event != ("c_return" if self._is_interrupt else "c_call") or not self._counts(function):
            return
        # Windows deletes such a file when the process ends, which is later than this test looks.
        if sys.platform == "win32" and frame.f_globals["__name__"] == "tempfile":
            return
        self._left -= 1
        if self._left < 0:
            self.has_stopped = True
            sys.setprofile(None)
            if function.__name__ == "close" and isinstance(function.__self__, io.IOBase):
                function()  # A close that fails has still let go of the file.
            raise (
                KeyboardInterrupt if self._is_interrupt else OSError(errno.ENOSPC, "No space left")
            )

    def _counts(self, function):
        owner = getattr(function, "__self__", None)
        if isinstance(owner, sqlite3.Connection):
            # Of its many statements, a few will do.
            self._statements += 1
            return function.__name__ == "execute" and (
                self._statements % 9 == 0 or not owner.in_transaction
            )
        is_file = isinstance(owner, io.BufferedWriter | io.BufferedRandom) or (
            isinstance(owner, io.FileIO) and owner.mode == "xb"
        )
        return function.__name__ in self._names and (is_file or owner is sys.modules[os.name])


def content_of(path):
    content = path.read_bytes()
    if content.startswith(b"SQLite"):
        with closing(sqlite3.connect(path)) as database:
            return list(database.iterdump())
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    return _VARYING.sub(b"", content)


def state():
    """All that the output folder holds, hidden or not."""
    return {str(path): path.is_file() and content_of(path) for path in Path("out").rglob("*")}


def cases(run_number, **values):
    sexes = ("1", "2") if run_number else ("2", "9")
    patients = (patient(tumor(primarySite=f"C50{run_number}", **values), sex=sex) for sex in sexes)
    return save_xml(Path(f"{run_number}.xml"), *patients)


def converting(target, *options):
    return lambda n: ["convert", cases(n), f"out/{target}", *options]


def exporting(n):
    # The earlier export has a file that the new one must delete.
    return ["convert", cases(n, **({} if n else {"nope": "1"})), "out/study", "--to", "json"]


def migrating(n):
    source = cases(n, **({} if n else {"tumorRecordNumber": "01"}))
    user = write_dictionary(Path("u.xml"), item_def("mine"), naaccrVersion="900")
    source.write_text(
        source.read_text().replace('"primarySite"', '"mine"' if n else '"primarySite"')
    )
    return ["migrate", source, "out/a.xml", "-d", "example", "-u", user, "--to", "example-next"]


def comparing(report):
    def arguments(n):
        old, new = (
            save_xml(Path(f"{side}{n}.xml"), patient(tumor(primarySite=side), sex=str(n)))
            for side in ("old", "new")
        )
        return ["compare", old, new, "--key", "sex", "--report", f"out/{report}"]

    return arguments


def from_messages(n):
    text = (
        (ROOT / "examples/report.hl7").read_bytes().replace(b"Example^P", b"X" * (50 + n) + b"^P")
    )
    return ["convert", save(Path(f"{n}.hl7"), text), "out/a.xml", "--to-dictionary", "example"]


def a_study(target, *options):
    def arguments(n):
        folder = Path(f"study{n}")
        folder.mkdir(exist_ok=True)
        for name in ("define.xml", "ae.xml", "ta.xml"):
            content = (ROOT / "examples/cdisc" / name).read_bytes()
            save(folder / name, content.replace(b'Value="1"', b'Value="7"') if n else content)
        return ["convert", folder, f"out/{target}", *options]

    return arguments


def generating(n):
    outputs = "json-schema,sas" if n else "json-schema,sql"
    return [
        "generate",
        ["example", "example-next"][n],
        "--package",
        "p",
        "--outputs",
        outputs,
        "-o",
        "out",
    ]


def fetching(n):
    files = [save(Path(f"from{n}", f"naaccr-dictionary-{v}.xml"), f"{v} {n}") for v in (250, 260)]
    hashes = [hashlib.sha256(file.read_bytes()).hexdigest() for file in files]
    catalog = {
        f.stem[-3:]: (Published(f.name, None, h),) for f, h in zip(files, hashes, strict=True)
    }
    fetch.read_catalog = lambda: catalog
    return ["fetch", "--from", f"from{n}", "--into", "out"]


#: From 0 for the earlier run and 1 for the new one, to its arguments.
WRITES = {
    **{name: converting(name) for name in ("a.xml", "a.csv.gz", "a.jsonl.zip", "a.xlsx")},
    **{name: converting(name) for name in ("a.parquet", "a.sqlite")},
    "group": converting("a.psv", "--group"),
    "append": converting("a.sqlite", "--append"),
    "replace": converting("a.sqlite", "--replace", "--key", "sex"),
    "tables": converting("server", "--to", "tables"),
    "split": converting("{}.xml", "--split-by", "sex"),
    "split into folders": converting("{}/a.sqlite", "--split-by", "sex"),
    "export": exporting,
    "migrate": migrating,
    "messages": from_messages,
    "study": a_study("study", "--to", "json"),
    "study as a database": a_study("a.sqlite"),
    "report": lambda n: ["validate", cases(n, laterality=f"x{n}"), "--report", "out/r.csv"],
    "split report": lambda n: [
        *("validate", cases(n, laterality=f"x{n}"), "--split-by", "sex"),
        *("--report", "out/{}/r.csv"),
    ],
    **{f"comparison {end}": comparing(f"r.{end}") for end in ("csv", "xlsx", "html")},
    "sample": lambda n: ["sample", "example", "out/a.xml", "--patients", 2, "--seed", n],
    "dictionary": lambda n: ["convert-dictionary", ["example", "example-next"][n], "out/d.csv"],
    "generate": generating,
    "fetch": fetching,
}
ANEW = (
    *("a.xml", "append", "split into folders", "split report"),
    *("export", "migrate", "comparison csv", "generate", "fetch"),
)


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
@pytest.mark.parametrize("is_interrupt", [True, False], ids=["interrupt", "full disk"])
@pytest.mark.parametrize(
    ("name", "has_earlier"), [*((name, True) for name in WRITES), *((name, False) for name in ANEW)]
)
def test_the_earlier_output_is_whole_or_the_new_one(
    tmp_path, monkeypatch, name, has_earlier, is_interrupt
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(fetch, "read_catalog", fetch.read_catalog)
    Path("out").mkdir()
    assert not has_earlier or run(*WRITES[name](0)).exit_code < 2
    earlier, arguments = state(), WRITES[name](1)
    shutil.copytree("out", "earlier")
    finished, new = run(*arguments).exit_code, state()
    assert (finished < 2, new != earlier) == (True, True)
    outcomes = set()
    for number in count():
        if state() != earlier:
            shutil.rmtree("out")
            shutil.copytree("earlier", "out")
        sys.setprofile(stopping := Stopping(number, is_interrupt))
        try:
            result = run(*arguments)
        finally:
            sys.setprofile(None)
        if not stopping.has_stopped:
            break
        allowed = {130: [earlier, new], 2: [earlier], finished: [new]}.get(result.exit_code, [])
        assert state() in allowed, (number, result.exit_code, result.stderr, sorted(state()))
        outcomes.add(state() == new)
    assert False in outcomes
