"""The data as its owner would look at it: counts, successive pairs, and a trace."""

import numpy as np

from rngbattery.plugin import Plot, Series
from rngbattery_builtin.tests.values.base import Sample

_NAMED = 20  # Up to so many values, a picture has a place for each.


def _heights(sample: Sample) -> tuple[np.ndarray, str]:
    resolution, values = sample.source.resolution, sample.values.astype(np.float64)
    if resolution is None:
        return values, "value"
    if resolution.size > 2**20:
        return (values / resolution.size).round(4), "value, as a share of the range"
    if labels := sample.source.labels:
        return values, f"value, from 0 for {labels[0]} to {len(labels) - 1} for {labels[-1]}"
    return values + resolution.low, "value"


def trace(sample: Sample) -> Plot:
    heights, label = _heights(sample)
    series = Series("values", np.arange(1, sample.count + 1), heights, "points")
    title = (
        f"The first {sample.count:,} values in their order. Chance shows no slope, step or stripe"
    )
    return Plot(title, "position", label, [series], always=True)


def successive_pairs(sample: Sample) -> Plot:
    heights, label = _heights(sample)
    if 0 < sample.size <= _NAMED:  # Equal pairs are set apart, so that each shows.
        heights = heights + np.random.default_rng(0).uniform(-0.3, 0.3, sample.count).round(2)
    series = Series("pairs", heights[:-1], heights[1:], "points")
    title = f"Each of the first {sample.count:,} values and the next. Chance shows no pattern"
    return Plot(title, label, "the next value", [series], always=True)
