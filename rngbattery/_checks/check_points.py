"""`rngbattery.check_points`."""

from collections.abc import Sequence
from typing import Protocol, Unpack

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._basics.specs import integer_parameter
from rngbattery._engine.options import RunKeywords
from rngbattery._engine.run import run
from rngbattery._model.arguments import FilePath, SupportsArray
from rngbattery._model.report.report import Report
from rngbattery._sources.points import is_engine, points_of


class Engine(Protocol):
    """An engine of `scipy.stats.qmc`."""

    def random(self, n: int = 1) -> np.ndarray: ...


def check_points(
    points: SupportsArray | Sequence[Sequence[float]] | FilePath | Engine,
    n: int | None = None,
    **options: Unpack[RunKeywords],
) -> Report:
    """Test whether points fill the unit cube more evenly than random ones, and return the report.

    `points` is an array, a table or a file with one point to a row, or an engine of
    `scipy.stats.qmc`. An engine gives `n` points, by default 4,096, and is left as it was.
    `options` are those of `run`, such as `report`.
    """
    if is_engine(points):
        return run(
            points_of(points, None if n is None else integer_parameter("n", n, 1)), **options
        )
    if n is not None:
        raise UsageError("n is for an engine: the points of an array or a table are all tested")
    return run(points, points=True, **options)  # type: ignore[arg-type]
