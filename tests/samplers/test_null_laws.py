"""The p-values of the sampler checks, against SciPy, exact sums and repeated sound samples."""

import collections
import contextlib
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from rngbattery import check_sampler, pvalues
from rngbattery.plugin import Block, NotApplicable, NotEnoughData, SourceInfo
from rngbattery_builtin.tests.drawn_numbers import TESTS, anderson_darling, distinct, neighbours
from rngbattery_builtin.tests.drawn_numbers.cells import Cells
from rngbattery_builtin.tests.drawn_numbers.locate import locate, padded
from rngbattery_builtin.tests.drawn_numbers.score_sum import ScoreSum
from samplers.known_samplers import method


def source(law, dtype):
    return SourceInfo("draws", None, "sample", law=law, dtype=np.dtype(dtype))


def prepared(info):
    tests = []
    for factory in TESTS:
        with contextlib.suppress(NotApplicable):
            (test := factory()).prepare(info)
            tests.append(test)
    return tests


def log10_p_values(test, summary):
    try:
        answer = test.evaluate(summary)
    except NotEnoughData:
        return
    for outcome in answer if isinstance(answer, list) else [answer]:
        assert not outcome.failed
        plain = outcome.p_value and np.log10(outcome.p_value)
        for tail, log10_p in enumerate((outcome.log10_p, plain, outcome.too_good_log10_p)):
            if log10_p is not None:
                yield (test.name, outcome.label, tail), log10_p


@pytest.mark.parametrize(
    ("law", "draw", "size", "runs"),
    [
        (stats.bernoulli(0.5), method("integers", 2), 30, 300),
        (stats.poisson(3), method("poisson", 3), 1000, 120),
        (stats.randint(0, 2000), method("integers", 2000), 1000, 80),
        (stats.rice(0), method("rayleigh"), 1000, 80),
    ],
)
def test_p_values_are_uniform_or_conservative(law, draw, size, runs):
    rng = np.random.default_rng(1)
    tests, small = prepared(source(law, draw(rng, 1).dtype)), collections.Counter()
    for _ in range(runs):
        block = Block(draw(rng, size), None)
        for test in tests:
            small.update(key for key, p in log10_p_values(test, test.summarize(block)) if p < -1)
    assert small
    assert max(small.values()) <= stats.binom.isf(1e-5, runs, 0.1), small.most_common(1)


def test_blocks_of_any_length_merge():
    draws = np.random.default_rng(1).rayleigh(size=3000)
    ends = [0, 1, 3, 40, 3000]
    for test in prepared(source(stats.rice(0), float)):
        summary = None
        for start, stop in itertools.pairwise(ends):
            part = test.summarize(Block(draws[start:stop], None, start))
            summary = part if summary is None else test.merge(summary, part)
        assert all(p > -5 for _, p in log10_p_values(test, summary)), test.name


def test_distances_agree_with_scipy():
    draws = np.random.default_rng(1).normal(0.03, size=5000)
    ks, ad = check_sampler(draws, "norm", test=["dist_ks", "dist_anderson_darling"]).results
    exact = stats.kstest(draws, "norm")
    assert ks.statistic == pytest.approx(exact.statistic, abs=2**-15)
    assert exact.pvalue <= ks.p_value < 1.1 * exact.pvalue
    u, weights = stats.norm.cdf(np.sort(draws)), np.arange(1, 10_000, 2)
    assert ad.statistic == pytest.approx(
        -5000 - weights @ np.log(u * (1 - u[::-1])) / 5000, rel=0.02
    )


def test_anderson_darling_tail_has_the_mean_and_variance_of_its_series():
    points = np.arange(0.005, 40, 0.01)
    tails = 10.0 ** np.array([anderson_darling.limiting_tail(z) for z in points])
    assert tails.sum() * 0.01 == pytest.approx(1, abs=1e-4)
    assert 2 * points @ tails * 0.01 - 1 == pytest.approx(2 * (np.pi**2 - 9) / 3, abs=1e-4)


def test_anderson_darling_is_conservative_far_out_at_the_fewest_draws():
    count, tilt, statistic = 30, 0.6, 20
    u = np.sort(np.random.default_rng(1).beta(1 + tilt, 1 - tilt, (20_000, count))).clip(
        0, 1 - 1e-16
    )
    weights = np.exp(count * special.betaln(1 + tilt, 1 - tilt) - tilt * special.logit(u).sum(1))
    squares = -count - np.log(u * (1 - u[:, ::-1])) @ np.arange(1, 2 * count, 2) / count
    true = 2 * np.mean(weights * (squares > statistic) * (u.mean(axis=1) > 0.5))
    assert true < 10 ** anderson_darling.upper_tail(statistic, count) < 30 * true


@pytest.mark.parametrize("outermost", [95, 110, 125])
def test_a_skewed_score_sum_is_conservative_against_its_exact_law(outermost):
    scores, chances, count = np.array([0, 1, 5, 40]), np.array([0.67, 0.2, 0.1, 0.03]), 1000
    step = np.bincount(scores, chances)
    tilted = step * np.exp(0.03 * np.arange(41))  # Keeps the far tail above the FFT's noise.
    law = np.fft.irfft(np.fft.rfft(tilted / tilted.sum(), 2**14) ** count)
    counts = np.array([700 - outermost, 200, 100, outermost])
    sums = np.arange(counts @ scores, 2**14)
    true = 2 * law[sums] @ np.exp(count * np.log(tilted.sum()) - 0.03 * sums)
    assert true < 10 ** ScoreSum(scores, chances).judge(counts)[1] < 3 * true < 1e-15


@pytest.mark.parametrize("law", [stats.norm(3), stats.gamma(0.1), stats.beta(0.1, 0.1)])
def test_margins_cover_the_exact_law_of_rounded_draws(law):
    cells = Cells(source(law, np.float16))
    grid = np.unique(np.arange(2**16, dtype=np.uint16).view(np.float16).astype(float))[1:-2]
    after = np.searchsorted(grid, cells.edges, "right")
    error = law.cdf((grid[after - 1] + grid[after]) / 2) - cells.below[1:-1]
    assert np.abs(error).max() > 1e-5
    assert (-cells.down[1:-1] - 1e-15 <= error).all()
    assert (error <= cells.up[1:-1] + 1e-15).all()


@pytest.mark.parametrize("values", [(0, 0, 0, 1, 1, 1, 2), (0, 0, 0, 0, 0, 1), (0, 0, 1, 2, 3, 4)])
def test_neighbour_martingales_average_one_at_most_over_every_order(values, monkeypatch):
    monkeypatch.setattr(neighbours, "_LIMITS", np.array([0.3, 0.5, 1]))
    test, tilts = neighbours.Neighbours(), np.array([-16, -2, -0.1, 0.1, 2, 16])
    orders = set(itertools.permutations(values))
    sums = np.array([test.summarize(Block(np.array(order), None))[1] for order in orders])
    assert sums[:, 1].mean(axis=0) == pytest.approx(sums[:, 2].mean(axis=0))
    means = np.mean([np.exp(neighbours.log_martingales(each, tilts)) for each in sums], axis=0)
    assert means.max() <= 1 + 1e-12
    assert means[:, 2:4] == pytest.approx(1, abs=0.01)


@given(st.lists(st.integers(0, 5) | st.integers(0, 2**64 - 1), max_size=70))
def test_earlier_copies_are_counted(keys):
    copies = neighbours.earlier_copies(np.array(keys, np.uint64))
    assert copies.tolist() == [keys[:i].count(key) for i, key in enumerate(keys)]


@pytest.mark.parametrize(("count", "room"), [(3, 2), (40, 40), (300, 100), (300, 900), (2000, 1e5)])
def test_too_few_repeats_is_conservative_against_the_exact_occupancy_law(count, room):
    hit = np.arange(int(min(count, room)) + 1)
    law = (hit == 0) * 1.0
    for _ in range(count):
        law = law * hit / room + np.roll(law * (1 - hit / room), 1)
    mean = distinct.free_repeats(np.array([count, 5, 0]), np.array([room, 1, 7]))
    assert mean == pytest.approx(law[::-1] @ hit)
    for seen, tail in enumerate(np.cumsum(law[::-1])[: int(mean)]):
        assert tail <= 10 ** pvalues.poisson_lower(seen, mean)


@pytest.mark.parametrize(
    ("law", "values"),
    [
        (stats.randint(-5, 200_000), np.arange(-5, 200_000)),
        (stats.randint(0, 200_000, loc=0.1), np.arange(200_000) + 0.1),
        (
            stats.rv_discrete(values=(np.arange(2**17) / 7, [2**-17] * 2**17))(),
            np.arange(2**17) / 7,
        ),
    ],
)
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_no_group_holds_more_values_than_it_is_given_room_for(law, values, dtype):
    (test := distinct.Distinct()).prepare(source(law, dtype))
    _, repeats, forced, _ = test.summarize(Block(values.astype(dtype), None))
    assert repeats == forced == 0
    assert test.evaluate(test.summarize(Block(values[::2].astype(dtype), None))).log10_p < -100


@given(*[st.lists(st.floats(allow_nan=False), max_size=40)] * 2)
def test_locate_is_searchsorted(edges, values):
    edges, values = np.sort(edges), np.array(values + edges)
    assert (locate(padded(edges), values) == np.searchsorted(edges, values)).all()


def test_edges_that_float64_cannot_tell_apart_force_no_repeats():
    draws = 10**18 + np.random.default_rng(1).geometric(1e-4, 50)
    (test := distinct.Distinct()).prepare(source(stats.geom(1e-4, loc=10**18), np.int64))
    assert test.evaluate(test.summarize(Block(draws, None))).log10_p > -3
