"""The linear map that makes the coordinates of a normal vector independent.

It is a Cholesky factor with pivoting, on the scale of correlations. A sound sampler's own factor
is exact only for a slightly different covariance. Coordinates whose remaining variance is lost in
that difference are not whitened: they are only required to be near what the others predict.
"""

import numpy as np

from rngbattery_builtin.numerics.float_types import FLOAT64

_BACKWARD_ERROR = 8  # Of a factorization, in steps of the float grid at the largest eigenvalue.
_MOST_DRIFT = 3e-3
_DROPPED = 1e6 * FLOAT64.epsilon  # SciPy takes eigenvalues below this share to be zero.


class Whitening:
    """Rows of `matrix` map a centred draw to the scores of the coordinates `kept`, and rows of
    `rest` to what those leave unexplained. `drift` bounds the error of each score's variance.
    """

    def __init__(self, covariance: np.ndarray, epsilon: float) -> None:
        from scipy import linalg

        self.deviations = np.sqrt(np.diag(covariance))
        scales = np.where(self.deviations > 0, self.deviations, self.deviations.max())
        self.correlations = covariance / np.outer(scales, scales)
        factor, order, rank, _ = linalg.lapack.dpstrf(self.correlations, lower=True)
        factor, order = np.tril(factor)[:, :rank], order - 1
        inverse = np.zeros((rank, len(scales)))
        inverse[:, order[:rank]] = linalg.solve_triangular(factor[:rank], np.eye(rank), lower=True)

        # The error of the variance along a row w is at most the sum of w^2 times these.
        largest = _BACKWARD_ERROR * np.abs(self.correlations).sum(axis=1).max()
        unscaled = _BACKWARD_ERROR * FLOAT64.epsilon * np.abs(covariance).sum(axis=1).max()
        self.slack = largest * epsilon + unscaled / scales**2
        # A coordinate that is tiny beside the others is checked all the same.
        slack = np.minimum(self.slack, largest * epsilon + 1e-6)
        if rank < len(scales):
            slack = np.maximum(slack, largest * _DROPPED)
        drift = np.maximum.accumulate(inverse**2 @ slack)
        rank = max(int(np.searchsorted(drift, _MOST_DRIFT)), 1)
        self.kept, self.drift = order[:rank], drift[:rank]
        self.pivots = np.diag(factor)[:rank] * scales[self.kept]
        self.matrix = inverse[:rank] / scales

        rest = np.eye(len(scales))[order[rank:]] - factor[rank:, :rank] @ inverse[:rank]
        variances = np.abs(np.einsum("ij,ij->i", rest @ self.correlations, rest))
        self.rest, self.rest_deviations = rest / scales, np.sqrt(variances + rest**2 @ self.slack)
