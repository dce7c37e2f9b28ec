"""An interval holds the truth or comes with a warning, also where the draws show too little."""

import math
import warnings

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import BatteryWarning

UNIT = [(0, 1)]
METHODS = {
    "plain": {},
    "antithetic": {},
    "qmc": {},
    "control": {"control": lambda x: x[:, 0], "control_mean": 0.5},
    "importance": {"proposal": stats.uniform()},
    "self_normalized": {"log_density": lambda x: -x[:, 0]},
}


def quietly(f, n, method, seed, **options):
    with warnings.catch_warnings(action="ignore", category=BatteryWarning):
        return rngbattery.integrate(f, UNIT, n, method, seed, **options)


def holds(estimate, exact):
    low, high = estimate.interval()
    return low <= exact <= high


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("edge", [1e-6, 1 - 1e-6])
def test_an_event_that_always_or_never_happened_is_not_called_certain(method, edge):
    with pytest.warns(BatteryWarning, match="draws gave"):
        estimate = rngbattery.probability(
            lambda x: x[:, 0] < edge, "uniform", 1024, method, 1, **METHODS[method]
        )
    low, high = estimate.interval()
    assert 0 <= low < edge < high <= 1
    assert 0.003 < high - low < 0.01


@pytest.mark.parametrize("method", [*METHODS, "trapezoid"])
@pytest.mark.parametrize("level", [0.1, -3e9])
def test_equal_draws_are_warned_of(method, level):
    def spiked(x):
        return level + (abs(x[:, 0] - 0.3217) < 1e-9)

    with pytest.warns(BatteryWarning, match="draws gave"):
        rngbattery.integrate(spiked, UNIT, 1000, method, 1, **METHODS.get(method, {}))


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("antithetic", {}),
        ("qmc", {}),
        ("control", {"control": lambda x: x[:, 0] < 0.5, "control_mean": 0.5}),
    ],
)
def test_a_step_that_all_but_cancels_leaves_room_for_what_no_draw_saw(method, options):
    estimate = quietly(lambda x: x[:, 0] < 0.50001, 1024, method, 1, **options)
    assert estimate.stderr < 1e-15
    assert holds(estimate, 0.50001)
    assert not holds(estimate, 0.51)


def test_qmc_holds_a_singular_integral():
    estimates = [quietly(lambda x: x[:, 0] ** -0.4, 2**15, "qmc", seed) for seed in range(100)]
    assert sum(holds(estimate, 1 / 0.6) for estimate in estimates) >= 92


def test_a_smooth_integrand_keeps_its_narrow_interval():
    estimate = quietly(lambda x: np.exp(x[:, 0]), 2**14, "qmc", 1)
    low, high = estimate.interval()
    assert low < math.e - 1 < high
    assert high - low < 1e-5
    plain = quietly(lambda x: np.exp(x[:, 0]), 1000, "plain", 1)
    assert plain.interval() == pytest.approx(stats.t(999, plain.value, plain.stderr).interval(0.95))


@pytest.mark.parametrize("method", ["plain", "antithetic", "self_normalized"])
def test_few_draws_of_an_infinite_variance_seldom_miss_in_silence(method):
    options = {"log_density": lambda x: 0 * x[:, 0]} if method == "self_normalized" else {}
    estimates = [quietly(lambda x: x[:, 0] ** -0.7, 200, method, s, **options) for s in range(200)]
    assert sum(not e.warnings and not holds(e, 1 / 0.3) for e in estimates) <= 16


def test_an_ideal_proposal_is_no_cause_for_a_warning():
    estimate = quietly(lambda x: x[:, 0], 1000, "importance", 1, proposal=stats.beta(2, 1))
    assert (estimate.value, estimate.warnings) == (pytest.approx(0.5), ())


@pytest.mark.parametrize("edge", np.linspace(0.1, 0.33, 5))
def test_the_trapezoid_rule_notices_jumps(edge):
    with pytest.warns(BatteryWarning, match="jump"):
        estimate = rngbattery.integrate(lambda x: abs(x[:, 0] - 0.4) < edge, UNIT, 999, "trapezoid")
    assert holds(estimate, 2 * edge)
