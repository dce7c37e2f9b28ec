"""Statistics and null laws against SciPy, enumeration and slow but plain code."""

import itertools
import math

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rngbattery
from flawed_sources import sound
from rngbattery.plugin import Block, Resolution, SourceInfo
from rngbattery_builtin.tests.classic.occupancy import distinct_laws
from rngbattery_builtin.tests.classic.random_walk import walk_laws
from rngbattery_builtin.tests.collision_law import expected_collisions
from rngbattery_builtin.tests.structure.linear_complexity import linear_complexity
from rngbattery_builtin.tests.structure.lll import short_relations
from rngbattery_builtin.tests.structure.matrix_rank import log2_deficiency_law, rank_deficiencies


def results(values, test):
    return {r.name: r for r in rngbattery.run(values, test=test, bits=64).results}


def summary(name, values, bits):
    test = rngbattery.Registry().get("tests", name)()
    test.source = SourceInfo("", Resolution.of_bits(bits))
    test.prepare(test.source)
    return test.summarize(Block(values, test.source.resolution))


@pytest.mark.parametrize("count", [50, 1000, 60_000])
def test_ks_agrees_with_scipy(count):
    values = sound(count, dtype=np.uint64)
    expected, found = stats.kstest(values / 2.0**64, "uniform"), results(values, "ks")["ks"]
    assert found.statistic == pytest.approx(expected.statistic, abs=1e-12)
    assert found.p_value == pytest.approx(expected.pvalue, abs=0.3 / count)


@pytest.mark.parametrize("count", [20, 100, 1000])
@pytest.mark.parametrize("scale", [0.1, 0.3, 0.6, 0.85])
def test_ks_is_conservative_in_the_tail(count, scale):
    values = (sound(count, dtype=np.uint64) * scale).astype(np.uint64)
    exact = stats.kstest(values / 2.0**64, "uniform", method="exact").pvalue
    assert results(values, "ks")["ks"].p_value >= 0.98 * exact


def test_chi_squared_serial_and_permutation_agree_with_scipy():
    values = sound(6144, dtype=np.uint64)
    orderings = np.unique(values.reshape(-1, 3).argsort(), axis=0, return_counts=True)[1]
    pairs = (values >> 60).astype(int).reshape(-1, 2) @ [16, 1]
    found = results(values, ["chi_squared", "permutation", "serial"])
    for name, counts in {
        "chi_squared[bins=10]": np.histogram(values / 2.0**64, 10, (0, 1))[0],
        "permutation[d=3]": orderings,
        "serial[pairs,high]": np.bincount(pairs, minlength=256),
    }.items():
        expected = stats.chisquare(counts)
        assert (found[name].statistic, found[name].p_value) == pytest.approx(tuple(expected))


def slow_linear_complexity(bits):
    current, previous, degree, gap = 1, 1, 0, 1
    for n in range(len(bits)):
        if sum(bits[n - i] for i in range(degree + 1) if current >> i & 1) % 2:
            before, current = current, current ^ previous << gap
            if 2 * degree <= n:
                previous, degree, gap = before, n + 1 - degree, 0
        gap += 1
    return degree


def packed(bits):
    padded = np.pad(np.array(bits, np.uint8), (0, -len(bits) % 64))
    return np.packbits(padded, bitorder="little").view(np.uint64)


@given(st.integers(0, 200), st.binary(min_size=1, max_size=40), st.integers(1, 3))
def test_berlekamp_massey(zeros, data, repeats):
    bits = [0] * zeros + np.unpackbits(np.frombuffer(data, np.uint8)).tolist() * repeats
    assert linear_complexity(packed(bits), len(bits)) == slow_linear_complexity(bits)


@pytest.mark.parametrize(("dimension", "precision"), [(4, 48), (16, 32), (32, 18)])
def test_the_lattice_reduction_is_as_good_as_flints(dimension, precision):
    modulus, t = 2**precision, dimension
    steps = np.random.default_rng(t).integers(modulus, size=2 * t - 1)
    windows = [steps[i : i + t].tolist() for i in range(t)]
    rows = [[0] * t + [modulus * (i == j) for j in range(t)] for i in range(t)]
    rows += [[int(i == j) for j in range(t)] + windows[i] for i in range(t)]
    theirs = math.hypot(*map(int, flint.fmpz_mat(rows).lll(delta=0.9).tolist()[0]))
    h = short_relations(steps, t, precision)[0].tolist()
    products = [sum(map(int.__mul__, h, window)) % modulus for window in windows]
    assert 0 < math.hypot(*h, *(min(p, modulus - p) for p in products)) <= 1.5 * theirs


def test_the_count_of_sequences_by_complexity():
    degrees = [linear_complexity(np.array([x], np.uint64), 12) for x in range(2**12)]
    assert np.bincount(degrees).cumsum()[:7].tolist() == [(2 * 4**d + 1) // 3 for d in range(7)]


def slow_rank(rows):
    basis = []
    for row in rows:
        for vector in basis:
            row = min(row, row ^ vector)
        basis += [row] * (row > 0)
    return len(basis)


@given(st.integers(0, 2**32), st.sampled_from([64, 128]), st.floats(0.005, 0.5))
def test_rank(seed, side, density):
    matrix = np.random.default_rng(seed).random((side, side)) < density
    rows = [int.from_bytes(np.packbits(row).tobytes(), "big") for row in matrix]
    assert rank_deficiencies(packed(matrix.ravel()), side).argmax() == side - slow_rank(rows)


@pytest.mark.parametrize("rank", [1, 7, 300, 509])
def test_rank_in_wide_strips(rank):
    rng = np.random.default_rng(rank)
    matrix = rng.integers(2, size=(512, rank)) * 1.0 @ rng.integers(2, size=(rank, 512)) % 2 == 1
    rows = [int.from_bytes(np.packbits(row).tobytes(), "big") for row in matrix]
    counts = rank_deficiencies(np.tile(packed(matrix.ravel()), 2), 512)
    assert counts[512 - slow_rank(rows)] == 2


def test_the_law_of_ranks():
    short = [3 - slow_rank(rows) for rows in itertools.product(range(8), repeat=3)]
    assert 2 ** log2_deficiency_law(3) == pytest.approx(np.bincount(short) / 512)


def test_the_laws_of_walks():
    steps = np.array(list(itertools.product([-1, 1], repeat=12)))
    heights = steps.cumsum(1)
    features = {
        "end": (steps > 0).sum(1),
        "peak": heights.max(1).clip(0),
        "returns": (heights == 0).sum(1),
        "sojourn": (heights[:, ::2] > 0).sum(1),
    }
    for name, law in walk_laws(12).items():
        assert law == pytest.approx(np.bincount(features[name]) / len(steps))


def test_the_laws_of_occupancy():
    distinct = np.array([len(set(hand)) for hand in itertools.product(range(4), repeat=6)])
    assert distinct_laws(4, 6)[-1] == pytest.approx(np.bincount(distinct) / distinct.size)
    assert expected_collisions(6, 4) == pytest.approx(6 - distinct.mean())
    assert expected_collisions(1000, 2**64) == pytest.approx(math.comb(1000, 2) / 2**64, rel=1e-12)


@pytest.mark.parametrize(("bits", "dtype"), [(19, "u4"), (32, "u4"), (53, "u8"), (64, "u8")])
def test_the_bit_counting_kernels(bits, dtype):
    x = sound(4999, dtype=np.dtype(dtype).type) >> (8 * int(dtype[1]) - bits)
    table = (x[:, None] >> np.arange(bits, dtype=dtype) & 1).astype(int)
    assert (summary("bit_frequency", x, bits)[1] == table.sum(0)).all()
    assert (summary("bit_history", x, bits)[1][2] == (table[3:] ^ table[:-3]).sum(0)).all()
    turned = np.roll(table, bits - 1, axis=1)
    assert (summary("bit_pairs", x, bits)[1][-1] == (table[1:] ^ turned[:-1]).sum(0)).all()
    weights = (table[8:] ^ table[:-8]).sum(1)
    expected = [weights.size, weights.sum(), (weights**2).sum()]
    assert summary("xor_weight", x, bits)[str(bits)][3].tolist() == expected
