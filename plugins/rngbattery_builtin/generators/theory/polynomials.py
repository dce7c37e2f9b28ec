"""Polynomials of linear recurrences, and skipping ahead with them.

If x^n mod f = sum of r[i] x^i, then any sequence that obeys f has s[n+j] = sum of r[i] s[i+j].
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from flint import fmpz_mod_poly_ctx, nmod_mat, nmod_poly

Polynomial = Any  # One of FLINT's two types of polynomial modulo an integer.


def polynomial(coefficients: Sequence[int], modulus: int) -> Polynomial:
    """The constant term comes first."""
    if modulus < 2**64:
        return nmod_poly(list(coefficients), modulus)
    return fmpz_mod_poly_ctx(modulus)(list(coefficients))


def characteristic_polynomial(terms: Mapping[int, int], modulus: int) -> Polynomial:
    """That of x[n] = sum of terms[lag] x[n - lag]."""
    coefficients = [-terms.get(lag, 0) % modulus for lag in range(max(terms), 0, -1)]
    return polynomial([*coefficients, 1], modulus)


def binary_map_polynomial(images: Sequence[int]) -> Polynomial:
    """That of the linear map over GF(2) which takes the word 2^i to images[i]."""
    rows = [[image >> bit & 1 for bit in range(len(images))] for image in images]
    return nmod_mat(rows, 2).charpoly()


def minimal_polynomial(sequences: Iterable[list[int]], prime: int) -> Polynomial:
    """The shortest recurrence that all obey. Each must be twice as long as its order."""
    ring, common = fmpz_mod_poly_ctx(prime), nmod_poly([1], prime)
    for sequence in sequences:
        own = nmod_poly([int(c) for c in ring.minpoly(sequence).coeffs()], prime)
        common *= own // own.gcd(common)
        if 2 * common.degree() >= len(sequence):  # The longest that it can be.
            break
    return common


def power_of_x(exponent: int, divisor: Polynomial) -> Polynomial:
    return (polynomial([0, 1], int(divisor.modulus())) % divisor).pow_mod(exponent, divisor)


def window_after(count: int, recurrence: Polynomial, sequence: Sequence[int]) -> list[int]:
    """The k terms from index `count` of a sequence of order k, given its first 2k."""
    order, modulus = recurrence.degree(), int(recurrence.modulus())
    weights = power_of_x(count, recurrence)
    sums = weights * polynomial(sequence[2 * order - 1 :: -1], modulus)
    return [int(sums[2 * order - 1 - j]) for j in range(order)]


def xor_window_after(
    count: int, recurrence: Polynomial, sequence: np.ndarray, size: int
) -> np.ndarray:
    """The `size` terms from index `count` of a sequence of words that is linear over GF(2)."""
    window = np.zeros_like(sequence[:size])
    for i, weight in enumerate(power_of_x(count, recurrence).coeffs()):
        if int(weight):
            window ^= sequence[i : i + size]
    return window
