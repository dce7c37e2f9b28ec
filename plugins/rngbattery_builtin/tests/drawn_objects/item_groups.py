"""Items that are too many to count one by one, in groups. Edges run from 0 to their number."""

import numpy as np


def group_edges(n: int, most_singly: int, ends: int, groups: int) -> np.ndarray:
    """Beyond `most_singly` items, only `ends` at each end stand alone, as most bugs show there."""
    if n <= most_singly:
        return np.arange(n + 1)
    between = [ends + (n - 2 * ends) * i // groups for i in range(groups)]
    return np.array([*range(ends), *between, *range(n - ends, n + 1)])


def coarser(edges: np.ndarray, parts: int) -> np.ndarray:
    """Where among `edges` about equal parts of the items begin, and where the last one ends."""
    wanted = np.linspace(0, edges[-1], parts + 1)[:-1]
    return np.unique([*np.searchsorted(edges, wanted), edges.size - 1])
