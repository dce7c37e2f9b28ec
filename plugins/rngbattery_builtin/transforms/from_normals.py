"""Laws built from Box-Muller normals. A draw that needs an odd number leaves the last unused."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from rngbattery import UsageError
from rngbattery.plugin import integer_parameter
from rngbattery_builtin.transforms.base import MAX_WIDTH, Quantiles, TupleTransform, scipy_law
from rngbattery_builtin.transforms.normal import box_muller, even

Matrix = Sequence[Sequence[float]] | np.ndarray


def _squares(normals: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", normals, normals)


def _degrees(name: str, value: int, low: int = 1) -> int:
    return integer_parameter(name, value, low, MAX_WIDTH)


def _cholesky(name: str, matrix: Matrix) -> np.ndarray:
    complaint = UsageError(
        f"{name} must be a symmetric, positive definite matrix, such as [[2,1],[1,2]]"
    )
    try:
        square = np.atleast_2d(np.array(matrix, np.float64))
        factor = np.linalg.cholesky(square)
    except (TypeError, ValueError) as error:
        raise complaint from error
    if square.ndim != 2 or not np.isfinite(square).all():
        raise complaint
    if not np.allclose(square, square.T, atol=1e-12 * square.max()):
        raise complaint
    return factor


class ChiSquared(TupleTransform):
    name = "chi_squared"
    description = "chi-squared, as a sum of squared normals"

    def __init__(self, df: int = 3) -> None:
        self.df = _degrees("df", df)
        self.width = even(self.df)

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        return _squares(box_muller(tuples)[:, : self.df])

    def law(self) -> Any:
        return scipy_law("chi2", self.df)

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        return 2 * special.gammaincinv(self.df / 2, levels), levels


class StudentT(TupleTransform):
    name = "t"
    description = "Student's t, as a normal over the root of a mean of squared normals"

    def __init__(self, df: int = 5) -> None:
        self.df = _degrees("df", df)
        self.width = even(self.df + 1)

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        normals = box_muller(tuples)
        return normals[:, 0] / np.sqrt(_squares(normals[:, 1 : self.df + 1]) / self.df)

    def law(self) -> Any:
        return scipy_law("t", self.df)

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        points = special.stdtrit(self.df, levels)
        return points, special.stdtr(self.df, points)


class FisherF(TupleTransform):
    name = "f"
    description = "F, as a ratio of two means of squared normals"

    def __init__(self, dfn: int = 3, dfd: int = 5) -> None:
        self.dfn, self.dfd = _degrees("dfn", dfn), _degrees("dfd", dfd)
        self.width = even(self.dfn + self.dfd)

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        normals = box_muller(tuples)[:, : self.dfn + self.dfd]
        ratio = _squares(normals[:, : self.dfn]) / _squares(normals[:, self.dfn :])
        return ratio * (self.dfd / self.dfn)

    def law(self) -> Any:
        return scipy_law("f", self.dfn, self.dfd)

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        return special.fdtri(self.dfn, self.dfd, levels), levels


class MultivariateNormal(TupleTransform):
    """Draws have the shape (size, d). `mean` defaults to 0, and `cov` to the identity."""

    name = "multivariate_normal"
    description = "multivariate normal, by the Cholesky factor of the covariance"

    def __init__(self, mean: Sequence[float] | None = None, cov: Matrix | None = None) -> None:
        if cov is None:
            cov = np.eye(2 if mean is None else np.size(mean))
        self._factor = _cholesky("cov", cov)
        dimension = len(self._factor)
        self.mean = np.zeros(dimension) if mean is None else np.atleast_1d(np.array(mean, float))
        if self.mean.shape != (dimension,) or not np.isfinite(self.mean).all():
            raise UsageError(f"mean must be {dimension} finite numbers, to match cov")
        self.width = even(dimension)

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        return self.mean + box_muller(tuples)[:, : self.mean.size] @ self._factor.T

    def law(self) -> Any:
        return scipy_law("multivariate_normal", self.mean, self._factor @ self._factor.T)

    def project(self, draws: np.ndarray) -> np.ndarray:
        """The whitened coordinates, which are independent standard normals."""
        return ((draws - self.mean) @ np.linalg.inv(self._factor).T).ravel()

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        return special.ndtri(levels), levels


class Wishart(TupleTransform):
    """Draws have the shape (size, d, d)."""

    name = "wishart"
    description = "Wishart, as a sum of outer products of df normal vectors"

    def __init__(self, df: int = 3, scale: Matrix = ((1, 0), (0, 1))) -> None:
        self._factor = _cholesky("scale", scale)
        dimension = len(self._factor)
        self.df = integer_parameter("df", df, dimension, MAX_WIDTH // dimension)
        self.width = even(self.df * dimension)

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        dimension = len(self._factor)
        normals = box_muller(tuples)[:, : self.df * dimension].reshape(-1, dimension)
        vectors = (normals @ self._factor.T).reshape(-1, self.df, dimension)
        return np.einsum("nki,nkj->nij", vectors, vectors)

    def law(self) -> Any:
        return scipy_law("wishart", self.df, self._factor @ self._factor.T)

    def project(self, draws: np.ndarray) -> np.ndarray:
        """The whitened matrix's quadratic form along the diagonal direction: chi-squared(df)."""
        direction = np.linalg.inv(self._factor).sum(axis=0) / np.sqrt(len(self._factor))
        return draws.reshape(len(draws), -1) @ np.outer(direction, direction).ravel()

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        return ChiSquared(self.df).quantiles(levels)
