"""A polynomial relation among successive values, modulo a number that need not be the range.

Search: the first values fix one integer polynomial in x[n], x[n-1] and x[n-2] that vanishes on
them. If a generator obeys a polynomial of that shape modulo m, then m divides this one on the next
values too, and their greatest common divisor reveals m.
Statistic: how many fresh values obey the congruence. Null law: it reads A x[n] + B = 0, and counts
only where m / gcd(A, m) is at least 256. Each value then obeys with a chance of about 1/256 at most
whatever came before, so the count is at most binomial.
Limits: the values must be the whole state, or its low bits modulo a power of two. The shapes cover
inversive generators, and polynomial ones of degree 4 in one value or degree 2 in two.
"""

import math
from collections.abc import Iterator

from rngbattery import pvalues
from rngbattery.plugin import Block
from rngbattery_builtin.tests.findings import DECISIVE, Finding, finding
from rngbattery_builtin.tests.structure.lookup import centred, dot
from rngbattery_builtin.tests.structure.search import Search
from rngbattery_builtin.tests.words import Stream, integer_streams

Term = tuple[int, ...]  # The lags of the factors: (0, 1) is x[n] * x[n-1].

_SHAPES: tuple[tuple[Term, ...], ...] = (
    ((0,), (0, 1), (1, 1, 1, 1), (1, 1, 1), (1, 1), (1,), ()),
    ((0,), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2), (1,), (2,), ()),
)
_FOR_MODULUS = 24
_FRESH = 32
_SMALLEST_MODULUS = 256


class Congruence(Search[None]):
    name = "congruence"
    description = "a polynomial or inversive recurrence, with any modulus"
    nothing_found = "no polynomial relation found"
    min_words = 160
    schedule = dict.fromkeys([0])

    def search(self, block: Block, effort: None) -> Iterator[Finding]:
        assert block.resolution is not None
        for stream in integer_streams(block, _SMALLEST_MODULUS):
            # A block counts its values from zero, but the generator may not.
            low = block.resolution.low if stream.values is block.values else 0
            values = [x + low for x in stream.values[: self.min_words // 2].tolist()]
            for shape in _SHAPES:
                yield _simplest(values, shape, stream)


def _vanishing(rows: list[list[int]], size: int) -> list[int]:
    """Coprime coefficients whose product with each row is 0. There are `size` - 1 rows."""
    basis = [[int(i == j) for j in range(size)] for i in range(size)]
    for row in rows:
        basis.sort(key=lambda vector: dot(vector, row) != 0)
        pivot = basis.pop()
        basis = [_eliminated(vector, pivot, row) for vector in basis]
    return basis[0]


def _eliminated(vector: list[int], pivot: list[int], row: list[int]) -> list[int]:
    keep, drop = dot(pivot, row) or 1, dot(vector, row)
    combined = [keep * v - drop * p for v, p in zip(vector, pivot, strict=True)]
    common = math.gcd(*combined)
    return [c // common for c in combined]


def _simplest(values: list[int], shape: tuple[Term, ...], stream: Stream) -> Finding:
    """The p-value is the whole shape's. The message leaves out terms that are not needed."""
    found = _search(values, shape, stream)
    log10_p = found["log10_p"]
    for term in shape[1:] + shape[:1] if log10_p <= DECISIVE else ():
        fewer = tuple(other for other in shape if other != term)
        simpler = _search(values, fewer, stream)
        if simpler["log10_p"] <= log10_p:
            shape, found = fewer, simpler
    found["log10_p"] = log10_p
    return found


def _search(values: list[int], shape: tuple[Term, ...], stream: Stream) -> Finding:
    def terms(n: int) -> list[int]:
        return [math.prod(values[n - lag] for lag in term) for term in shape]

    def slope(n: int) -> int:
        return dot(polynomial, [math.prod(values[n - k] for k in t[1:]) * (0 in t) for t in shape])

    learned = 1 + len(shape)
    polynomial = _vanishing([terms(n) for n in range(2, learned)], len(shape))
    first_fresh = learned + _FOR_MODULUS
    modulus = math.gcd(*(dot(polynomial, terms(n)) for n in range(learned, first_fresh)))
    # Factors that say nothing of x[n] come from identities such as x^2 = x modulo 2.
    modulus //= (
        math.gcd(modulus, *(c for c, t in zip(polynomial, shape, strict=True) if 0 in t)) or 1
    )
    if modulus < _SMALLEST_MODULUS:
        return finding(0.0)
    obeyed = sum(
        dot(polynomial, terms(n)) % modulus == 0
        and modulus >= _SMALLEST_MODULUS * math.gcd(slope(n), modulus)
        for n in range(first_fresh, first_fresh + _FRESH)
    )
    equation = _equation(polynomial, shape, modulus)
    return finding(
        pvalues.binomial_upper(obeyed, _FRESH, 1 / _SMALLEST_MODULUS + 1 / stream.modulus),
        f"{equation} = 0 modulo {modulus}{stream.remark}, in {obeyed} of {_FRESH} fresh values",
        statistic=obeyed,
        details={"polynomial": equation, "modulus": modulus},
    )


def _equation(polynomial: list[int], shape: tuple[Term, ...], modulus: int) -> str:
    """Scaled so that the first coefficient that can be is 1."""
    scale = next((pow(c, -1, modulus) for c in polynomial if math.gcd(c, modulus) == 1), 1)
    text = ""
    for coefficient, term in zip(polynomial, shape, strict=True):
        if c := centred(coefficient * scale, modulus):
            factors = [str(abs(c))] if abs(c) != 1 or not term else []
            for lag in dict.fromkeys(term):
                power = f"^{term.count(lag)}" if term.count(lag) > 1 else ""
                factors.append((f"x[n-{lag}]" if lag else "x[n]") + power)
            text += (" - " if c < 0 else " + ") + " ".join(factors)
    return text.removeprefix(" +").strip()
