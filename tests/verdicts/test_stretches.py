"""Data that is sound but for one stretch fails, and the finding says what and where."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rngbattery
from rngbattery._engine.schedule import Schedule
from rngbattery.plugin import Block, Resolution, SourceInfo
from rngbattery_builtin.tests.stretches.bit_counts import BitCounts

REGISTRY = rngbattery.Registry()
SIZE, AT = 2**20, 700_003
TEXT = b"".join(b"line %d of the log: sensor ok\r\n" % n**3 for n in range(40))


def noise(size, seed=0):
    return np.random.default_rng(seed).integers(0, 256, size, np.uint8)


def bits(size, share):
    return np.packbits(np.random.default_rng(2).random(8 * size) < share)


def capture(patch, at=AT):
    data, patch = noise(SIZE, 1), np.frombuffer(bytes(patch), np.uint8)
    data[at : at + patch.size] = patch
    return data.view(np.uint32)


def run(values, test="stretches", **options):
    return rngbattery.run(values, test=test, workers=1, registry=REGISTRY, **options)


def lead(report):
    assert report.verdict == "fail"
    return max(report.failures, key=lambda result: result.cause)


PATCHES = {
    "every byte is 0x00 for 32 bytes": bytes(32),
    "every byte is 0xff for 4 KiB": b"\xff" * 4096,
    "(32-bit words, step 0x9e3779b9)": np.arange(300, dtype="u4") * np.uint32(0x9E3779B9),
    "(big-endian 32-bit words, step 1)": np.arange(10**6, 10**6 + 300).astype(">u4"),
    "(64-bit words, step -3)": (10**12 - 3 * np.arange(200)).astype("u8"),
    "(8-bit words, step 1)": np.arange(2000).astype("u1"),
    "the data is text": TEXT[:400],
    "bit 29 of each 32-bit word is stuck at 1": noise(700).view("u4") | np.uint32(32),
    "repeats every 64 bytes) for 8 KiB": np.resize(noise(64) | 2, 8192),
    "repeats every 64 bytes) for 128 bytes": np.tile(noise(64), 2),
    "of the bytes equal the one 1 before": noise(2500).repeat(2),
    "of the bytes equal the one 8 before": noise(2400).view("u8").repeat(2),
    "of the bits are ones": bits(2**14, 0.53),
    "bit 31 of each 32-bit word is set": noise(2**16).view("u4")
    | (noise(2**14, 3) & 1) * np.uint32(128),
    "differ from their neighbour": np.random.default_rng(4).normal(128, 40, 2**15).astype("u1"),
}


@pytest.mark.parametrize("phrase", PATCHES)
def test_a_bad_stretch_is_named_and_placed(phrase):
    report = run(capture(PATCHES[phrase]))
    found = lead(report)
    assert phrase in found.message and found.message in report.summary
    assert found.details["offset"] == pytest.approx(AT, abs=4096 if "biased" in found.test else 64)
    assert f"from byte {found.details['offset']:,}" in found.message
    assert "seeding" not in report.summary


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(1, 9000), st.integers(0, 2**18), st.sampled_from([16, 64, 256]))
def test_a_buffer_of_any_length_content_and_alignment_is_found(period, at, symbols):
    buffer = noise(period, period) % np.uint16(symbols) + 100 % (257 - symbols)
    patch = np.resize(buffer.astype("u1"), period + max(period, 1100))
    test, words = REGISTRY.get("tests", "duplicate_block")(), capture(patch, at)[: 2**17]
    test.prepare(SourceInfo("x", Resolution.of_bits(32)))
    blocks = Schedule(32).blocks(0, words.size)
    summaries = [test.summarize(Block(words[a:b], test.resolution, a)) for a, b in blocks]
    assert test.evaluate(functools.reduce(test.merge, summaries)).log10_p < -10


def test_a_buffer_read_twice_at_the_border_of_two_blocks():
    test = REGISTRY.get("tests", "duplicate_block")()
    test.prepare(rngbattery.plugin.SourceInfo("x", resolution := rngbattery.plugin.Resolution(256)))
    data, start = noise(2**17), 2**40  # So far in that hardly a window is kept.
    data[2**16 : 2**16 + 2048] = data[2**16 - 2048 : 2**16]
    halves = [
        test.summarize(rngbattery.plugin.Block(data[at : at + 2**16], resolution, start + at))
        for at in (0, 2**16)
    ]
    assert test.evaluate(test.merge(*halves)).statistic == 2048


@pytest.mark.parametrize(
    "patch",
    [bytes(8), bytes(400), bits(80, 0.2), bits(20_000, 0.4), np.arange(624, dtype="u4"), TEXT],
    ids=range(6),
)
def test_a_flaw_in_the_first_words_alone_points_at_the_seeding(patch):
    assert "only, which points at the seeding" in run(capture(patch, 0), test=(), bits=32).summary


def test_a_bad_start_that_comes_back_is_not_blamed_on_the_seeding():
    words = capture(bytes(400), 0)
    words[5000:5100] = 0
    summary = run(words, bits=32).summary
    assert "more such stretches" in summary and "seeding" not in summary


def test_a_stretch_is_followed_over_blocks():
    found = lead(run(capture(bytes(300_000), 100_000), keep_going=True, bits=32))
    assert (found.details["offset"], found.details["length"]) == (100_000, 300_000)


@pytest.mark.parametrize(
    "data",
    [
        bits(2**17, 0.494),
        bits(2**17, 0.1),
        np.packbits(np.cumsum(np.unpackbits(bits(2**17, 0.02))) % 2),
        noise(2**17) | 4,
        noise(2**17).repeat(1 + (noise(2**17, 1) < 60)),
    ],
    ids=range(5),
)
def test_a_flaw_of_the_whole_stream_is_no_stretch(data):
    report = run(data, bits=8, keep_going=True)
    assert report.failures and not any(result.cause for result in report.failures)
    assert "seeding" not in report.summary


def test_stretches_of_dice_and_floats():
    rng = np.random.default_rng(5)
    rolls = rng.integers(1, 7, 200_000)
    rolls[150_000:155_000] = rng.choice(6, 5000, p=[0.15] * 5 + [0.25]) + 1
    found = lead(run(rolls))
    rolls[155_000:180_000] = rolls[:25_000] % 5 + 2  # The total of each face fails too.
    assert "from value" in run(rolls, test=("chi_squared", "biased_stretch")).summary
    assert "the value 6 comes up" in found.message
    assert found.details["first_value"] == pytest.approx(150_000, abs=1024)
    floats = rng.random(100_000)
    floats[70_000:70_200] /= 2
    assert lead(run(floats)).details["first_value"] == pytest.approx(70_000, abs=8)


@pytest.mark.parametrize("options", [{"bits": 64}, {"bits": 31}, {"bits": 1}, {"range": (1, 3)}])
def test_the_p_values_are_conservative(options):
    calibration = rngbattery.calibrate(
        "stretches", runs=40, length=["1KiB", "70KiB"], registry=REGISTRY, **options
    )
    assert calibration.passed, str(calibration)


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_the_vector_code_counts_as_numpy_does(share):
    data, resolution = bits(3 * 4096 + 8, share), rngbattery.plugin.Resolution.of_bits(64)
    sums, _ = BitCounts(resolution).scan(rngbattery.plugin.Block(data.view("u8"), resolution))
    signs = 2 * np.unpackbits(data[:-8], bitorder="little").astype(int) - 1
    expected = [signs.reshape(-1, width).sum(0) for width in (64, 32, 8, 1)]
    assert sums[-1, :-1].tolist() == np.concatenate(expected).tolist()
