"""Values, error bars and rates of convergence."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

import rngbattery

pytestmark = pytest.mark.filterwarnings("error")

PROBLEMS = rngbattery.named_problems()
PUBLISHED = {
    "gaussian": "0.7468241328",
    "wide_gaussian": "0.8556243919",
    "exp_cos": "1.4458843024",
    "cos_sqrt": "-4.1169228836",
    "damped_cos": "0.7672109",
    "peak": "0.9999546001",
    "pi": "3.1415926536",
    "normal_interval": "0.3413447461",
    "parabola": "0.7190148",
    "correlation": "0.0536229740",
}
METHODS = ["plain", "importance", "antithetic", "control", "qmc", "qmc:sequence=halton"]


def agrees(estimate, exact):
    return abs(estimate.value - exact) < 4.5 * estimate.stderr


def test_exact_values_match_the_table():
    assert PROBLEMS.keys() == PUBLISHED.keys()
    for name, digits in PUBLISHED.items():
        assert f"{PROBLEMS[name].exact:.{len(digits.partition('.')[2])}f}" == digits


def test_exact_values_hold_to_full_precision():
    def over_x(y):  # The integral of cos(sqrt(xy)) for x in [0, 1].
        root = mpmath.sqrt(y)
        return 2 * mpmath.sinc(root) - mpmath.sinc(root / 2) ** 2

    expected = {
        "cos_sqrt": mpmath.quad(over_x, [0, 20]),
        "damped_cos": mpmath.quad(lambda y: mpmath.exp(-y * y) * over_x(y), [0, 2, 9]),
        "parabola": 2 * mpmath.quad(lambda x: mpmath.npdf(x) * mpmath.ncdf(x * x), [0, 2, 12]),
        "correlation": stats.t(28).sf(0.3 * math.sqrt(28 / 0.91)),
    }
    for name, value in expected.items():
        assert PROBLEMS[name].exact == pytest.approx(float(value), rel=1e-13)


@pytest.mark.parametrize(
    ("name", "method"),
    [(n, m) for n in PROBLEMS for m in METHODS if (n, m) != ("correlation", "importance")],
)
def test_estimates_agree_with_exact_values(name, method):
    estimate = PROBLEMS[name].estimate(2**13, method, seed=1)
    assert agrees(estimate, PROBLEMS[name].exact)
    assert estimate.stderr < 0.1 * abs(PROBLEMS[name].exact)
    assert estimate.evaluations == 2**13


@pytest.mark.parametrize(
    ("name", "method", "seeds"),
    [
        ("cos_sqrt", "plain", 1000),
        ("normal_interval", "plain", 1000),
        ("damped_cos", "importance", 600),
        ("exp_cos", "antithetic", 600),
        ("exp_cos", "control", 600),
        ("cos_sqrt", "qmc:replicates=6", 250),
        ("cos_sqrt", "qmc:sequence=halton,replicates=6", 250),
    ],
)
def test_intervals_cover(name, method, seeds):
    problem = PROBLEMS[name]
    intervals = [problem.estimate(500, method, seed).interval(0.95) for seed in range(seeds)]
    covered = sum(low <= problem.exact <= high for low, high in intervals)
    assert stats.binomtest(covered, seeds, 0.95).pvalue > 0.001


def posterior_mean(n, seed, constant=0.0):
    """Beta(8, 4), whose mean is 2/3."""
    return rngbattery.integrate(
        lambda x: x[:, 0],
        [(0, 1)],
        n,
        "self_normalized",
        seed,
        log_density=lambda x: 7 * np.log(x[:, 0]) + 3 * np.log1p(-x[:, 0]) + constant,
    )


def test_self_normalized_intervals_cover():
    intervals = [posterior_mean(500, seed).interval() for seed in range(600)]
    covered = sum(low <= 2 / 3 <= high for low, high in intervals)
    assert stats.binomtest(covered, 600, 0.95).pvalue > 0.001


@pytest.mark.parametrize("constant", [0, -1e6, 1e6])
def test_self_normalized_matches_the_formulas_across_batches(constant):
    n = 150_000
    x = rngbattery.Registry().generator("pcg64dxsm", 3).uniforms(n)
    w = x**7 * (1 - x) ** 3
    mean = np.average(x, weights=w)
    estimate = posterior_mean(n, 3, constant)
    assert estimate.value == pytest.approx(mean, rel=1e-9)
    assert estimate.stderr == pytest.approx(np.linalg.norm(w * (x - mean)) / w.sum())
    assert estimate.effective_sample_size == pytest.approx(w.sum() ** 2 / (w @ w))
    assert estimate.details["log_constant"] - constant == pytest.approx(math.log(w.mean()))


def test_a_prior_as_the_law_and_a_likelihood_as_the_density():
    estimate = rngbattery.expectation(
        lambda x: x[:, 0],
        stats.norm(),
        20_000,
        "self_normalized",
        seed=1,
        log_density=lambda x: -((x[:, 0] - 3) ** 2) / 2,
        proposal=stats.t(4, loc=1.5),
    )
    assert agrees(estimate, 1.5)


@pytest.mark.parametrize(
    ("name", "method", "steepest", "flattest"),
    [
        ("exp_cos", "plain", -0.6, -0.4),
        ("exp_cos", "qmc:sequence=halton,replicates=4", -1.15, -0.85),
        ("gaussian", "qmc:sequence=van_der_corput:scramble=false,replicates=4", -1.15, -0.85),
        ("exp_cos", "qmc:replicates=4", -2, -0.95),
    ],
)
def test_rates_of_convergence(name, method, steepest, flattest):
    problem, sizes = PROBLEMS[name], [2**8, 2**11, 2**14]
    errors = [
        np.linalg.norm([problem.estimate(n, method, s).value - problem.exact for s in range(30)])
        for n in sizes
    ]
    assert steepest < np.polyfit(np.log(sizes), np.log(errors), 1)[0] < flattest


def test_the_variances_of_the_peak():
    peak = PROBLEMS["peak"]
    assert peak.estimate(10**6, seed=1).variance == pytest.approx(4.00009, rel=0.01)
    weighted = rngbattery.integrate(
        peak.f, peak.bounds, 10**6, "importance", seed=1, proposal=stats.norm(5, 1)
    )
    assert weighted.variance == pytest.approx(0.35767, rel=0.02)
    assert weighted.effective_sample_size == pytest.approx(10**6 / 1.35767, rel=0.01)


def test_antithetic_reports_gains_and_losses():
    assert PROBLEMS["peak"].estimate(10**4, "antithetic", 1).variance_ratio == pytest.approx(
        0.5, rel=1e-3
    )
    plain, paired = (PROBLEMS["gaussian"].estimate(10**5, m, 1) for m in ("plain", "antithetic"))
    assert paired.variance_ratio == pytest.approx(plain.variance / paired.variance, rel=0.03)
    assert paired.variance_ratio > 20


def test_control_fits_its_coefficients():
    def fit(control, mean):
        return rngbattery.integrate(
            lambda x: np.exp(x[:, 0]),
            (0, 1),
            10**5,
            "control",
            1,
            control=control,
            control_mean=mean,
        )

    line = fit(lambda x: x[:, 0], 0.5)
    assert line.details["coefficients"] == pytest.approx([18 - 6 * math.e], rel=0.002)
    assert line.variance_ratio == pytest.approx(61.4, rel=0.03)
    needless = fit([lambda x: x[:, 0], lambda x: 2 * x[:, 0], lambda x: x[:, 0] ** 0], [0.5, 1, 1])
    assert (needless.value, needless.stderr) == pytest.approx((line.value, line.stderr))
    perfect = fit(lambda x: np.exp(x[:, 0]), math.e - 1)
    assert perfect.value == pytest.approx(math.e - 1, abs=1e-13)


def test_trapezoid_matches_scipy_and_shows_the_curse():
    def f(x):
        return np.prod(3 * x**2, axis=1)

    nodes = np.linspace(0, 1, 101)
    side = integrate.trapezoid(3 * nodes**2, nodes)
    assert rngbattery.integrate(f, [(0, 1)] * 2, 101**2, "trapezoid").value == pytest.approx(
        side**2, rel=1e-13
    )
    flat, deep = (rngbattery.integrate(f, [(0, 1)] * d, 5**6, "trapezoid") for d in (1, 6))
    assert flat.stderr == pytest.approx(flat.value - 1, rel=0.01)
    assert flat.value - 1 < 1e-8 and deep.value - 1 > 0.1


@pytest.mark.parametrize("method", ["plain", "antithetic", "qmc"])
@pytest.mark.parametrize(
    ("bounds", "exact"),
    [((-np.inf, np.inf), 1), ((1, np.inf), 0.5), ((-np.inf, 0), stats.norm.cdf(-1))],
)
def test_infinite_bounds(method, bounds, exact):
    density = stats.norm(1).pdf
    assert agrees(rngbattery.integrate(density, [bounds], 10**4, method, seed=1), exact)


@pytest.mark.parametrize("method", ["plain", "qmc:replicates=8"])
@pytest.mark.parametrize(
    ("law", "mean_product"),
    [
        (stats.gamma(3), 3),
        (stats.poisson(4), 4),
        (stats.Normal(mu=2), 2),
        ("gamma:a=3", 3),
        ("gamma:shape=3", 3),
        (["normal_polar:loc=2", stats.expon(scale=4)], 8),
        (stats.multivariate_normal([1, 2], [[2, 1], [1, 3]]), 3),
        (stats.multivariate_t([1, 2], [[2, 1], [1, 3]], df=12), 3.2),
        ("multivariate_normal:mean=[1,2],cov=[[2,1],[1,3]]", 3),
    ],
)
def test_expectations(law, mean_product, method):
    estimate = rngbattery.expectation(lambda x: x.prod(axis=1), law, 2**14, method, seed=1)
    assert agrees(estimate, mean_product)


@pytest.mark.parametrize(
    ("law", "edge", "proposal"),
    [(stats.norm(), 30, stats.expon(30, 1 / 30)), (stats.poisson(2), 20, stats.poisson(21))],
)
def test_rare_events(law, edge, proposal):
    estimate = rngbattery.probability(
        lambda x: x[:, 0] > edge, law, 10**4, "importance", 1, proposal=proposal
    )
    assert agrees(estimate, law.sf(edge))
    assert estimate.stderr < 0.05 * estimate.value


def test_the_chooser_ranks_proposals():
    problem = PROBLEMS["damped_cos"]
    candidates = [[None, stats.expon(scale=0.2)], [None, stats.expon()], [None, stats.uniform()]]
    choice = rngbattery.choose_proposal(problem.f, problem.bounds, candidates, seed=1)
    assert choice.proposal is candidates[1]
    measured = problem.estimate(10**5, "importance", 1).variance
    assert choice.variances[1] == pytest.approx(measured, rel=0.05)
    assert choice.variances[0] > 10 * measured and choice.variances[2] == math.inf


def test_the_chooser_is_not_fooled_by_a_narrow_proposal():
    def two_peaks(x):  # The narrow proposal's own draws would all weigh the same.
        return stats.norm.pdf(x[:, 0], 2, 0.1) + stats.norm.pdf(x[:, 0], 8, 0.1)

    candidates = ["norm:loc=2,scale=0.1", "norm:loc=5,scale=3"]
    choice = rngbattery.choose_proposal(two_peaks, [(0, 10)], candidates, n=1000, seed=1)
    assert choice.proposal == candidates[1]


@pytest.mark.parametrize("null", [["norm"] * 4, lambda rng, size: rng.normal(size=(size, 4))])
@pytest.mark.parametrize(
    ("alternative", "exact"),
    [("greater", 0.0668072), ("less", 0.9331928), ("two-sided", 0.1336144)],
)
def test_monte_carlo_p_value(null, alternative, exact):
    p = rngbattery.monte_carlo_p_value(
        lambda x: x.sum(axis=1), 3.0, null, 20_000, 1, alternative=alternative
    )
    assert agrees(p, exact)
    sides = 2 if alternative == "two-sided" else 1
    assert p.stderr == pytest.approx(math.sqrt(exact * (sides - exact) / 20_000), rel=0.05)


def test_monte_carlo_p_value_counts_ties_and_is_never_zero():
    def p(observed):
        return rngbattery.monte_carlo_p_value(
            lambda x: 0.3 * x[:, 0], observed, stats.bernoulli(0.5), 999, 1
        )

    assert agrees(p(0.1 + 0.2), 0.5)
    assert p(1).value == 1 / 1000


def test_a_matrix_law_gives_flat_rows():
    law = "wishart:df=3,scale=[[2,1],[1,2]]"
    assert agrees(rngbattery.expectation(lambda x: x[:, 3], law, 10**4, seed=1), 6)
    with pytest.raises(rngbattery.UsageError, match="only the methods plain"):
        rngbattery.expectation(lambda x: x[:, 3], law, 10**4, "qmc")


def test_an_overflow_far_beyond_the_proposal_is_harmless():
    def f(x):
        return np.exp(x[:, 0]) * stats.norm.pdf(x[:, 0])

    line, candidates = [(-np.inf, np.inf)], ["norm:scale=2", "norm:loc=1,scale=1.2"]
    best = rngbattery.choose_proposal(f, line, candidates, seed=1).proposal
    assert best == candidates[1]
    estimate = rngbattery.integrate(f, line, 10**4, "importance", 1, proposal=best)
    assert agrees(estimate, math.exp(0.5))
