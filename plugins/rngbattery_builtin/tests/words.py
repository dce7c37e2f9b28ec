"""What tests of uniform words share: the ends of a word, and cells made from them."""

from typing import ClassVar, NamedTuple, TypeVar

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import KIB, MIB, Block, Resolution, Share, SourceInfo, Test, kernel
from rngbattery_builtin.tests.flags import zero_flags

_Summary = TypeVar("_Summary")

ENDS = ("high", "low")

# A picture costs time to build, and is kept only with a failure.
WORTH_A_PLOT = -2

_LONG_RUN = 256 * KIB


class WordTest(Test[_Summary]):
    """A test of a source that has a resolution."""

    reads_values: ClassVar[bool] = False  # Its findings are in the source's values, not in words.

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        # The bits of floats, or of joined or rescaled values, mean nothing to their owner.
        are_its_own = self.values_are_words and source.as_written
        if not (are_its_own or self.reads_values or self.structural):
            self.flaw = "other"

    @property
    def resolution(self) -> Resolution:
        assert self.source.resolution is not None
        return self.source.resolution

    @property
    def values_are_words(self) -> bool:
        """Whether `Block.words` are the values, neither joined nor rescaled."""
        return self.resolution.is_power_of_two and self.resolution.values_per_word == 1

    @property
    def is_byte_input(self) -> bool:
        """Whether every bit of `Block.words` is one of the source's."""
        return self.resolution.is_power_of_two and self.resolution.word_bits in (32, 64)

    def values_for(self, words: int) -> int:
        """How many values make up this many words."""
        return words * self.resolution.values_per_word

    def bytes_at(self, position: int) -> int:
        """The length of the stream before the value at `position`."""
        return position * self.source.value_bits // 8

    def remark(self, bits: int | None = None) -> str:
        """For a message about words that are not the source's own values."""
        return _remark(self.resolution, bits or self.resolution.word_bits)


class ThoroughTest(WordTest[_Summary]):
    """A test that takes a larger share if it is `thorough`, as in the deep suite."""

    thorough_share: ClassVar[Share | None] = None

    def __init__(self, thorough: bool = False) -> None:
        if not isinstance(thorough, bool):
            raise UsageError(f"thorough must be true or false, not {thorough!r}")
        self.thorough = thorough
        if thorough:
            self.share = self.thorough_share


class LongRunTest(ThoroughTest[_Summary]):
    """A test whose power comes with length."""

    first_look = 32 * MIB

    @property
    def min_values(self) -> int:
        return _LONG_RUN * 8 // self.source.value_bits

    def is_early(self, block: Block) -> bool:
        """The first blocks are left out, so that a short run loads and evaluates less."""
        return block.start + len(block) < self.min_values


def steady(first_mib: int, mib_of_each_gib: int) -> Share:
    """A share in whole blocks that does not shrink past 1 GiB."""
    return Share(first_mib * MIB, mib_of_each_gib * MIB, 4 * MIB, steady=True)


def halfwords(block: Block) -> np.ndarray:
    """The block's words cut into 16-bit parts. Any bits left over are the lowest."""
    words, (parts, spare) = block.words, divmod(block.bits, 16)
    if parts == words.itemsize // 2:
        return words.view(np.uint16)
    halves = (words >> spare).view(np.uint16).reshape(-1, words.itemsize // 2)[:, :parts].ravel()
    halves.flags.writeable = False  # Like the words, so that a kernel is compiled once.
    return halves


@kernel
def _gather(words: np.ndarray, shift: int, width: int, group: int, cells: np.ndarray) -> None:
    mask = ~np.uint64(0) >> np.uint64(64 - width)
    if group == 1:  # This suits SIMD.
        for i in range(cells.size):
            cells[i] = np.uint64(words[i]) >> np.uint64(shift) & mask
        return
    for i in range(cells.size):
        cell = np.uint64(0)
        for j in range(group):
            word = np.uint64(words[np.uint64(i * group + j)])
            cell |= ((word >> np.uint64(shift)) & mask) << np.uint64(j * width)
        cells[i] = cell


def gather(words: np.ndarray, shift: int, width: int, group: int = 1) -> np.ndarray:
    """`width` bits from bit `shift` up of each of `group` words, as one uint64, earliest lowest."""
    if (width, group) == (1, 64):
        return ~zero_flags(words, shift, 1)
    cells = np.empty(words.size // group, np.uint64)
    words = words.view()
    words.flags.writeable = False  # One signature, so one compilation.
    _gather(words, shift, width, group, cells)
    return cells


def cells_of(block: Block, end: str, width: int, group: int = 1) -> np.ndarray:
    """`gather` at the high or the low end of the block's words."""
    return gather(block.words, block.bits - width if end == "high" else 0, width, group)


@kernel
def _tally(cells: np.ndarray, counts: np.ndarray) -> None:
    for i in range(cells.size):
        counts[cells[i]] += 1


def tally(cells: np.ndarray, size: int) -> np.ndarray:
    """How often each number below `size` occurs in the uint64 array `cells`."""
    counts = np.zeros(size, np.int64)
    _tally(cells, counts)
    return counts


@kernel
def _tally_halfwords(halves: np.ndarray, counts: np.ndarray) -> None:
    for i in range(halves.size):
        counts[halves[i]] += np.uint32(1)


def tally_halfwords(halves: np.ndarray) -> np.ndarray:
    """How often each value occurs in the uint16 array `halves`, which becomes read-only."""
    halves.flags.writeable = False  # Like a block's words, so that the kernel is compiled once.
    counts = np.zeros(2**16, np.uint32)  # Narrow, to stay in the cache.
    _tally_halfwords(halves, counts)
    return counts.astype(np.int64)


def times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"


def about(expected: float) -> str:
    return f"{expected:,.0f}" if expected >= 100 else f"{expected:.3g}"


def percent(count: float, total: int, reference: float = 0.5) -> str:
    """A share, with enough digits to tell it from `reference`."""
    gap = abs(count / total - reference) * 100
    digits = 1 if gap == 0 else min(max(1 - int(np.floor(np.log10(gap))), 1), 8)
    return f"{100 * count / total:.{digits}f}%"


class Stream(NamedTuple):
    """Integers that are uniform below `modulus`."""

    values: np.ndarray
    modulus: int
    remark: str  # For messages, unless these are the source's own values.


def integer_streams(block: Block, smallest_modulus: int) -> list[Stream]:
    """The forms in which a generator's own arithmetic may show, the source's own values first."""
    resolution = block.resolution
    assert resolution is not None
    joined = resolution.values_per_word > 1
    streams = []
    if resolution.size >= smallest_modulus and (joined or not resolution.is_power_of_two):
        streams.append(Stream(block.values, resolution.size, ""))
    if joined or resolution.is_power_of_two:
        streams += [Stream(w, 1 << bits, _remark(resolution, bits)) for w, bits in block.readings]
    return streams


def narrow_streams(block: Block) -> list[Stream]:
    """A full byte stream as 16-bit words and as bytes, unless those are its own values."""
    resolution = block.resolution
    if resolution is None or len(block.readings) == 1:
        return []
    return [
        Stream(block.words.view(f"u{bits // 8}"), 1 << bits, _remark(resolution, bits))
        for bits in (16, 8)
        if bits != resolution.bits
    ]


def swapped_streams(block: Block, count: int) -> list[Stream]:
    """The first `count` words of a full byte stream, read as big-endian."""
    return [
        Stream(words[:count].byteswap(), 1 << bits, f" (read as big-endian {bits}-bit words)")
        for words, bits in (block.readings if len(block.readings) > 1 else ())
    ]


def _remark(resolution: Resolution, bits: int) -> str:
    return "" if bits == resolution.bits else f" (read as {bits}-bit words)"
