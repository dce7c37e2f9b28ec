"""Claims short of one law: a mean, a law for each draw, and lists like a reference's."""

import numpy as np
import pytest
from scipy import stats

from rngbattery import InputError, UsageError, calibrate, check_sampler, laws

G = np.random.default_rng
RATES = np.geomspace(0.1, 1e4, 5000)


@pytest.mark.parametrize(
    ("draw", "law", "verdict"),
    [
        (lambda rng, n: rng.random(n) < 0.95, (0.95, (0, 1)), "pass"),
        (lambda rng, n: rng.random(n) < 0.935, (0.95, (0, 1)), "fail"),
        (lambda rng, n: rng.normal(0.05, 1, n), (0, (-50, 50)), "fail"),
        (lambda rng, n: rng.normal(0.05, 1, n), (0,), "fail"),
        (lambda rng, n: rng.exponential(size=n) + 1e9, (1e9 + 1,), "pass"),
        (lambda rng, n: np.zeros(n), (1, (0, 1e9)), "pass"),
        (lambda rng, n: np.zeros(n), (1,), "inconclusive"),
        (lambda rng, n: np.full(n, 0.3), (0.5,), "fail"),
        (lambda rng, n: np.full(n, 0.1, "f4"), (0.1,), "pass"),
        (lambda rng, n: rng.pareto(1.05, n), (20,), "inconclusive"),
        (lambda rng, n: rng.pareto(1.05, n), (20, (0, None)), "inconclusive"),
        (lambda rng, n: rng.pareto(1.5, n) + 1, (1, (0, np.inf)), "fail"),
        (lambda rng, n: rng.standard_cauchy(n), (0,), "inconclusive"),
        (lambda rng, n: rng.lognormal(0, 4, n), (np.exp(8),), "inconclusive"),
        (lambda rng, n: rng.normal(size=n), (0, (-1, 1)), "fail"),
        (lambda rng, n: np.sort(rng.random(n)), (0.5, (0, 1)), "pass"),
        (lambda rng, n: rng.random((n, 5)) < 0.4, (0.4, (0, 1)), "pass"),
    ],
)
def test_a_mean_gets_the_right_verdict(draw, law, verdict):
    assert check_sampler(draw, laws.with_mean(*law), n=50_000).verdict == verdict


def test_the_coordinate_with_the_wrong_mean_is_named_and_the_mean_is_true():
    draws = G(1).random((20_000, 3)) < [0.2, 0.5, 0.75]
    report = check_sampler(draws, laws.with_mean([0.2, 0.5, 0.7], (0, 1)))
    assert f"the mean of coordinate 2 is {draws[:, 2].mean():.2f}" in report.summary
    assert not report.notes


def test_without_bounds_the_assumption_is_stated_and_few_draws_show_nothing():
    assert "assumes" in check_sampler(G(1).random(500), laws.with_mean(0.5)).notes[0]
    assert check_sampler(G(1).random(50), laws.with_mean(0.5)).verdict == "inconclusive"


@pytest.mark.parametrize("arguments", [(2, (0, 1)), (np.nan,), ("x",), (0, (1, 2, 3)), ([],)])
def test_a_mean_that_makes_no_sense_is_refused(arguments):
    with pytest.raises(UsageError, match="mean"):
        laws.with_mean(*arguments)


@pytest.mark.parametrize(
    ("test", "law"),
    [
        ("law_mean", "with_mean:mean=0.01,bounds=[0,1]"),
        ("law_mean", "with_mean:mean=[0,5],bounds=[[-1,4.9],[1,inf]]"),
        ("law_parameters", "each"),
    ],
)
def test_the_p_values_are_calibrated(test, law):
    assert calibrate(test, dist=law, runs=100, length="16KiB").passed


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (lambda rng: rng.poisson(RATES), stats.poisson(RATES)),
        (lambda rng, size: rng.poisson(RATES, size), "poisson"),
        (lambda rng, size: rng.poisson(RATES, (size, RATES.size)), stats.poisson(RATES)),
        (G(1).normal([[1], [2]], RATES, (3, 2, 5000)).astype("f2"), stats.norm([[1], [2]], RATES)),
        (G(1).beta(0.005, 1 / RATES), stats.beta(0.005, 1 / RATES)),
        (G(1).pareto(RATES / 100), stats.lomax(RATES / 100)),
        (G(1).binomial([0, 5, 9], [0.5, 1, 0.3], (500, 3)), "binom:n=[0,5,9],p=[0.5,1,0.3]"),
        (G(1).normal(RATES), stats.Normal(mu=RATES, sigma=1)),
    ],
)
def test_each_draw_may_have_its_own_law(draw, law):
    law = stats.poisson(mu=RATES) if law == "poisson" else law
    assert check_sampler(draw, law, n=30_000 if callable(draw) else None).passed


@pytest.mark.parametrize(
    ("draws", "law", "words"),
    [
        (G(1).poisson(np.minimum(RATES, 745)), stats.poisson(RATES), "draws whose mu is from 80"),
        (G(1).normal(RATES, 1.2), stats.norm(RATES), "the draws spread too much"),
        (RATES + G(1).normal(size=2500).repeat(2), stats.norm(RATES), "as percentiles"),
        (G(1).poisson(RATES) + 0.5, stats.poisson(RATES), "impossible"),
        (G(1).normal(RATES) + 20 * (RATES[7] == RATES), stats.norm(RATES), "position 7 is"),
    ],
)
def test_a_fault_among_many_laws_is_placed(draws, law, words):
    assert words in check_sampler(draws, law).diagnosis.message


def test_draws_must_match_the_laws_in_number():
    with pytest.raises(InputError, match=r"parameters have the shape \(5000,\)"):
        check_sampler(np.ones(70), stats.poisson(RATES))


def events(rng, *, rate=5):
    return np.sort(rng.random(rng.poisson(rate)))


def pattern(rng):
    return rng.random((rng.poisson(3), 2))


def sentence(rng):
    return rng.choice(["a", "b", "c"], rng.poisson(4)).tolist()


def subset(rng):
    return set(np.flatnonzero(rng.random(8) < 0.3).tolist())


@pytest.mark.parametrize(
    ("reference", "faulty", "words"),
    [
        (events, lambda rng: events(rng) + 1000, "item"),
        (events, lambda rng: events(rng, rate=6), "the length"),
        (events, lambda rng: rng.permutation(events(rng)), ""),
        (events, lambda rng: "late", "no list of numbers"),
        (pattern, lambda rng: pattern(rng) ** [1, 1.5], "in coordinate 1"),
        (sentence, lambda rng: sorted(sentence(rng)), "item"),
        (subset, lambda rng: {7 * (k > 3) for k in subset(rng)}, ""),
    ],
)
def test_draws_of_varying_length_are_compared_by_length_and_content(reference, faulty, words):
    rng = G(5)
    law = laws.like([reference(rng) for _ in range(1500)])
    assert check_sampler(reference, law, n=1500).passed
    assert words in check_sampler(faulty, law, n=1500).diagnosis.message


def test_lists_are_calibrated():
    assert calibrate("law_reference", dist=laws.like(events), runs=20, length="8KiB").passed


def rare(rng, size):
    return rng.exponential(size=size) * (rng.random(size) < 0.002)


@pytest.mark.parametrize(
    ("draw", "column"),
    [(rare, None), (lambda rng, n: -rare(rng, n), None), (lambda rng, n: rng.random((n, 40)), 29)],
)
def test_a_reference_keeps_the_tests_of_dependence(draw, column):
    draws, law = draw(G(1), 20_000 if column is None else 3000), laws.like(draw)
    order = np.argsort(draws if column is None else draws[:, column])
    assert check_sampler(draws, law, test="dependence").passed
    assert check_sampler(draws[order], law, test="dependence").verdict == "fail"
