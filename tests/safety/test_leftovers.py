"""Two runs at once, what a killed run leaves, and a reader that stops listening."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.data.write.file import Written
from naaccr_codegen.runtime.common.atomic import atomic_path, temporary_beside
from tests.data_commands.helpers import convert, patient, refusal, save, save_xml, save_zip
from tests.support import EXAMPLE_DATA, ROOT, data_xml, run, snapshot

COMMAND = [sys.executable, "-m", "naaccr_codegen"]


@pytest.mark.parametrize("has_links", [True, False])
def test_of_two_runs_that_make_one_database_the_slower_says_so(tmp_path, monkeypatch, has_links):
    target, counting = tmp_path / "out" / "a.sqlite", Written.counting
    target.parent.mkdir()

    def overtaken(self, patients):
        monkeypatch.setattr(Written, "counting", counting)
        naaccr_codegen.convert(EXAMPLE_DATA, target, append=True)
        yield from counting(self, patients)

    def no_link(old, new):
        raise PermissionError

    monkeypatch.setattr(Written, "counting", overtaken)
    if not has_links:
        monkeypatch.setattr(os, "link", no_link)
    source = save_xml(tmp_path / "a.xml", patient(sex="1"))
    assert "another run made this database meanwhile" in refusal(
        "convert", source, target, "--append"
    )
    convert(source, target, "--append")
    with closing(sqlite3.connect(target)) as database:
        assert database.execute("SELECT count(*) FROM patient").fetchone() == (3,)
    assert list(snapshot(target.parent)) == ["a.sqlite"]


def test_what_a_killed_run_leaves_is_not_read_as_data(tmp_path):
    content = EXAMPLE_DATA.read_bytes()
    whole = save(tmp_path / "in" / "cases.xml", content)
    left = save(temporary_beside(whole), content)
    members = {"cases.xml": content, left.name: content, f"{left.name}/new/b.xml": content}
    for source in (whole.parent, whole.parent / "*", save_zip(tmp_path / "all.zip", members)):
        assert "wrote 2 patients" in convert(source, tmp_path / "b.xml")
    assert "never finished" in run("validate", whole.parent).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes")
def test_nobody_else_can_read_an_output_before_it_is_whole(tmp_path, monkeypatch):
    before = os.umask(0o022)
    try:
        with atomic_path(tmp_path / "a.csv") as temporary:
            assert temporary.stat().st_mode & 0o777 == 0o600
        modes, counting = set(), Written.counting

        def watched(self, patients):
            modes.update(path.stat().st_mode & 0o777 for path in tmp_path.glob(".*"))
            return counting(self, patients)

        monkeypatch.setattr(Written, "counting", watched)
        convert(EXAMPLE_DATA, tmp_path / "{}.csv", "--split-every", 1)
    finally:
        os.umask(before)
    assert (modes, {path.stat().st_mode & 0o777 for path in tmp_path.iterdir()}) == (
        {0o700},
        {0o644},
    )


@pytest.mark.parametrize(("job", "status"), [(["convert"], 1), (["migrate", "--to", "example"], 1)])
def test_a_closed_pipe_does_not_make_written_output_look_unwritten(tmp_path, job, status):
    source = save_xml(tmp_path / "a.xml", *[patient(race1="1")] * 300)
    reading, writing = os.pipe()
    os.close(reading)
    arguments = [*COMMAND, *job, source, tmp_path / "b.csv"]
    done = subprocess.run(arguments, stdout=writing, stderr=writing, cwd=ROOT, check=False)
    os.close(writing)
    assert (done.returncode, len((tmp_path / "b.csv").read_bytes().splitlines())) == (status, 301)


def test_nor_does_it_cost_validate_its_report(tmp_path):
    source = save_xml(tmp_path / "a.xml", *[patient(race1="1")] * 300)
    reading, writing = os.pipe()
    os.close(reading)
    arguments = [*COMMAND, "validate", source, "--format", "json", "--report", tmp_path / "r.csv"]
    done = subprocess.run(arguments, stdout=writing, stderr=writing, cwd=ROOT, check=False)
    os.close(writing)
    assert (done.returncode, len((tmp_path / "r.csv").read_bytes().splitlines())) == (1, 301)


def test_a_refused_split_leaves_no_link_to_an_earlier_part(tmp_path):
    source, target = save_xml(tmp_path / "a.xml", patient(sex="1")), tmp_path / "out" / "{}.sqlite"
    earlier = save(target.with_name("1.sqlite"), b"x" * 512)
    earlier.chmod(0o444)
    refusal("convert", source, target, "--split-every", 1)
    assert (list(snapshot(earlier.parent)), earlier.stat().st_mode & 0o222) == (["1.sqlite"], 0)


def test_a_read_only_file_of_the_user_s_stays_so_in_a_part_s_folder(tmp_path):
    source, options = save_xml(tmp_path / "a.xml", patient(sex="1")), ("--to", "tables")
    theirs = save(tmp_path / "1" / "notes.txt", "mine")
    theirs.chmod(0o444)
    convert(source, tmp_path / "{}", *options, "--split-every", 1)
    assert (theirs.read_text(), theirs.stat().st_mode & 0o222) == ("mine", 0)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["1", "a.xml"]


CLOSING = """
import signal, sys, threading, time
from naaccr_codegen.cli import main, signals
from naaccr_codegen.naaccr.data.write.file import Written

def slowly(self, patients):
    yield next(iter(patients))
    print("writing", flush=True)
    if how == "close":
        threading.Thread(target=signals.on_console_event, args=[2], daemon=True).start()
    else:
        # Sending the key needs a console, which a build server lacks.
        signal.raise_signal(signal.SIGBREAK)
    for _ in range(3000):
        time.sleep(0.01)

Written.counting = slowly
how = sys.argv.pop()
main()
"""


@pytest.mark.parametrize("how", ["close", *["break"] * (sys.platform == "win32")])
def test_a_closed_console_and_ctrl_break_leave_no_partial_file(tmp_path, how):
    source = save(tmp_path / "a.xml", data_xml(patient(sex="1") * 3))
    arguments = [sys.executable, "-c", CLOSING, "convert", source, tmp_path / "b.csv", how]
    process = subprocess.run(arguments, stdout=subprocess.PIPE, cwd=ROOT, check=False)
    assert process.stdout.strip() == b"writing"
    assert (process.returncode, list(snapshot(tmp_path))) == (130, ["a.xml"])
