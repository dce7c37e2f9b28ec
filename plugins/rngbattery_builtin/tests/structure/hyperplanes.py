"""Hyperplanes, from the output alone.

Search: LLL looks for a short integer vector h that makes h . (t successive differences) nearly 0
modulo the output range on a few dozen tuples. Differences cancel a generator's increment.
Statistic: Fisher's sum over up to 40 fresh, separate tuples of how near 0 that product falls.
Null law: the product is exactly uniform on the multiples of gcd(coefficients, range), so the sum
is at most chi-squared. Limits: t reaches 32 at once, 64 by 68 MiB and 128 after 16 GiB. In 32-bit
output those find an LCG of about 380, 640 and 1,024 bits.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, MIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.lll import short_relations
from rngbattery_builtin.tests.structure.search import GIB, Search
from rngbattery_builtin.tests.words import WORTH_A_PLOT, Stream, integer_streams, swapped_streams


class Lattice(NamedTuple):
    dimension: int
    tuples: int
    # The leading bits that are trusted. Few of them find generators that only come near a
    # lattice: combinations of different moduli, or two generators side by side in a word.
    precision: int


# By the byte at which the block starts: cheap searches first, so that plain flaws show at once.
_SCHEDULE = {
    0: (
        Lattice(4, 8, 48),
        Lattice(8, 12, 48),
        Lattice(8, 16, 16),
        Lattice(16, 16, 48),
        Lattice(24, 16, 32),
        Lattice(32, 28, 18),
    ),
    64 * KIB: (Lattice(32, 24, 48),),
    56 * MIB: (Lattice(48, 32, 32),),
    60 * MIB: (Lattice(48, 48, 16),),
    64 * MIB: (Lattice(64, 56, 48),),
    2 * GIB: (Lattice(96, 64, 48),),
    16 * GIB: (Lattice(128, 96, 32),),
}
_COSTLY_DIMENSION = 48  # Beyond it, only the declared words are searched.
_SWAPPED_DIMENSION, _SWAPPED_WORDS = 16, 2048  # For a capture that may be big-endian.
_CANDIDATES = 3
_FRESH_TUPLES = range(12, 41)
_PLOTTED = 400


class Hyperplanes(Search[tuple[Lattice, ...]]):
    name = "hyperplanes"
    description = "a lattice of hyperplanes, found in the output by LLL"
    endangers = "anything that must be unpredictable, and integration in as many dimensions"
    nothing_found = "no lattice found"
    min_words = 80
    schedule = _SCHEDULE
    version = 2

    def search(self, block: Block, effort: tuple[Lattice, ...]) -> Iterator[Finding]:
        streams = integer_streams(block, 256)
        if block.start == 0 and block.resolution and block.resolution.is_power_of_two:
            half = block.bits // 2
            streams.append(Stream(block.words % 2**half, 2**half, f" (the low {half} bits)"))
        swapped = swapped_streams(block, _SWAPPED_WORDS) if block.start == 0 else []
        for search in effort:
            learned = search.dimension + search.tuples
            chosen = streams[: 1 if search.dimension > _COSTLY_DIMENSION else None]
            for stream in chosen + (swapped if search.dimension <= _SWAPPED_DIMENSION else []):
                if stream.values.size >= learned + _FRESH_TUPLES[0] * (search.dimension + 1):
                    yield find_hyperplanes(stream, search)


def _short_vectors(stream: Stream, search: Lattice) -> list[list[int]]:
    precision = min(search.precision, stream.modulus.bit_length() - 1)
    learned = stream.values[: search.dimension + search.tuples].tolist()
    steps = np.diff([(x << precision) // stream.modulus for x in learned])
    return short_relations(steps, search.dimension, precision)[:_CANDIDATES].tolist()


def find_hyperplanes(stream: Stream, search: Lattice) -> Finding:
    candidates = _short_vectors(stream, search)
    fresh = stream.values[search.dimension + search.tuples :]
    scores = [(_nearness(h, fresh, stream.modulus), h) for h in candidates]
    log10_p = pvalues.best_of(min(scores)[0], len(scores)) if scores else 0.0
    if log10_p >= WORTH_A_PLOT:
        return finding(log10_p)
    h = np.trim_zeros(min(scores)[1])
    h = [-c for c in h] if h[0] < 0 else h
    gap = 1 / math.hypot(*h)
    shown = ", ".join(map(str, h[:8])) + (", ..." if len(h) > 8 else "")
    return finding(
        log10_p,
        f"{len(h)}-tuples{stream.remark} lie on hyperplanes {gap:.2g} apart, "
        f"with normal h = ({shown})",
        statistic=len(h),
        details={"dimension": len(h), "h": h, "gap": gap},
        scatter=_edge_on(h, fresh, stream.modulus),
    )


def _nearness(h: list[int], fresh: np.ndarray, modulus: int) -> float:
    weights = [before - after for before, after in pairwise([0, *h, 0])]
    grain = math.gcd(modulus, *weights)
    count = min(fresh.size // len(weights), _FRESH_TUPLES[-1])
    rows = fresh[: count * len(weights)].reshape(count, -1)
    if modulus.bit_count() == 1:  # Products may then wrap round.
        products = rows.astype(np.uint64) @ np.array(weights).astype(np.uint64) & modulus - 1
        distances = np.minimum(products, -products & modulus - 1)
    else:
        products = rows.astype(object) @ np.array(weights, object) % modulus
        distances = np.minimum(products, modulus - products)
    as_near = (2 * distances.astype(float) + grain) / float(modulus)
    surprise = -float(np.log(np.minimum(as_near, 1)).sum())
    return pvalues.chi_squared_upper(2 * surprise, 2 * count)


def _edge_on(h: list[int], fresh: np.ndarray, modulus: int) -> tuple:
    tuples = np.lib.stride_tricks.sliding_window_view(fresh, len(h))[:_PLOTTED].astype(object)
    products = tuples @ np.array(h, object)
    across = "h . u"
    if sum(map(abs, h)) > 40:  # Too many planes to tell apart: lay them over each other.
        products, across = (products - products[0] + modulus // 2) % modulus, "h . u modulo 1"
    x, y = ((column / modulus).astype(float).round(4) for column in (tuples[:, 0], products))
    return "The hyperplanes seen edge-on (sound points fill the area)", "u[n]", across, x, y
