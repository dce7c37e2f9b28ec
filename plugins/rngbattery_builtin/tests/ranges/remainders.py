"""Remainders, one value at a time.

Statistics: the counts of each remainder modulo every prime below 256, powers of 2, 3, 5 and 10, and
some products of small primes; and the greatest common divisor g of the differences between values.
Null law: multinomial, with the exact share of the range that each remainder has; see `worst_of`.
n values of a range of m share a remainder modulo some number from g on with probability at most
m (ceil(m/g) / m)^(n-1). Limits: 40 values. Primes from 17 on take a sixteenth of a large block.
"""

import functools
import math

import numpy as np

from rngbattery.plugin import Block, NotEnoughData, Outcome
from rngbattery_builtin.tests.ranges.base import (
    MIN_VALUES,
    Counted,
    RemainderTest,
    remainders_of,
    worst_of,
)

# The counts modulo each of these also give those modulo its divisors.
_COUNTED = (2**12, 10**4, 3**5 * 5, 4 * 3 * 7 * 11 * 13)
_PRIMES = tuple(n for n in range(17, 256) if all(n % factor for factor in range(2, 17)))
_WHOLE_BLOCK = 2**13
_COMPARED = 256

# Counts by modulus, and the first values.
Summary = tuple[dict[int, np.ndarray], np.ndarray]


class Remainders(RemainderTest[Summary]):
    name = "remainders"
    description = "counts of the remainders modulo small numbers, and any common divisor"

    def summarize(self, block: Block) -> Summary:
        some = block.values[: max(len(block) // 16, _WHOLE_BLOCK)]
        parts = dict.fromkeys(_COUNTED, block.values) | dict.fromkeys(_PRIMES, some)
        counts = {m: np.bincount(remainders_of(part, m), minlength=m) for m, part in parts.items()}
        return counts, block.values[:_COMPARED].copy()

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        counts = {modulus: earlier[0][modulus] + later[0][modulus] for modulus in earlier[0]}
        return counts, np.concatenate([earlier[1], later[1]])[:_COMPARED]

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if summary is None or len(summary[1]) < MIN_VALUES:
            raise NotEnoughData(MIN_VALUES)
        counts, first = summary
        tables = {
            modulus: self._table(counts[whole].reshape(-1, modulus).sum(0))
            for whole in counts
            for modulus in _divisors(whole)
            if modulus < self.resolution.size
        }
        return [worst_of("counts", list(tables.values())), self._common_divisor(first.tolist())]

    def _table(self, counts: np.ndarray) -> Counted:
        modulus, size, low = len(counts), self.resolution.size, self.resolution.low
        shares = (float(size // modulus) + (np.arange(modulus) < size % modulus)) / float(size)
        return Counted(counts, shares, lambda cell: _describe((cell + low) % modulus, modulus))

    def _common_divisor(self, values: list[int]) -> Outcome:
        size = self.resolution.size
        divisor = math.gcd(*(value - values[0] for value in values)) or size
        share = -(-size // divisor) / size
        remainder = (values[0] + self.resolution.low) % divisor
        found = (
            f"leave {remainder} modulo {divisor}" if remainder else f"are multiples of {divisor}"
        )
        return Outcome(
            "common divisor",
            divisor,
            log10_p=min(math.log10(size) + (len(values) - 1) * math.log10(share), 0.0),
            message=f"the first {len(values)} values all {found}"
            if divisor > 1
            else "the values have no remainder in common",
            cause=int(2 < divisor < size),
        )


@functools.cache
def _divisors(number: int) -> list[int]:
    return [divisor for divisor in range(2, number + 1) if number % divisor == 0]


def _describe(remainder: int, modulus: int) -> str:
    if modulus == 2:
        return "an odd value" if remainder else "an even value"
    if remainder:
        return f"a value that leaves {remainder} modulo {modulus}"
    return f"a multiple of {modulus}"
