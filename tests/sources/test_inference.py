"""Inference finds the range or grid of sound numbers, and excuses no fault."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import rngbattery
from rngbattery import InputError, UsageError
from rngbattery._model.resolution import Resolution
from rngbattery._sources.container.raw import RAW_FORMATS
from rngbattery._sources.ranges import integer_scale
from rngbattery._sources.ranges.guard import Guard
from sources.reading import lines, npy_bytes, read_all, read_text

SEEDS = st.integers(0, 2**32)


def integers(low, high, count, seed=6):
    dtype = np.uint64 if high >= 2**63 else np.int64
    return np.random.default_rng(seed).integers(low, high, count, dtype, endpoint=True)


def printed(floats, spelling):
    return np.array(lines(floats, spelling).split(), float)


def assert_uniform(read, cells=None):
    """The exact binomial tail of the fullest and the emptiest cell, over all cells."""
    cells = cells or read.resolution.size
    counts = np.bincount((read.values % np.uint64(cells)).astype(int), minlength=cells)
    law = stats.binom(len(read.values), 1 / cells)
    assert cells * min(law.cdf(counts.min()), law.sf(counts.max() - 1)) > 1e-6


@pytest.fixture
def short_prefix(monkeypatch):
    monkeypatch.setattr(integer_scale, "DENSE_PREFIX", 2**11)
    monkeypatch.setattr(integer_scale, "LONGEST_PREFIX", 2**12)


@pytest.mark.parametrize("count", [300, 100_000])
@pytest.mark.parametrize(
    ("low", "high"),
    [
        *[(0, 2**bits - 1) for bits in (1, 4, 15, 24, 31, 32, 48, 63, 64)],
        *[(-(2**bits), 2**bits - 1) for bits in (15, 31, 63)],
        *[(1, 6), (0, 9), (10, 20), (-5, 5), (0, 36), (0, 999_999), (100_000, 999_999)],
    ],
)
def test_ranges(low, high, count):
    numbers = integers(low, high, count)
    read = read_all(numbers)
    assert read.resolution == Resolution.of_range(low, high)
    assert read.numbers == numbers.tolist()
    assert ("by design" in read.notes) == (high - low + 1 not in (2**16, 2**32, 2**64))


@given(st.integers(-1, 1), st.integers(2, 2**31 - 2), SEEDS)
def test_sound_integers_are_never_refused_and_fill_their_range(side, high, seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(integer_scale, "DENSE_PREFIX", 2**11)
        patch.setattr(integer_scale, "LONGEST_PREFIX", 2**12)
        read = read_all(integers(-high if side < 0 else side, high, 50_000, seed), step=9999)
    assert len(read.values) == 50_000
    assert int(read.values.max()) < read.resolution.size
    if read.resolution.bits != 32:
        assert int(read.values.max()) + 1 >= 0.995 * read.resolution.size


@given(st.sampled_from([8, 15, 31, 48]), st.integers(500, 20_000), SEEDS)
def test_whole_bits_are_not_mistaken_for_a_round_range(bits, count, seed):
    assert read_all(integers(0, 2**bits - 1, count, seed)).resolution == Resolution.of_bits(bits)


@pytest.mark.parametrize(
    ("low", "high"), [(0, 12_344), (1, 9999), (0, 2**13 - 2), (1, 10_000), (-3, 8190), (77, 9876)]
)
def test_a_range_with_unseen_ends_comes_out_uniform(short_prefix, low, high):
    numbers = integers(low, high, 2_000_000)
    read = read_all(numbers)
    assert_uniform(read)
    assert np.mean(read.values != numbers - read.resolution.low) < 0.005


def test_a_right_guess_leaves_the_numbers_untouched():
    numbers = integers(0, 2**32 - 1, 2**22).astype(np.uint32)
    read = read_all(numbers)
    assert np.array_equal(read.values, numbers)
    assert not read.notes


def test_by_1_tib_a_source_is_held_only_to_the_values_that_it_has_spanned():
    numbers = integers(1, 4294967087, 2**10)
    guard = Guard(Resolution.of_bits(32), numbers)
    guard.values(np.array([1, 4294967087]), 2**10)
    assert guard.core() == (0, 2**32 - 1)
    guard.values(numbers, 2**38)
    assert guard.core() == (1, 4294967087)


def test_a_word_that_falls_short_by_a_hair_is_filled_up_and_excused():
    top = 2**32 - 2**19
    read = read_all(integers(0, top - 1, 2**22).astype(np.uint32))
    assert read.resolution == Resolution.of_bits(32)
    assert np.count_nonzero(read.values >= top) == pytest.approx(2**9, abs=100)
    assert "No number is above 42944" in read.source.excuses()[0]


@pytest.mark.parametrize(
    ("fault", "low", "high"),
    [
        (integers(0, 2**31 - 1, 9999) & ~1, 0, 2**31 - 1),
        (integers(0, 2**31 - 1, 9999) | 1 << 12, 0, 2**31 - 1),
        (integers(0, 2**31 - 1, 9999) & ~(1 << 28), 0, 2**31 - 1),
        (integers(0, 2**31 - 1, 9999) | 1 << 30, 0, 2**31 - 1),
        (integers(0, 255, 9999).astype(np.uint8) | 128, 0, 255),
        (integers(0, 2**32 - 1, 9999) & integers(0, 2**32 - 1, 9999, 7), 0, 2**32 - 1),
        (np.array([1, 2, 3, 5, 6])[integers(0, 4, 9999)], 1, 6),
    ],
)
def test_faults_reach_the_tests_unchanged(fault, low, high):
    read = read_all(fault)
    assert read.resolution == Resolution.of_range(low, high)
    assert read.numbers == fault.tolist()


@pytest.mark.parametrize(
    ("numbers", "said"),
    [
        (integers(1, 5, 999), "above 5, which was taken as by design; if 0 or 6 should come up"),
        (integers(0, 254, 99_999).astype(np.uint8), "if 255 should come up"),
        (integers(0, 2**31 - 1, 999).astype(np.uint32), "Bit 31 is never set"),
        (integers(2**20, 2**21 - 1, 999), "Bit 20 and all higher bits never change"),
        (integers(0, 1, 999) * 2 - 1, "No number is 0,"),
        (integers(1, 11, 999) / 12, "No number is 0,"),
        (integers(0, 2**24 - 1, 999) / 2**24, "fractions of 24 bits"),
    ],
)
def test_what_a_guess_excuses_is_said(numbers, said):
    assert said in " ".join(read_all(numbers).source.excuses())


@pytest.mark.parametrize("constant", [0, 5, -5, 0.0, 0.5])
def test_a_constant_gets_a_full_word(constant):
    assert read_text(lines([constant] * 999)).resolution.bits >= 32


def test_a_later_value_far_outside_the_inferred_range_is_an_error(short_prefix):
    with pytest.raises(InputError, match=r"index 9000: 7 is outside the range 1 to 6.*--range"):
        read_all(np.append(integers(1, 6, 9000), 7))


@pytest.mark.parametrize(("low", "high"), [(1, 10**6), (0, 3 * 10**9 - 1), (0, 10**19 - 1)])
def test_round_decimal_ranges(low, high):
    numbers = np.append(integers(low, high, 9999), integers(high, high, 1))
    assert read_all(numbers).resolution == Resolution.of_range(low, high)


def test_flags_override_the_range():
    rolls = integers(1, 5, 999)
    read = read_all(rolls, range=(1, 6))
    assert (read.resolution, read.notes) == (Resolution.of_range(1, 6), "")
    assert read_all(rolls, bits=3).resolution == Resolution(8)
    assert read_all(integers(-8, 7, 999), bits=4).resolution == Resolution(16, -8)
    with pytest.raises(InputError, match="5 is outside the range 0 to 3"):
        read_all(np.array([1, 2, 5]), bits=2)
    with pytest.raises(UsageError, match="--range is for integers"):
        read_all(rolls / 7, range=(1, 6))


@pytest.mark.parametrize("count", [200, 20_000])
@pytest.mark.parametrize(
    ("modulus", "size", "spoil"),
    [
        (2**53, 2**53, np.array),
        (2**32, 2**32, np.array),
        (2**24, 2**24, np.float32),
        (2**31 - 1, 2**31, np.array),
        (2**32 - 1, 2**32, np.array),
        (32767, 32768, np.float32),
        (4294967088, 4294967088, np.array),
        (714_025, 714_025, np.array),
        (1_234_567_891, 1_234_567_891, np.array),
        (2**48 - 59, 2**48 - 59, np.array),
        (714_025, 714_025, lambda floats: printed(floats, "%.6f")),
        (10**7, 10**7, np.float32),
        (8_388_549, 8_388_549, lambda floats: printed(floats, "%.8g")),
        (1000, 1000, lambda floats: 1 - (1 - floats)),
        (10**6, 10**6, lambda floats: np.rint(floats * 10**6) * 1e-6),
        (32767, 32768, lambda floats: printed(floats, "%.6f")),
        (32767, 32768, lambda floats: printed(floats, "%g")),
        (32767, 32768, lambda floats: printed(np.float32(floats), "%f")),
        (32767, 32768, lambda floats: printed(np.float32(floats), "%g")),
        (32767, 32768, lambda floats: printed(np.float32(floats), "%.7f")),
        (32767, 32768, lambda floats: printed(np.float32(floats), "%e")),
        (2**31 - 1, 2**31, lambda floats: printed(floats, "%.10f")),
        (2**32, 2**32, lambda floats: printed(floats, "%.15g")),
        (2**32, 2**32, lambda floats: printed(floats, "%.16f")),
        (2**48, 2**48, lambda floats: printed(floats, "%.17f")),
        (2**24, 2**24, lambda floats: printed(floats, "%.9g")),
        (2**24, 2**24, lambda floats: np.array(list(map(str, np.float32(floats))), float)),
    ],
)
def test_the_integers_behind_floats_are_recovered(modulus, size, spoil, count):
    numbers = integers(0, modulus - 1, count)
    read = read_all(spoil(numbers / modulus))
    assert read.resolution == Resolution(size)
    assert np.array_equal(read.values, numbers)
    assert ("by design" in read.notes) == (size < 2**53)


@pytest.mark.parametrize("count", [300, 70_000])
@pytest.mark.parametrize("spelling", ["%r", "%.15f"])
@pytest.mark.parametrize(
    ("step", "size", "offset"),
    [
        *[(step, 2**31, 0) for step in (4.656612875e-10, 4.656613e-10, 4.6566128752e-10)],
        *[(step, 2**32, 0) for step in (2.3283064e-10, 2.3283064365387e-10, 2.328306e-10)],
        (2.3283064e-10, 2**32, 0.5),
        (3.0517e-5, 2**15, 0),
        (1.400511e-6, 714_025, 0),
    ],
)
def test_integers_times_a_shortened_constant_are_recovered(step, size, offset, spelling, count):
    numbers = integers(0, size - 1, count)
    read = read_all(printed((numbers + offset) * step, spelling))
    assert read.resolution == Resolution(size)
    assert np.array_equal(read.values, numbers)
    assert "by design" in read.notes


def test_a_wrong_constant_is_not_excused():
    read = read_all(integers(0, 2**31 - 1, 9999) * 4.6e-10)
    assert read.values.max() < 0.99 * read.resolution.size
    assert read_all(integers(0, 10**9 // 3, 9999) * 3 * 1e-9).resolution.size == 10**9


@pytest.mark.parametrize("spelling", [*(f"%.{n}f" for n in (1, 2, 4, 6, 7, 15)), "%g", "%.15g"])
def test_no_grid_is_found_in_the_spelling(spelling):
    floats = printed(np.random.default_rng(5).random(3000), spelling)
    assert read_all(floats).source.reading.split("; ")[-1].startswith("rounded to")


@pytest.mark.parametrize(
    ("modulus", "spoil"),
    [
        (2**15, lambda floats: floats.round(4)),
        (12_345, lambda floats: floats.round(4)),
        (9999, lambda floats: floats.round(4)),
        (10_000, np.float16),
        (2**12, np.float16),
        (2**53, np.float16),
    ],
)
def test_too_few_digits_leave_the_cells_even(modulus, spoil):
    assert_uniform(read_all(spoil(integers(0, modulus - 1, 2**20) / modulus)))


@settings(max_examples=15)
@given(st.sampled_from(["%r", "%f", "%g", "%.3f", "%.9f", "%.15f"]), st.integers(3, 999), SEEDS)
def test_no_step_is_found_where_there_is_none(spelling, count, seed):
    floats = np.random.default_rng(seed).random(count) / 1.0001
    assert "times" not in read_all(np.tile(printed(floats, spelling), 9)).source.reading


@pytest.mark.parametrize(
    ("dtype", "flags"),
    [
        ("u8", {"bits": 32}),
        ("u8", {"range": (0, 256)}),
        ("u32", {"bits": 64}),
        ("i16be", {"bits": 17}),
        ("f32", {"bits": 32}),
        ("f64", {"bits": 64}),
    ],
)
def test_a_resolution_wider_than_the_type_is_refused(dtype, flags):
    numbers = integers(0, 99, 999) / (100 if dtype[0] == "f" else 1)
    stored = numbers.astype(RAW_FORMATS[dtype])
    with pytest.raises(UsageError, match="is wider than the numbers"):
        read_all(stored.tobytes(), format=dtype, **flags)
    with pytest.raises(UsageError, match="is wider than the numbers"):
        read_all(stored, **flags)


@pytest.mark.parametrize("modulus", [10, 2**8, 999_000, 2**32, 2**52])
def test_midpoints(modulus):
    numbers = integers(0, modulus - 1, 999)
    floats = (numbers + 0.5) / modulus
    assert np.array_equal(read_all(floats.round(9) if modulus < 2**32 else floats).values, numbers)


@pytest.mark.parametrize(
    ("spelling", "size"), [("%.1f", 10), ("%.2f", 100), ("%.2g", 100), ("%.2e", 1000)]
)
def test_rounded_decimals_have_even_cells(spelling, size):
    read = read_text(lines(np.random.default_rng(7).random(500_000), spelling))
    assert read.resolution.size == size
    assert "equal to 1" in read.notes
    assert_uniform(read)


def test_both_ends_may_be_full_points():
    assert read_all(integers(0, 100, 99_999) / 100).resolution.size == 101


@pytest.mark.parametrize(
    ("floats", "bits"),
    [
        (np.float32(integers(0, 2**26 - 1, 200_000) / 2**26), 23),
        (np.float32(np.random.default_rng(8).random(200_000)).astype(float), 23),
        (integers(0, 2**55 - 1, 200_000) / 2**55, 48),
        (1 - integers(0, 2**55 - 1, 200_000) / 2**55, 48),
        (1 - np.float32(np.random.default_rng(8).random(200_000)), 23),
    ],
)
def test_rounding_to_even_does_not_bias_the_low_bits(floats, bits):
    read = read_all(floats)
    assert read.resolution == Resolution.of_bits(bits)
    assert_uniform(read, 16)


def test_bits_override_the_grid():
    numbers = integers(0, 2**32 - 1, 999)
    assert np.array_equal(read_all(numbers / 2**32, bits=40).values, numbers << 8)
    assert np.array_equal(read_all(numbers / 2**32, bits=8).values, numbers >> 24)
    assert np.array_equal(read_text(lines(numbers / 2**32, "%.11f"), bits=32).values, numbers)


@pytest.mark.parametrize("wrong", [np.nan, np.inf, 1.0, -1e-9, 1.5])
def test_a_late_float_out_of_range_is_an_error(wrong):
    with pytest.raises(InputError, match=r"index 70000: .* is not in \[0, 1\)"):
        read_all(np.append(np.random.default_rng(9).random(70_000), wrong))


@settings(max_examples=20)
@given(
    st.sampled_from([6, 1000, 2**15, 10**6, 2**31, 2**32, 2**53]),
    st.booleans(),
    st.integers(50, 3000),
    SEEDS,
)
def test_the_same_numbers_give_the_same_values_in_every_form(modulus, divided, count, seed):
    numbers = integers(0, modulus - 1, count, seed)
    numbers = numbers / modulus if divided else numbers
    expected = read_all(numbers)
    for read in (
        read_all(numbers.tolist()),
        read_all(npy_bytes(numbers)),
        read_all(numbers.tobytes(), format="f64" if divided else "u64"),
        read_text(lines(numbers), step=333),
        read_text(lines(numbers, "%.18e"), "utf-16"),
    ):
        assert read.resolution == expected.resolution
        assert np.array_equal(read.values, expected.values)


def _finer_near_zero(rng, size):
    x = rng.integers(2**24, size=size) / 2**24
    return x + (x < 2**-10) * rng.integers(2**24, size=size) / 2**48


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: _finer_near_zero(rng, 20_000),
        lambda rng: "\n".join(map(str, rng.random(1000).astype("f2"))).encode(),
        lambda rng: "\n".join(f"{x:.6f}" for x in rng.random(3000).astype("f2")).encode(),
        lambda rng: rng.uniform(0, 100, 30_000).astype("f4") / np.float32(100),
        lambda rng: rng.uniform(0, 360, 30_000).astype("f4") * np.float32(1 / 360),
        lambda rng: "\n".join(rng.choice(["00", *map(str, range(37))], 3000)).encode(),
    ],
)
def test_sound_sources_with_odd_grids_pass(make):
    assert rngbattery.run(make(np.random.default_rng(1)), skip="structure").passed


@pytest.mark.parametrize("stuck", [1, 8, 9, 16, 24])
def test_top_bits_that_are_stuck_at_one_fail_however_many(stuck):
    words = np.random.default_rng(1).integers(2**32, size=1000, dtype=np.uint32)
    words |= np.uint32(2**32 - 2 ** (32 - stuck))
    for source in words, words.astype(np.int64):
        assert not rngbattery.run(source, test="bit_frequency").passed


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "shrink", [lambda u: u * 1e-310, lambda u: u**400, lambda u: np.floor(100 * u) * 5e-324]
)
def test_subnormal_floats_fail_without_a_warning(shrink, tmp_path):
    floats = shrink(np.random.default_rng(1).random(500))
    (tmp_path / "floats.txt").write_text("\n".join(map(repr, floats.tolist())))
    for source in floats, tmp_path / "floats.txt":
        assert rngbattery.run(source, test="ks", workers=1).verdict == "fail"
