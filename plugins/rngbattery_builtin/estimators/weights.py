"""What both forms of importance sampling share: weighted draws, and checks of a proposal."""

import math
from collections.abc import Callable

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Integral

# The log of the size of what is integrated, at points inside the support.
LogSize = Callable[[np.ndarray], np.ndarray]

_FEW_WEIGHTS = 100
_NEGLIGIBLE = math.log(1e-12)


class Sampler:
    """Draws from a proposal. `log_size` says where draws are needed."""

    def __init__(self, integral: Integral, proposal: object, log_size: LogSize, n: int) -> None:
        self._integral, self._log_size, self._n = integral, log_size, n
        self._target = integral.measure
        self._proposal = self._target if proposal is None else integral.proposal(proposal)
        self.probes = 0

        # A sound generator of its own, so that the checks leave the user's stream alone.
        rng = np.random.default_rng(0)
        count = min(max(n // 4, 64), 2048, next(integral.batches(n + 64)))
        points, _ = self._target.from_cube(1 - rng.random((count, integral.dimension)))
        self._check_gaps(points[:32], rng)
        sizes, own = self._probe(points), self._proposal.log_pdf(points)
        needed = sizes > -np.inf
        self._shares = (sizes - self._target.log_pdf(points))[needed] - math.log(count)
        self._ratios = (sizes - own)[needed]
        # A density may merely underflow far out, where the integrand is negligible too.
        missed = (own[needed] == -np.inf) & (self._shares > self._log_total() + _NEGLIGIBLE)
        if missed.any():
            raise _missed_support(points[needed][missed][0])

    def draw(self, size: int) -> tuple[np.ndarray, np.ndarray]:
        """Those of `size` draws that fall inside the support, and their log weights."""
        points, _ = self._proposal.draw(self._integral.uniforms, size)
        log_mass = self._target.log_mass(points)
        inside = log_mass > -np.inf
        if not inside.all():
            points, log_mass = points[inside], log_mass[inside]
        return points, log_mass - self._proposal.log_pdf(points) if len(points) else log_mass

    def warnings(self, log_total: float, effective_size: float) -> tuple[str, ...]:
        """`log_total` is the estimate of the integral of the size."""
        if effective_size < min(_FEW_WEIGHTS, self._n / 10):
            return (
                f"a few weights carry the result: the effective sample size is "
                f"{effective_size:.3g} of {self._n:,} draws; use a proposal closer to the target",
            )
        # One draw there would outweigh all those made, so no draw can have shown these places.
        unreached = self._ratios > log_total + math.log(self._n)
        share = np.exp(self._shares[unreached] - log_total).sum()
        if share > 2 * math.sqrt(max(1 / effective_size - 1 / self._n, 1e-24)):
            return (
                "the proposal all but misses part of the support, which holds about "
                f"{100 * (1 - 1 / (1 + share)):.2g}% of the total; use a wider proposal",
            )
        return ()

    def _log_total(self) -> float:
        return float(np.logaddexp.reduce(self._shares, initial=-np.inf))

    def _probe(self, points: np.ndarray) -> np.ndarray:
        sizes = self._target.log_mass(points)
        inside = sizes > -np.inf
        sizes[inside] += self._log_size(points[inside])
        self.probes += int(inside.sum())
        return sizes

    def _check_gaps(self, spread: np.ndarray, rng: np.random.Generator) -> None:
        """Where the proposal's range falls short, the integrand must be 0, as for a rare event."""
        target, proposal = self._target, self._proposal
        sides = [(proposal.lower, target.lower, -1), (proposal.upper, target.upper, 1)]
        gaps = [
            (axis, edges[axis], ends[axis], sign)
            for edges, ends, sign in sides
            for axis in np.flatnonzero(sign * edges < sign * ends)
        ]
        if not gaps:
            return
        typical, _ = proposal.from_cube(1 - rng.random(spread.shape))
        for axis, edge, end, sign in gaps:
            points = np.vstack([spread, typical])
            reach = min(abs(end - edge), 10 * (abs(edge) + np.ptp(typical[:, axis])))
            steps = reach * rng.permutation(np.geomspace(1e-7, 0.99, len(points)))
            points[:, axis] = edge + sign * (np.ceil(steps) if target.discrete[axis] else steps)
            needed = self._probe(points) > -np.inf
            if needed.any():
                raise _missed_support(points[needed][0])


def _missed_support(point: np.ndarray) -> UsageError:
    where = np.array2string(point, threshold=8, max_line_width=200)
    return UsageError(
        f"the proposal misses part of the support: it never draws x = {where}, where the "
        "integrand is not 0. Widen the proposal, or narrow the bounds"
    )
