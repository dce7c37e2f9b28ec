"""Which cell each value falls in."""

import numpy as np

from rngbattery.plugin import kernel

_WORTH_COMPILING = 2048  # Values.


@kernel
def _search(edges: np.ndarray, values: np.ndarray, cells: np.ndarray) -> None:
    # One level of the search for all values at a time: no branch to mispredict, no load to await.
    step = (edges.size + 1) // 2
    while step:
        for i in range(values.size):
            probe = np.uint32((2 * cells[i] + 1) * step - 1)
            cells[i] = 2 * cells[i] + (edges[probe] < values[i])
        step //= 2


def padded(edges: np.ndarray) -> np.ndarray:
    """Rising edges, filled up with infinity as `locate` needs them."""
    return np.append(edges, np.full(2 ** edges.size.bit_length() - 1 - edges.size, np.inf))


def locate(padded_edges: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The number of edges below each value, several times faster than np.searchsorted."""
    if values.size < _WORTH_COMPILING:
        return np.where(np.isnan(values), 0, np.searchsorted(padded_edges, values))
    cells = np.zeros(values.size, np.intp)
    _search(padded_edges, np.require(values, np.float64, ["C", "W"]), cells)
    return cells
