"""The law of the number of different values among uniform draws."""

import numpy as np


def distinct_laws(kinds: int, draws: int) -> np.ndarray:
    """Row n, column k: the chance that n draws out of `kinds` values show exactly k of them."""
    laws = np.zeros((draws + 1, kinds + 1))
    laws[0, 0] = 1
    seen = np.arange(kinds + 1) / kinds
    for n in range(draws):
        laws[n + 1] = laws[n] * seen
        laws[n + 1, 1:] += (laws[n] * (1 - seen))[:-1]
    return laws
