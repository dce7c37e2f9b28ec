"""Linear complexity.

Statistic: the degree L of the shortest linear recurrence over GF(2) that gives N successive values
of one bit of the words. Null law: exactly (2^(2L+1) + 1) / 3 of the 2^N sequences have a degree of
at most L, for L up to N/2. Limits: a degree shows once N is about 100 above twice it. Every bit is
tried with N = 2,048. The two lowest, the middle and the top bit are tried with 2^16 by 1 MiB, with
2^17 (degree 65,000) by 72 MiB, the lowest by 2 MiB, and with 2^19 (degree 262,000) by 2 GiB. Narrow
values are also tried one by one, with 2^16.
"""

import math
from collections.abc import Iterator

import numpy as np

from rngbattery.plugin import KIB, MIB, Block, kernel
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.search import Search
from rngbattery_builtin.tests.words import WORTH_A_PLOT, gather

_EVERY_BIT_LENGTH = 2048
_ALL_FOUR = (0, 1, 2, 3)
# By the byte at which the block starts: the longest sequence, and which of the four bits to try.
# The longest take a block for each bit, so that no one block holds up the other workers.
_SCHEDULE: dict[int, tuple[int, tuple[int, ...]]] = {
    0: (2**14, _ALL_FOUR),
    128 * KIB: (2**15, _ALL_FOUR),
    256 * KIB: (2**16, _ALL_FOUR),
    512 * KIB: (2**16, _ALL_FOUR),
    MIB: (2**17, (0,)),
    68 * MIB: (2**17, (1, 2, 3)),
    **{(1024 + 256 * turn) * MIB: (2**19, (turn,)) for turn in _ALL_FOUR},
}
_PAD = 2


@kernel
def _massey(current: np.ndarray, previous: np.ndarray, spare: np.ndarray, length: int) -> int:
    """Berlekamp-Massey, on the products of the sequence with the two connection polynomials.

    Bit n of the current product is the next discrepancy, so no inner product is needed.
    """
    degree, changed_at = 0, -1
    for n in range(length):
        first = n // 64 + _PAD
        if (current[first] >> np.uint64(n % 64)) & np.uint64(1) == np.uint64(0):
            continue
        back, up = (n - changed_at) // 64, np.uint64((n - changed_at) % 64)
        down = np.uint64(63) - up
        old, new = current[first:], spare[first:]
        high, low = previous[first - back :], previous[first - back - 1 :]
        for i in range(new.size):
            new[i] = old[i] ^ (high[i] << up) ^ (low[i] >> np.uint64(1) >> down)
        if 2 * degree <= n:
            degree, changed_at = n + 1 - degree, n
            previous, current, spare = current, spare, previous
        else:
            current, spare = spare, current
    return degree


def linear_complexity(packed: np.ndarray, length: int) -> int:
    """Of the first `length` bits of uint64 words, each read from its lowest bit."""
    product = np.concatenate([np.zeros(_PAD, np.uint64), packed[: (length + 63) // 64]])
    return int(_massey(product, product.copy(), np.zeros_like(product), length))


def log10_chance_of_degree(degree: int, length: int) -> float:
    """That `length` random bits have a linear complexity of at most `degree`."""
    log2_count = 2 * degree + 1 + math.log2((1 + 2.0 ** (-2 * degree - 1)) / 3)
    return min(log2_count - length, 0) * math.log10(2)


def halves(values: np.ndarray, size: int) -> dict[str, np.ndarray]:
    """Scaling to an even range keeps a generator's top bit, and a modulus keeps its lowest."""
    upper = {"whether a value is in the upper half": values >= size // 2} if size > 2 else {}
    return {"whether a value is odd" if upper else "each value": values % 2 == 1, **upper}


class LinearComplexity(Search[tuple[int, tuple[int, ...]]]):
    name = "linear_complexity"
    description = "a bit that follows a linear recurrence over GF(2)"
    endangers = "anything that must be unpredictable, and work on binary matrices or codes"
    nothing_found = "no bit follows a short linear recurrence"
    min_words = 128
    schedule = _SCHEDULE
    version = 3

    def search(self, block: Block, effort: tuple[int, tuple[int, ...]]) -> Iterator[Finding]:
        longest, turns = effort
        for words, bits in block.readings:
            if block.start == 0:
                for bit in range(bits):
                    yield self._of_words(words[:_EVERY_BIT_LENGTH], bit, bits)
            # Every other term of a linear recurrence is one too, so wide words serve for both.
            if bits == max(reading.bits for reading in block.readings):
                chosen = [(0, 1, bits // 2, bits - 1)[turn] for turn in turns]
            else:
                chosen = [0] if longest <= 2**16 else []
            for bit in chosen:
                yield self._of_words(words[:longest], bit, bits)
        resolution = self.resolution
        if not self.values_are_words and resolution.size % 2 == 0 and longest <= 2**16:
            for subject, bits_of in halves(block.values[:longest], resolution.size).items():
                packed = np.packbits(bits_of[: bits_of.size & -64], bitorder="little").view("<u8")
                yield self._examine(packed, subject, {})

    def _of_words(self, words: np.ndarray, bit: int, bits: int) -> Finding:
        subject = f"bit {bit}{self.remark(bits)}"
        return self._examine(gather(words, bit, 1, 64), subject, {"bit": bit, "word_bits": bits})

    def _examine(self, packed: np.ndarray, subject: str, details: dict[str, object]) -> Finding:
        length = 64 * packed.size
        degree = linear_complexity(packed, length)
        log10_p = log10_chance_of_degree(degree, length)
        if log10_p >= WORTH_A_PLOT:
            return finding(log10_p)
        prefixes = np.linspace(0, length, 9, dtype=int)[1:]
        # Past twice its degree the profile is flat, so only earlier points need computing.
        profile = [linear_complexity(packed, n) if n < 2 * degree else degree for n in prefixes]
        title = "Linear complexity (a sound bit keeps to half the length)"
        return finding(
            log10_p,
            f"{subject} follows a linear recurrence of degree {degree}",
            statistic=degree,
            details={"degree": degree, **details, "length": length},
            scatter=(title, "length", "degree", prefixes, np.array(profile)),
        )
