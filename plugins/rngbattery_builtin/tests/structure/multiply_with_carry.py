"""Multiply-with-carry of any lag, plain or complementary.

With base b, multiplier a and lag r, x[n+r] is within a carry of a * y[n] modulo b, where y[n] is
x[n] + x[n-1] / b. The multiplier of a complementary generator counts as negative.
Search: LLL finds small integers k that make the sum of k[i] * y[i] nearly 0 modulo b. Then the sum
of k[i] * x[i+r] is nearly 0 too, whatever a is, so one pass along the block tries every lag. Less
exact k give the digits of a.
Statistic: how many fresh words obey the relation. Null law: each does so with a fixed chance
whatever came before, so the count is binomial.
Limits: the base is the range or one less, from 2^16 - 1 up. A lag may span 256 KiB, and from
3 GiB, 4 MiB.
"""

from collections.abc import Iterator

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.lll import reduced
from rngbattery_builtin.tests.structure.lookup import centred, dot
from rngbattery_builtin.tests.structure.search import GIB, Search
from rngbattery_builtin.tests.words import Stream, integer_streams, narrow_streams

_TERMS = 10
_VOTES = 4  # The short vectors that choose the lag together.
_MOST_NEAR = 2**15
_CARRY = 2
_FRESH = 32
_SMALLEST_BASE = 2**16

Combination = tuple[list[int], int]  # k, and the sum of k[i] * y[i] * b modulo b^2.


class MultiplyWithCarry(Search[None]):
    name = "multiply_with_carry"
    description = "a multiply-with-carry recurrence of long lag"
    nothing_found = "no multiply-with-carry found"
    min_words = 256
    schedule = dict.fromkeys([256 * KIB, 3 * GIB])

    def search(self, block: Block, effort: None) -> Iterator[Finding]:
        for stream in integer_streams(block, _SMALLEST_BASE) + narrow_streams(block):
            if stream.modulus >= _SMALLEST_BASE:
                is_binary = stream.modulus.bit_count() == 1
                for base in range(stream.modulus, stream.modulus - 1 - is_binary, -1):
                    yield _search(stream, base)


def _ever_nearer(pairs: list[int], base: int) -> Iterator[list[Combination]]:
    """Reduced bases of the combinations of `pairs`, each nearer to 0 modulo b^2 than the last.

    Doubles cannot hold the sums, so each stage looks at a few more of their bits.
    """
    square, step = base**2, base.bit_length() // 4
    basis = [([int(i == j) for j in range(_TERMS)], pairs[i]) for i in range(_TERMS)]
    basis.append(([0] * _TERMS, square))
    for shift in range(square.bit_length() - step, -1, -step):
        rows = reduced(np.array([[*k, total / 2**shift] for k, total in basis]))
        if not (np.abs(rows) < 2**53).all():  # Words as regular as a counter's defeat the doubles.
            return
        vectors = rows[:, :_TERMS].astype(np.int64).tolist()
        basis = [(k, centred(dot(k, pairs), square)) for k in vectors]
        yield basis


def _likeliest_lag(values: np.ndarray, base: int, basis: list[Combination]) -> int:
    first, *others = (np.array(k, float) for k, _ in basis[:_VOTES])
    fractions = values[2:-_FRESH] / float(base)
    sums = np.correlate(fractions, first)
    slack = 4 * np.abs(first).sum() * max(1 / base, 2**-50)
    near = np.flatnonzero(np.abs(sums - np.rint(sums)) <= slack)[:_MOST_NEAR]
    sums = fractions[near[:, None] + np.arange(_TERMS)] @ np.transpose(others)
    misses = np.maximum(np.abs(sums - np.rint(sums)), slack).sum(1)  # The shortest wins a tie.
    return 1 + int(near[misses.argmin()]) if near.size else 0


def _search(stream: Stream, base: int) -> Finding:
    def pairs(start: int, count: int) -> list[int]:
        words = stream.values[start - 1 : start + count].tolist()
        return [words[i + 1] * base + words[i] for i in range(count)]

    stages = list(_ever_nearer(pairs(1, _TERMS), base))
    lag = _likeliest_lag(stream.values, base, stages[-1]) if stages else 0
    if not lag:
        return finding(0.0)
    later = stream.values[1 + lag : 1 + lag + _TERMS].tolist()
    multiplier = 0  # Each larger total measures its error more finely.
    for basis in reversed(stages):
        k, total = max(basis, key=lambda combination: abs(combination[1]))
        if abs(total) >= base >> base.bit_length() // 4 + 4:  # Or a * total is lost in the carries.
            error = centred(dot(k, later) * base - multiplier * total, base**2)
            multiplier += (2 * error + total) // (2 * total)

    # The lag was chosen by looking at the whole block but for these words.
    start = stream.values.size - _FRESH
    fresh = zip(stream.values[start:].tolist(), pairs(start - lag, _FRESH), strict=True)
    obeyed = sum(abs(centred(x - multiplier * y // base, base)) <= _CARRY for x, y in fresh)
    kind = "complementary multiply-with-carry" if multiplier < 0 else "multiply-with-carry"
    bits = (base - 1).bit_length()
    shown = {2**bits: f"2^{bits}", 2**bits - 1: f"2^{bits} - 1"}.get(base, base)
    return finding(
        pvalues.binomial_upper(obeyed, _FRESH, (2 * _CARRY + 2) / base),
        f"{kind} with lag {lag}, multiplier {abs(multiplier)} and base {shown}{stream.remark} "
        f"foretells {obeyed} of {_FRESH} fresh words",
        statistic=obeyed,
        details={"lag": lag, "multiplier": multiplier, "base": base},
    )
