"""The search for a sampler's bad parameters."""

import functools
import math
import time

import numpy
import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import UsageError, check_family, laws
from rngbattery._checks.family import axes, probing, watch
from rngbattery.testing import assert_family

QUICK = {"effort": 0.1, "test": ["dist_support", "dist_ks", "dist_tails", "law"]}


def poisson(rng, size, mu, cap=math.inf):
    return rng.poisson(min(mu, cap), size)


def coin(p):
    return {0: 1 - p, 1: p}


def flips(is_wrong):
    return lambda rng, size, p, **rest: (
        (rng.random(size) < (0.123 if is_wrong(p, **rest) else p)) * 1
    )


@pytest.fixture(scope="module")
def capped():
    draw = functools.partial(poisson, cap=745)
    return draw, check_family(draw, stats.poisson, {"mu": (1e-3, 1e6)}, **QUICK)


def test_a_failure_is_followed_to_its_mildest_point(capped):
    (failure,) = capped[1].failures
    mildest = failure.details["params"]["mu"]
    assert 745 < mildest <= 770
    assert capped[1].summary.startswith(f"The sampler is wrong for mu above about {mildest:g}.")


def test_the_call_in_the_summary_repeats_the_failure(capped):
    draw, report = capped
    call = report.failures[0].details["call"]
    names = {"rngbattery": rngbattery, "functools": functools, "draw": draw, "law": stats.poisson}
    again = eval(call, names)
    assert call in report.summary
    assert again.diagnosis.message in report.summary


def test_the_report_is_stored_whole_and_its_page_maps_the_points(capped, tmp_path):
    report = capped[1]
    for suffix in "json", "html", "md", "xml":
        report.save(tmp_path / f"family.{suffix}")
    assert rngbattery.load_report(tmp_path / "family.json").to_dict() == report.to_dict()
    assert "The points, by mu" in (tmp_path / "family.html").read_text()
    passed, failed, _ = report.results[1].plot["series"]
    assert max(passed["x"]) < min(failed["x"])


def test_a_pass_says_what_was_covered_and_is_the_same_each_time():
    seen = []

    def draw(rng, size, p):
        seen.append(p)
        return (rng.random(size) < p) * 1

    first, second = (assert_family(draw, coin, {"p": (0, 1)}, **QUICK) for _ in range(2))
    assert first.summary == second.summary
    assert f"No flaw found at {len(set(seen))} points, with p from 0 to 1." in first.summary


@pytest.mark.parametrize(
    ("is_wrong", "words"),
    [
        (lambda p: p == 1, "p = 1."),
        (lambda p: p == 0.5, "p = 0.5."),
        (lambda p: p < 1e-9, "p below about "),
        (lambda p: 1e-12 < p < 1e-4, "p from about 1"),
        (lambda p: True, "every p that was tried"),
    ],
)
def test_the_reach_of_a_failure_is_told_truly(is_wrong, words):
    report = check_family(flips(is_wrong), coin, {"p": (0, 1)}, effort=0.2, test="law")
    assert f"wrong for {words}" in report.summary
    assert [is_wrong(**failure.details["params"]) for failure in report.failures] == [True]


def test_a_combination_is_found_and_what_does_not_matter_is_dropped():
    draw = flips(lambda p, n, method: n > 1000 and method == "fast")
    params = {"p": (0.2, 0.8), "n": range(10**30), "method": ["plain", "fast"]}
    report = check_family(draw, lambda p, **_: coin(p), params, effort=0.1, test="law")
    found = report.failures[0].details["params"]
    assert (found["p"], found["method"]) == (0.5, "fast")
    assert 1000 < found["n"] < 1100


def test_two_flaws_are_two_failures():
    draw = flips(lambda p: p < 1e-30 or p > 0.99)
    with pytest.raises(AssertionError, match=r"^wrong for p ") as caught:
        assert_family(draw, coin, {"p": (0, 1)}, effort=0.2, test="law")
    assert "It is also wrong for p " in str(caught.value)


def test_a_made_value_is_made_small_and_can_be_made_again():
    def draw(rng, size, w):
        return np.minimum(rng.choice(len(w), size, p=w), 7)

    params = {"w": lambda rng: rng.dirichlet(np.ones(rng.integers(2, 20)))}
    law = lambda w: dict(enumerate(w))  # noqa: E731
    details = check_family(draw, law, params, **QUICK).failures[0].details
    assert 8 < len(details["params"]["w"]) < 13
    names = {"rngbattery": rngbattery, "functools": functools, "numpy": numpy}
    assert not eval(details["call"], names | {"draw": draw, "law": law, "params": params}).passed


def test_rejected_points_are_passed_over_and_raising_ones_are_listed():
    def draw(rng, size, p):
        if p > 0.9:
            raise OverflowError("too likely")
        return (rng.random(size) < p) * 1

    report = check_family(draw, coin, {"p": (-1, 1)}, **QUICK)
    assert report.passed
    assert "(OverflowError: too likely)" in report.summary
    assert "The law rejected" in report.summary
    raised = [r.details["params"]["p"] for r in report.results if r.test == "raised"]
    assert 1 in raised
    assert min(raised) > 0.9


def test_a_sampler_that_always_raises_is_inconclusive():
    report = check_family(lambda rng, size, p: 1 / 0, coin, {"p": (0, 1)}, **QUICK)
    assert report.verdict == "inconclusive"
    assert "ZeroDivisionError" in report.summary


def test_a_hanging_call_is_named_while_it_hangs_and_after_ctrl_c(monkeypatch, capsys):
    def draw(rng, size, p):
        if p == 1:
            while "p = 1 for" not in capsys.readouterr().err:
                time.sleep(0.01)
            raise KeyboardInterrupt
        return (rng.random(size) < p) * 1

    monkeypatch.setattr(watch, "_PATIENCE", 0.2)
    with pytest.raises(KeyboardInterrupt) as caught:
        check_family(draw, coin, {"p": [0.5, 1]}, **QUICK)
    assert caught.value.__notes__ == ["check_family was at p = 1"]


def test_points_beyond_one_that_is_too_slow_are_not_tried(monkeypatch):
    clock, asked = [0.0], []

    def draw(rng, size, n):
        asked.append(n)
        clock[0] += 1e-9 * size * n
        return rng.integers(2, size=size)

    monkeypatch.setattr(probing.time, "process_time", lambda: clock[0])
    report = check_family(draw, lambda n: coin(0.5), {"n": range(2**62)}, **QUICK)
    assert report.passed
    assert "The sampler was too slow" in report.summary
    assert len({n for n in asked if n > 10**8}) == 1


def test_any_law_serves():
    def rounded(rng, size, x):
        return np.floor(x + rng.integers(8, size=size) / 8)

    report = check_family(rounded, lambda x: laws.with_mean(x, (0, 1)), {"x": (0, 1)}, effort=0.1)
    assert report.failures[0].details["params"]["x"] * 8 % 1


def test_sound_samplers_fail_no_more_often_than_alpha(monkeypatch):
    monkeypatch.setattr(probing, "default_draws", lambda *_: 4096)
    options = {"alpha": 0.5, "effort": 0.05, "test": "law_outcomes"}
    draw, registry = flips(lambda p: False), rngbattery.Registry()
    reports = [
        check_family(draw, coin, {"p": (0.1, 0.9)}, seed=seed, registry=registry, **options)
        for seed in range(12)
    ]
    assert sum(not report.passed for report in reports) <= 6


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ((0, math.inf), [0, 0.5, 1, 2, 1e-300, 1e-7, 1e18, 1e300, 2.0**53]),
        ((0.3, 7), [0.3, 7, math.nextafter(7, 0), 1, 1.5, 4]),
        (range(1, 2**70), [1, 2**31 - 1, 2**32, 2**64 + 1, 10**18, 2**70 - 1]),
        (range(101, 0, -10), [1, 11, 91, 101]),
    ],
)
def test_the_values_where_bugs_live_are_tried_and_none_is_out_of_bounds(given, wanted):
    rng = np.random.default_rng(1)
    (axis,) = axes.axes_of({"x": given}, rng, 0)
    tried = [at for at, _ in zip(axis.coordinates(rng), range(400), strict=False)]
    assert set(wanted) <= set(tried)
    assert all(x in given if isinstance(given, range) else given[0] <= x <= given[1] for x in tried)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((poisson, stats.poisson, {}), "params must be a dict"),
        ((poisson, stats.poisson, {"mu": (2, 1)}), "mu must be a pair of bounds"),
        ((poisson, stats.poisson, {"mu": []}), "at least one value"),
        ((poisson, stats.poisson, {"lam": (1, 2)}), "draw must take lam"),
        ((poisson, stats.poisson(3), {"mu": (1, 2)}), "law must be a function"),
        ((poisson, stats.poisson, {"mu": [-2, -1]}), "no point could be checked. At mu = -2"),
    ],
)
def test_bad_arguments_get_one_clear_error(arguments, message):
    with pytest.raises(UsageError, match=message):
        check_family(*arguments)
