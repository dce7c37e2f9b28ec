"""Checks of numbers that name a cause, declared precision, and the limits of SciPy's laws."""

import math

import numpy as np
import pytest
from scipy import signal, special, stats

from rngbattery import UsageError, check_sampler, laws
from rngbattery_builtin.numerics.integrated import Integrated
from samplers.known_samplers import SINGLE, bfloat16, method, normal, then, with_some

RAYLEIGH = stats.rice(0)  # A law that counts as slow gets few cells, which is quick.
rayleigh = method("rayleigh")
LAW_TESTS = ["dist_support", "dist_precision", "dist_low_bits", "dist_worst_cell", "dist_extremes"]


def chain(correlation):
    gain = math.sqrt(1 - correlation**2)
    return then(lambda x: signal.lfilter([gain], [1, -correlation], x))


def copied(batch, copies, draw=rayleigh):
    return then(lambda x: x.reshape(-1, copies, batch)[:, [0] * copies].ravel(), draw)


@pytest.mark.parametrize(
    ("draw", "law", "words"),
    [
        (then(bfloat16, rayleigh), RAYLEIGH, 'fits bfloat16.*precision="bfloat16"'),
        (then(np.float64, method("rayleigh", to=np.float16)), RAYLEIGH, "every draw fits float16"),
        (then(bfloat16, method("poisson", 1000)), stats.poisson(1000), "every draw fits bfloat16"),
        (
            copied(10, 4, method("integers", 100)),
            stats.randint(0, 100),
            "batch of 10 comes 4 times",
        ),
        (copied(1, 2), RAYLEIGH, "every draw comes twice"),
        (copied(5000, 4), RAYLEIGH, "every batch of 5,000 comes 4 times"),
        (
            then(lambda x: np.resize(x[:777], x.size), rayleigh),
            RAYLEIGH,
            "start over after every 777",
        ),
        (then(lambda k: k + 1, method("poisson", 30)), stats.poisson(30), "draws are 1 too high"),
        (then(lambda k: k - 1, method("geometric", 0.3)), stats.geom(0.3), "draws are 1 too low"),
        (method("rayleigh", 2), RAYLEIGH, r"(2|2\.0\d|1\.9\d) times as large"),
        (then(np.sort, rayleigh), RAYLEIGH, "the draws are sorted"),
        (then(special.ndtr, chain(0.9)), stats.uniform(), "Markov chain.*check_kernel"),
    ],
)
def test_the_summary_names_the_cause(draw, law, words):
    with pytest.raises(AssertionError, match=words):
        assert (report := check_sampler(draw, law, 20_000)).passed, report.summary


@pytest.mark.parametrize(
    "draw",
    [
        then(lambda x: (x + np.roll(x, 1)) / math.sqrt(2)),
        then(lambda x: (x + x[::50].repeat(50)) / math.sqrt(2)),
        then(lambda x: x / 100),
    ],
)
def test_other_faults_are_not_taken_for_a_chain_or_a_cycle(draw):
    tests = ["dist_autocorrelation", "dist_cycles", "dist_ks"]
    report = check_sampler(then(special.ndtr, draw), stats.uniform(), 50_000, test=tests)
    assert report.failures
    assert not any(failure.cause for failure in report.failures)


@pytest.mark.parametrize(
    ("precision", "narrow"),
    [("bfloat16", bfloat16), ("float16", np.float16), ("float32", SINGLE)],
)
def test_a_declared_precision_excuses_rounding_and_no_more(precision, narrow):
    widened = then(lambda x: narrow(x).astype(np.float64), rayleigh)
    assert check_sampler(widened, RAYLEIGH, 20_000, precision=precision).passed
    stretched = then(lambda x: narrow(1.1 * x).astype(np.float64), rayleigh)
    assert check_sampler(stretched, RAYLEIGH, 20_000, precision=precision, test="dist_ks").failures


def test_a_remote_bound_is_an_outlier_and_a_near_one_is_not():
    at_the_bound = with_some(-2, 1, method("normal", 0, 0.001, to=SINGLE))
    law = stats.truncnorm(-2000, 2000, scale=0.001)
    assert check_sampler(at_the_bound, law, 1000, test="dist_extremes").failures
    at_zero = with_some(0, 1, method("gamma", 2, to=SINGLE))
    assert check_sampler(at_zero, stats.gamma(2), 1000, test="dist_extremes").passed


class ScalarDensity(stats.rv_continuous):
    def _pdf(self, x):
        return 0.3989 * math.exp(-x * x / 2)


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (method("integers", -(2**62), 2**62), stats.randint(-(2**62), 2**62)),
        (method("integers", 2**64, dtype=np.uint64), stats.randint(0, 2**64)),
        (method("integers", -100, 100), stats.randint(np.int8(-100), np.int8(100))),
        (
            lambda rng, size: rng.gamma(1.005, size=size) ** 0.005 * rng.uniform(-1, 1, size),
            stats.gennorm(200),
        ),
        (stats.levy_stable(1, 0.5).rvs, stats.levy_stable(1, 0.5)),
        (normal, ScalarDensity()),
    ],
)
def test_the_limits_of_scipy_raise_no_alarm(draw, law):
    assert check_sampler(draw, law, 20_000, test=LAW_TESTS).passed


def test_wide_integers_that_passed_through_a_double_fail():
    draw = then(lambda k: k.astype(float).astype(np.int64), method("integers", -(2**62), 2**62))
    report = check_sampler(draw, stats.randint(-(2**62), 2**62), 2000, test=LAW_TESTS)
    assert "every draw fits float64" in report.summary


class TooMuchDensity(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-(x**2) / 2)


class HalfACdf(stats.rv_continuous):
    def _cdf(self, x):
        return special.ndtr(x) / 2


class TooMuchMass(stats.rv_discrete):
    def _pmf(self, k):
        return 0.5**k


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (TooMuchDensity(), "integrates to 2.507.*laws.density"),
        (HalfACdf(), "from 0 to 0.5"),
        (TooMuchMass(), "add up to 2"),
        (stats.levy_stable(1.001, 0.5), "within 0.005 of 1"),
        (stats.randint(2**62, 2**62 + 6), "subtract 4611686018427387904"),
    ],
)
def test_a_law_that_cannot_be_used_is_refused_with_the_cause(law, words):
    with pytest.raises(UsageError, match=words):
        check_sampler(normal, law, 100)


@pytest.mark.parametrize(
    "law",
    [
        stats.norm(1e6, 1e-3),
        stats.norm(0, 1e-50),
        stats.t(0.5),
        stats.beta(0.1, 0.1),
        stats.gamma(0.02),
        stats.laplace(0.3),
        stats.triang(0.3),
        stats.dgamma(0.3),
    ],
)
def test_an_integrated_density_agrees_with_the_exact_law(law):
    integrated = Integrated(lambda x: law.logpdf(x) + 700, *law.support())
    assert integrated.log_total == pytest.approx(700, abs=1e-6)
    levels = np.array([1e-5, 0.03, 0.3, 0.45])
    low, high = law.ppf(levels), law.isf(levels)
    assert integrated.cdf(low) == pytest.approx(law.cdf(low), rel=1e-5)
    assert integrated.ccdf(high) == pytest.approx(law.sf(high), rel=1e-5)
    assert law.cdf(integrated.icdf(levels)) == pytest.approx(levels, rel=1e-5)


def test_a_narrow_peak_far_from_the_rest_is_found():
    integrated = Integrated(lambda x: np.logaddexp(-(x**2), -1e4 * (x - 300) ** 2), -np.inf, np.inf)
    assert integrated.ccdf(np.array([100.0])) == pytest.approx(1 / 101)


def test_a_density_takes_a_function_of_single_numbers():
    law = laws.density(lambda x: math.log(x) - x * x / 2, (0, None))
    assert check_sampler(rayleigh, law, 5000, test=LAW_TESTS).passed
    assert check_sampler(method("rayleigh", 1.1), law, 5000, test=LAW_TESTS).failures


@pytest.mark.parametrize(
    ("log_density", "bounds", "words"),
    [
        (lambda x: np.exp(-(x**2)), (-np.inf, np.inf), "the log of the density"),
        (lambda x: -np.log(x), (0, 1), "grows too fast towards 0"),
        (lambda x: -0.9 * np.log(np.abs(x - 1)), (0, 2), "make that point a bound"),
        (lambda x: np.log(x), (-2, -1), "zero or NaN"),
        (lambda x, y: x, (0, 1), "raised TypeError"),
        (lambda x: "low", (0, 1), "one number"),
        (np.negative, (1, 0), "lower one first"),
        ("x**2", (0, 1), "a Python function"),
    ],
)
def test_a_wrong_density_gets_a_clear_error(log_density, bounds, words):
    with pytest.raises(UsageError, match=words):
        laws.density(log_density, bounds)
