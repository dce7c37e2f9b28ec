import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rngbattery import pvalues
from rngbattery._engine.schedule import Schedule
from rngbattery.plugin import KIB, MIB, Block, Resolution, Share


@pytest.mark.parametrize("size", [2, 3, 6, 256, 1000, 2**15, 10**6, 2**31 - 2, 2**53, 2**64 - 59])
def test_words_and_uniforms_are_uniform_at_any_resolution(size):
    resolution = Resolution(size)
    values = np.random.default_rng(1).integers(size, size=400_000, dtype=resolution.dtype)
    block = Block(values, resolution)
    assert block.words.max() < 2**block.bits
    for cells in block.words >> (block.bits - 6), block.words % 64, block.uniforms * 64:
        assert pvalues.chi_squared_fit(np.bincount(cells.astype(int), minlength=64)).log10_p > -5


@given(st.integers(2, 2**64))
def test_uniforms_are_never_zero_or_one(size):
    resolution = Resolution(size)
    block = Block(np.array([0, size - 1] * 32, resolution.dtype), resolution)
    assert 0 < block.uniforms.min() < block.uniforms.max() < 1
    assert int(block.words.max()) < 2**block.bits


def test_bits_bytes_and_words_give_the_same_words():
    data = np.random.default_rng(1).integers(256, size=64, dtype=np.uint8)
    forms = {1: np.unpackbits(data), 8: data, 16: data.view("<u2")}
    for bits, values in forms.items():
        assert (Block(values, Resolution.of_bits(bits)).words == data.view("<u4")).all()


def test_tests_cannot_change_a_shared_block():
    block = Block(np.zeros(8, np.uint32), Resolution.of_bits(32))
    assert not any(a.flags.writeable for a in (block.values, block.words, block.uniforms))


def test_a_share_shrinks_and_is_spread_over_the_whole_run():
    share, schedule = Share(1 * MIB, 16 * MIB, 256 * KIB), Schedule(8)
    taken = {start: schedule.taken(share, start) for start, _ in schedule.blocks(0, 1024 * MIB)}
    assert sum(taken.values()) == 16 * MIB
    quarters = [sum(n for start, n in taken.items() if start >> 28 == q) for q in range(4)]
    assert quarters == sorted(quarters, reverse=True)
    assert quarters[-1] > 0
