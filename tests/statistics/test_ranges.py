"""Flaws in the low digits of a range that is no power of two fail, and are named."""

import numpy as np
import pytest

import rngbattery
from rngbattery_builtin.tests import ranges

N = 2**16
STEPS = np.arange(N)
NAMES = [test.name for test in ranges.TESTS]


def draws(high, seed=1):
    return np.random.default_rng(seed).integers(0, high, N)


def ending_in(last, modulus, size=10**15):
    return draws(size // modulus) * modulus + last % modulus


def without(rejected, size):
    numbers = draws(size)
    return numbers[~rejected(numbers)]


def copied(lag, modulus):
    last = draws(modulus, 2).reshape(-1, 2 * lag)
    last[:, lag:] = last[:, :lag]
    return last.ravel()


def sum_of_two_before():
    last = draws(3, 2)[: N // 3 * 3].reshape(-1, 3)
    last[:, 2] = last[:, 0] + last[:, 1]
    return np.append(last, 0)


FLAWED = [
    ("remainders", lambda: draws(5 * 10**17) * 2, "an odd value never came up"),
    ("remainders", lambda: draws(5 * 10**17) * 2 + 1, "an even value never came up"),
    ("remainders", lambda: draws(10**12) * 1009 + 5, "all leave 5 modulo 1009"),
    ("remainders", lambda: without(lambda x: x % 10 == 7, 10**18), "leaves 7 modulo 10 never"),
    ("remainders", lambda: without(lambda x: x % 97 == 0, 10**9), "a multiple of 97 never"),
    ("remainders", lambda: ending_in(draws(1000, 2) < 520, 2), "value came up"),
    ("remainders", lambda: (draws(2**53) / 2**53 * 1e18).astype(np.int64), "an odd value came up"),
    ("heaped_value", lambda: np.minimum(draws(1010), 999), "the value 999 came up"),
    ("modulo_bias", lambda: draws(256) % 100 + 1, "from 57 up"),
    ("modulo_bias", lambda: draws(16) % 6, "when 4 bits are taken modulo 6"),
    ("modulo_bias", lambda: draws(2**32) % 10**9, "when 32 bits are taken modulo 1000000000"),
    ("digits", lambda: draws(10**18) & ~(1 << 30), "a 1 in bit 30 never came up"),
    ("digits", lambda: without(lambda x: x // 10**6 % 10 == 4, 10**18), "a 4 in the place of 1,0"),
    ("remainder_tuples", lambda: ending_in(STEPS, 2, 10**9), "the succession even, even never"),
    ("remainder_tuples", lambda: ending_in(STEPS, 2, 1000), "the succession even, even never"),
    ("remainder_tuples", lambda: ending_in(STEPS * 3, 23), "modulo 23"),
    ("remainder_tuples", lambda: ending_in(sum_of_two_before(), 3), "modulo 3"),
    ("remainder_tuples", lambda: ending_in(np.cumsum(draws(9, 2) + 1), 10), "succession"),
    ("remainder_lags", lambda: ending_in(copied(512, 2), 2), "x[n-512] leaves"),
    ("remainder_lags", lambda: ending_in(np.resize(draws(10, 2)[:999], N), 10), "x[n-999] leaves"),
    ("remainder_lags", lambda: ending_in(STEPS * 2, 7), "x[n-1] leaves 2 modulo 7 100"),
]


@pytest.fixture(scope="module")
def registry():
    return rngbattery.Registry()


@pytest.mark.parametrize(("name", "make", "phrase"), FLAWED)
def test_a_flaw_is_named(registry, name, make, phrase):
    report = rngbattery.run(make(), test=name, workers=1, registry=registry)
    assert phrase in " | ".join(result.message for result in report.failures)


def test_a_declared_value_that_never_comes_up_leads_the_summary():
    report = rngbattery.run(draws(5)[:600] + 1, range=(1, 6), test=("ks", "missing_value"))
    assert report.verdict == "fail"
    assert "the value 6 never came up in 600 draws" in report.summary


@pytest.mark.parametrize(
    ("dtype", "centre", "spread", "said"),
    [("u1", 128, 20, "bytes"), ("i1", 0, 30, "bytes"), ("<i2", 0, 3000, "16-bit parts")],
)
def test_samples_of_noise_are_said_to_cluster(dtype, centre, spread, said):
    samples = np.random.default_rng(1).normal(centre + 0.5, spread, 2**14).round().astype(dtype)
    options = {"test": ("ranges", "word_frequency"), "workers": 1}
    summary = rngbattery.run(samples.tobytes(), format="u32", **options).summary
    assert f"the {said} cluster around" in summary
    assert "the values cluster around" in rngbattery.run(samples, **options).summary


def test_a_missing_label_is_named_as_it_was_written():
    report = rngbattery.run(b"toss\n" + b"heads\n" * 100, test="missing_value")
    assert "all 100 draws are 'heads'" in report.summary


def test_a_biased_bit_is_not_called_a_cluster():
    words = (draws(2**32) & draws(2**32, 2)).astype(np.uint32)
    assert "cluster" not in rngbattery.run(words, test=("clustering", "bit_frequency")).summary


def test_remainders_are_those_of_the_numbers_and_not_of_their_offsets(registry):
    report = rngbattery.run(draws(10**9) * 2 + 1, range=(1, 2 * 10**9), test="remainders")
    assert "an even value never came up" in report.summary


@pytest.mark.parametrize("size", [17, 10**6 + 3, 10**19])
def test_p_values_are_calibrated(registry, size):
    names = [name for name in NAMES if size <= 2**16 or not name.endswith("_value")]
    options = {"runs": 20, "length": ["400", "20KiB"], "range": (1, size), "registry": registry}
    calibration = rngbattery.calibrate(names, **options)
    assert calibration.passed, calibration
