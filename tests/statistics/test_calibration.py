"""The quick, seeded form of `rngbattery calibrate`, and the contracts of every built-in."""

import math

import numpy as np
import pytest
from click.testing import CliRunner

import rngbattery
from flawed_sources import sound
from rngbattery._cli.main import main
from rngbattery.plugin import Generator, Outcome, Resolution, Test
from rngbattery.testing import check_generator, check_test

REGISTRY = rngbattery.Registry()
TESTS = REGISTRY.all("tests")
OF_WORDS = [
    name
    for name, test in TESTS.items()
    if {"textbook", "classic", "bits", "streams"} & set(test.tags)
    and name != "successive_seeds"
    and not hasattr(test, "is_early")  # Those are in test_long_run_tests.py.
]
LENGTHS = {"bit_columns": "130KiB", "decimated_spacings": "130KiB"}


@pytest.mark.parametrize("name", OF_WORDS)
def test_p_values_are_calibrated_at_every_resolution(name):
    for options in {"bits": 32}, {"bits": 31}, {"bits": 8}, {"range": (1, 6)}:
        length = LENGTHS.get(name, ["1KiB", "40KiB"])
        calibration = rngbattery.calibrate(
            name, runs=50, length=length, registry=REGISTRY, **options
        )
        assert calibration.passed, f"{options}\n{calibration}"


def test_successive_seeds_is_calibrated():
    assert rngbattery.calibrate("successive_seeds", runs=15).passed


@pytest.mark.parametrize("name", TESTS)
def test_every_built_in_test_keeps_its_contract(name):
    check_test(name, REGISTRY, runs=0)


NEEDING_PARAMETERS = {
    "lfsr": "lfsr:taps=[13,31]",
    "gfsr": "gfsr:taps=[38,89]",
    "lcg": "lcg:a=69069,c=1,m=2**61-1",
    "mrg": "mrg:a=[1071064,0,2113664],m=2**31-1",
    "cmrg": "cmrg:a=[[0,63308,-183326],[86098,0,-539608]],m=[2147483647,2145483479]",
}


@pytest.mark.parametrize("name", REGISTRY.all("generators"))
def test_every_built_in_generator_keeps_its_contract(name):
    check_generator(NEEDING_PARAMETERS.get(name, name), REGISTRY)


def test_whole_runs_fail_no_more_often_than_alpha():
    lengths = np.random.default_rng(1).integers(100, 30_000, 40)
    options = {"alpha": 0.3, "skip": ["structure", "derived_moments", "integrals"], "bits": 32}
    verdicts = [
        rngbattery.run(sound(count, seed), registry=REGISTRY, **options).verdict
        for seed, count in enumerate(lengths)
    ]
    assert verdicts.count("fail") <= 0.3 * len(verdicts)
    assert "inconclusive" not in verdicts


def mean_p_value(uniforms, spread=1.0):
    return math.erfc(abs(uniforms.mean() - 0.5) * math.sqrt(6 * uniforms.size) / spread)


def overconfident(uniforms):
    return mean_p_value(uniforms, 0.7)


def cautious(uniforms):
    return mean_p_value(uniforms, 2)


def heavy_tail(uniforms):
    p_value = mean_p_value(uniforms)
    return p_value if p_value > 0.02 else 1e-12


@pytest.mark.parametrize(
    ("function", "finding"),
    [
        (mean_p_value, "uniform"),
        (cautious, "conservative"),
        (overconfident, "miscalibrated"),
        (heavy_tail, "miscalibrated"),
        (lambda uniforms: 2.0, "error"),
    ],
)
def test_calibration_tells_honest_tests_from_others(function, finding):
    calibration = rngbattery.calibrate(function, runs=300, length="32KiB", registry=REGISTRY)
    assert [row.finding for row in calibration.rows] == [finding]
    assert calibration.passed == (finding in ("uniform", "conservative"))


def test_the_command_finds_the_smallest_samples():
    done = CliRunner().invoke(main, "calibrate chi_squared --length smallest --runs 50 -v")
    assert done.exit_code == 0
    assert "400 bytes" in done.stdout
    assert "39.06 KiB" in done.stdout
    assert CliRunner().invoke(main, "calibrate spectral").exit_code == 3


class Halves(Test):
    name = "halves"

    def summarize(self, block):
        return np.array([block.uniforms.mean()])

    def evaluate(self, summary):
        return Outcome(p_value=1.0 if summary is None else min(float(summary[0]), 1))


class AveragesInMerge(Halves):
    def merge(self, earlier, later):
        return (earlier + later) / 2


class MergesInPlace(Halves):
    def merge(self, earlier, later):
        earlier *= later
        return earlier


class KeepsASet(Halves):
    def summarize(self, block):
        return {0.5}


@pytest.mark.parametrize(
    ("test", "complaint"),
    [
        (AveragesInMerge, "not associative"),
        (MergesInPlace, "changes the summaries"),
        (KeepsASet, "cannot go in a checkpoint"),
        (overconfident, "not calibrated"),
    ],
)
def test_a_test_that_breaks_its_contract_is_told_how(test, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_test(test, REGISTRY)


@pytest.mark.parametrize(
    ("read", "complaint"),
    [
        (lambda self, n: np.random.default_rng().integers(256, size=n), "differs for the same"),
        (lambda self, n: np.arange(n) % 256, "ignores its seed"),
        (lambda self, n: (np.arange(n) + self.seed) % 256, "sizes of its reads"),
        (lambda self, n: np.arange(n), "outside its declared"),
    ],
)
def test_a_generator_that_breaks_its_contract_is_told_how(read, complaint):
    members = {"name": "broken", "resolution": Resolution.of_bits(8), "read": read}
    with pytest.raises(AssertionError, match=complaint):
        check_generator(type("Broken", (Generator,), members))
