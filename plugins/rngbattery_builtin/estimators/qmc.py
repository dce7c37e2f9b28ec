"""Quasi-Monte Carlo, with an error from independent randomizations of one sequence.

A sequence that takes `scramble` is scrambled. Any other is shifted modulo 1. Either way every
point is uniform, so each replicate is unbiased.
"""

import inspect
from collections.abc import Callable

import numpy as np

from rngbattery import Estimate, UsageError
from rngbattery.plugin import Estimator, Generator, Integral, Moments, integer_parameter

_FEWEST_REPLICATES = 16
_EDGE = 2.0**-53


class QuasiMonteCarlo(Estimator):
    name = "qmc"
    description = "randomized low-discrepancy points"

    def __init__(self, sequence: str = "sobol", replicates: int | None = None) -> None:
        if not isinstance(sequence, str):
            raise UsageError(f"the sequence must be a spec such as 'halton', not {sequence!r}")
        self._sequence = sequence
        self._replicates = replicates
        if replicates is not None:
            self._replicates = integer_parameter("replicates", replicates, 2)

    def estimate(self, integral: Integral, n: int) -> Estimate:
        fewest = self._replicates or _FEWEST_REPLICATES
        # Sobol' points are balanced only in powers of two.
        points = 1 << (integer_parameter("n", n, fewest) // fewest).bit_length() - 1
        replicates = self._replicates or n // points
        spec, scrambled = self._full_spec(integral)
        means, singles, step = Moments(), Moments(), 0.0
        for _ in range(replicates):
            uniforms = _randomized(integral, spec, scrambled)
            sums = 0.0
            for size in integral.batches(points):
                cube = uniforms(size)
                line = cube[:, 0].copy()  # The integrand may change its argument.
                values = integral.on_cube(cube)
                if integral.dimension == 1 and not singles.count:
                    # Neighbours also show a step that lies within the range of the values.
                    step = float(np.abs(np.diff(values[line.argsort()])).max(initial=0))
                singles.add(values)
                sums += values.sum()
            means.add(np.array([sums / points]))
        doubts = singles.warnings()
        if means.is_constant and not singles.is_constant:
            doubts += (
                "all randomizations gave the same value: either the rule is exact here, or the "
                f"error of 0 hides one of about {singles.deviation / singles.count:.1g}",
            )
        return means.estimate(
            evaluations=singles.count,
            grain=max(singles.grain, step / singles.count),
            warnings=doubts,
            details={"sequence": spec, "replicates": replicates, "points": points},
        )

    def _full_spec(self, integral: Integral) -> tuple[str, bool]:
        """The spec with its dimension, and whether it scrambles."""
        name, _, rest = self._sequence.partition(":")
        family = integral.registry.get("generators", name.strip())
        if family.kind != "low-discrepancy":
            raise UsageError(f"{name} is not a low-discrepancy sequence, such as sobol or halton")
        takes = inspect.signature(family).parameters
        items = [rest.strip(" ,")] if rest.strip(" ,") else []
        given = {item.partition("=")[0].strip() for item in rest.split(",")}
        for key, value in (("dim", integral.dimension), ("scramble", "true")):
            if key in takes and key not in given:
                items.append(f"{key}={value}")
        spec = f"{name}:{','.join(items)}".removesuffix(":")
        generator: Generator = integral.registry.generator(spec, 1)
        if generator.dimension != integral.dimension:
            raise UsageError(
                f"{self._sequence} has {generator.dimension} coordinates and the integral "
                f"{integral.dimension}"
            )
        return spec, bool(getattr(generator, "scramble", False))


def _randomized(integral: Integral, spec: str, scrambled: bool) -> Callable[[int], np.ndarray]:
    """A function that gives the next points of a fresh randomization."""
    # Many uniforms, so that a generator of few bits still gives distinct seeds.
    seed = int.from_bytes(np.packbits(integral.uniforms(64) < 0.5).tobytes())
    generator = integral.registry.generator(spec, seed)
    shift = None if scrambled else integral.cube(1)

    def next_points(size: int) -> np.ndarray:
        cube = generator.uniforms(size * integral.dimension).reshape(size, -1)
        return cube if shift is None else np.clip((cube + shift) % 1, _EDGE, 1 - _EDGE)

    return next_points
