"""The tests of the values themselves: their tails, their calibration, and what each must fail."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rngbattery
from rngbattery_builtin.tests.values import tails
from rngbattery_builtin.tests.values.copies import _longest_copy
from rngbattery_builtin.tests.values.trend import count_inversions

REGISTRY = rngbattery.Registry()
NAMES = [name for name, test in REGISTRY.all("tests").items() if "values" in test.tags]


def run(values, **options):
    return rngbattery.run(values, registry=REGISTRY, workers=1, **options)


def rolls(rng, count):
    return rng.integers(1, 7, count)


def switching(rng, count, rate):
    return np.cumsum(rng.random(count) < rate) % 2


def with_part(values, start, part):
    values[start : start + len(part)] = part
    return values


def never_one_after_six(rng, count):
    x = rolls(rng, count)
    for i in range(1, count):
        x[i] = rng.integers(2, 7) if x[i - 1] == 6 else x[i]
    return x


def wave(rng, count, period):
    return stats.norm.cdf(np.sin(2 * np.pi * np.arange(count) / period) + rng.normal(0, 0.7, count))


MUST_FAIL = [
    ("value_counts", lambda r: with_part(rolls(r, 600), 0, [6] * 90), "the value 6 came up"),
    ("value_counts", lambda r: r.choice(["H", "T"], 100, p=[0.86, 0.14]), "the value 'H' came up"),
    ("value_spread", lambda r: r.random(200) ** 2, "values from 0% to"),
    ("value_evenness", lambda r: r.permutation(np.arange(300) % 20), "all 20 values came to exa"),
    ("value_trend", lambda r: np.sort(r.random(20)), "the values are sorted"),
    ("value_trend", lambda r: np.argsort(r.normal(0, 25, 100) - np.arange(100)), "tend to fall"),
    ("value_change", lambda r: np.r_[rolls(r, 300), r.integers(1, 4, 300)], "in the first 300"),
    ("value_transitions", lambda r: never_one_after_six(r, 1500), "6 followed by 1 came up 0"),
    ("value_steps", lambda r: np.cumsum(r.integers(1, 6, 190)) % 6, "the one before 0 times"),
    ("value_steps", lambda r: switching(r, 100, 0.9), "equalled the one before"),
    ("value_run", lambda r: with_part(rolls(r, 400), 100, [2] + [4] * 16 + [2]), "16 values in a"),
    ("value_copies", lambda r: np.tile(rolls(r, 100), 2), "start over after every 100"),
    ("value_copies", lambda r: r.permutation(np.r_[x := r.random(50), x[:3]]), "3 of the values"),
    ("value_cycles", lambda r: wave(r, 200, 7), "a cycle of about 7"),
    ("value_cycles", lambda r: np.argsort(r.random((20, 6))).ravel(), "held 6 different"),
]


@pytest.mark.parametrize(("name", "make", "finding"), MUST_FAIL)
def test_each_flaw_fails_its_test_and_is_named(name, make, finding):
    failures = run(make(np.random.default_rng(1))).failures
    assert any(finding in failure.message for failure in failures if failure.test == name), failures


def test_every_test_has_a_source_that_it_must_fail():
    assert {name for name, _, _ in MUST_FAIL} == set(NAMES)


@pytest.mark.parametrize(
    "values",
    [
        np.arange(190) % 2,
        np.repeat([1, 0], 95),
        np.repeat(["H", "T"], 20),
        np.arange(1, 61),
        np.arange(20, 0, -1),
        np.tile(np.arange(1, 7), 12),
        np.tile([0.31, 0.72, 0.18, 0.95, 0.44], 4),
    ],
)
def test_plain_patterns_fail_however_short(values):
    assert run(values).verdict == "fail"


@pytest.mark.parametrize("size", [2, 6, 100, 2**32])
def test_p_values_are_calibrated(size):
    rng = np.random.default_rng(size)
    reports = [
        run(rng.integers(size, size=count), range=(0, size - 1), test=NAMES)
        for count in (20, 50, 300)
        for _ in range(25)
    ]
    found = {"the run": [report.p_value for report in reports]}
    for result in (result for report in reports for result in report.results):
        if result.p_value is not None:
            found.setdefault(result.name, []).append(result.p_value)
    assert len(found) > 10
    for (name, p_values), level in itertools.product(found.items(), (0.3, 0.05, 0.005)):
        below = sum(p_value <= level for p_value in p_values)
        assert stats.binom.sf(below - 1, len(p_values), level) > 1e-4, (name, level)


def test_uneven_counts_are_not_blamed_on_the_order():
    rng = np.random.default_rng(4)
    for chances in [0.1, 0.9], [0.1] * 5 + [0.5], [0.4, 0.05, 0.05, 0.05, 0.05, 0.4]:
        report = run(rng.choice(len(chances), 1000, p=chances))
        failed = {failure.test for failure in report.failures if "values" in failure.tags}
        assert {"value_counts"} <= failed <= {"value_counts", "value_spread", "value_run"}


def test_a_loaded_die_is_caught_almost_as_often_as_by_chi_squared():
    rng, chances = np.random.default_rng(5), [0.154] * 5 + [0.23]
    samples = (rng.choice(6, 600, p=chances) + 1 for _ in range(100))
    # The other tests share a tenth of alpha, which one of them stands for.
    tests = [*NAMES, "ks"]
    assert sum(not run(sample, alpha=0.05, test=tests).passed for sample in samples) >= 78


@given(st.lists(st.integers(0, 9), min_size=2, max_size=40))
def test_inversions_and_copies_are_counted_as_by_definition(values):
    ranks = np.unique(values, return_inverse=True)[1]
    assert count_inversions(ranks) == sum(a > b for a, b in itertools.combinations(values, 2))

    def common(first, second):
        pairs = zip(values[first:], values[second:], strict=False)
        return len(list(itertools.takewhile(lambda pair: pair[0] == pair[1], pairs)))

    first, lag, length = _longest_copy(ranks)
    assert length == max(itertools.starmap(common, itertools.combinations(range(len(values)), 2)))
    assert not length or (lag > 0 and common(first, first + lag) == length)


def assert_bounds(log10_p, exact, slack=40):
    assert exact * (1 - 1e-9) <= 10**log10_p <= slack * exact


@pytest.mark.parametrize("seen", [0, 3, 12, 22, 30])
def test_the_hypergeometric_tail_is_exact(seen):
    law = stats.hypergeom(100, 30, 40)
    exact = min(2 * min(law.cdf(seen), law.sf(seen - 1)), 1)
    assert 10 ** tails.hypergeometric(seen, 30, 40, 100) == pytest.approx(exact)


@pytest.mark.parametrize("falling", [0, 20, 60, 120])
def test_the_tail_of_inversions_bounds_the_exact_one(falling):
    chances = np.ones(1)
    for size in range(1, 31):
        chances = np.convolve(chances, np.full(size, 1 / size))
    log10_p = tails.inversions(falling - 30 * 29 / 4, np.ones(30, int))
    assert_bounds(log10_p, 2 * chances[: falling + 1].sum())


@pytest.mark.parametrize("heads", [65, 80, 95])
def test_the_tail_of_a_chain_bounds_that_of_a_coin(heads):
    moves, scores = np.full((2, 2), 0.5), np.tile([-0.5, 0.5], (2, 1))
    log10_p = tails.chain_sum(heads - 50, 25, 100, moves, scores)
    assert_bounds(log10_p, 2 * stats.binom.sf(heads - 1, 100, 0.5))


@pytest.mark.parametrize("counts", [(14, 3, 3, 0), (10, 10, 0, 0), (12, 4, 2, 2), (5, 5, 5, 5)])
def test_the_tail_of_pearsons_sum_bounds_the_exact_one(counts):
    too_even, limit, exact = len(set(counts)) == 1, sum(count**2 for count in counts), 0
    for cuts in itertools.combinations_with_replacement(range(21), 3):
        cells = np.diff([0, *cuts, 20])
        if cells @ cells <= limit if too_even else cells @ cells >= limit:
            exact += math.factorial(20) / math.prod(map(math.factorial, cells)) / 4**20
    assert_bounds(tails.pearson(np.array(counts), 5.0, 3, too_even), exact, slack=200)
