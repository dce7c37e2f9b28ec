"""Bad input gets an error or a warning; sums are stable; the plugin interface works."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rngbattery
from rngbattery import BatteryError, BatteryWarning
from rngbattery.plugin import Estimator, Moments

UNIT = [(0, 1)]


def first(x):
    return x[:, 0]


def peak(x):
    return np.exp(-2 * np.abs(x[:, 0] - 5))


def importance(proposal):
    return {"method": "importance", "proposal": proposal}


HOLED = stats.rv_histogram(([1, 0, 1], [0, 0.4, 0.6, 1]), density=True)


@pytest.mark.parametrize(
    ("f", "bounds", "keywords", "message"),
    [
        (first, [(1, 0)], {}, "reversed"),
        (first, [(0, 1), (2, 2)], {}, "coordinate 1 are equal"),
        (first, [(0, math.nan)], {}, "pair of numbers"),
        (first, [], {}, "pair of numbers"),
        (first, [(0, 1, 2)], {}, "pair of numbers"),
        (first, [(0, 1e200)] * 2, {}, "volume"),
        (lambda x: np.log(x[:, 0] - 0.5), UNIT, {}, "not finite: it gave nan at x"),
        (lambda x: np.ma.log(x[:, 0] - 0.5), UNIT, {}, "not finite"),
        (lambda x: 1 / x[:, 0], UNIT, {"method": "trapezoid"}, "not finite: it gave inf"),
        (lambda x: x[:, 0] * 1e300, [(0, 1e8)], {}, "too large"),
        (lambda x: x.sum(), UNIT, {}, "one number for each row"),
        (lambda x: x[0], UNIT * 2, {}, "one number for each row"),
        (lambda x: x[:, 0] * 1j, UNIT, {}, "complex"),
        (math.exp, UNIT, {}, "many points at once"),
        (3, UNIT, {}, "must be a function"),
        (first, UNIT, {"n": 1}, "n must be"),
        (first, UNIT, {"seed": -1}, "seed"),
        (first, UNIT, {"method": "plane"}, "Did you mean plain"),
        (first, UNIT, {"proposal": "norm"}, "no parameter 'proposal'"),
        (first, UNIT, {"method": "importance"}, "needs the option proposal"),
        (first, UNIT, {"generator": "halton"}, "use the method qmc"),
        (first, UNIT, importance(stats.uniform(0, 0.9999)), "misses part of the support"),
        (first, UNIT, importance(stats.uniform(2, 1)), "misses part of the support"),
        (first, UNIT, importance(HOLED), "misses part of the support"),
        (peak, [(-np.inf, np.inf)], importance(stats.expon()), "misses part of the support"),
        (first, UNIT, importance(stats.poisson(1)), "discrete"),
        (first, UNIT, importance(["norm", "norm"]), "2 coordinates"),
        (first, UNIT, importance(stats.norm(0, -1)), "outside their range"),
        (first, UNIT, importance(7), "not a law"),
        (first, UNIT, {"method": "qmc", "sequence": "mt19937"}, "not a low-discrepancy"),
        (first, UNIT * 2, {"method": "qmc", "sequence": "van_der_corput"}, "1 coordinates"),
        (first, UNIT * 20, {"method": "trapezoid"}, r"at least 2\^20"),
        (first, [(0, np.inf)], {"method": "trapezoid"}, "finite bounds"),
        (
            first,
            UNIT,
            {"method": "self_normalized", "log_density": lambda x: -np.inf * x[:, 0]},
            "weights are 0",
        ),
    ],
)
def test_errors(f, bounds, keywords, message):
    with pytest.raises(BatteryError, match=message):
        rngbattery.integrate(f, bounds, **{"n": 1000, "seed": 1} | keywords)


@pytest.mark.parametrize(
    ("f", "bounds", "keywords", "message"),
    [
        (lambda x: 1 / x[:, 0], UNIT, {}, "may be infinite"),
        (lambda x: 1 / x[:, 0], UNIT, {"method": "qmc"}, "may be infinite"),
        (lambda x: np.tan(np.pi * (x[:, 0] - 0.5)), UNIT, {"method": "antithetic"}, "infinite"),
        (lambda x: x[:, 0] < 1e-12, UNIT, {}, "draws gave 0"),
        (peak, [(0, 10)], importance(stats.norm()), "few weights"),
        (peak, [(0, 10)], importance(stats.norm(5, 0.1)), "all but misses"),
        (first, UNIT * 7, {"method": "trapezoid"}, "too coarse"),
        (first, UNIT, {"method": "control", "control": first, "control_mean": 1}, "control_mean"),
        (
            first,
            UNIT,
            {"method": "self_normalized", "log_density": lambda x: -1e4 * x[:, 0]},
            "few weights",
        ),
    ],
)
def test_warnings_are_issued_and_kept(f, bounds, keywords, message):
    with pytest.warns(BatteryWarning, match=message) as caught:
        estimate = rngbattery.integrate(f, bounds, n=10**4, seed=1, **keywords)
    assert estimate.warnings == tuple(str(warning.message) for warning in caught)
    assert caught[0].filename == __file__


def test_an_event_that_never_happens_has_an_interval():
    with pytest.warns(BatteryWarning):
        estimate = rngbattery.probability(lambda x: x[:, 0] > 9, "norm", 1000, seed=1)
    expected = stats.binomtest(0, 1000).proportion_ci(method="wilson")
    assert estimate.interval() == pytest.approx(tuple(expected))
    with pytest.raises(BatteryError, match="level"):
        estimate.interval(95)
    with pytest.raises(BatteryError, match="true or false"):
        rngbattery.probability(first, "norm", 1000)


@given(
    st.lists(st.integers(0, 5000), min_size=1, max_size=5),
    st.sampled_from([1e-200, 1.0, 1e200]),
    st.sampled_from([0, 1e9]),
)
def test_moments_do_not_depend_on_batches_scale_or_offset(cuts, scale, offset):
    values = np.random.default_rng(1).exponential(size=5000)
    moments = Moments()
    for batch in np.split((values + offset) * scale, sorted(cuts)):
        moments.add(batch)
    assert moments.mean / scale - offset == pytest.approx(values.mean(), abs=1e-5)
    assert moments.deviation / scale == pytest.approx(values.std(ddof=1), rel=1e-6)
    assert not moments.warnings()


def test_memory_does_not_grow():
    peaks = []
    for n in (10**3, 10**6, 10**7):
        tracemalloc.start()
        rngbattery.integrate(first, UNIT, n, seed=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.1 * peaks[1] < 8 * 10**6


@pytest.mark.parametrize("method", ["plain", "antithetic", "qmc"])
def test_seeds_repeat_and_the_integrand_may_change_its_argument(method):
    def doubling(x):
        x *= 2
        return x[:, 0] ** 2

    drawn = rngbattery.integrate(doubling, UNIT, 1000, method)
    assert drawn == rngbattery.integrate(lambda x: (2 * x) ** 2, UNIT, 1000, method, drawn.seed)


def test_the_generator_drives_the_estimate():
    estimate = rngbattery.integrate(first, UNIT, 1000, seed=1, generator="minstd")
    states = [pow(16807, k, 2**31 - 1) for k in range(1, 1001)]
    assert estimate.value == pytest.approx(np.mean(states) / 2**31, abs=1e-8)
    chosen = rngbattery.integrate(first, UNIT, 1000, "qmc", 1, generator="van_der_corput:base=3")
    assert chosen.details["sequence"].startswith("van_der_corput:base=3")


def test_a_plugin_estimator():
    class Midpoint(Estimator):
        name = "midpoint"

        def __init__(self, offset=0.5):
            self.offset = offset

        def estimate(self, integral, n):
            moments = Moments()
            moments.add(integral.on_cube((np.arange(n)[:, None] + self.offset) / n))
            return moments.estimate()

    registry = rngbattery.Registry()
    registry.add(Midpoint)
    estimate = rngbattery.integrate(first, [(0, 2)], 4, "midpoint", registry=registry, offset=0)
    assert (estimate.value, estimate.method) == (1.5, "midpoint")
