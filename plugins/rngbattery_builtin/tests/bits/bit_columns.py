"""Patterns down a column of bits.

Statistic: Pearson's, on the 2^16 patterns made by one bit of 16 successive words or by four bits
of 4, at the high and the low end. A full byte stream is also cut into 16-bit words and bytes, as
a small generator would have made it. Null law: multinomial with equal cells; while the cells are
thin, patterns that differ only in their earliest bits are merged. Limits: 2,560 patterns.
"""

import numpy as np

from rngbattery.plugin import MIB, Block, Share, kernel
from rngbattery_builtin.tests.cells import CellTest, Counts, Table
from rngbattery_builtin.tests.flags import eight_bytes
from rngbattery_builtin.tests.simd import unrolled
from rngbattery_builtin.tests.words import ThoroughTest, gather, steady, tally_halfwords

_PATTERN_BITS = 16
_MIN_PATTERNS = 2560


@kernel
@unrolled
def _gather_nibbles(data: np.ndarray, size: int, shift: int, cells: np.ndarray) -> None:
    """From words of `size` bytes. It reads past the last word that it takes."""
    if size == 2:  # One load has all four, and one product moves them together.
        for i in range(cells.size):
            nibbles = eight_bytes(data, 8 * i) >> np.uint64(shift) & np.uint64(0x000F000F000F000F)
            cells[i] = nibbles * np.uint64(0x0001001001001000) >> np.uint64(48)
        return
    for i in range(cells.size):
        cell = np.uint64(0)
        for j in range(4):
            nibble = eight_bytes(data, (4 * i + j) * size) >> np.uint64(shift) & np.uint64(15)
            cell |= nibble << np.uint64(4 * j)
        cells[i] = cell


class BitColumns(ThoroughTest[tuple[int, Counts]], CellTest):
    name = "bit_columns"
    description = "patterns in one to four bits of successive words"
    endangers = "any use of those bits on their own"
    tags = ("bits",)
    version = 2
    first_look = 8 * MIB
    share = Share(first=8 * MIB, by_1gib=96 * MIB, piece=4 * MIB)
    thorough_share = steady(16, 160)

    def tables(self) -> dict[str, Table]:
        bits = self.resolution.word_bits
        ends = [(bits, "high", 1), (bits, "high", 4), (bits, "low", 1), (bits, "low", 4)]
        if self.is_byte_input:
            ends += [(16, "high", 4), (16, "low", 4), (16, "low", 1), (8, "low", 1)]
        self._columns = {
            f"{end} {width} of {size}": (size, end, width) for size, end, width in ends
        }
        return {label: self._table(*column) for label, column in self._columns.items()}

    def _table(self, size: int, end: str, width: int) -> Table:
        group = _PATTERN_BITS // width
        where = f"the {end} {f'{width} bits' if width > 1 else 'bit'} of {group} successive words"
        words = _MIN_PATTERNS * group * size // self.resolution.word_bits
        describe = f"the pattern {{:#06x}} in {where}{self.remark(size)}".format
        return Table(None, describe, self.values_for(words))

    def count(self, block: Block) -> Counts:
        counts = {}
        for label, (size, end, width) in self._columns.items():
            words = block.words if size == block.bits else block.words.view(f"u{size // 8}")
            shift = size - width if end == "high" else 0
            if width == 1:
                cells = gather(words, shift, 1, 64).view(np.uint16)
            else:
                cells = np.empty(max(words.size // 4 - 1, 0), np.uint16)
                _gather_nibbles(words.view(np.uint8), words.itemsize, shift, cells)
            counts[label] = tally_halfwords(cells)
        return counts
