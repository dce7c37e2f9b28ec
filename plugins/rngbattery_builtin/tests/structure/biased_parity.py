"""An xor of a few bits of nearby words that is not even, as additions and rotations leave behind.

Search: try every xor of two terms and a seed, where a term is one bit or two neighbouring ones in a
window of a few words. A seed is made of bits at the ends of words, where carries matter least. The
windows of a group lie a power of two apart, so that the low bits of any counter stand still, and
the xor may lean a different way in each group. The best few compete on further groups.
Statistic: the winner's sum of squares over fresh groups. Null law: at most chi-squared.
Limits: the seed is one bit, a bit and any pair, or the same end of up to five words. One value must
come up 51% to 57% of the time, by the kind of seed. From 8 GiB the samples are larger.
"""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rngbattery.plugin import MIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.parities import describe_parity, parity_masks
from rngbattery_builtin.tests.structure.search import GIB, Search
from rngbattery_builtin.tests.structure.triples import (
    confirm_leaning,
    leanings,
    likeliest_triples,
    neighbour_masks,
    sliced,
)

Term = tuple[int, int]  # A word of the window, and a mask.
Seeds = Callable[[int, int], list[tuple[Term, ...]]]  # From the words of a window and their bits.

_CANDIDATES = 512
_SIFTING_GROUPS = 8
_FRESH_GROUPS = 48


def _word_ends(words: int, bits: int) -> list[tuple[Term, ...]]:
    """The lowest bits, or the top pairs of bits, of any of the words."""
    choices = [c for count in range(1, words + 1) for c in combinations(range(words), count)]
    return [tuple((word, mask) for word in c) for mask in (1, 3 << bits - 2) for c in choices]


def _lowest(words: int, bits: int) -> list[tuple[Term, ...]]:
    """The lowest bit of half a word, which may be a whole output."""
    return [((word, 1 << bit),) for word in range(words) for bit in (0, bits // 2)]


def _lowest_and_pair(words: int, bits: int) -> list[tuple[Term, ...]]:
    pairs = [(word, mask) for word in range(words) for mask in neighbour_masks(bits)]
    return [(*seed, pair) for seed in _lowest(words, bits) for pair in pairs]


def _any_pair(words: int, bits: int) -> list[tuple[Term, ...]]:
    return [((0, mask),) for mask in neighbour_masks(bits)]


class _Effort(NamedTuple):
    seeds: Seeds
    words: int
    period: int  # The words from one window of a group to the next.
    groups: int
    widest: int  # The most bits in a word.


_SCHEDULE = {
    MIB: _Effort(_word_ends, 3, 64, 1, 64),
    44 * MIB: _Effort(_lowest, 3, 64, 8, 32),
    48 * MIB: _Effort(_lowest_and_pair, 2, 512, 3, 32),
    84 * MIB: _Effort(_word_ends, 5, 512, 1, 32),
    8 * GIB: _Effort(_any_pair, 4, 256, 8, 64),
    26 * GIB: _Effort(_word_ends, 5, 64, 4, 64),
    40 * GIB: _Effort(_lowest_and_pair, 3, 128, 8, 32),
}


class BiasedParity(Search[_Effort]):
    name = "biased_parity"
    description = "an xor of a few bits of nearby words that leans one way"
    endangers = "anything that must be unpredictable, and simulations that combine a few draws"
    nothing_found = "no leaning xor of bits found"
    needs_binary = True
    min_words = 2**17
    schedule = _SCHEDULE

    def search(self, block: Block, effort: _Effort) -> Iterator[Finding]:
        for words, bits in block.readings:
            rows = words.size // effort.period // 256 * 256
            if rows and bits <= effort.widest:
                yield _search(words[: rows * effort.period], bits, effort, self.remark(bits))


def _search(words: np.ndarray, bits: int, effort: _Effort, remark: str) -> Finding:
    masks = [1 << bit for bit in range(bits)] + neighbour_masks(bits)
    terms = [(word, mask) for word in range(effort.words) for mask in masks]
    seeds = effort.seeds(effort.words, bits)
    groups = effort.groups + _SIFTING_GROUPS
    seen = groups + effort.words - 1
    columns = sliced(words.reshape(-1, effort.period)[:, :seen], masks).transpose(2, 1, 0)
    table = np.concatenate([columns[word : word + groups] for word in range(effort.words)], 2)
    index = {term: i for i, term in enumerate(terms)}
    firsts = np.stack([np.bitwise_xor.reduce([table[..., index[t]] for t in s]) for s in seeds], 2)

    triples = likeliest_triples(firsts[: effort.groups], table[: effort.groups], _CANDIDATES)
    scores = (leanings(firsts, table, triples) ** 2).sum(1)
    stored = 8 * words.itemsize
    for seed, second, third in triples[(-scores).argsort(kind="stable")]:
        chosen = (*seeds[seed], terms[second], terms[third])
        bit_list = [
            word * stored + b for word, mask in chosen for b in range(bits) if mask >> b & 1
        ]
        if lagged := parity_masks(bit_list, stored):  # Unless the terms cancel each other.
            break
    else:
        return finding(0.0)

    fresh = np.arange(seen + effort.words - 1, effort.period)[:_FRESH_GROUPS]
    places = np.arange(0, words.size, effort.period)[:, None] + fresh
    log10_p, share = confirm_leaning(words, lagged, places)
    return finding(
        log10_p,
        f"{describe_parity(lagged)}{remark} is the same {share:.1%} of the time, "
        f"at places {effort.period} words apart",
        statistic=share,
        details={"lags": list(lagged), "masks": list(lagged.values()), "period": effort.period},
    )
