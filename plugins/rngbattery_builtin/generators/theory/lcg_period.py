"""The period of x -> (a x + c) mod m, and the conditions for the longest one."""

import contextlib
import math
from typing import Any

from flint import fmpz

from rngbattery_builtin.generators.theory.factoring import (
    Factors,
    TooHard,
    factorize,
    least_period,
    product,
)


def lcg_period(a: int, c: int, m: int, state: int, thorough: bool) -> dict[str, Any]:
    """The period's part of `Generator.inspect`. What needs too much factoring stays None."""
    facts: dict[str, Any] = dict.fromkeys(
        ("period", "full_period", "longest_period", "broken_conditions")
    )
    if c:
        broken = _hull_dobell(a, c, m)
        facts.update(full_period=not broken, longest_period=m, broken_conditions=broken)
        if not broken:
            return facts | {"period": m}
    elif math.gcd(a, m) > 1:
        broken = [f"a must be coprime to m, but both are divisible by {math.gcd(a, m)}"]
        facts.update(full_period=False, broken_conditions=broken)
    with contextlib.suppress(TooHard):
        primes = factorize(m, thorough)
        if c == 0:
            _add_multiplicative_conditions(facts, a, m, primes, thorough)
        facts["period"] = _period(a, (a - 1) * state + c, primes, thorough)
    return facts


def _hull_dobell(a: int, c: int, m: int) -> list[str]:
    """The broken conditions for period m with c != 0. Deciding them takes no factoring."""
    broken = []
    if (shared := math.gcd(c, m)) > 1:
        broken.append(f"c must be coprime to m, but gcd(c, m) = {shared}")
    # The part of m whose primes do not divide a - 1.
    if (rest := m // math.gcd(pow(a - 1, m.bit_length(), m), m)) > 1:
        try:
            culprit = f"{min(factorize(rest, False))} does not"
        except TooHard:
            culprit = f"those of {rest} do not"
        broken.append(f"every prime factor of m must divide a - 1, but {culprit}")
    if m % 4 == 0 and (a - 1) % 4:
        broken.append("4 divides m, so it must divide a - 1, but it does not")
    return broken


def _add_multiplicative_conditions(
    facts: dict[str, Any], a: int, m: int, primes: Factors, thorough: bool
) -> None:
    """With c = 0 the longest period is Carmichael's function of m: m - 1 only for a prime."""
    longest = math.lcm(
        *(2 ** (e - 2) if p == 2 and e > 2 else p ** (e - 1) * (p - 1) for p, e in primes.items())
    )
    facts["longest_period"] = longest
    is_prime = m in primes
    if not is_prime:
        facts["full_period"] = False
        facts["notes"] = ["With c = 0 the full period m - 1 needs a prime m, and m is not prime."]
    if facts["broken_conditions"]:
        return
    order = _period(a, a - 1, primes, thorough)
    if is_prime:
        broken = f"a must be a primitive root modulo m, but its order is {order}, not {longest}"
    elif m.bit_count() == 1 and m > 8:
        broken = f"with c = 0 and m a power of two, a mod 8 must be 3 or 5, but it is {a % 8}"
    else:
        broken = f"a must have the largest order modulo m, {longest}, but its order is {order}"
    facts["full_period"] = order == m - 1
    facts["broken_conditions"] = [] if order == longest else [broken]


def _period(a: int, first_step: int, primes: Factors, thorough: bool) -> int:
    """After n steps the state has moved by first_step * (1 + a + ... + a^(n-1))."""
    period = 1
    for prime, exponent in primes.items():
        modulus = prime**exponent // math.gcd(first_step, prime**exponent)
        if a % prime == 0 or modulus == 1:  # The state ends at a fixed point.
            own = 1
        elif prime == 2 and a % 4 == 3:
            own = 2 * modulus // math.gcd(a + 1, modulus)
        elif a % prime == 1:
            own = modulus
        else:
            order = _order(a, prime, thorough)
            own = order * modulus // math.gcd(pow(a, order, modulus) - 1, modulus)
        period = math.lcm(period, own)
    return period


def _order(a: int, prime: int, thorough: bool) -> int:
    multiple = factorize(prime - 1, thorough)
    return product(least_period(multiple, lambda n: pow(fmpz(a), n, prime) == 1))
