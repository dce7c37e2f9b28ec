import numpy as np
import pytest

import rngbattery
from rngbattery._engine.options import RunOptions
from rngbattery._engine.run_source import open_for
from rngbattery.plugin import Generator, Resolution


def failed_tests(report):
    return {result.test for result in report.failures}


def test_an_lcg_seeded_in_sequence_fails_without_the_structure_tests():
    report = rngbattery.run("mmix", streams=64, seed=1, skip="structure")
    assert {"successive_seeds", "serial"} <= failed_tests(report)


@pytest.mark.parametrize("seeding", ["sequential", "spawn", "jump"])
def test_sound_streams_pass(seeding):
    options = {"length": "1MiB", "skip": "structure"}
    report = rngbattery.run("pcg64dxsm", streams=64, seeding=seeding, seed=1, **options)
    assert report.passed
    ran = {result.test for result in report.results if result.status == "pass"}
    assert {"cross_correlation", "successive_seeds"} <= ran


class ForgetsABit(Generator):
    """Seeds 8 apart share their top bits."""

    name = "forgets"
    resolution = Resolution.of_bits(64)

    def __init__(self, seed):
        self.own, self.shared = np.random.PCG64(seed), np.random.SFC64(seed % 8)

    def read(self, count):
        return self.own.random_raw(count) >> 1 | self.shared.random_raw(count) << 63


def test_correlated_streams_are_named():
    registry = rngbattery.Registry()
    registry.add(ForgetsABit)
    report = rngbattery.run("forgets", streams=9, test="cross_correlation", registry=registry)
    assert "stream 0 equals that of stream 8 100" in report.failures[0].message


def test_streams_take_turns_however_they_are_read():
    source = open_for("pcg64", RunOptions(streams=3, seed=10), rngbattery.Registry())
    expected = np.array([np.random.PCG64(seed).random_raw(20) for seed in (10, 11, 12)]).T.ravel()
    assert np.concatenate([source.read(n) for n in (1, 4, 9)]).tolist() == expected[:14].tolist()
    source.skip(11)
    assert source.read(20).tolist() == expected[25:45].tolist()


@pytest.mark.parametrize(
    ("source", "seeding", "complaint"),
    [("sfc64", "jump", "cannot jump"), (b"\x91" * 99, "spawn", "needs a generator")],
)
def test_what_has_no_streams_is_refused(source, seeding, complaint):
    with pytest.raises(rngbattery.UsageError, match=complaint):
        rngbattery.run(source, streams=4, seeding=seeding)
