"""An earlier output survives whatever goes wrong, and nothing else is left behind."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from naaccr_codegen.cli.signals import interrupt_on_signals
from naaccr_codegen.naaccr.data.write.file import Written
from tests.data_commands.helpers import patient, refusal, save, save_xml, tumor
from tests.support import EXAMPLE_DATA, ROOT, data_xml, run, snapshot

SUFFIXES = ["xml", "xml.gz", "psv", "xlsx", "parquet", "sqlite"]
COMMAND = [sys.executable, "-m", "naaccr_codegen"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and terminals")


@pytest.fixture(params=SUFFIXES)
def earlier(request, tmp_path):
    target = save(tmp_path / "out" / f"a.{request.param}", "earlier")
    yield target
    assert snapshot(target.parent) == {target.name: b"earlier"}


def test_bad_input_half_way(tmp_path, earlier):
    source = save_xml(tmp_path / "a.xml", patient(sex="1"), "<Patient>")
    assert "a.xml:" in refusal("convert", source, earlier)


def test_ctrl_c(earlier, monkeypatch):
    def interrupted(self, patients):
        yield next(iter(patients))
        raise KeyboardInterrupt

    monkeypatch.setattr(Written, "counting", interrupted)
    assert run("convert", EXAMPLE_DATA, earlier).exit_code == 130


@posix
def test_a_full_disk(tmp_path, earlier):
    import resource

    patients = (patient(tumor(textRemarks=os.urandom(400).hex())) for _ in range(100))
    source = save_xml(tmp_path / "a.xml", *patients)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, limits[1]))
    try:
        result = run("convert", source, earlier)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert result.exit_code == 2
    assert result.stderr.startswith(f"error: {earlier}: ")


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_while_reading_a_pipe(tmp_path, name):
    target = save(tmp_path / "a.psv", "earlier")
    # A job in the background may inherit the signal as ignored.
    start = (
        "import signal, naaccr_codegen.cli as c;"
        f"signal.signal(signal.{name}, signal.SIG_DFL); c.main()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", start, "convert", "/dev/stdin", target],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=ROOT,
    ) as process:
        # Far more than a pipe holds: once it is taken, the output has been begun.
        process.stdin.write(data_xml(patient(tumor(textRemarks="x" * 900)) * 2000).encode()[:-20])
        process.stdin.flush()
        assert len(snapshot(tmp_path)) == 2
        process.send_signal(getattr(signal, name))
        assert process.communicate()[1] == b"error: interrupted\n"
    assert snapshot(tmp_path) == {"a.psv": b"earlier"}


@posix
def test_a_second_ctrl_c_lets_the_cleaning_finish_and_nohup_holds():
    before = {n: signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    interrupts = []
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        interrupt_on_signals()
        for at, number in enumerate([signal.SIGHUP, signal.SIGINT, signal.SIGINT]):
            try:
                signal.raise_signal(number)
            except KeyboardInterrupt:
                interrupts.append(at)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    assert interrupts == [1]


def test_a_closed_terminal_does_not_make_a_failure_look_written(tmp_path, monkeypatch):
    def gone(*arguments, **options):
        raise OSError(5, "Input/output error")

    monkeypatch.setattr("click.echo", gone)
    assert run("convert", tmp_path / "none.xml", tmp_path / "a.csv").exit_code == 2


@posix
def test_a_table_goes_down_a_pipe():
    reading, writing = os.pipe()
    result = run("convert", EXAMPLE_DATA, f"/dev/fd/{writing}", "--to", "csv")
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        assert pipe.read().startswith(b"recordType,naaccrRecordVersion,"), result.stderr


def test_in_and_out_must_differ(tmp_path):
    source = save(tmp_path / "a.xml", EXAMPLE_DATA.read_bytes())
    os.link(source, tmp_path / "link.psv")
    for target in (source, tmp_path / ".." / tmp_path.name / "a.xml", tmp_path / "link.psv"):
        assert "same file" in refusal("convert", source, target)
    assert source.read_bytes() == EXAMPLE_DATA.read_bytes()


def test_an_interrupt_while_earlier_parts_are_deleted_leaves_none_of_them(tmp_path, monkeypatch):
    source, folder = save_xml(tmp_path / "a.xml", *[patient(sex="1")] * 3), tmp_path / "out"
    arguments = "convert", source, folder / "{}.csv", "--split-every", 1
    assert run(*arguments).exit_code == 0
    unlink, interrupts = Path.unlink, [KeyboardInterrupt] * 2

    def interrupted(path, **options):
        if path.parent.name == "old" and interrupts:
            raise interrupts.pop()
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", interrupted)
    assert (run(*arguments).exit_code, interrupts) == (130, [])
    assert sorted(path.name for path in folder.iterdir()) == ["1.csv", "2.csv", "3.csv"]


def test_a_reader_that_stops_early_gets_no_traceback(tmp_path):
    source = save_xml(tmp_path / "a.xml", *[patient(race1="1")] * 5000)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": ROOT}
    with subprocess.Popen([*COMMAND, "validate", source, "--format", "json"], **pipes) as process:
        assert b"too-short" in process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


@posix
def test_a_terminal_gets_a_progress_bar_and_a_pipe_the_findings(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(race1="1"))
    screen, terminal = os.openpty()
    done = subprocess.run(
        [*COMMAND, "validate", source],
        stdout=subprocess.PIPE,
        stderr=terminal,
        cwd=ROOT,
        env={**os.environ, "TERM": "xterm"},
        check=False,
    )
    shown = os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert b"validating" in shown
    assert done.stdout.startswith(f"{source}:3: error too-short".encode())


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdout")
def test_redirected_output_adds_to_the_file_behind_it(tmp_path):
    source = save_xml(tmp_path / "in.xml", patient(tumor(nope="x")))
    (tmp_path / "log").write_text("earlier\n")
    with (tmp_path / "log").open("a") as log:
        command = [sys.executable, "-m", "naaccr_codegen", "convert", source, "/dev/stdout"]
        subprocess.run([*command, "--to", "psv"], stdout=log, stderr=subprocess.PIPE, check=False)
    earlier, header, row = (tmp_path / "log").read_text().splitlines()
    assert (earlier, header[-5:], row[-2:]) == ("earlier", "|nope", "|x")
