"""The tails against exact arithmetic, down to where verdicts are read and beyond."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from rngbattery import pvalues


def log10(value):
    return float(mpmath.log10(value))


@pytest.mark.parametrize(("x", "df"), [(3, 1), (90, 5), (5000, 1), (5000, 255), (90_000, 65536)])
def test_chi_squared_upper(x, df):
    exact = log10(mpmath.gammainc(df / 2, x / 2, regularized=True))
    assert exact - 1e-9 <= pvalues.chi_squared_upper(x, df) <= exact + 0.01


@pytest.mark.parametrize(("x", "df"), [(0.01, 5), (100, 255), (1, 1000), (40_000, 65535)])
def test_chi_squared_lower(x, df):
    exact = log10(mpmath.gammainc(df / 2, 0, x / 2, regularized=True))
    assert exact - 1e-9 <= pvalues.chi_squared_lower(x, df) <= exact + 0.01


@given(st.integers(1, 1500), st.floats(0, 1), st.sampled_from([0.5, 1 / 6, 2.0**-32, 2.0**-64]))
def test_binomial_tails(trials, where, probability):
    count = round(where * trials)
    terms = stats.binom.logpmf(np.arange(trials + 1), trials, probability)
    for tail, part in (
        (pvalues.binomial_upper, terms[count:]),
        (pvalues.binomial_lower, terms[: count + 1]),
    ):
        exact = special.logsumexp(part) / math.log(10)
        assert exact - 1e-6 <= tail(count, trials, probability) <= exact + 0.01


@pytest.mark.parametrize("trials", [2**33, 2**45, 2**53])
def test_binomial_over_very_long_runs(trials):
    count = trials // 2 + int(7 * math.sqrt(trials) / 2)
    assert pvalues.binomial(count, trials, 0.5) == pytest.approx(pvalues.normal(7), abs=0.01)
    assert pvalues.binomial(trials - count, trials, 0.5) == pytest.approx(
        pvalues.normal(7), abs=0.01
    )


@pytest.mark.parametrize("mean", [10**7, 10**9, 10**12])
def test_poisson_at_huge_means(mean):
    found = pvalues.poisson_upper(mean + int(6.5 * mean**0.5), mean)
    assert found == pytest.approx(math.log10(stats.norm.sf(6.5)), abs=0.025)


def test_poisson_tails():
    assert 10 ** pvalues.poisson_upper(40, 8.5) == pytest.approx(stats.poisson.sf(39, 8.5))
    assert pvalues.poisson_lower(0, 5000) == pytest.approx(-5000 / math.log(10))
    assert pvalues.poisson_upper(0, 3) == 0


def test_iid_sum_against_convolution():
    weights = np.arange(17)
    values, chances = (2 * weights - 16) ** 2, stats.binom.pmf(weights, 16, 0.5)
    single, law = np.bincount(values // 4, chances), np.ones(1)
    for _ in range(128):
        law = np.convolve(law, single)
    exact = 2 * np.minimum(law.cumsum(), law[::-1].cumsum()[::-1])
    checked = np.flatnonzero((exact > 1e-40) & (exact < 0.1))[::5]
    found = np.array([pvalues.iid_sum(4 * k, 128, values, chances) for k in checked])
    assert np.abs(found - np.log10(exact[checked])).max() < 0.02
    assert pvalues.iid_sum(256 * 128, 128, values, chances) < -500


def test_iid_sum_over_very_long_runs():
    count = 10**14
    total = count // 2 + int(7 * math.sqrt(count) / 2)
    found = pvalues.iid_sum(total, count, np.array([0, 1]), np.array([0.5, 0.5]))
    assert found == pytest.approx(pvalues.normal(7), abs=0.01)


def worst_excess(log10_p, chances, below):
    """The largest P(p <= level) / level, over all levels up to `below`."""
    order = np.argsort(log10_p)
    levels = 10.0 ** log10_p[order]
    reached = (levels > 1e-200) & (levels <= below)
    return (chances[order].cumsum()[reached] / levels[reached]).max(initial=0)


@pytest.mark.parametrize(
    ("total", "shares"),
    [
        (20, [0.5, 0.5]),
        (1000, [0.01, 0.99]),
        (60, [1 / 3] * 3),
        (100, [0.1, 0.2, 0.7]),
        (40, [0.25] * 4),
    ],
)
def test_chi_squared_fit_over_every_possible_table(total, shares):
    heads = np.indices([total + 1] * (len(shares) - 1)).reshape(len(shares) - 1, -1).T
    heads = heads[heads.sum(1) <= total]
    tables = np.column_stack([heads, total - heads.sum(1)])
    chances = stats.multinomial.pmf(tables, total, shares)
    fits = np.array([pvalues.chi_squared_fit(table, np.array(shares)) for table in tables])
    assert worst_excess(fits[:, 2], chances, 1e-3) <= 1
    assert worst_excess(fits[:, 3], chances, 1e-3) <= 1


@pytest.mark.parametrize("cells", [10, 100, 2000])
def test_chi_squared_fit_near_1e_10_by_importance_sampling(cells):
    """Each cell is drawn tilted towards a large deviance, and weighted back."""
    rng, mean, counts = np.random.default_rng(1), pvalues.MIN_EXPECTED, np.arange(150)
    log_null = stats.poisson.logpmf(counts, mean)
    tilt = 1 - cells / stats.chi2.isf(1e-11, cells)
    log_tilted = log_null + tilt * special.kl_div(counts, mean)
    log_tilted -= special.logsumexp(log_tilted)
    tables = rng.choice(counts, (1500, cells), p=np.exp(log_tilted))
    weights = np.exp((log_null - log_tilted)[tables].sum(1))
    log10_p = np.array([pvalues.chi_squared_fit(table).log10_p for table in tables])
    assert (log10_p <= -10).sum() > 30
    assert weights[log10_p <= -10].sum() / len(tables) <= 1e-10


def test_thin_cells_are_merged():
    assert (
        pvalues.chi_squared_fit([50, 30, 15, 4, 1], np.array([0.5, 0.3, 0.15, 0.04, 0.01])).df == 2
    )
    assert pvalues.chi_squared_fit([5, 6, 4]) is None


def test_worst_cell():
    cell, log10_p = pvalues.worst_cell(np.array([100, 100, 160, 90]))
    assert cell == 2
    assert 10**log10_p == pytest.approx(8 * stats.binom.sf(159, 450, 0.25))
