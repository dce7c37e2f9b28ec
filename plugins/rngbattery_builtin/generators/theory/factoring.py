"""Factoring, with an effort that is either small and fixed or without limit.

FLINT cannot be interrupted, and a clock would make runs unrepeatable. So a quick search does a
fixed amount of work, and a thorough one is for a process that can be ended.
"""

import functools
import math
from collections import Counter
from collections.abc import Callable

from flint import fmpz, fmpz_poly

Factors = Counter[int]  # The exponent of each prime.

QUICK_BITS = 1300  # No quick search takes on a larger number or field.
_SIEVE_BITS = 170  # FLINT's sieve keeps a file, so it only gets what it finishes in moments.
# Exponents whose Mersenne primes would take seconds to test.
_MERSENNE_EXPONENTS = frozenset({4253, 4423, 9689, 9941, 11213, 19937, 21701, 23209, 44497})


class TooHard(Exception):
    """A quick search gave up."""


def product(factors: Factors) -> int:
    return math.prod(prime**exponent for prime, exponent in factors.items())


def factorize(number: int, thorough: bool) -> Factors:
    """The prime factors. Above 2^64, prime means passing the Baillie-PSW test."""
    return Counter(dict(_prime_powers(number, thorough)))


def factorize_power_less_one(base: int, exponent: int, thorough: bool) -> Factors:
    """The factors of base^exponent - 1, which first splits into cyclotomic values."""
    if base == 2 and exponent in _MERSENNE_EXPONENTS:
        return Counter({2**exponent - 1: 1})
    factors: Factors = Counter()
    for divisor in range(1, exponent + 1):
        if exponent % divisor == 0:
            factors += factorize(int(fmpz_poly.cyclotomic(divisor)(base)), thorough)
    return factors


def least_period(multiple: Factors, is_period: Callable[[int], bool]) -> Factors:
    """The least period of a cycle, from a multiple of it."""
    factors, period = multiple.copy(), product(multiple)
    for prime in multiple:
        while factors[prime] and is_period(period // prime):
            factors[prime] -= 1
            period //= prime
    return +factors


@functools.lru_cache(maxsize=256)
def _prime_powers(number: int, thorough: bool) -> tuple[tuple[int, int], ...]:
    found: Factors = Counter()
    pending = fmpz(number).factor_smooth(15, 0)
    while pending:
        part, exponent = pending.pop()
        if not thorough and part.bit_length() > QUICK_BITS:
            raise TooHard
        if part.is_probable_prime():
            found[int(part)] += exponent
        else:
            pending += [(piece, exponent * power) for piece, power in _split(part, thorough)]
    return tuple(sorted(found.items()))


def _split(composite: fmpz, thorough: bool) -> list[tuple[fmpz, int]]:
    size = composite.bit_length()
    if size <= (_SIEVE_BITS if thorough else 64):
        return composite.factor()
    # Elliptic curves find a factor in a time that depends on the size of that factor.
    for factor_bits in range(32, size, 8) if thorough else [44 if size <= 200 else 28]:
        pieces = composite.factor_smooth(factor_bits, 0)
        if pieces != [(composite, 1)]:
            return pieces
    if thorough:
        return composite.factor()
    raise TooHard
