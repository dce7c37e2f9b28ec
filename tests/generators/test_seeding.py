"""A seed must give a typical state, so that a verdict is on the generator."""

import numpy as np
import pytest

import rngbattery

REGISTRY = rngbattery.Registry()
RECURRENCES = [
    "r250",
    "gfsr:taps=[521,32],bits=64",
    "lagfib",
    "lagfib:lags=[607,273],bits=64",
    "knuth_lagfib",
    "lfsr:taps=[19937,9842]",
    f"mrg:a=[1{',0' * 400},1],m=3*2**30",
]


@pytest.mark.parametrize("spec", RECURRENCES)
@pytest.mark.parametrize("seed", [0, 1, 2**70])
def test_no_two_bits_of_the_first_words_agree(spec, seed):
    words = REGISTRY.generator(spec, seed).read(400).astype(np.uint64)
    signs = 2.0 * (words[:, None] >> np.arange(30, dtype=np.uint64) & 1) - 1
    assert abs(np.triu(signs.T @ signs, 1)).max() < 5.5 * len(words) ** 0.5


def test_r250_is_not_blamed_for_its_seeding():
    assert rngbattery.run("r250", seed=1, test="bit_pairs", length="1MiB", workers=1).passed


@pytest.mark.parametrize("seed", range(20))
def test_the_bits_of_a_gfsr_are_independent(seed):
    """With as many words as bits, the words are then all that the width allows, but for 0."""
    words = REGISTRY.generator("gfsr:taps=[7,3],bits=7", seed).read(127)
    assert sorted(words.tolist()) == list(range(1, 128))


def test_seeds_do_not_share_a_state():
    states = {REGISTRY.generator("lfsr:taps=[89,38]", s).get_state().tobytes() for s in range(1500)}
    assert len(states) == 1500


@pytest.mark.parametrize(
    ("spec", "first"),
    [
        ("mrg32k3a", [1261524476, 4084800521]),
        ("wichmann_hill", [1602347658351, 11979286615615]),
        ("super_duper", [1003364234, 124871232]),
        ("mrg:a=[107374182,0,0,0,104480],m=2**31-1", [959667837, 377178792]),
        ("mrg:a=[1,0,0,1],m=10**9", [644789763, 502292552]),
    ],
)
def test_soundly_seeded_streams_are_kept(spec, first):
    assert REGISTRY.generator(spec, 1).read(2).tolist() == first
