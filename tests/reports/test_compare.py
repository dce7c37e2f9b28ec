import json
import random
import shlex
from pathlib import Path

import numpy as np
import pytest

import rngbattery
from reports.made_up import command
from rngbattery._checks import compare as _compare
from rngbattery.plugin import function_generator

SMALL = {"test": ("serial", "ks"), "length": "256KiB"}
FLAGS = ("--test", "serial", "--test", "ks", "--length", "256KiB")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_each_column_is_the_run_of_that_source():
    comparison = rngbattery.compare(["pcg64", "randu"], seed=1, **SMALL)
    for spec, report in zip(["pcg64", "randu"], comparison.reports, strict=True):
        assert report.results == rngbattery.run(spec, seed=1, **SMALL).results
    table = comparison.table()
    rows = {row[0]: row[1:] for row in table.rows}
    assert table.headers[1:] == ["pcg64", "randu"]
    assert (rows["verdict"], rows["serial"]) == (["PASS", "FAIL"], ["pass", "FAIL"])
    assert all(speed.endswith(" MiB/s") for speed in rows["speed"])
    assert list(Path().iterdir()) == []


def test_a_generator_is_timed_alone_and_only_as_far_as_it_goes():
    short = function_generator("short", lambda n: n + 1, lambda n: 1 // (n < 1500), bits=32)
    registry = rngbattery.Registry()
    registry.add(short)
    comparison = rngbattery.compare(
        ["pcg64", "short"], test="ks", length=4096, seed=1, registry=registry
    )
    timed = [report.source["bytes_per_second"] > 0 for report in comparison.reports]
    assert timed == [True, False]


def test_the_command_writes_a_page_and_can_be_shown_and_repeated():
    result = command("compare", "randu", "pcg64", "--seed", 3, *FLAGS)
    assert result.exit_code == 1
    page, stored = sorted(Path("reports").iterdir())
    assert "MiB/s" in page.read_text(encoding="utf-8")
    assert command("report", stored).stdout == result.stdout
    first = json.loads(stored.read_bytes())
    command(*shlex.split(first["command"])[1:], "--report", "again.json")
    again = json.loads(Path("again.json").read_bytes())
    assert [r["results"] for r in again["reports"]] == [r["results"] for r in first["reports"]]
    with pytest.raises(rngbattery.InputError, match="holds a comparison"):
        rngbattery.load_report(stored)


def test_files_and_objects_are_compared_beside_generators():
    Path("a.bin").write_bytes(np.random.default_rng(1).bytes(2**18))
    comparison = rngbattery.compare(["a.bin", "pcg64", random.Random(1)], seed=1, **SMALL)
    assert comparison.passed
    assert comparison.reports[0].results == rngbattery.run("a.bin", **SMALL).results
    assert comparison.reports[0].command.startswith("rngbattery run a.bin")
    assert comparison.reports[2].results == rngbattery.run(random.Random(1), **SMALL).results


@pytest.mark.parametrize(
    "mistake", [["pgc64"], ["lcg:a=5,m=0"], ["absent.bin"], ["-", "-"], ["--report", "a.pdf"]]
)
def test_a_mistake_is_found_before_the_first_run(mistake, monkeypatch):
    monkeypatch.setattr(_compare, "execute", lambda *_: pytest.fail("a run began"))
    result = command("compare", "pcg64", *mistake)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("finished", [0, 1])
def test_ctrl_c_keeps_the_finished_runs(finished, monkeypatch):
    def interrupted(function, jobs, scheduler):
        yield from (function(*job) for job in jobs[:finished])
        raise KeyboardInterrupt

    monkeypatch.setattr(_compare, "spread", interrupted)
    result = command("compare", "pcg64", "mt19937", "--seed", 1, *FLAGS)
    stored = json.loads(next(Path("reports").glob("*.json")).read_bytes())
    assert (result.exit_code, stored["complete"], len(stored["reports"])) == (130, False, finished)
    assert "incomplete" in result.stdout
