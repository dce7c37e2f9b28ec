"""What the four predictors of sections 6.3.7 to 6.3.10 share.

A predictor is a team of guessers, and plays the guess of whichever has been right most often.
Their records are arrays of 64-bit words, a row for every 64 symbols and a column for each guesser,
with the earliest symbol in the lowest bit.
"""

import math
from collections.abc import Iterator

import numpy as np

from rngbattery.plugin import kernel, popcount
from rngbattery_builtin.entropy_estimators.bounds import largest_where, upper_bound

_PIECE = 2**15
_CONFIDENCE = 0.99
_ROOT_STEPS = 66  # The standard takes 10, which have not always settled; NIST's program, these.


def blank_record(symbols: int, guessers: int) -> np.ndarray:
    return np.zeros((-(-symbols // 64), guessers), np.uint64)


def records(symbols: int, guessers: int) -> Iterator[tuple[int, np.ndarray]]:
    """A blank record in pieces that fit the processor's cache, each with its first row."""
    for start in range(0, symbols, _PIECE):
        yield start // 64, blank_record(min(_PIECE, symbols - start), guessers)


@kernel
def _follow_leader(
    hits: np.ndarray, passes: np.ndarray, scores: np.ndarray, state: tuple[int, int, int, int]
) -> tuple[int, int, int, int]:
    leader, correct, run, longest = state
    rivals = np.zeros(scores.size, np.int64)
    for row in range(hits.shape[0]):
        # Only a guesser that could draw level within these 64 symbols is followed through them.
        count, lead, misses = 0, scores[leader], ~hits[row, leader]
        for guesser in range(scores.size):
            if scores[guesser] + popcount(hits[row, guesser] & misses) >= lead:
                rivals[count] = guesser
                count += 1
            else:
                scores[guesser] += popcount(hits[row, guesser])
        played, passed = hits[row, leader], passes[row, leader]
        if count == 1:
            scores[leader] += popcount(played)
        else:
            played = passed = np.uint64(0)
            for place in range(64):
                bit = np.uint64(1) << np.uint64(place)
                played |= hits[row, leader] & bit
                passed |= passes[row, leader] & bit
                for index in range(count):
                    rival = rivals[index]
                    hit = hits[row, rival] & bit != np.uint64(0)
                    scores[rival] += hit
                    leader = rival if hit & (scores[rival] >= lead) else leader
                    lead = max(lead, scores[rival])
        correct += popcount(played)
        unbroken = played | passed
        for place in range(64):
            run = int((run + np.int64(played >> place & 1)) & -np.int64(unbroken >> place & 1))
            longest = max(longest, run)
    return leader, correct, run, longest


class Scoreboard:
    def __init__(self, guessers: int) -> None:
        self._scores = np.zeros(guessers, np.int64)
        self._state = (0, 0, 0, 0)

    def add(self, hits: np.ndarray, passes: np.ndarray | None = None) -> None:
        """The next rows. A pass is no hit, but does not end a run of hits."""
        passes = np.zeros(hits.shape, np.uint64) if passes is None else passes
        self._state = _follow_leader(hits, passes, self._scores, self._state)

    def entropy(self, guesses: int, alphabet: int) -> float:
        """From the share of right guesses or from their longest run, whichever says less."""
        _, correct, _, longest = self._state
        if correct:
            overall = upper_bound(correct / guesses, guesses)
        else:
            overall = 1 - (1 - _CONFIDENCE) ** (1 / guesses)

        def too_low(chance: float) -> bool:
            return _chance_of_no_run(chance, longest + 1, guesses) > _CONFIDENCE

        return -math.log2(largest_where(too_low, max(overall, 1 / alphabet)))


def _chance_of_no_run(p: float, run: int, trials: int) -> float:
    """Feller's approximation. His root x is kept as x - 1, which is often below 1e-16."""
    q, excess = 1 - p, 0.0
    for _ in range(_ROOT_STEPS):
        excess = q * math.exp(min(run * math.log(p) + (run + 1) * math.log1p(excess), -math.log(p)))
    above, below = q - p * excess, (1 - run * excess) * q
    if above <= 0 or below <= 0:  # The iteration found the false root 1/p: a run is near certain.
        return 0.0
    return above / below * math.exp(-(trials + 1) * math.log1p(excess))
