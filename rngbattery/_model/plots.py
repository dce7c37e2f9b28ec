"""Pictures as plain data, so that a stored report can be drawn again."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

Numbers = Sequence[float] | np.ndarray


@dataclass(frozen=True)
class Series:
    label: str
    x: Numbers
    y: Numbers
    style: Literal["points", "line", "bars", "reference"] = "line"


@dataclass(frozen=True)
class Plot:
    """Series on two axes, or with `grid` a heat map of deviations in standard deviations.

    Keep it to about 2,000 numbers: it is stored in the report. It is kept only when its result
    fails, unless `always` is set.
    """

    title: str
    x_label: str = ""
    y_label: str = ""
    series: Sequence[Series] = ()
    grid: Sequence[Numbers] | np.ndarray | None = None
    log_x: bool = False
    log_y: bool = False
    always: bool = False
    x_names: Sequence[str] = ()  # What to write at x = 0, 1, 2... in place of those numbers.
    y_names: Sequence[str] = ()  # The same for y, or the rows of a heat map.
