import importlib.metadata
from pathlib import Path

import numpy as np
import pytest

import rngbattery
from reports.made_up import command
from rngbattery import BatteryWarning, Registry, Suite

EXAMPLE = Path(__file__).parents[2] / "plugins" / "example" / "rngbattery_example.py"
HEAD = "from rngbattery.plugin import *\n"


def test_a_file_is_a_plugin_for_one_run_only():
    flags = ("--test", "example_parity", "--seed", 1, "--length", "256KiB", "--no-report")
    assert command("run", "example_shake", "--plugin", EXAMPLE, *flags).exit_code == 0
    caught = command("run", "randu", "--plugin", EXAMPLE, *flags)
    assert caught.exit_code == 1 and "16,384 of 16,384 words are odd" in caught.stdout
    assert command("run", "example_shake", *flags).exit_code == 2


def test_the_example_generator_does_not_depend_on_how_reads_are_cut():
    whole, cut = (Registry([EXAMPLE]).generator("example_shake", 5) for _ in range(2))
    pieces = [cut.read(count) for count in (1, 0, 4095, 4096, 5000)]
    assert np.array_equal(np.concatenate(pieces), whole.read(13_192))


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (None, "is not a Python file"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("x = 1", "no function marked with @hookimpl"),
        (HEAD + "@hookimpl\ndef rngbattery_test(): pass", "rngbattery_test"),
    ],
)
def test_a_broken_file_is_named_in_one_message(source, reason, tmp_path):
    if source:
        (tmp_path / "mine.py").write_text(source)
    result = command("run", "pcg64", "--plugin", tmp_path / "mine.py", "--no-report")
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert "mine.py" in result.stderr and reason in result.stderr


def test_a_broken_installed_plugin_leaves_the_others_working(monkeypatch):
    broken = importlib.metadata.EntryPoint("faulty", "no_such_module", "rngbattery")
    points = [broken, *importlib.metadata.entry_points(group="rngbattery")]
    monkeypatch.setattr(importlib.metadata, "entry_points", lambda group: points)
    with pytest.warns(BatteryWarning, match="faulty.*no_such_module"):
        report = rngbattery.run("pcg64", test="ks", length="64KiB", seed=1)
    assert report.passed and "faulty" in str(report)


def test_a_repeated_name_cannot_replace_a_built_in(tmp_path):
    hook = "@hookimpl\ndef rngbattery_suites(): return [Suite('quick', length=1)]"
    (tmp_path / "mine.py").write_text(HEAD + hook)
    with pytest.warns(BatteryWarning, match="mine.py repeats the name 'quick'"):
        assert Registry([tmp_path / "mine.py"]).get("suites", "quick").length == "32MiB"


def test_a_private_suite_of_names_and_functions_leaves_no_trace():
    def gloomy(uniforms):
        return 1e-30

    registry = Registry([EXAMPLE])
    registry.add(Suite("mine", ["example_parity", (gloomy, {"size": 100})], length="64KiB"))
    report = rngbattery.run("example_shake", suite="mine", seed=1, registry=registry)
    statuses = {result.test: result.status for result in report.results}
    assert statuses == {"example_parity": "pass", "gloomy": "fail"}
    assert "mine" not in Registry().all("suites")
    assert "example_parity" not in Registry().all("tests")
