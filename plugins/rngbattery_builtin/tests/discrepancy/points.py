"""The base of tests that judge the first points of a sequence all at once."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from rngbattery.plugin import (
    Block,
    NotApplicable,
    NotEnoughData,
    Outcome,
    Plot,
    Share,
    SourceInfo,
    Test,
    integer_parameter,
)

MAX_DIMENSION = 1024
_MOST_VALUES = 2**24
MAX_RATIO = 0.5  # To pass, a sequence must be at least twice as good as random points.


class PointsTest(Test):
    """The number of `points` is fixed in advance, so the summary is bounded.

    A user's points are judged whole, since a part of a lattice or a design need not be even.
    """

    kinds = ("low-discrepancy",)
    tags = ("discrepancy",)
    min_dimension = 1
    max_points = 2**20
    given_points = range(64, _MOST_VALUES + 1)  # How many of a user's it can judge.

    def __init__(self, points: int | None = None) -> None:
        self._asked, self.is_whole = points, False
        if points is not None:
            self._asked = integer_parameter("points", points, 16, self.max_points)

    def default_points(self, dimension: int) -> int:
        return 4096

    @abstractmethod
    def judge(self, points: np.ndarray) -> Outcome | Sequence[Outcome]:
        """`points` has one point of the unit cube in each row."""

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if not self.min_dimension <= source.dimension <= MAX_DIMENSION:
            raise NotApplicable(f"it needs from {self.min_dimension} to {MAX_DIMENSION} dimensions")
        self._values = (self._asked or self.default_points(source.dimension)) * source.dimension
        self.is_whole = source.captured and not self._asked
        self._values = _MOST_VALUES if self.is_whole else self._values
        if self._values > _MOST_VALUES:
            raise NotApplicable("it holds 2^24 coordinates at most: ask for fewer points")
        self.share = None if self.is_whole else Share(-(-self._values * source.value_bits // 8))

    def summarize(self, block: Block) -> np.ndarray:
        return block.uniforms

    def merge(self, earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
        return np.concatenate([earlier, later[: max(self._values - earlier.size, 0)]])

    def evaluate(self, summary: np.ndarray | None) -> Outcome | Sequence[Outcome]:
        if self.is_whole and summary is not None:
            dimension, counts = self.source.dimension, self.given_points
            points = summary[: summary.size - summary.size % dimension].reshape(-1, dimension)
            if len(points) in counts:
                return self.judge(points)
            few = len(points) < counts.start
            limit = (
                f"needs {counts.start:,} points" if few else f"takes {counts[-1]:,} points at most"
            )
            return Outcome(
                skipped=f"it {limit}", essential=len(points) < PointsTest.given_points.start
            )
        if summary is None or summary.size < self._values:
            raise NotEnoughData(self._values)
        return self.judge(summary[: self._values].reshape(-1, self.source.dimension))


def against_random(
    label: str,
    what: str,
    value: float,
    typical: float,
    plot: Plot | None = None,
    limit: float = MAX_RATIO,
) -> Outcome:
    """Judge `value` by the `typical` value of as many random points."""
    ratio = value / typical
    failed = not ratio <= limit
    message = f"{what} is {value:.3g}, {ratio:.2g} times that of random points"
    return Outcome(
        label,
        statistic=value,
        failed=failed,
        message=message + (f" (the limit is {limit:.2g})" if failed else ""),
        plot=plot,
        details={"random": typical, "ratio": ratio},
    )
