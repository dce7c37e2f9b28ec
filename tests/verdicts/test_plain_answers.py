"""One p-value, the data in sight, one screen, and the truth of what is said about them."""

import json
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import BatteryWarning
from rngbattery._output.text import render_text
from rngbattery.testing import assert_random

REGISTRY = rngbattery.Registry()
UNEVEN = [95, 94, 99, 103, 69, 140]


def run(source, **options):
    return rngbattery.run(source, registry=REGISTRY, workers=1, **options)


def rolls_of(counts):
    return np.random.default_rng(1).permutation(np.repeat(np.arange(len(counts)) + 1, counts))


def fair(size, count=600):
    return np.random.default_rng(2).integers(1, size + 1, count)


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (rolls_of(UNEVEN), {}),
        (dict(enumerate(UNEVEN)), {}),
        (np.random.default_rng(3).normal(0.2, size=400), {"dist": "norm"}),
        (np.random.default_rng(4).random(70_000) ** 1.015, {"test": "textbook"}),
    ],
)
def test_the_p_value_is_the_smallest_alpha_that_fails(source, options):
    p_value = run(source, **options).p_value
    assert 1e-6 < p_value < 0.3
    assert run(source, alpha=p_value * 1.01, **options).verdict == "fail"
    assert run(source, alpha=p_value * 0.99, **options).verdict == "pass"


def test_the_p_value_is_stored_and_is_null_where_there_is_none(tmp_path):
    report = run(rolls_of(UNEVEN))
    report.save(tmp_path / "die.json")
    assert json.loads((tmp_path / "die.json").read_text())["p_value"] == report.p_value
    assert str(rngbattery.load_report(tmp_path / "die.json")) == str(report)
    assert run([1, 2, 3]).p_value is None
    old = rngbattery.load_report(Path(__file__).parents[1] / "reports" / "version-1.json")
    assert old.p_value is None


def test_an_unusual_pass_says_what_is_unusual_and_how_rare():
    report = run(rolls_of(UNEVEN))
    assert str(report).split("\n\n")[-1].startswith("PASS: Unusual, but not enough to fail")
    assert "in 600 values" in report.summary
    assert "the value 6 came up 140 times, where 100 would be usual" in report.summary
    runs = re.search(r"A fair die looks this unusual in about 1 run of ([\d,]+)", report.summary)[1]
    assert int(runs.replace(",", "")) * report.p_value == pytest.approx(1, abs=0.34)


def share_that_fails(count, chances):
    tallies = np.random.default_rng(5).multinomial(count, chances, 100)
    # The tests of order have their part of alpha, so the counts are given as rolls.
    return np.mean([not run(rolls_of(tally), test="values").passed for tally in tallies])


def test_as_much_more_data_as_is_named_settles_it():
    more = re.search(r"About ([\d,]+) new values", run(rolls_of(UNEVEN)).summary)[1]
    assert 0.7 < share_that_fails(int(more.replace(",", "")), np.array(UNEVEN) / 600) < 1


def test_the_bias_that_a_pass_names_fails_half_of_the_time():
    summary = run(fair(6)).summary
    share = float(re.search(r"came up ([\d.]+)% of the time, not 16.7%", summary)[1]) / 100
    assert share_that_fails(600, [(1 - share) / 5] * 5 + [share]) == pytest.approx(0.5, abs=0.15)


def test_assertions_warn_of_a_near_failure():
    with pytest.warns(BatteryWarning, match="the value 6 came up 149 times"):
        assert_random(rolls_of([90, 90, 90, 91, 90, 149]))
    with warnings.catch_warnings(action="error"):
        assert_random(rolls_of(UNEVEN))


def test_counts_are_shown_with_their_intervals():
    table = run(rolls_of(UNEVEN)).tables["value_counts"]
    exact = stats.binomtest(140, 600).proportion_ci()
    assert table.rows[5] == ["6", "140", "100", "23.3%", f"{exact.low:.1%}", f"{exact.high:.1%}"]
    assert len(run(fair(40)).tables["value_counts"].rows) == 40
    wide = run(np.r_[fair(100, 2000), [77] * 30]).tables["value_counts"]
    assert (len(wide.rows), wide.rows[0][0]) == (5, "77")


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (fair(6), {}),
        (fair(10), {}),
        (fair(10) ** 2 // 11, {}),
        (np.sort(fair(10)), {}),
        (rolls_of(UNEVEN), {}),
        (dict(zip("abcdefghij", range(10, 110, 10), strict=True)), {}),
        (np.random.default_rng(6).random(5000) ** 2, {}),
        (np.random.default_rng(7).exponential(size=3000), {"dist": "norm"}),
        ("randu", {}),
        ("sfc64", {"length": "1MiB"}),
    ],
)
def test_a_default_run_fits_on_a_screen(source, options):
    report = run(source, **options)
    lines = str(report).splitlines()
    assert len(lines) <= 28
    assert sum(line.startswith(("FAIL ", "pass ")) for line in lines) <= 8
    assert report.passed or any(line.startswith("FAIL ") for line in lines)
    everything = render_text(report, verbose=True)
    assert all(result.name in everything for result in report.results)


def test_named_tests_are_shown_whatever_they_found():
    lines = str(run(fair(6), test=["value_run", "birthday_spacings"])).splitlines()
    assert [line.split()[:2] for line in lines[2:4]] == [
        ["pass", "value_run"],
        ["skipped", "birthday_spacings"],
    ]


@pytest.mark.parametrize("source", [fair(6), np.random.default_rng(8).random(300), "sfc64"])
def test_the_page_of_a_pass_shows_the_data(source, tmp_path):
    run(source, **({"length": "2MiB"} if isinstance(source, str) else {})).save(tmp_path / "a.html")
    unfolded = re.sub(r"(?s)<details.*?</details>", "", (tmp_path / "a.html").read_text())
    for picture in "How often each value came", "and the next", "in their order":
        assert picture in unfolded
    assert "needs about" not in unfolded
