"""How far the states of many chains have moved from their starts."""

from typing import NamedTuple

import numpy as np

_MOST_NUMBERS = 2**20
_NAMED = 5


class Movement(NamedTuple):
    """Distances are by coordinate, as a share of the distance between independent states."""

    share: float  # Of the states that moved at all.
    fastest: float
    slowest: float  # Among the coordinates that moved.
    stuck: list[int]  # The coordinates that vary under the law, and never moved.

    @classmethod
    def between(cls, starts: np.ndarray, ends: np.ndarray) -> "Movement":
        count = max(_MOST_NUMBERS * len(starts) // starts.size, 2)
        starts, ends = (each[:count].reshape(len(each[:count]), -1) for each in (starts, ends))
        others = np.roll(starts, 1, axis=0)
        moved, apart = np.asarray(starts != ends), np.asarray(starts != others)
        if starts.dtype.kind in "iuf" and ends.dtype.kind in "iuf":
            moved, apart = _capped_distances(starts.astype(np.float64), ends, others)
        varying = apart.any(axis=0)
        distances = moved.mean(axis=0) / np.where(varying, apart.mean(axis=0), np.inf)
        return cls(
            float(moved.any(axis=1).mean()),
            float(distances.max()),
            float(distances[distances > 0].min(initial=distances.max())),
            np.flatnonzero(varying & (distances == 0)).tolist(),
        )

    def stuck_in_words(self) -> str:
        rest = len(self.stuck) - _NAMED
        listed = ", ".join(map(str, self.stuck[:_NAMED])) + f" and {rest:,} more" * (rest > 0)
        return f"coordinate{'s' * (len(self.stuck) > 1)} {listed}"


def _capped_distances(
    starts: np.ndarray, ends: np.ndarray, others: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Capped at what is usual between independent states, so that heavy tails count for little."""
    with np.errstate(all="ignore"):
        moved, apart = np.abs(starts - ends), np.abs(starts - others)
        usual = np.maximum(np.quantile(apart[:1000], 0.75, axis=0), 1e-300)
        return np.fmin(moved / usual, 1), np.fmin(apart / usual, 1)
