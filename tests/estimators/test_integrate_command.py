import json
import math

import pytest
from click.testing import CliRunner

from rngbattery._cli.main import main


@pytest.fixture
def integrate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my_integrands.py").write_text(
        "import numpy as np\n"
        "def bell(x): return np.exp(-x[:, 0] ** 2)\n"
        "def first(x): return x[:, 0]\n"
        "def pole(x): return 1 / x[:, 0]\n"
    )
    return lambda line: CliRunner().invoke(main, ["integrate", *line.split()])


def test_lists_problems(integrate):
    assert "damped_cos" in integrate("").stdout


def test_compares_methods_and_plots(integrate, tmp_path):
    result = integrate("peak --method all -n 4096 --seed 1 --plot peak.svg")
    assert result.exit_code == 0
    names = [line.split()[0] for line in result.stdout.splitlines()[4:-2]]
    assert names == ["plain", "importance", "antithetic", "control", "qmc", "trapezoid"]
    assert "Left out self_normalized" in result.stderr
    assert "antithetic" in (tmp_path / "peak.svg").read_text()


@pytest.mark.parametrize(
    ("line", "exact"),
    [
        ("bell --bounds -inf:inf --method plain,importance --proposal norm", math.sqrt(math.pi)),
        ("bell --dist norm --method qmc:sequence=halton", 1 / math.sqrt(3)),
        ("first --bounds 0:1,0:3 --method importance --proposal beta:a=2,b=1 --proposal none", 1.5),
        (
            "bell --bounds 0:1 --method control --control py:my_integrands:first --control-mean .5",
            0.7468241328,
        ),
    ],
)
def test_a_users_function(integrate, line, exact):
    result = integrate(f"py:my_integrands:{line} -n 1e4 --seed 1 --exact {exact} --json")
    estimates = json.loads(result.stdout)["estimates"]
    assert estimates
    for row in estimates:
        assert row["error"] == row["value"] - exact
        assert abs(row["error"]) < 4.5 * row["stderr"] + 1e-12


def test_a_warning_is_shown_once(integrate):
    result = integrate("py:my_integrands:pole --bounds 0:1 -n 10000 --seed 1")
    assert "plain (!)" in result.stdout
    assert result.stderr.count("Warning") == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("peek", "Did you mean peak"),
        ("peak --bounds 0:1", "its own domain"),
        ("peak -n many", "whole number"),
        ("peak --proposal norm", "takes --proposal"),
        ("peak --method importance --proposal uniform", "misses part of the support"),
        ("peak --method all --proposal uniform", "misses part of the support"),
        ("peak --plot peak.txt", ".png"),
        ("peak --plot missing/peak.png", "cannot write"),
        ("py:my_integrands:bell", "needs either --bounds"),
        ("py:my_integrands:bell --bounds 1:0 --method all", "reversed"),
        ("py:my_integrands:bell --bounds 1", "LO:HI"),
    ],
)
def test_bad_usage(integrate, line, message):
    result = integrate(f"-n 1000 {line}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
