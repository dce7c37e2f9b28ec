"""Every test of uniform words has a source that it must fail, and says what it found."""

import numpy as np
import pytest

import rngbattery
from flawed_sources import (
    add_rotate,
    chance,
    hashed_counter,
    lagged,
    rotated,
    small_after_small,
    small_state,
    sound,
    squashed,
    sticky,
    truncated_lcg,
    weights_follow,
    with_copy,
    with_word,
)

N = 2**18
ENDS = 0xFF0000FF


def four_taps():
    x = sound(333, dtype=np.uint64).tolist()
    for _ in range(2000):
        x.append((x[-71] + x[-130] + x[-201] + x[-333]) % 2**64)
    return (np.array(x[333:], np.uint64) >> 32).astype(np.uint32)


MUST_FAIL = {
    "ks": (lambda: squashed(N), "of the values lie below"),
    "chi_squared": (lambda: squashed(N), "the interval from 0 to"),
    "permutation": (
        lambda: np.sort(sound(N).reshape(-1, 2)).ravel(),
        "the ordering 3 2 1 came up 0 times",
    ),
    "serial": (lambda: sticky(N, 0.05, ENDS), "bits of successive words"),
    "gap": (lambda: sticky(N, 0.1, ENDS), "a gap of 0"),
    "runs": (lambda: sticky(N, 0.2, ENDS), "a rising run"),
    "poker": (lambda: sticky(N, 0.1, ENDS), "different cards"),
    "coupon": (lambda: sticky(N, 0.1, ENDS), "for all 8 values"),
    "maximum": (lambda: squashed(N), "a maximum of"),
    "random_walk": (lambda: sticky(N, 0.3, ENDS), "a walk of 64 steps"),
    "autocorrelation": (lambda: sticky(N, 0.03, ENDS, lag=3001), "x[n-3001]"),
    "collisions": (lambda: hashed_counter(N, 0) * np.uint32(0x9E3779B9), "collide"),
    "birthday_spacings": (lambda: truncated_lcg(N // 8, 40, 32), "spacings repeat"),
    "bit_frequency": (lambda: sound(N) | chance(N, 0.03) * np.uint32(2**13), "bit 13 is set 51"),
    "word_frequency": (lambda: with_word(N, 0xBEEF0000, 2e-4), "0xbeef in bits 16-31"),
    "bit_history": (lambda: sticky(N, 0.03, 2**21, lag=512), "bit 21 of x[n-512]"),
    "bit_pairs": (
        lambda: (x := sound(N)) | (x & 2) << 8 & chance(N, 0.1) * np.uint32(512),
        "bit 9",
    ),
    "bit_columns": (lambda: sticky(N, 0.1, 0xF0000, lag=1), "(read as 16-bit words)"),
    "equal_neighbours": (lambda: sticky(N, 1e-4, 2**32 - 1), "x[n] equals x[n-1]"),
    "repeated_words": (lambda: hashed_counter(8 * N, 5), "0 of"),
    "frequent_word": (lambda: with_word(N, 0x12345678, 1e-4), "the word 0x12345678"),
    "duplicate_block": (lambda: with_copy(N, 1001, 700_002, 4096), "again 699,001 bytes later"),
    "hamming_dependence": (lambda: weights_follow(N), "x[n], x[n-1] has more ones"),
    "xor_weight": (lambda: hashed_counter(N, 2), "bits that differ"),
    "halfword_frequency": (lambda: small_state(2 * N, 22), "too even"),
    "halfword_gaps": (lambda: sticky(N, 1e-3, 0xFFFF, lag=150), "again after 288 to 319 steps"),
    "short_lags": (lambda: sticky(N, 0.02, 2**21, lag=3), "bit 21 of x[n] equals bit 21 of x[n-3]"),
    "long_runs": (
        lambda: sound(N) & ~np.repeat(chance(N // 32, 1e-3), 32).astype(np.uint32),
        "or more zeros in the low bit",
    ),
    "hamming_weights": (lambda: weights_follow(N), "the variance of the number of ones"),
    "word_remainders": (lambda: add_rotate(N // 4), "modulo 17"),
    "long_gaps": (lambda: small_after_small(8 * N, 0.3, 700), "a gap of 699"),
    "sorted_tuples": (lambda: hashed_counter(32 * N, 5), "repeat the first 32 bits"),
    "decimated_spacings": (lambda: truncated_lcg(N // 2, 48, 32), "that are 16 apart"),
    "hyperplanes": (lambda: truncated_lcg(2000, 112, 32), "lie on hyperplanes"),
    "lagged_recurrence": (lambda: lagged(N, 418, 1279, np.add), "x[n] = x[n-418] + x[n-1279]"),
    "summed_recurrence": (four_taps, "x[n] = x[n-71] + x[n-130] + x[n-201] + x[n-333]"),
    "linear_complexity": (lambda: lagged(N, 715, 2281, np.add), "degree 2281"),
    "matrix_rank": (lambda: lagged(N, 5, 17, np.bitwise_xor), "has rank"),
}


def failures(values, test, **options):
    report = rngbattery.run(values, test=test, **{"bits": 8 * values.itemsize, **options})
    assert report.verdict == "fail", str(report)
    return report.failures


@pytest.mark.parametrize("name", MUST_FAIL)
def test_a_flawed_source_fails_with_an_explanation(name):
    make, phrase = MUST_FAIL[name]
    found = failures(make(), name, keep_going=True)
    assert any(phrase in result.message for result in found), [r.message for r in found]
    assert all(result.endangers for result in found)


def test_no_test_of_words_lacks_a_flawed_source():
    tests = rngbattery.Registry().all("tests").values()
    named = {t.name for t in tests if {"textbook", "classic", "bits"} & set(t.tags)}
    assert named <= set(MUST_FAIL)


@pytest.mark.parametrize(("state", "output"), [(32, 8), (96, 16), (256, 32), (384, 64)])
def test_hyperplanes_of_truncated_generators(state, output):
    values = truncated_lcg(2**17 // (output // 8), state, output)
    details = failures(values, "hyperplanes")[0].details
    assert details["dimension"] == len(details["h"])
    assert details["gap"] == pytest.approx(1 / np.linalg.norm(details["h"]))


@pytest.mark.parametrize("spec", ["mrg32k3a", "wichmann_hill", "minstd48271", "lehmer128"])
def test_hyperplanes_without_knowing_the_modulus(spec):
    uniforms = rngbattery.Registry().generator(spec, 7).uniforms(2**16)
    assert failures((uniforms * 2**32).astype(np.uint32), "hyperplanes")


def test_randu_shows_its_own_planes():
    report = rngbattery.run("randu", seed=1, test="hyperplanes")
    assert report.failures[0].details["h"] == [9, -6, 1]


@pytest.mark.parametrize(
    ("short", "long", "combine", "relation"),
    [
        (21034, 44497, np.subtract, "x[n] = x[n-21034] - x[n-44497]"),
        (38, 89, lambda a, b: b - a, "x[n] = x[n-89] - x[n-38]"),
        (168, 521, np.bitwise_xor, "x[n] = x[n-168] xor x[n-521]"),
        (31, 63, lambda a, b: ~(a + b), "x[n] = -x[n-31] - x[n-63]"),
    ],
)
def test_recurrences_in_the_top_half_of_the_state(short, long, combine, relation):
    values = (lagged(N, short, long, combine) >> 32).astype(np.uint32)
    assert failures(values, "lagged_recurrence")[0].details["relation"] == relation


@pytest.mark.parametrize(
    ("combine", "relation"),
    [
        (
            lambda a, b: rotated(a, 7) + rotated(b, 20),
            "x[n] = rotl(x[n-10], 7) + rotl(x[n-23], 20)",
        ),
        (lambda a, b: rotated(a + b, 5), "rotl(x[n], 27) = x[n-10] + x[n-23]"),
    ],
)
def test_recurrences_with_rotations(combine, relation):
    values = lagged(2**13, 10, 23, combine, np.uint32)
    assert failures(values, "lagged_recurrence")[0].details["relation"] == relation


def test_a_recurrence_whose_buffer_is_handed_out_backwards():
    values = lagged(31 * 500, 13, 31, np.add, np.uint32).reshape(-1, 31)[:, ::-1].ravel()
    assert failures(values, "lagged_recurrence")


@pytest.mark.parametrize("bits", [8, 16])
def test_narrow_words_are_found_in_a_stream_read_as_wide_ones(bits):
    values = (lagged(2**14, 19, 47, np.add) >> 64 - bits).astype(f"u{bits // 8}")
    assert failures(values.view(np.uint32), "lagged_recurrence")[0].details["lags"] == [19, 47]


def test_a_recurrence_modulo_a_decimal_range():
    values = lagged(2**13, 24, 55, lambda a, b: (b % 10**9 + 10**9 - a % 10**9) % 10**9)
    found = failures(values, "lagged_recurrence", bits=None, range=(0, 10**9 - 1))
    assert found[0].details["lags"] == [24, 55]


@pytest.mark.parametrize(
    ("test", "make"),
    [
        ("hyperplanes", lambda: truncated_lcg(4000, 128, 64)),
        ("lagged_recurrence", lambda: (lagged(4000, 273, 607, np.add) >> 32).astype(np.uint32)),
    ],
)
def test_big_endian_words_are_found_without_a_flag(test, make):
    assert "big-endian" in failures(make().byteswap().view(np.uint32), test)[0].message


def test_wide_words_are_found_in_a_stream_read_as_narrow_ones():
    assert failures(truncated_lcg(4000, 128, 64).view(np.uint32), "hyperplanes")


def test_linear_complexity_of_the_mersenne_twister_and_of_degree_44497():
    report = rngbattery.run("mt19937", seed=1, suite="quick", test="linear_complexity")
    assert report.failures[0].details["degree"] == 19937
    values = lagged(N, 21034, 44497, np.bitwise_xor)
    assert failures(values, "linear_complexity")[0].details["degree"] == 44497


def test_a_cycle_in_die_rolls():
    rolls = np.tile(sound(30_011) % 6, 3).astype(np.uint8)
    assert failures(rolls, "duplicate_block", bits=None, range=(0, 5))[0].statistic % 30_011 == 0


def test_a_loaded_die_is_named():
    rolls = np.where(chance(N, 0.02), 4, sound(N) % 6 + 1)
    assert "the value 4" in failures(rolls, "chi_squared", bits=None, range=(1, 6))[0].message


def test_too_good_a_fit_fails():
    spread_evenly = np.random.default_rng(1).permutation(np.arange(2**14, dtype=np.uint32) << 18)
    found = failures(spread_evenly, "chi_squared")
    assert all(result.message.startswith("too even") for result in found)
    assert min(result.log10_p for result in found) < -100
