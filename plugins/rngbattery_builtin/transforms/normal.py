"""Three ways to the normal law."""

from typing import Any

import numpy as np
from scipy import special

from rngbattery.plugin import Transform, Uniforms, integer_parameter
from rngbattery_builtin.transforms.base import (
    Quantiles,
    Rejection,
    positive_parameter,
    real_parameter,
    scipy_law,
)


def even(count: int) -> int:
    """The uniforms that Box-Muller needs for `count` normals."""
    return count + count % 2


def box_muller(uniforms: np.ndarray) -> np.ndarray:
    """Two standard normals for each two neighbours on the last axis: a radius, then an angle."""
    radius = np.sqrt(-2 * np.log(uniforms[..., 0::2]))
    angle = 2 * np.pi * uniforms[..., 1::2]
    normals = np.empty(uniforms.shape)
    normals[..., 0::2] = radius * np.cos(angle)
    normals[..., 1::2] = radius * np.sin(angle)
    return normals


class _Normal(Transform):
    def __init__(self, loc: float = 0, scale: float = 1) -> None:
        self.loc, self.scale = real_parameter("loc", loc), positive_parameter("scale", scale)

    def law(self) -> Any:
        return scipy_law("norm", self.loc, self.scale)

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        return self.loc + self.scale * special.ndtri(levels), levels


class BoxMuller(_Normal):
    name = "normal"
    description = "normal, by Box-Muller with both outputs"

    def sample(self, uniforms: Uniforms, size: int) -> np.ndarray:
        size = integer_parameter("size", size)
        return self.loc + self.scale * box_muller(uniforms(even(size)))[:size]


class Polar(_Normal, Rejection):
    name = "normal_polar"
    description = "normal, by Marsaglia's polar method"

    def sample(self, uniforms: Uniforms, size: int) -> np.ndarray:
        size = integer_parameter("size", size)
        return self.loc + self.scale * super().sample(uniforms, even(size) // 2).ravel()[:size]

    def trials(self, uniforms: Uniforms, count: int) -> np.ndarray:
        points = 2 * uniforms(2 * count).reshape(count, 2) - 1
        square = points[:, 0] ** 2 + points[:, 1] ** 2
        inside = np.flatnonzero((square > 0) & (square < 1))
        square = square[inside]
        return points.take(inside, axis=0) * np.sqrt(-2 * np.log(square) / square)[:, None]


class NormalRejection(_Normal, Rejection):
    name = "normal_rejection"
    description = "normal, by rejection from the exponential, with a random sign"
    width = 3

    def trials(self, uniforms: Uniforms, count: int) -> np.ndarray:
        proposal, judge, sign = uniforms(3 * count).reshape(count, 3).T
        magnitude = -np.log(proposal)
        accepted = np.log(judge) <= -((magnitude - 1) ** 2) / 2
        return self.loc + self.scale * np.copysign(magnitude, sign - 0.5).compress(accepted)
