"""A lagged recurrence of which r words are kept and the next ones thrown away ("luxury").

Search: for each pair of lags s < r, each sign and each place where a kept batch may begin, run the
recurrence on from r words, and see whether it comes near the next words of the stream. The carries
are left out, so the error grows as the recurrence runs.
Statistic: in how many fresh batches the first word lies as near to its forecast. Null law: each
does so with a fixed chance whatever came before, so the count is binomial.
Limits: up to 4r + 32 words thrown away, for r up to 64, and from 4 GiB 128. Carries must not
have grown past 2^13 parts in 2^32, which leaves out the higher levels of RANLUX.
"""

from collections.abc import Iterator

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, kernel
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.search import GIB, Search
from rngbattery_builtin.tests.words import Stream, integer_streams

_NEAR = 2**13  # Of 2^32.
_FRESH = 16
_MOST_HITS = 256
_SIGNS = ((1, 1), (1, -1), (-1, 1))  # Of x[n-s] and x[n-r].


@kernel
def _forecast_hits(
    words: np.ndarray, long: int, signs: np.ndarray, runs: np.ndarray, hits: np.ndarray
) -> int:
    """Rows of the short lag, form, words skipped and place. Each column of `runs` is a place."""
    places, found = runs.shape[1], 0
    for row in range(long):
        for place in range(places):
            runs[row, place] = words[row + place]
    wanted = words[long + 1 :]
    for short in range(1, long):
        for form in range(signs.shape[0]):
            short_sign, long_sign = signs[form, 0], signs[form, 1]
            for row in range(long, runs.shape[0]):
                new, recent, oldest = runs[row], runs[row - short], runs[row - long]
                nearest = np.uint32(2 * _NEAR)
                for i in range(places):
                    word = np.uint32(short_sign * recent[i] + long_sign * oldest[i])
                    new[i] = word
                    nearest = min(nearest, np.uint32(word - wanted[i] + np.uint32(_NEAR)))
                # The word before must have been near too, which leaves no chance hits to check.
                for i in range(places if nearest < np.uint32(2 * _NEAR) and row > long else 0):
                    first = np.uint32(runs[row - 1, i] - words[long + i] + np.uint32(_NEAR))
                    second = np.uint32(new[i] - wanted[i] + np.uint32(_NEAR))
                    if max(first, second) < np.uint32(2 * _NEAR) and found < hits.shape[0]:
                        hits[found, 0], hits[found, 1] = short, form
                        hits[found, 2], hits[found, 3] = row - 1 - long, i
                        found += 1
    return found


_SCHEDULE = {MIB: range(2, 33), 32 * MIB: range(33, 65), 4 * GIB: range(65, 129)}


class ThinnedRecurrence(Search[range]):
    name = "thinned_recurrence"
    description = "a lagged recurrence that throws words away, as at a low luxury level"
    nothing_found = "no thinned recurrence found"
    min_words = 8192
    schedule = _SCHEDULE

    def search(self, block: Block, effort: range) -> Iterator[Finding]:
        for stream in integer_streams(block, 2**24):
            yield _search(stream, effort)


def _search(stream: Stream, long_lags: range) -> Finding:
    values = stream.values[: (_FRESH + 4) * long_lags[-1] + 32]
    words = (values * (2**32 / stream.modulus)).astype(np.int64).astype(np.uint32)
    signs, hits = np.array(_SIGNS).astype(np.uint32), np.empty((_MOST_HITS, 4), np.int64)
    for long in long_lags:
        runs = np.empty((5 * long + 34, -(-long // 32) * 32), np.uint32)
        count = _forecast_hits(words, long, signs, runs, hits)
        for short, form, skipped, place in hits[:count].tolist():
            batches = words[place : place + (_FRESH + 3) * long].reshape(-1, long)
            weights = _weights(short, long, _SIGNS[form], skipped)
            fits = batches[:-1] @ weights - batches[1:, 0] + np.uint32(_NEAR) < 2 * _NEAR
            if fits[1]:
                return _report(stream, short, long, _SIGNS[form], skipped, int(fits[2:].sum()))
    return finding(0.0)


def _weights(short: int, long: int, signs: tuple[int, int], skipped: int) -> np.ndarray:
    """Of the words of one batch in the first word of the next."""
    weights = [0] * (long + skipped) + [1]
    for n in range(long + skipped, long - 1, -1):
        weights[n - short] += signs[0] * weights[n]
        weights[n - long] += signs[1] * weights[n]
    return np.array([weight % 2**32 for weight in weights[:long]], np.uint32)


def _report(
    stream: Stream, short: int, long: int, signs: tuple[int, int], skipped: int, obeyed: int
) -> Finding:
    first, second = (long, short) if signs[0] < 0 else (short, long)
    equation = f"x[n] = x[n-{first}] {'-' if -1 in signs else '+'} x[n-{second}]"
    return finding(
        pvalues.binomial_upper(obeyed, _FRESH, 2 * _NEAR / 2**32 + 2 / stream.modulus),
        f"{equation}{stream.remark}, keeping {long} words of every {long + skipped}, "
        f"foretells {obeyed} of {_FRESH} fresh batches",
        statistic=obeyed,
        details={"relation": equation, "lags": [short, long], "skipped": skipped},
    )
