"""The fast loops that many tests share, against plain code."""

import bisect

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flawed_sources import sound
from rngbattery import pvalues
from rngbattery_builtin.tests.bits.bit_columns import _gather_nibbles
from rngbattery_builtin.tests.bits.positions import PAGE, SUMMED_PAGES, by_position, count_positions
from rngbattery_builtin.tests.sorting import count_repeats, sort_keys
from rngbattery_builtin.tests.structure.determined_bit import _twins
from rngbattery_builtin.tests.structure.lll import reduced
from rngbattery_builtin.tests.structure.triples import sliced, sliced_windows
from rngbattery_builtin.tests.values.base import part_edges, parts_of
from rngbattery_builtin.tests.words import gather

SPREADS = {
    "even": lambda keys: keys,
    "narrow": lambda keys: keys % 1000,
    "stuck": lambda keys: keys * 0,
    "two crowds": lambda keys: keys & 2**63 + 2**20 - 1,
    "one outlier": lambda keys: np.append(keys >> 40, np.uint64(2**64 - 1)),
    "falling": lambda keys: ~np.arange(keys.size, dtype=np.uint64),
    "twice": lambda keys: np.tile(keys >> 7, 2),
}


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("count", [0, 1, 4096, 4097, 70_000])
def test_keys_are_sorted_and_their_repeats_counted_however_they_are_spread(spread, count):
    keys = SPREADS[spread](sound(count, dtype=np.uint64))
    plain = sorted(keys.tolist())
    assert count_repeats(keys.copy()) == len(plain) - len(set(plain))
    sort_keys(keys)
    assert keys.tolist() == plain


def test_twins_are_each_place_and_the_next_with_its_key():
    keys, latest, expected = sound(6000) % 20_000, {}, set()
    for place, key in enumerate(keys.tolist()):
        expected |= {(latest[key], place)} if key in latest else set()
        latest[key] = place
    assert set(zip(*_twins(keys), strict=True)) == expected


@given(st.integers(2, 2**64) | st.sampled_from([256, 2**32, 2**64]), st.integers(2, 700))
def test_values_at_the_edges_of_parts_fall_on_the_right_side(size, most):
    edges = part_edges(size, most)
    values = [value for edge in edges for value in (edge - 1, edge) if 0 <= value < size]
    found = parts_of(np.array(values, np.min_scalar_type(size - 1)), edges)
    assert found.tolist() == [bisect.bisect(edges, value) - 1 for value in values]


@pytest.mark.parametrize("dtype", [np.uint32, np.uint64])
@pytest.mark.parametrize(("shift", "width", "group"), [(31, 1, 64), (0, 32, 1), (5, 7, 3)])
def test_gather_joins_fields_with_the_earliest_lowest(dtype, shift, width, group):
    words = sound(200, dtype=dtype)
    fields = [word >> shift & 2**width - 1 for word in words.tolist()]
    starts = range(0, len(fields) - group + 1, group)
    expected = [sum(fields[at + i] << i * width for i in range(group)) for at in starts]
    assert gather(words, shift, width, group).tolist() == expected


@pytest.mark.parametrize(("size", "shift"), [(2, 0), (2, 12), (4, 28), (8, 60)])
def test_nibbles_are_gathered_from_words_of_any_size(size, shift):
    data, cells = sound(200).view(np.uint8), np.empty(20, np.uint16)
    data.flags.writeable = False
    _gather_nibbles(data, size, shift, cells)
    nibbles = (data.view(f"u{size}")[:80] >> shift & 15).astype(int).reshape(-1, 4)
    assert cells.tolist() == (nibbles @ 16 ** np.arange(4)).tolist()


@given(st.lists(st.integers(0, 30) | st.just(2**60), min_size=1))
def test_thin_cells_are_merged_until_each_is_just_thick_enough(amounts):
    starts = pvalues._merged_starts(np.array(amounts, float)).tolist()
    groups = [amounts[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]
    assert starts[0] == 0
    assert len(groups) == 1 or min(map(sum, groups)) >= pvalues.MIN_EXPECTED
    assert all(sum(group[:-1]) < pvalues.MIN_EXPECTED for group in groups[:-1])
    assert len(set(amounts)) == 1 or sum(sorted(groups[-1])[:-1]) < 2 * pvalues.MIN_EXPECTED


@pytest.mark.parametrize("dtype", [np.uint32, np.uint64])
@pytest.mark.parametrize("count", [0, 1, PAGE - 1, PAGE, 2 * SUMMED_PAGES * PAGE + 3])
def test_ones_are_counted_at_each_position_even_if_all_are_set(dtype, count):
    rows = np.array([sound(count, dtype=dtype), ~np.zeros(count, dtype)])
    bits = 8 * rows.itemsize
    expected = [[int((row >> bit & 1).sum()) for bit in range(bits)] for row in rows]
    assert by_position(count_positions(rows), bits).tolist() == expected


@pytest.mark.parametrize(("rows", "width"), [(64, 1), (128, 63), (256, 64), (64, 129)])
def test_windows_are_sliced_into_the_xors_under_each_mask(rows, width):
    series, masks = sound(1000), [1, 2**31, 3, 3 << 30, 0x101]
    windows = np.lib.stride_tricks.sliding_window_view(series, width)[:rows, ::-1]
    xors = np.array([np.bitwise_count(windows.T & np.uint32(mask)) & 1 for mask in masks])
    packed = np.packbits(xors, axis=2, bitorder="little").copy().view("<u8").transpose(0, 2, 1)
    assert np.array_equal(sliced(windows, masks), packed)
    assert np.array_equal(sliced_windows(series, rows, width, masks), packed)


@pytest.mark.parametrize("side", [2, 7, 8, 9, 17])
def test_a_reduced_basis_spans_the_same_lattice_with_shorter_rows(side):
    basis = np.eye(side)
    basis[:, -1] = [*sound(side - 1) >> 12, 2**20]
    found = reduced(basis)
    change = np.linalg.solve(basis.T, found.T)
    assert np.allclose(change, change.round(), atol=1e-6)
    assert abs(np.linalg.det(change)) == pytest.approx(1)
    assert np.linalg.norm(found[0]) <= 1.3 ** (side / 2) * 2 ** (20 / side)
