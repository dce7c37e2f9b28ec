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


def first_values(given, count=12, **options):
    source = open_for(given, RunOptions(**options), rngbattery.Registry())
    return source.read(count).tolist()


def in_turn(streams):
    return np.array([bits.random_raw(4) for bits in streams]).T.ravel().tolist()


def test_a_numpy_object_gives_the_streams_of_its_own_spawn():
    expected = in_turn(np.random.PCG64(1).spawn(3))
    assert first_values(np.random.default_rng(1), streams=3) == expected
    assert first_values(np.random.PCG64(1), streams=3, seeding="spawn") == expected


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.MT19937, np.random.Philox])
def test_a_numpy_object_or_class_gives_the_streams_of_its_own_jumped(kind):
    expected = in_turn(kind(1).jumped(i) for i in range(3))
    assert first_values(kind(1), streams=3, seeding="jump") == expected
    assert first_values(kind, streams=3, seeding="jump", seed=1) == expected


def test_randomgen_objects_spawn_and_jump():
    randomgen = pytest.importorskip("randomgen")
    jumped = in_turn(randomgen.Xoshiro256(1).jumped(i) for i in range(3))
    assert first_values(randomgen.Xoshiro256(1), streams=3, seeding="jump") == jumped
    extended = randomgen.ExtendedGenerator(randomgen.SFC64(1))
    assert first_values(extended, streams=3) == in_turn(randomgen.SFC64(1).spawn(3))


def test_a_faulty_spawn_is_the_cause_of_the_failure():
    class Clones(np.random.PCG64):
        def spawn(self, n_children):
            return [np.random.PCG64(7) for _ in range(n_children)]

    report = rngbattery.run(Clones(1), streams=4, test=("streams", "equal_neighbours"))
    assert (report.source["streams"], report.source["seeding"]) == (4, "spawn")
    assert "of stream 0 equals that of stream 1 100" in report.summary


def test_a_list_of_sources_gives_the_streams(tmp_path):
    expected = in_turn(np.random.PCG64(seed) for seed in (5, 6, 7))
    arrays = [np.random.PCG64(seed).random_raw(2000) for seed in (5, 6, 7)]
    paths = [tmp_path / f"{index}.npy" for index in range(3)]
    for path, array in zip(paths, arrays, strict=True):
        np.save(path, array)
    assert first_values([np.random.default_rng(seed) for seed in (5, 6, 7)]) == expected
    assert first_values(["pcg64"] * 3, seed=5) == expected
    assert first_values([str(paths[0]), paths[1], np.random.PCG64(7)]) == expected
    assert first_values(arrays, streams=3) == expected
    assert first_values(arrays) == arrays[0][:12].tolist()  # Rows of one source.


def test_listed_streams_share_one_guess_and_end_with_the_shortest():
    rng = np.random.default_rng(1)
    streams = [rng.integers(1, 1_234_567, count) for count in (900, 1000)]
    report = rngbattery.run(streams, streams=2, test=("streams", "ks"))
    assert report.passed
    assert (report.source["values"], report.source["seeding"]) == (1800, "given")
    assert "differ in length" in " ".join(report.notes)


@pytest.mark.parametrize(
    ("source", "options", "complaint"),
    [
        (np.random.SFC64(1), {"streams": 2, "seeding": "jump"}, "cannot jump"),
        (np.random.PCG64(1), {"streams": 2, "seeding": "sequential"}, "already seeded"),
        (np.random.RandomState(1), {"streams": 2}, "already seeded"),
        (["pcg64", "mt19937"], {}, "need one range"),
        (["pcg64", "pcg64"], {"streams": 3}, "2 sources were given"),
        (["pcg64", "pcg64"], {"streams": 2, "seeding": "jump"}, "no --seeding"),
    ],
)
def test_streams_that_cannot_be_made_are_refused(source, options, complaint):
    with pytest.raises(rngbattery.UsageError, match=complaint):
        rngbattery.run(source, **options)


def test_the_command_of_a_list_of_streams_says_how_many_there_are():
    report = rngbattery.run(["pcg64", "sfc64"], test="ks", length="64KiB", seed=1)
    assert report.command.startswith("rngbattery run pcg64 sfc64 ")
    assert report.command.endswith(" --streams 2")
