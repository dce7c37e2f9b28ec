"""Periods of linear recurrences: MRGs, lagged Fibonacci generators and shift registers.

Modulo a prime p, a recurrence of order k has the full period p^k - 1 exactly when its
characteristic polynomial is primitive. A state's own period is the order of x modulo the
minimal polynomial of its sequence.
"""

import contextlib
import functools
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rngbattery_builtin.generators.theory.factoring import (
    QUICK_BITS,
    Factors,
    TooHard,
    factorize,
    factorize_power_less_one,
    least_period,
    product,
)
from rngbattery_builtin.generators.theory.polynomials import (
    Polynomial,
    characteristic_polynomial,
    minimal_polynomial,
    polynomial,
    power_of_x,
    window_after,
)

_QUICK_SEARCH_BITS = 130  # For the search among divisors modulo a prime power.


def binary_period(recurrence: Polynomial, words: Sequence[int], thorough: bool) -> dict[str, Any]:
    """The period's part of `Generator.inspect`, from 2k words whose bits obey `recurrence`."""
    columns = ([word >> bit & 1 for word in words] for bit in range(max(words).bit_length()))
    return _field_period(recurrence, columns, thorough)


def mrg_period(
    terms: Mapping[int, int], m: int, sequence: Sequence[int], thorough: bool
) -> dict[str, Any]:
    """The same for x[n] = sum of terms[lag] x[n - lag] mod m, from its next 2k values."""
    primes = factorize(m, thorough)
    facts = combine(
        [_prime_power_period(terms, *pair, sequence, thorough) for pair in primes.items()]
    )
    if m not in primes:
        facts["full_period"] = False
        facts["notes"] = ["The full period m^k - 1 needs a prime m, and m is not prime."]
    return facts


def combine(parts: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The facts of generators that run side by side."""
    facts: dict[str, Any] = {}
    for key in ("period", "longest_period"):
        periods = [part[key] for part in parts]
        facts[key] = None if None in periods else math.lcm(*periods)
    for key in ("full_period", "primitive"):
        answers = [part[key] for part in parts if key in part]
        facts[key] = False if False in answers else None if None in answers else True
    broken = [part["broken_conditions"] for part in parts]
    named = [condition for conditions in broken for condition in conditions or ()]
    facts["broken_conditions"] = named or (None if None in broken else [])
    return facts


def _field_period(
    recurrence: Polynomial, sequences: Iterable[list[int]], thorough: bool
) -> dict[str, Any]:
    prime, degree = int(recurrence.modulus()), recurrence.degree()
    facts: dict[str, Any] = dict.fromkeys(
        ("period", "full_period", "primitive", "broken_conditions")
    )
    facts["longest_period"] = prime**degree - 1
    if not thorough and degree * math.log2(prime) > QUICK_BITS:
        return facts
    with contextlib.suppress(TooHard):
        flaw = _why_not_primitive(recurrence, thorough)
        rule = f"the characteristic polynomial must be primitive modulo {prime}"
        facts["broken_conditions"] = [f"{rule}, but {flaw}"] if flaw else []
        facts["full_period"] = facts["primitive"] = not flaw
        facts["period"] = product(_order(minimal_polynomial(sequences, prime), thorough))
    return facts


def _why_not_primitive(recurrence: Polynomial, thorough: bool) -> str:
    if int(recurrence[0]) == 0:
        return "its constant term is 0"
    prime, degree = int(recurrence.modulus()), recurrence.degree()
    smallest = min(factor.degree() for factor, _ in _irreducible_factors(recurrence))
    if smallest < degree:
        return f"it is reducible, with a factor of degree {smallest}"
    index = (prime**degree - 1) // product(_order(recurrence, thorough))
    if index == 1:
        return ""
    divisor = index if index < 2**128 else "a large number"
    return f"it is only irreducible: its order is ({prime}^{degree} - 1) / {divisor}"


def _irreducible_factors(recurrence: Polynomial) -> list[tuple[Polynomial, int]]:
    return _cached_factors(tuple(map(int, recurrence.coeffs())), int(recurrence.modulus()))


@functools.lru_cache(maxsize=16)
def _cached_factors(coefficients: tuple[int, ...], prime: int) -> list[tuple[Polynomial, int]]:
    whole, degree = polynomial(coefficients, prime), len(coefficients) - 1
    # With a prime degree and no root, this proves irreducibility far sooner than factoring.
    if prime == 2 and degree > 2 and degree in factorize(degree, False):
        has_root = coefficients[0] == 0 or sum(coefficients) % 2 == 0
        if not has_root and power_of_x(2**degree, whole) == polynomial([0, 1], 2):
            return [(whole, 1)]
    return whole.factor()[1]


def _order(recurrence: Polynomial, thorough: bool) -> Factors:
    """The period of the powers of x modulo `recurrence`, over a prime field."""
    prime = int(recurrence.modulus())
    order: Factors = Counter()
    for factor, multiplicity in _irreducible_factors(recurrence):
        if int(factor[0]) == 0:  # A factor x only delays the start of the cycle.
            continue
        order |= _irreducible_order(factor, thorough)
        while prime ** order[prime] < multiplicity:
            order[prime] += 1
    return order


def _irreducible_order(factor: Polynomial, thorough: bool) -> Factors:
    multiple = factorize_power_less_one(int(factor.modulus()), factor.degree(), thorough)
    return least_period(multiple, lambda n: power_of_x(n, factor).is_one())


def _prime_power_period(
    terms: Mapping[int, int], prime: int, exponent: int, sequence: Sequence[int], thorough: bool
) -> dict[str, Any]:
    residues = [value % prime for value in sequence]
    in_field = characteristic_polynomial(terms, prime)
    facts = _field_period(in_field, [residues], thorough)
    if exponent == 1:
        return facts
    full, lift = facts["longest_period"], prime ** (exponent - 1)
    facts.update(period=None, longest_period=full * lift)
    if facts["full_period"]:
        # Once the period grows by p at p^2 and at p^3, it does so at every higher power.
        power = min(exponent, 3)
        low = characteristic_polynomial(terms, prime**power)
        if power_of_x(full * prime ** (power - 2), low).is_one():
            facts["broken_conditions"] = [
                f"the period must grow {prime}-fold with each power of {prime} in m, "
                f"but modulo {prime**power} it falls short"
            ]
        elif any(residues):
            return facts | {"period": full * lift}
    if thorough or full.bit_length() <= _QUICK_SEARCH_BITS:
        with contextlib.suppress(TooHard):
            multiple = _order(in_field, thorough) + Counter({prime: exponent - 1})
            recurrence = characteristic_polynomial(terms, prime**exponent)
            facts["period"] = _search(recurrence, sequence, multiple, max(terms) * exponent)
    return facts


def _search(recurrence: Polynomial, sequence: Sequence[int], multiple: Factors, tail: int) -> int:
    """The period of a sequence that is on its cycle after `tail` steps."""
    values = [value % int(recurrence.modulus()) for value in sequence]
    start = window_after(tail, recurrence, values)
    return product(
        least_period(multiple, lambda n: window_after(tail + n, recurrence, values) == start)
    )
