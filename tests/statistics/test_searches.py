"""Each structure search finds its kind of flaw, names it, and has a null law that holds."""

import numpy as np
import pytest

import rngbattery
from flawed_sources import lagged, rotated, sound
from rngbattery.plugin import KIB, MIB, Block, Resolution, SourceInfo
from rngbattery_builtin.tests import structure
from rngbattery_builtin.tests.structure.determined_bit import _Key, _keys, _twins
from rngbattery_builtin.tests.structure.lookup import NearWords
from rngbattery_builtin.tests.structure.parities import vanishing_parity
from rngbattery_builtin.tests.structure.search import Search
from rngbattery_builtin.tests.structure.triples import confirm_leaning

REGISTRY = rngbattery.Registry()
SEARCHES = {test.name: test for test in structure.TESTS if issubclass(test, Search)}
NARROW = [name for name in SEARCHES if name.startswith("narrow")]  # In test_narrow_searches.py.
GOLDEN = 0x9E3779B97F4A7C15


def recurrence(step, state, count, dtype=np.uint64):
    values = list(state)
    while len(values) < len(state) + count:
        values.append(step(values))
    return np.array(values[len(state) :], dtype)


def found(test, values, after=0, bits=None):
    """The failure of one test, on `values` that follow `after` sound bytes."""
    bits = bits or 8 * values.itemsize
    spare = 8 * values.itemsize - bits
    stream = np.concatenate([sound(after // values.itemsize, 9, values.dtype) >> spare, values])
    report = rngbattery.run(stream, test=test, workers=1, registry=REGISTRY, bits=bits)
    assert report.verdict == "fail", str(report)
    return report.failures[0]


PRIME = 2**61 - 1


@pytest.mark.parametrize(
    ("step", "modulus", "polynomial"),
    [
        (lambda x: x[-1] ** 2, 4000000007 * 4000000427, "x[n] - x[n-1]^2"),
        (lambda x: 77 * pow(x[-1], -1, PRIME) + 5, PRIME, "x[n] x[n-1] - 5 x[n-1] - 77"),
        (lambda x: x[-1] * x[-2] + 9, PRIME, "x[n] - x[n-1] x[n-2] - 9"),
        (lambda x: 6 * x[-1] ** 3 + 1, 10**19 + 51, "x[n] - 6 x[n-1]^3 - 1"),
        (lambda x: 69069 * x[-1] + 1, 2**64, "x[n] - 69069 x[n-1] - 1"),
    ],
)
def test_congruences_name_their_modulus(step, modulus, polynomial):
    values = recurrence(lambda x: step(x) % modulus, [GOLDEN, GOLDEN // 3], 200)
    assert found("congruence", values).details == {"polynomial": polynomial, "modulus": modulus}


def multiply_with_carry(base, multiplier, lag, count):
    x, carry = [word % base for word in sound(lag, dtype=np.uint64).tolist()], 1
    for _ in range(count):
        carry, digit = divmod(abs(multiplier) * x[-lag] + carry, base)
        x.append(digit if multiplier > 0 else base - 1 - digit)
    return np.array(x[lag:], np.min_scalar_type(base - 1))


@pytest.mark.parametrize(
    ("base", "multiplier", "lag"),
    [
        (2**32, 3_636_507_990, 1359),
        (2**32, -7010, 20_000),
        (2**32 - 1, -123_471_786, 1024),
        (2**64, GOLDEN, 300),
        (2**64 - 1, -(GOLDEN >> 9), 77),
        (2**16, 52_011, 500),
    ],
)
def test_multiply_with_carry_names_its_parameters(base, multiplier, lag):
    values = multiply_with_carry(base, multiplier, lag, lag + 2000)
    details = found("multiply_with_carry", values, 256 * KIB).details
    assert details == {"lag": lag, "multiplier": multiplier, "base": base}


@pytest.mark.parametrize(("slots", "end"), [(256, "high"), (16, "low")])
def test_a_shuffle_does_not_hide_a_lattice(slots, end):
    inner = recurrence(lambda x: (x[-1] * (GOLDEN >> 4 | 5) + 1) % 2**64, [1], 9000) >> 32
    table, last, outputs = inner[:slots].tolist(), 0, []
    for word in inner[slots:].tolist():
        slot = last * slots >> 32 if end == "high" else last % slots
        last, table[slot] = table[slot], word
        outputs.append(last)
    details = found("shuffled_lattice", np.array(outputs, np.uint32), 256 * KIB).details
    assert (details["slots"], details["end"]) == (slots, end)


@pytest.mark.parametrize(
    ("short", "long", "skipped", "bits", "after"),
    [(10, 24, 73, 24, MIB), (5, 17, 40, 64, MIB), (24, 55, 110, 32, 32 * MIB)],
)
def test_thinned_recurrences_name_what_is_thrown_away(short, long, skipped, bits, after):
    x, borrow = (sound(long, dtype=np.uint64) >> 64 - bits).tolist(), 0
    for _ in range((long + skipped) * (9000 // long)):
        borrow, word = divmod(x[-short] - x[-long] + borrow, 2**bits)
        x.append(word)
    batches = np.array(x[long:], np.min_scalar_type(2**bits - 1)).reshape(-1, long + skipped)
    details = found("thinned_recurrence", batches[:, :long].ravel()[3:], after, bits=bits).details
    assert (details["lags"], details["skipped"]) == ([short, long], skipped)


def rotl(word, turn):
    return (word << turn | word >> 32 - turn) % 2**32


@pytest.mark.parametrize(
    ("step", "lags"),
    [
        (lambda x: rotl(x[-3], 5) + rotl(x[-20], 11) + rotl(x[-61], 23), [3, 20, 61]),
        (lambda x: (rotl(x[-2], 5) ^ rotl(x[-9], 19)) + rotl(x[-31], 8), [2, 9, 31]),
        (lambda x: (rotl(x[-2], 5) + rotl(x[-9], 19)) ^ rotl(x[-31], 8), [2, 9, 31]),
        (lambda x: sum(rotl(x[-lag], lag + 7) for lag in (1, 6, 11, 19)), [1, 6, 11, 19]),
    ],
)
def test_recurrences_of_three_or_four_rotated_terms(step, lags):
    values = recurrence(lambda x: step(x) % 2**32, sound(64).tolist(), 5000, np.uint32)
    assert found("rotated_recurrence", values, 72 * MIB).details["lags"] == lags


def test_a_lagged_generator_plus_a_counter():
    values = lagged(2**13, 1029, 2281, np.add) + np.arange(2**13, dtype=np.uint64) * GOLDEN
    details = found("lagged_recurrence", (values >> 32).astype(np.uint32)).details
    assert details["lags"] == [1029, 2281]


def test_a_lagged_generator_plus_a_narrower_one():
    values = lagged(2**17, 31, 97, np.add, np.uint32) + sound(2**17, 2) // 3
    assert found("lagged_correlation", values, 2 * MIB).details["lags"] == [31, 97]


def test_a_lagged_generator_xored_with_a_counter():
    counter = np.arange(2**17, dtype=np.uint64) * np.uint64(0xB5AD4ECEDA1CE2A9)
    values = ((lagged(2**17, 418, 1279, np.add) ^ counter) >> 32).astype(np.uint32)
    assert found("lagged_correlation", values, 52 * MIB).details["lags"] == [418, 1279]


def test_the_top_of_a_quadratic_generator():
    states = recurrence(lambda x: (6 * x[-1] ** 2 + 7 * x[-1] + 3) % 2**96, [GOLDEN], 2**14, object)
    details = found("strided_differences", (states >> 64).astype(np.uint32)).details
    assert details["stride"].bit_count() == 1


def test_the_top_half_of_a_multiplicative_lagged_generator():
    values = lagged(2**17, 3, 7, lambda a, b: (a | 1) * (b | 1))
    assert (
        found("strided_differences", (values >> 32).astype(np.uint32)).details["stride"] % 127 == 0
    )


def test_a_counter_bit_under_a_linear_mixer():
    values = (
        sound(2**19, dtype=np.uint64) << 1 | np.arange(2**19, dtype=np.uint64) * 12345 >> 18 & 1
    )
    details = found("periodic_parity", values ^ values >> 21 ^ values << 40).details
    assert details["stride"] == 2**18


@pytest.mark.parametrize("flips", [False, True])
def test_one_bit_with_a_cycle_of_its_own(flips):
    period = 2**20 + 345_678
    cycle = sound(period, 2) & 1
    values = sound(3 * 2**20) & ~np.uint32(1) | np.resize([cycle, cycle ^ flips], 3 * 2**20)
    assert found("bit_period", values, 32 * MIB).details == {"bit": 0, "distance": period}


def test_a_bit_that_low_bits_and_a_counter_determine():
    x = sound(2**20)
    key = np.roll(x, 1) & 31 | (np.roll(x, 3) & 31) << 5 | np.arange(x.size) % 64 << 10
    x = x & ~np.uint32(2**20) | (sound(2**16, 2)[key] ^ np.roll(x, 2) >> 9) & 2**20
    details = found("determined_bit", x, 40 * MIB).details
    assert (details["lags"], details["masks"]) == ([0, 2], [2**20, 2**29])


def test_the_top_of_a_sum_of_xorshift_words():
    def step(x):
        mixed = (x[-2] ^ x[-2] << 19) % 2**64
        return mixed ^ mixed >> 21 ^ x[-1] ^ x[-1] >> 30

    states = recurrence(step, [GOLDEN, 1], 2**17 + 1)
    values = (states[1:] + states[:-1] >> 32).astype(np.uint32)
    assert found("biased_parity", values, MIB).details["lags"] == [0, 1, 2]


def test_a_parity_whose_leaning_follows_a_counter():
    x = sound(2**20)
    wanted = np.roll(x, 1) ^ np.roll(x, 1) >> 7 ^ np.roll(x, 1) >> 12 ^ np.roll(x, 1) >> 13
    wanted = (wanted ^ np.arange(x.size, dtype=np.uint32) * 77 >> 8) & 1
    x ^= (sound(x.size, 2) < 2**32 // 6) * ((x >> 25 ^ wanted) & 1) << 25
    details = found("biased_parity", x, 48 * MIB).details
    assert (details["lags"], details["masks"]) == ([0, 1], [2**25, 0x3081])


class EarlyFilteredRegister(structure.FilteredRegister):
    start, length = 0, 2**15


def test_a_shift_register_behind_a_cubic_function():
    bits = lagged(2**15 + 20, 3, 31, np.bitwise_xor, np.uint32) & 1
    values = sound(2**15, 2) << 1 | bits[20:] ^ bits[:-20] & bits[7:-13] & bits[9:-11]
    assert found(EarlyFilteredRegister, values).details["degree"] == 31 + 465 + 4495


def test_a_thorough_search_does_not_wait():
    values = lagged(
        2**13, 2, 5, lambda a, b: rotated(a, 3) + rotated(b, 9) + rotated(b, 20), np.uint32
    )
    stream = np.concatenate([sound(2**20), values])
    for thorough, verdict in ("false", "inconclusive"), ("true", "fail"):
        test = f"rotated_recurrence:thorough={thorough}"
        report = rngbattery.run(stream, test=test, bits=32, length=stream.nbytes, registry=REGISTRY)
        assert report.verdict == verdict


def at_once(test):
    """A search with its first effort on the first block, so that many runs cost little."""
    if test.name in SEARCHES:
        members = {"schedule": {0: test.schedule[min(test.schedule)]}, "min_words": 2**13}
        return type(test.__name__, (test,), members) if min(test.schedule) else test
    return EarlyFilteredRegister if test is structure.FilteredRegister else test


# These need more than a first block. The tests below check their bounds instead.
LONG = ("lagged_correlation", "bit_period")


@pytest.mark.parametrize("name", sorted({t.name for t in structure.TESTS} - {*LONG, *NARROW}))
def test_p_values_are_calibrated(name):
    test = at_once(REGISTRY.all("tests")[name])
    length = "256KiB" if name in ("periodic_parity", "filtered_register") else "64KiB"
    for bits in (32,) if name == "rotated_recurrence" else (31, 64):
        calibration = rngbattery.calibrate(
            test, runs=10, length=length, bits=bits, registry=REGISTRY
        )
        assert calibration.passed, str(calibration)
        assert calibration.rows


def test_sound_data_passes_the_searches_that_need_long_blocks():
    report = rngbattery.run("pcg64", seed=1, test=LONG, length="56MiB", alpha=0.1, workers=1)
    assert [result.status for result in report.results] == ["pass", "pass"]


def test_the_bound_on_a_leaning_holds_for_overlapping_places():
    places = np.arange(4, 4 + 256 * 8).reshape(256, 8)
    masks = {0: 0b11, 1: 0b10, 4: 0b1}
    words = sound(2052 * 2000).reshape(2000, -1)
    p_values = np.array([10 ** confirm_leaning(row, masks, places)[0] for row in words])
    assert 0 < np.mean(p_values < 0.1) < 0.1
    assert np.mean(p_values < 0.01) < 0.01


def test_the_bound_on_a_vanishing_parity_holds_for_overlapping_twins():
    """The key is so short that twins overlap, and so few that some xors do vanish."""
    key, window, p_values = _Key(32, 2, 1, 3, 0), np.arange(4), []
    for words in sound(36 * 1500).reshape(1500, -1):
        earlier, later = _twins(_keys(words[1:-1], key))
        rows = words[earlier[:, None] + window] ^ words[later[:, None] + window]
        p_values.append(10 ** vanishing_parity(rows, np.array([0, 35, 96]))[1])
    for level in 1 / 4, 1 / 16, 1 / 64:
        assert 0 < np.mean(np.array(p_values) <= level * 1.001) <= level


def test_near_pairs_agrees_with_comparing_every_pair():
    words, queries = (sound(500, seed, np.uint64) % 3000 for seed in (1, 2))
    expected = np.argwhere(np.abs(queries[:, None].astype(int) - words.astype(int)) <= 4)
    assert sorted(NearWords(words, 4).pairs(queries).T.tolist()) == expected.tolist()


@pytest.mark.parametrize("name", sorted({*SEARCHES} - {*NARROW}))
@pytest.mark.filterwarnings("error")
def test_a_stuck_source_breaks_no_search(name):
    search, resolution = SEARCHES[name](), Resolution.of_bits(32)
    search.prepare(SourceInfo("stuck", resolution))
    block = Block(np.zeros(search.min_words, np.uint32), resolution, min(search.schedule) // 4)
    assert search.evaluate(search.summarize(block)).log10_p <= 0
