"""The exact laws against enumeration, and the bounds against exact tails."""

import itertools

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import laws
from rngbattery.plugin import Block, SourceInfo
from rngbattery.testing import check_test
from rngbattery_builtin.tests.drawn_objects import TESTS, tails
from rngbattery_builtin.tests.drawn_objects.adjacency import Adjacency
from rngbattery_builtin.tests.drawn_objects.composition import Composition
from rngbattery_builtin.tests.drawn_objects.cycles import Cycles
from rngbattery_builtin.tests.drawn_objects.order import Order
from rngbattery_builtin.tests.drawn_objects.picks import Picks
from rngbattery_builtin.tests.drawn_objects.spacing import Spacing

REGISTRY = rngbattery.Registry()
ALL_ORDERS = np.array(list(itertools.permutations(range(6))))


def summarized(kind, law, draws):
    test = kind()
    test.prepare(SourceInfo("all", None, "sample", law=law, dtype=draws.dtype))
    return test, test.summarize(Block(draws, None))


def test_the_counts_of_all_orders_are_as_their_laws_say():
    law = laws.permutations(6)
    test, [(total, tables), _] = summarized(Cycles, law, ALL_ORDERS)
    assert tables["cycles"].tolist() == [0, 120, 274, 225, 85, 15, 1]
    assert tables["cycles"] == pytest.approx(total * test._cycles.chances)
    assert tables["fixed"] == pytest.approx(total * test._fixed.chances)
    assert tables["parity"].tolist() == [360, 360]
    test, [(total, tables), _] = summarized(Adjacency, law, ALL_ORDERS)
    assert tables["kept"] == pytest.approx(total * test._kept.chances)
    assert tables["steps"].tolist() == [total, total]
    _, [(total, tables), _] = summarized(Order, law, ALL_ORDERS)
    assert tables["totals"].tolist() == [7.5 * total, 2.5 * total, 2.5 * total]
    assert set(tables["pairs"]) == {360}


@pytest.mark.parametrize(("n", "k"), [(9, 4), (7, 6), (6, 1)])
def test_the_counts_of_all_subsets_are_as_their_laws_say(n, k):
    draws = np.array(list(itertools.combinations(range(n), k)))
    test, (total, histograms, reaching) = summarized(Spacing, laws.subsets(n, k), draws)
    for count, histogram in zip(test._counts[:3], histograms, strict=False):
        assert histogram == pytest.approx(total * count.chances)
    assert reaching == pytest.approx(total * (k + 1) * test._reaching)


def test_the_counts_of_all_strings_are_as_their_laws_say():
    draws = np.array(["".join(each) for each in itertools.product("aB1-c", repeat=4)])
    test, (total, histograms, _, _) = summarized(Composition, laws.strings("aB1-c", 4), draws)
    for (count, _), histogram in [*zip(test._counts, histograms, strict=True)][1:]:
        assert histogram == pytest.approx(total * count.chances)


@pytest.mark.parametrize(
    ("law", "draws"),
    [
        (laws.permutations(6), ALL_ORDERS),
        (laws.subsets(7, 3), np.array(list(itertools.combinations(range(7), 3)))),
    ],
)
def test_each_outcome_has_its_own_index_and_spelling(law, draws):
    [tally] = law.tallies()
    indices = tally.indices(draws)
    assert sorted(indices) == list(range(tally.chances.size))
    for index, draw in zip(indices, draws.tolist(), strict=True):
        assert tally.spell(index).endswith(str(tuple(draw)))


def test_weighted_picks_are_judged_by_their_chances_given_the_earlier_picks():
    weights = np.array([1e-12, 5, 0, 3, 1e-12, 2, 1e9])
    law = laws.without_replacement(weights, 5)
    draws = law.sample(np.random.default_rng(1), 50)
    sums, after = np.zeros((7, 5)), 0
    for draw in draws:
        for place in range(5):
            left = np.where(np.isin(range(7), draw[:place]), 0, weights)
            sums[:, place] += left / left.sum()
            after += left[np.isin(range(7), draw[:place] + 1)].sum() / left.sum()
    test, summary = summarized(Picks, law, draws)
    assert summary[2] == pytest.approx(sums[test._items], abs=1e-9)
    assert summary[3][0, 1] == pytest.approx(after)


def test_the_chances_of_weighted_sequences():
    tally = laws.without_replacement([8, 4, 2, 1, 1], 3).tallies()[-1]
    assert tally.chances.sum() == pytest.approx(1)
    assert tally.chances[tally.indices(np.array([[1, 4, 0]]))] == pytest.approx(
        4 / 16 / 12 * 8 / 11
    )


def assert_valid(log10_ps, chances):
    """No level may be reached more often than it says."""
    order = np.argsort(log10_ps)
    reached = np.cumsum(np.asarray(chances)[order])
    levels = 10.0 ** np.asarray(log10_ps)[order]
    assert (reached <= levels * (1 + 1e-9))[(levels > 1e-14) & (levels < 1e-3)].all()
    assert levels[0] < 1e-12


@pytest.mark.parametrize(("n", "first", "second"), [(200, 100, 100), (10**6, 30, 10**4)])
def test_the_bound_on_an_overlap_holds(n, first, second):
    seen = np.arange(first + 1)
    log10_ps = [tails.worst_overlap(seen[[i]], 1, n, first, second).log10_p for i in seen]
    assert_valid(log10_ps, stats.hypergeom.pmf(seen, n, first, second))


@pytest.mark.parametrize("empty", [False, True])
def test_the_bound_on_occupancy_holds(empty):
    outcomes, draws, chances = 150, 120, np.eye(1, 121)[0]
    for _ in range(draws):
        again = np.arange(121) / outcomes
        chances = chances * again + np.append(0, (chances * (1 - again))[:-1])
    counts = (outcomes if empty else draws) - np.arange(121)
    share = np.array([1 / outcomes])
    log10_ps = [tails.occupancy(seen, draws, share, outcomes, empty).log10_p for seen in counts]
    assert_valid(log10_ps, chances)


def test_the_bound_on_a_sum_holds():
    seen = np.arange(201)
    log10_ps = [tails.chernoff_sum(np.array([200 - k, k]), np.array([0.9, 0.1])) for k in seen]
    assert_valid(log10_ps, stats.binom.pmf(seen, 200, 0.1))


def test_the_tail_of_item_by_place_holds_at_its_smallest_length():
    # A table is fixed by four of its cells, and their law is a 30-fold convolution.
    law = np.ones((1,) * 4)
    for _ in range(30):
        grown = np.zeros((len(law) + 1,) * 4)
        for order in itertools.permutations(range(3)):
            steps = np.eye(3, dtype=int)[list(order)][:2, :2].ravel()
            grown[tuple(slice(step, step + len(law)) for step in steps)] += law / 6
        law = grown
    a, b, c, d = np.nonzero(law)
    rest = [30 - a - b, 30 - c - d, 30 - a - c, 30 - b - d, a + b + c + d - 30]
    tables, index = np.unique(np.sort([a, b, c, d, *rest], axis=0), axis=1, return_inverse=True)
    fits = [tails.table_fit(table, np.full(9, 10.0), 4, 2 / 3) for table in tables.T]
    assert_valid([fit.log10_p for fit in fits], np.bincount(index, law[a, b, c, d]))


@pytest.mark.parametrize("test", TESTS)
def test_each_test_keeps_its_contract(test):
    check_test(test, REGISTRY, runs=0)


@pytest.mark.parametrize(
    "law",
    [
        "permutations:n=4",
        "subsets:n=12,k=5",
        "without_replacement:weights=[8,4,2,1,1],k=3",
        "strings:alphabet=a1-,length=5",
        laws.like(lambda rng, size: rng.poisson(3, (size, 2))),
    ],
    ids=str,
)
def test_p_values_are_calibrated(law):
    calibration = rngbattery.calibrate("law", dist=law, runs=30, length="16KiB", registry=REGISTRY)
    assert calibration.passed, calibration
