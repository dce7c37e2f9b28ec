"""SciPy's Sobol' points, from the origin on."""

import numpy as np

from rngbattery.plugin import integer_parameter
from rngbattery_builtin.generators.low_discrepancy.sequence import BITS, PointSequence


class Sobol(PointSequence):
    name = "sobol"
    description = "SciPy's Sobol' points in `dim` dimensions"

    def __init__(self, seed: int, dim: int = 2, scramble: bool = False) -> None:
        from scipy.stats import qmc

        super().__init__(seed, scramble)
        self.dimension = integer_parameter("dim", dim, 1, qmc.Sobol.MAXDIM)
        self._engine = qmc.Sobol(self.dimension, scramble=self.scramble, bits=BITS, rng=seed)
        # SciPy warns unless its first draw is a power of two.
        self._unread = self._engine.random(1).ravel()

    def read(self, count: int) -> np.ndarray:
        coordinates = self._unread
        if count > coordinates.size:
            points = -(-(count - coordinates.size) // self.dimension)
            coordinates = np.concatenate([coordinates, self._engine.random(points).ravel()])
        self._unread = coordinates[count:].copy()
        return (coordinates[:count] * 2.0**BITS).astype(np.int64).view(np.uint64)
