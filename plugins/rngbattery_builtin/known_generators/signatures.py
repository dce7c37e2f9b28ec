"""Checks that a generator's rule holds in output that is whole, scaled or taken modulo a range."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence

import flint
import numpy as np

from rngbattery.plugin import Block
from rngbattery_builtin.tests.structure.linear_complexity import halves, linear_complexity
from rngbattery_builtin.tests.structure.phases import Rule, log10_tail, resultant, turns

Signature = Callable[[Block], bool]

_LOG10_SURE = -6
_MOST_PRODUCTS, _ENOUGH = 2**15, 2**11
_WIDE = 2**12
_SPARE_BITS = 40  # Beyond twice a degree, so that chance cannot fit it.


def _forms(block: Block, count: int) -> Iterator[tuple[np.ndarray, int]]:
    """The values and their range. A byte stream does not tell its word size or its byte order."""
    assert block.resolution is not None
    yield block.values[:count], block.resolution.size
    if block.resolution.size in (2**32, 2**64):
        words, bits = block.head(2 * count).readings[1]
        yield words[:count], 2**bits
        yield block.values[:count].byteswap(), block.resolution.size


def _holds(angles: np.ndarray, rule: Rule, least: float = 0.0) -> bool:
    """A rule that still holds with its farthest term moved is none of this generator's own."""
    reach = max(rule)
    if angles.size < reach + 50:
        return False
    total, count = resultant(angles, rule, _MOST_PRODUCTS)
    if log10_tail(total, count) > _LOG10_SURE or total < least * count:
        return False
    decoy = {lag + (lag == reach): factor for lag, factor in rule.items()}
    return resultant(angles, decoy, _MOST_PRODUCTS)[0] < total / 2


def lagged(rule: Rule) -> Signature:
    def signature(block: Block) -> bool:
        return any(
            _holds(turns(values, size, k), rule, 0.9 * (size >= _WIDE and size.bit_count() == 1))
            for values, size in _forms(block, _ENOUGH)
            for k in (1, 2)
        )

    return signature


def congruential(
    multipliers: Sequence[int], modulus: int, dropped: Sequence[int] = ()
) -> Signature:
    """`dropped` counts the low bits that its functions leave out. A float may take two steps."""

    def readings(size: int) -> Iterator[tuple[int, int]]:
        """Factors that make the values scaled output, each with the modulus of that output."""
        yield 1, modulus
        if math.gcd(modulus, size) == 1:
            yield pow(modulus, -1, size), modulus
        if size % 2 == 0 and (size < _WIDE or size.bit_count() > 1):
            low = size & -size
            yield from ((size // low, min(low << bits, modulus)) for bits in dropped)

    def signature(block: Block) -> bool:
        for values, size in _forms(block, _MOST_PRODUCTS):
            for k, m in readings(size):
                points = size // math.gcd(k, size)
                is_wide = points >= _WIDE
                # With few points on the circle, a rule leans only a little.
                needed = 200 if is_wide else _ENOUGH if points > 16 else _MOST_PRODUCTS
                angles = turns(values[:needed], size, k)
                for a in (pow(a, steps, m) for a in multipliers for steps in (1, 2)):
                    rules = _relations(a, m, 8 if is_wide else 40)
                    if sum(_holds(angles, rule) for rule in rules) >= 2:
                        return True
        return False

    return signature


@functools.cache
def _relations(multiplier: int, modulus: int, dimension: int) -> list[Rule]:
    """The four shortest rules that no shift makes equal."""
    basis = np.eye(dimension, dtype=object)
    basis[:, 0] = [modulus, *(-pow(multiplier, i, modulus) for i in range(1, dimension))]
    rows = flint.fmpz_mat(basis.tolist()).lll().tolist()
    trimmed = (np.trim_zeros([int(c) for c in row]) for row in rows)
    distinct = {tuple(c if h[0] > 0 else -c for c in reversed(h)) for h in trimmed}
    shortest = sorted(distinct, key=lambda h: (sum(c * c for c in h), h))[:4]
    return [dict(enumerate(h)) for h in shortest]


def linear(reference: Callable[[int], list[int]], degree: int, spacing: int = 1) -> Signature:
    """The xor of two sequences keeps their degree only if they have the same recurrence.

    `reference` gives so many of the generator's states. Every 2^k-th bit has that recurrence too.
    """
    needed = 2 * degree + _SPARE_BITS

    def signature(block: Block) -> bool:
        for values, size in _forms(block, needed * spacing):
            for bits in halves(values[::spacing], size).values():
                # An inverted bit has one degree more.
                if bits.size == needed and _degree(bits.tobytes()) - degree in (0, 1):
                    own = np.array([state & 1 for state in reference(needed)], bool)
                    if _degree((bits ^ own).tobytes()) <= degree + 1:
                        return True
        return False

    return signature


@functools.lru_cache(8)  # Generators of one degree ask about the same bits.
def _degree(bits: bytes) -> int:
    padded = np.pad(np.frombuffer(bits, bool), (0, -len(bits) % 64))
    return linear_complexity(np.packbits(padded, bitorder="little").view("<u8"), len(bits))
