import tomllib
from pathlib import Path

import flint
import numpy as np
import pytest

import rngbattery
from flawed_sources import chance, lagged, sound
from rngbattery_builtin.tests.nist.longest_run import longest_run_law
from rngbattery_builtin.tests.nist.overlapping_template import overlapping_law

EXPECTED = tomllib.loads(Path(__file__).with_name("p_values_of_e.toml").read_text())
MILLION = 1_000_000


@pytest.fixture(scope="module")
def bits_of_e():
    with flint.ctx.workprec(MILLION + 64):
        scaled = (flint.arb(1).exp() * flint.fmpz(2) ** (MILLION - 2)).floor().unique_fmpz()
    return np.unpackbits(np.frombuffer(int(scaled).to_bytes(MILLION // 8, "big"), np.uint8))


def run(bits, suite="nist", **options):
    return rngbattery.run(bits.astype(np.uint8), suite=suite, bits=1, **options)


def sound_bits(count, seed=1):
    return np.unpackbits(sound(count // 32 + 1, seed).view(np.uint8))[:count]


@pytest.mark.parametrize("form", ["bits", "bytes", "text"])
def test_the_188_p_values_of_e(bits_of_e, tmp_path, form):
    (tmp_path / "e.txt").write_bytes((bits_of_e + ord("0")).tobytes())
    source = {"bits": bits_of_e, "bytes": np.packbits(bits_of_e).tobytes()}.get(
        form, tmp_path / "e.txt"
    )
    report = rngbattery.run(source, suite="nist")
    assert len(report.results) == 188
    for name, expected in EXPECTED.items():
        found = [result.p_value for result in report.results if result.test == name]
        assert found == pytest.approx(expected, abs=1e-6), name
    # Four of them miss NIST's own mark, as some of 188 will.
    assert sum(not result.details["nist_passed"] for result in report.results) == 4
    assert report.passed


def test_sequences_that_straddle_blocks_are_whole():
    bits, length = sound_bits(2_500_000), 70_001
    options = {"suite": f"nist:sequence={length}", "test": "nist_runs"}
    sequences = bits[: bits.size - bits.size % length].reshape(-1, length)
    p_values = np.array([run(one, **options).results[0].p_value for one in sequences])
    report = run(bits, **options)
    (result,) = report.results
    assert result.details["histogram"] == np.histogram(p_values, 10, (0, 1))[0].tolist()
    assert result.details["passed"] == (p_values >= 0.01).sum()
    assert f"left out the last {bits.size % length:,} bits" in report.notes[-1]


def test_a_sequence_longer_than_several_blocks():
    bits = sound_bits(3 * MILLION)
    (result,) = run(bits, f"nist:sequence={bits.size}", test="nist_frequency").results
    assert result.statistic == pytest.approx(abs(2 * int(bits.sum()) - bits.size) / bits.size**0.5)


def test_what_does_not_apply_is_skipped_with_the_reason():
    results = {result.test: result for result in run(sound_bits(5000)).results}
    assert results["nist_frequency"].status == "pass"
    assert "387,840" in results["nist_universal"].message
    assert "too few cycles" in results["nist_random_excursions"].message


def changes_too_often():
    return np.bitwise_xor.accumulate(chance(MILLION, 0.6))


def balanced_in_sixteens():
    return np.random.default_rng(1).permuted(np.tile([0, 1], (MILLION // 16, 8)), axis=1).ravel()


FLAWED = {
    "nist_frequency": lambda: chance(MILLION, 0.51),
    "nist_block_frequency": lambda: chance(MILLION, 0.55),
    "nist_cumulative_sums": lambda: chance(MILLION, 0.51),
    "nist_rank": lambda: lagged(MILLION, 14, 15, np.bitwise_xor, np.uint8) & 1,
    "nist_linear_complexity": lambda: lagged(MILLION, 63, 127, np.bitwise_xor, np.uint8) & 1,
    "nist_random_excursions": balanced_in_sixteens,
    "nist_random_excursions_variant": balanced_in_sixteens,
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_has_a_source_that_it_fails(name):
    assert run(FLAWED.get(name, changes_too_often)(), test=name).verdict == "fail"


def test_a_chance_miss_of_nists_runs_prerequisite_does_not_fail_the_verdict():
    bits = np.random.default_rng(1).permutation(np.arange(MILLION) < MILLION // 2 + 2100)
    report = run(bits, test="nist_runs")
    assert report.results[0].p_value < 1e-300
    assert not report.results[0].details["nist_passed"]
    assert report.passed


def test_identical_sequences_fail():
    report = run(np.tile(sound_bits(1000), 100), "nist:sequence=1000", test="nist_frequency")
    assert not report.results[0].details["uniformity_ok"]
    assert report.verdict == "fail"


@pytest.mark.parametrize("name", EXPECTED)
def test_the_judged_p_values_are_calibrated(name):
    length = "125000" if "excursions" in name else "smallest"
    assert rngbattery.calibrate(name, runs=40, length=length).passed


def test_the_exact_laws():
    assert longest_run_law(8, 1, 4) * 256 == pytest.approx([55, 94, 59, 48])
    corrected = [0.364091, 0.185659, 0.139381, 0.100571, 0.070432, 0.139865]  # Section 3.8.
    assert overlapping_law() == pytest.approx(corrected, abs=1e-6)


def test_the_default_run_leaves_them_out():
    report = rngbattery.run(sound(1000))
    assert not [result for result in report.results if "nist" in result.tags]
