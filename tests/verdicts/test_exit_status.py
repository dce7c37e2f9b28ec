"""Trouble with output never costs a report, nor turns one verdict's status into another's."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import click
import pytest

import rngbattery
from reports.made_up import command, mixed_report
from rngbattery._cli import main
from rngbattery._engine import session

QUICK = ["--test", "bit_frequency", "--length", "64KiB", "--seed", "1"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def status(*arguments, output):
    call = [sys.executable, "-m", "rngbattery", *arguments]
    return subprocess.run(call, stdout=output, stderr=output, check=False).returncode


def test_a_reader_that_has_left():
    reader, writer = os.pipe()
    os.close(reader)
    assert status("run", "randu", *QUICK, output=writer) == 1
    assert status("run", "--help", output=writer) == 0
    os.close(writer)
    assert sorted(path.suffix for path in Path("reports").iterdir()) == [".html", ".json"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs /dev/full")
def test_a_full_device():
    with Path("/dev/full").open("wb") as full:
        assert status("run", "sfc64", *QUICK, "--report", "a.json", output=full) == 0
        assert status("run", "--no-such-flag", output=full) == 2
    assert rngbattery.load_report("a.json").passed


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL, errno.ENOSPC])
def test_every_command_with_a_verdict_keeps_its_status(code, monkeypatch):
    def refuse(*_, **__):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(click, "echo", refuse)
    assert command("run", "sfc64", *QUICK, "--report", "a.json").exit_code == 0
    assert command("compare", "sfc64", "randu", *QUICK, "--report", "b.json").exit_code == 1
    assert command("report", "b.json").exit_code == (2 if code == errno.ENOSPC else 0)
    assert command("list").exit_code == (2 if code == errno.ENOSPC else 0)


def test_a_broken_pipe_inside_a_run_is_no_pass(monkeypatch):
    def execute(*_):
        raise BrokenPipeError

    monkeypatch.setattr(session, "execute", execute)
    assert command("run", "sfc64", "--no-report").exit_code == 2


def test_a_crash_is_no_verdict(monkeypatch, capsys):
    monkeypatch.setattr(main, "main", lambda **_: 1 / 0)
    with pytest.raises(SystemExit, match="2"):
        main.launch()
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_a_report_that_cannot_be_written_costs_no_other():
    Path("plugin.py").write_text(
        "from rngbattery.plugin import ReportFormat, hookimpl\n"
        "@hookimpl\n"
        "def rngbattery_report_formats():\n"
        "    return [ReportFormat('odd', '.odd', lambda report: 1 / 0)]\n"
    )
    done = command("run", "randu", *QUICK, "--plugin=plugin.py", "--report=a.odd", "--report=a.md")
    assert done.exit_code == 2 and "FAIL" in done.stdout and Path("a.md").exists()


def test_no_command_writes_over_its_input():
    mixed_report().save("a.json")
    Path("b.json").write_text("[1, 2, 3]")
    os.link("b.json", "c.json")
    before = [Path(name).read_bytes() for name in ("a.json", "b.json")]
    for arguments in (
        "report a.json --report ./a.json",
        "compare sfc64 b.json --report b.json",
        "run b.json --report c.json",
    ):
        done = command(*arguments.split())
        assert done.exit_code == 2 and "would replace" in done.stderr
    with pytest.raises(rngbattery.UsageError, match="would replace"):
        rngbattery.compare(["sfc64", Path("b.json")], report="b.json")
    with Path("b.json").open("rb") as file, pytest.raises(rngbattery.UsageError, match="replace"):
        rngbattery.run(file, report="b.json")
    assert [Path(name).read_bytes() for name in ("a.json", "b.json")] == before
