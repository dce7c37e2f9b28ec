"""The kernels of the tests that read most of a run, against plain NumPy; and their null laws."""

import numpy as np
import pytest

import rngbattery
from flawed_sources import chance, sound
from rngbattery import pvalues
from rngbattery._checks.calibration import calibrate as calibrating
from rngbattery.plugin import MIB, Block, Resolution, Share, SourceInfo
from rngbattery_builtin.tests import collision_law
from rngbattery_builtin.tests.bits.lagged_counts import lagged_differences
from rngbattery_builtin.tests.flags import zero_flags

REGISTRY = rngbattery.Registry()
LONG_RUN = [name for name, test in REGISTRY.all("tests").items() if hasattr(test, "is_early")]
# The mean of -log10 p on sound data. Uniform p-values give 0.43.
USUAL_EVIDENCE = {
    "halfword_frequency": 0.17,
    "halfword_gaps": 0.1,
    "short_lags": 0.39,
    "long_runs": 0.03,
    "hamming_weights": 0.36,
    "word_remainders": 0.08,
    "long_gaps": 0.42,
    "sorted_tuples": 0.01,
}
LATE = 2**24  # A position past the first blocks.


def summary_of(name, words, start=LATE, **parameters):
    resolution = Resolution.of_bits(8 * words.itemsize)
    test = REGISTRY.get("tests", name)(**parameters)
    test.source = SourceInfo("words", resolution=resolution)
    test.prepare(test.source)
    return test.summarize(Block(words, resolution, start))


def read_only(words):
    return Block(words, None).values


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.uint32, np.uint64])
def test_zero_flags(dtype):
    words, shift = sound(200, dtype=dtype), np.iinfo(dtype).bits - 3
    flags = np.unpackbits(zero_flags(read_only(words), shift, 2).view(np.uint8), bitorder="little")
    assert np.array_equal(flags, (words >> shift & 3 == 0)[:192])


def test_lagged_differences():
    words, lags = sound(5000, dtype=np.uint64), np.array([1, 8, 32, 64, 1024])
    compared, counts = lagged_differences(read_only(words), lags)
    bits = np.unpackbits(words.view(np.uint8), bitorder="little")
    for lag, found in zip(lags, counts, strict=True):
        expected = (bits ^ np.roll(bits, lag)).reshape(-1, 64)[128 : 128 + compared].sum(0)
        assert np.array_equal(found[lag % 8 :], expected[lag % 8 :])
    assert compared == 4864


@pytest.mark.parametrize("bits", [16, 32, 64])
@pytest.mark.parametrize(("modulus", "window"), [(3, 10), (5, 6), (17, 4)])
def test_patterns_of_remainders(bits, modulus, window):
    words = sound(10_000)
    remainders = (words.view(f"u{bits // 8}") % modulus).astype(np.int64)
    windows = np.lib.stride_tricks.sliding_window_view(remainders, window)[:: 1 + (bits == 16)]
    expected = np.bincount(windows @ modulus ** np.arange(window)[::-1], minlength=modulus**window)
    found = summary_of("word_remainders", words, 2**17)[f"{bits} bits,mod {modulus}"]
    assert np.array_equal(found, expected)


def test_gaps_between_halfwords_and_their_waiting():
    halves = np.array([7, 7, 9, 7, 1, 2, 3, 9], np.uint16)
    ended, waited = summary_of("halfword_gaps", halves.view(np.uint32))
    bins = [0, 8, 12, 16, 18]  # Those of the gaps 1 to 5.
    assert ended[bins].tolist() == [1, 1, 0, 0, 1]
    assert waited[bins].tolist() == [7, 5, 3, 2, 1]
    assert (ended.sum(), waited.sum()) == (3, 18)


def test_long_gaps_are_begun_only_where_the_longest_fits():
    words = np.full(1024, 2**32 - 1, np.uint32)
    words[[3, 4, 500, 900, 1000]] = 0
    counts = summary_of("long_gaps", words)[1]["high,bits=4"]
    assert {gap: n for gap, n in enumerate(counts) if n} == {0: 1, 3: 1, 111: 1, 192: 4}
    words[500:] = 2**32 - 1
    assert summary_of("long_gaps", words)[1]["low,bits=4"][192] == 5


def test_long_runs_are_counted_once_by_their_length():
    words = np.arange(512, dtype=np.uint32) % 2
    words[60:71], words[100:301], words[460:480] = 0, 0, 0
    compared, counts = summary_of("long_runs", words)
    assert compared == 448
    assert {length: n for length, n in enumerate(counts[1, 0]) if n} == {11: 1, 48: 1}
    assert counts.sum() == 2


def test_hamming_weights_are_those_of_separate_stretches():
    words = sound(2**13, dtype=np.uint64)
    summary = summary_of("hamming_weights", words, thorough=True)
    ones = np.bitwise_count(words).reshape(-1, 4).sum(1, np.int64)
    assert np.array_equal(summary["ones"][0], np.bincount((ones - 96).clip(0, 63), minlength=64))
    differences = np.bitwise_count(words[::2] ^ words[1::2])
    assert np.array_equal(summary["differences"][0], np.bincount(differences, minlength=64))


def test_sampled_tuples_do_not_overlap():
    words = np.full(256, 0xFFFFFFFF, np.uint32)
    words[[5, 6, 7, 70]] = 0x00ABCDEF, 0x00000001, 0x00000002, 0x00000003
    _, (tuples,) = summary_of("sorted_tuples", words)["high 32 of 32"]
    assert tuples.tolist() == [0x00ABCDEF00000001, 0x00000002FFFFFFFF, 0x00000003FFFFFFFF]


def test_the_sample_of_tuples_stays_bounded_as_it_is_merged():
    test = REGISTRY.get("tests", "sorted_tuples")()
    starts = 2**28, 2**29, 2**31
    parts = [summary_of("sorted_tuples", sound(2**18, i), at) for i, at in enumerate(starts)]
    zeros, pieces = test.merge(test.merge(*parts[:2]), parts[2])["high 32 of 32"]
    kept = np.concatenate([part["high 32 of 32"][1][0] for part in parts])
    assert zeros == 12
    assert np.array_equal(np.concatenate(pieces), kept[kept < 2**52])


@pytest.mark.parametrize("cells", [2**22, 2**30])
def test_the_mean_of_repeated_spacings(cells):
    points = np.sort(np.random.default_rng(1).integers(cells, size=(400, 4096)))
    spacings = np.sort(np.diff(points))
    repeats = np.count_nonzero(np.diff(spacings) == 0, axis=1)
    mean, slack = collision_law.expected_repeated_spacings(4096, cells)
    assert abs(repeats.mean() - mean) < slack + 4 * repeats.std() / 20
    assert repeats.var() < 1.25 * mean


def test_the_tails_of_collisions_in_a_full_table():
    points = np.sort(np.random.default_rng(1).integers(2048, size=(2000, 2048)))
    counts = np.count_nonzero(np.diff(points) == 0, axis=1)
    log10_p = np.array([collision_law.collisions_log10_p(n, 2048, 2048) for n in counts])
    assert 0 < np.mean(log10_p < -1) < 0.1
    mean = collision_law.expected_collisions(2048, 2048)
    assert collision_law.collisions_log10_p(650, 2048, 2048) < pvalues.poisson_lower(650, mean)


@pytest.mark.parametrize("name", LONG_RUN)
def test_calibration_once_the_test_has_begun(name, monkeypatch):
    """Twenty runs of one statistic show little, so all of a test's p-values are pooled too.

    A conservative test would hide p-values that are three times too small, but for its usual level.
    """
    found, judge = [], calibrating.judge_p_values
    monkeypatch.setattr(calibrating, "judge_p_values", lambda *a: found.extend(a[-1]) or judge(*a))
    length, size = ("3MiB", 10**6) if name == "halfword_frequency" else ("512KiB", 6)
    for options in {"bits": 64}, {"bits": 31}, {"range": (1, size)}:
        result = rngbattery.calibrate(name, runs=20, length=length, registry=REGISTRY, **options)
        assert result.passed, f"{options}\n{result}"

    evidence = -np.array(found)
    assert pvalues.binomial_upper(np.sum(evidence >= np.log10(4)), evidence.size, 0.25) > -4
    assert abs(evidence.mean() - USUAL_EVIDENCE[name]) < np.log10(3) / 2


@pytest.mark.parametrize("name", LONG_RUN)
@pytest.mark.parametrize("word", [0, 2**32 - 1])
def test_a_stuck_source_breaks_nothing(name, word):
    stuck = np.full(2**19, word, np.uint32)
    report = rngbattery.run(stuck, bits=32, test=f"{name}:thorough=true", keep_going=True)
    assert "error" not in {result.status for result in report.results}


def test_faint_dependence_spread_over_all_bits_is_pooled():
    bits = np.bitwise_xor.accumulate(chance(2**23, 0.498)).astype(np.uint8)
    report = rngbattery.run(bits, bits=1, test="short_lags")
    assert report.failures[0].message.startswith("a bit equals the bit next to it 50.")


def test_a_steady_share_stops_shrinking():
    share = Share(16 * MIB, 256 * MIB, 4 * MIB, steady=True)
    assert [share.bytes_of(n << 30, n + 1 << 30) for n in (0, 1, 1000)] == [256 * MIB] * 3
