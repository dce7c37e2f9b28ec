"""Verdicts at the edges: of the float type, of SciPy's CDFs, and of what was rounded."""

import numpy as np
import pytest
from scipy import stats

from rngbattery import UsageError, check_sampler, laws
from rngbattery._sources.objects.samplers import as_sampler
from rngbattery.testing import assert_distribution

G = np.random.default_rng
N = 5000


def test_a_function_of_a_seed_never_gets_one_twice():
    sampler, rng = as_sampler(lambda seed: seed), G(11)
    seeds = [*sampler.call(rng, 120_000), *sampler.call(rng, 120_000)]
    assert len(set(seeds)) == len(seeds)
    assert 0 <= min(seeds) < max(seeds) < 2**32
    assert sampler.call(G(11), 5) == seeds[:5]


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (lambda rng: rng.pareto(0.001, N), stats.lomax(0.001)),
        (lambda rng: rng.pareto(0.005, N).astype("f4"), stats.lomax(0.005)),
        (lambda rng: rng.pareto(0.02, N).astype("f2"), stats.lomax(0.02)),
        (lambda rng: rng.standard_t(0.001, N), stats.t(0.001)),
        (lambda rng: rng.standard_t(1e-16, N), stats.t(1e-16)),
        (lambda rng: rng.lognormal(0, 1e4, N), stats.lognorm(1e4)),
        (lambda rng: rng.lognormal(500, 1e-13, N), stats.lognorm(1e-13, 0, np.exp(500))),
        (lambda rng: rng.f(1e200, 0.02, N), stats.f(1e200, 0.02)),
        (
            lambda rng: stats.jf_skew_t.rvs(0.1, 1, size=N, random_state=rng),
            stats.jf_skew_t(0.1, 1),
        ),
        (lambda rng: rng.gamma(1e50, size=N), stats.gamma(1e50)),
        (lambda rng: rng.power(1e16, N), stats.powerlaw(1e16)),
        (lambda rng: rng.beta(0.005, 0.005, N), stats.beta(0.005, 0.005)),
        (lambda rng: 0.5 - np.cos(np.pi * rng.random(N, "f4")) / 2, stats.arcsine()),
        (
            lambda rng: rng.hypergeometric(10**8, 10**8, 10**6, N),
            stats.hypergeom(2 * 10**8, 10**8, 10**6),
        ),
    ],
)
def test_sound_draws_at_the_ends_of_their_type_pass(draw, law):
    assert check_sampler(draw(G(1)), law).passed


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (
            lambda rng: np.where(rng.random(N) < 0.8, np.inf, rng.pareto(0.001, N)),
            stats.lomax(0.001),
        ),
        (lambda rng: np.append(rng.pareto(0.001, N), -np.inf), stats.lomax(0.001)),
        (
            lambda rng: stats.jf_skew_t.rvs(1, 0.08, size=N, random_state=rng),
            stats.jf_skew_t(1, 0.08),
        ),
        (lambda rng: 1 - rng.beta(0.005, 0.005, N), stats.beta(0.005, 0.005)),
        (lambda rng: rng.power(0.05, N).round(18), stats.powerlaw(0.05)),
        (lambda rng: rng.hypergeometric(600, 400, 50, N), stats.hypergeom(1000, 620, 50)),
    ],
)
def test_faults_there_fail(draw, law):
    assert check_sampler(draw(G(1)), law).verdict == "fail"


@pytest.mark.parametrize(
    "law", [stats.nbinom(1e16, 0.5), stats.f(1e12, 1e12), stats.exponnorm(1e-12)]
)
def test_a_cdf_that_is_wrong_is_refused_and_not_held_against_the_sampler(law):
    with pytest.raises(UsageError, match="SciPy's CDF"):
        check_sampler(np.ones(100), law)


@pytest.mark.parametrize("step", [0.01, 0.25, np.float32(0.1), "5"])
def test_precision_may_be_a_step(step):
    size = float(str(step))
    draws = (G(1).normal(0, 8, N) / size).round() * size
    assert check_sampler(draws, stats.norm(0, 8), precision=step).passed
    assert not check_sampler(draws, stats.norm(0, 10), precision=step).passed


@pytest.mark.parametrize(
    ("draws", "law"),
    [
        (G(1).normal(size=N).round(2), stats.norm()),
        (G(1).normal(size=N).astype("f4").round(2), stats.norm()),
        (G(1).normal(size=N).round(2), laws.like(G(2).normal(size=N))),
        (G(1).normal(size=(20 * N, 2)).round(2), stats.multivariate_normal([0, 0])),
    ],
)
def test_a_decimal_grid_is_suggested_and_the_suggestion_works(draws, law):
    assert "give precision=0.01 " in check_sampler(draws, law).summary
    assert check_sampler(draws, law, precision=0.01).passed


def test_no_grid_is_suggested_where_there_is_none():
    assert "precision" not in check_sampler(G(1).normal(1, 1, N).astype("f4"), stats.norm()).summary


@pytest.mark.parametrize("step", [0, -1, "half", True, np.nan])
def test_a_step_must_be_a_positive_number(step):
    with pytest.raises(UsageError, match="or a step such as"):
        check_sampler(np.ones(100), "norm", precision=step)


def test_an_assertion_opens_with_the_finding():
    with pytest.raises(AssertionError, match=r"^the draws are [\d.]+ too high"):
        assert_distribution(lambda rng, size: rng.normal(1, 1, size), stats.norm(), n=N)
