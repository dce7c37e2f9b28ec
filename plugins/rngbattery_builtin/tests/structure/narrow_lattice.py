"""The hyperplanes of a congruential generator, in values such as 1 to 100.

Search: LLL looks for a short h that makes h . (successive values) nearly constant modulo the range
m. The output modulo m of a generator with the modulus M, times -1/M, is again scaled output, so the
search is repeated with each such factor.
Statistic: the sum of the points of `phases` for the best h, on fresh values. Null law: as there.
Limits: from m = 20 for a modulus of 31 bits, and from about 100 for 48 bits. Beyond 512 factors,
only those for moduli near a power of two are tried.
"""

import math
from collections.abc import Iterator

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, SourceInfo
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.lll import reduced
from rngbattery_builtin.tests.structure.phases import NarrowSearch, log10_tail, resultant, turns

_NARROWEST, _FINEST, _MOST_TRIED = 12, 2**16, 1024
_SHALLOW, _DEEP = 92, 170  # The bits of output in one tuple.
_CANDIDATES, _PRODUCTS = 3, 1024
_USUAL_MODULI = 2**31 - 1, 2**31, 2**32, 2**61 - 1


class NarrowLattice(NarrowSearch[None]):
    name = "narrow_lattice"
    description = "a congruential generator, in values that were cut to a small range"
    nothing_found = "no lattice found"
    schedule = dict.fromkeys([0])

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.resolution.size < _NARROWEST:
            raise NotApplicable(f"it needs a range of {_NARROWEST} values or more")

    def search(self, block: Block, effort: None) -> Iterator[Finding]:
        size, values = self.resolution.size, block.values[: 2 * _PRODUCTS]
        bits = math.log2(min(size, _FINEST))
        for factor in _factors(size):
            yield _lattice(values, size, factor, math.ceil(_SHALLOW / bits))
        if bits >= 5:
            yield _lattice(values, size, 1, math.ceil(_DEEP / bits))


def _factors(size: int) -> list[int]:
    if size <= _MOST_TRIED:
        return [k for k in range(1, size // 2 + 1) if math.gcd(k, size) == 1]
    usual = (pow(modulus, -1, size) for modulus in _USUAL_MODULI if math.gcd(modulus, size) == 1)
    return sorted({1, *usual})


def _lattice(values: np.ndarray, size: int, factor: int, dimension: int) -> Finding:
    angles, tuples = turns(values, size, factor), math.ceil(1.5 * dimension)
    fresh, found = angles[dimension + tuples :], []
    for h in _short_vectors(angles, dimension, tuples, min(size, _FINEST)):
        if h and h[-1] % size:
            total, products = resultant(fresh, dict(enumerate(reversed(h))), _PRODUCTS)
            found.append((log10_tail(total, products), h))
    if not found:
        return finding(0)
    log10_p, h = min(found)
    shown = ", ".join(map(str, h[:8])) + (", ..." if len(h) > 8 else "")
    times = f", times {factor} modulo {size}," * (factor > 1)
    return finding(
        pvalues.best_of(log10_p, _CANDIDATES),
        f"{len(h)}-tuples of the values{times} lie near hyperplanes with normal h = ({shown})",
        statistic=len(h),
        details={"dimension": len(h), "h": h, "factor": factor},
    )


def _short_vectors(angles: np.ndarray, dimension: int, tuples: int, steps: int) -> list[list[int]]:
    """The lattice holds (h, the constant, each tuple's residue)."""
    turn = math.sqrt(12) * steps  # Rounding then adds as much to a residue as h is long.
    windows = np.lib.stride_tricks.sliding_window_view(angles, dimension)[:tuples]
    basis = np.diag([turn] * tuples + [2**-6] + [1.0] * dimension)
    basis[tuples, :tuples] = turn / steps / 2
    basis[tuples + 1 :, :tuples] = turn * windows.T
    vectors = np.rint(reduced(basis)[:, tuples + 1 :]).astype(np.int64)
    return [np.trim_zeros(h).tolist() for h in vectors[vectors.any(axis=1)][:_CANDIDATES]]
