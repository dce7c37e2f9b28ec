"""Edges that cut a law into small cells, found from its CDF alone.

Each half of the law is walked from the median outwards, in terms of its own tail probability, so
that far tails keep their digits. Cells are halved until they are small, or too narrow for the type.
"""

from typing import NamedTuple

import numpy as np

from rngbattery_builtin.tests.drawn_numbers.claim import Claim
from rngbattery_builtin.tests.drawn_numbers.rounding import Rounding

# Powers of two for the first outward steps: one at a time, then ever faster.
_EXPONENTS = np.concatenate([np.arange(8.0), np.ceil(8 * 1.25 ** np.arange(26))])
_STEPS_AT_ONCE = 4
_MAX_HALVINGS = 200
_BODY, _FAR_TAIL = 1e-3, 1e-10
_RESOLVED = 8  # Cells. With fewer, the law is narrower than the type can show.
_ASTRONOMICAL = 1e50
_DISAGREEMENT = 1.25


class Half(NamedTuple):
    """Positions from the median outwards, and the probability beyond each."""

    positions: np.ndarray
    tails: np.ndarray
    overflow: float  # The probability of a value too large for the type.


def centre_and_spread(claim: Claim, rounding: Rounding) -> tuple[float, float]:
    lower, middle, upper = claim.landmarks[1:4]
    if not claim.discrete:
        middle = np.clip(middle, -_horizon(claim, rounding, -1), _horizon(claim, rounding, 1))
    centre = rounding.snap(np.array([middle]))
    if claim.discrete:
        return float(centre[0]), max(float(upper - lower), 1)
    least = 2 * rounding.slack(centre) + rounding.text_step(centre)
    return float(centre[0]), max(float(upper - lower), float(least[0]))


def _horizon(claim: Claim, rounding: Rounding, side: int) -> float:
    """The size beyond which a sound sampler may give infinity."""
    largest = rounding.type.largest
    if np.isfinite(claim.high if side > 0 else claim.low) or rounding.type.name == "float16":
        return largest
    # A square or a quotient on the way to so large a value overflows first.
    return min(largest, largest**0.5 * max(claim.scale, 1) + 4 * abs(claim.loc))


def cut_half(claim: Claim, rounding: Rounding, side: int, centre: float, spread: float) -> Half:
    end = claim.high if side > 0 else claim.low - claim.discrete
    limit = side * min(side * end, _horizon(claim, rounding, side))
    positions, tails = _walk_out(claim, rounding, side, centre, spread, limit)
    reaches = limit != end and positions[-1] == limit and tails[-1] > claim.depth
    overflow = float(tails[-1]) if reaches else 0.0
    positions, tails = _halve(claim, rounding, side, positions, tails)
    within_reach = np.count_nonzero(abs(positions - centre) <= claim.reach)
    trusted = min(_trusted_count(claim, side, positions, tails), int(within_reach))
    if limit != end and positions[trusted - 1] != limit and tails[trusted - 1] > _FAR_TAIL:
        overflow = _extrapolated(
            abs(positions[:trusted] - centre), tails[:trusted], abs(limit), claim.depth
        )
    return Half(positions[:trusted], tails[:trusted], overflow)


def _extrapolated(distances: np.ndarray, tails: np.ndarray, horizon: float, depth: float) -> float:
    """The tail at the horizon, if the CDF gives up before it: by half its last power of decay."""
    nearer = int(np.searchsorted(distances, distances[-1] / 1e4))
    if not 0 < distances[nearer] < distances[-1] / 2:
        return float(tails[-1]) * (distances[-1] > _ASTRONOMICAL)
    power = np.log(tails[nearer] / tails[-1]) / np.log(distances[-1] / distances[nearer])
    tail = float(tails[-1] * np.exp(power / 2 * (np.log(distances[-1]) - np.log(horizon))))
    return tail * (tail > depth)


def _walk_out(
    claim: Claim, rounding: Rounding, side: int, centre: float, spread: float, limit: float
) -> tuple[np.ndarray, np.ndarray]:
    """Stops early, because many CDFs give nonsense at absurd values."""
    steps = centre + side * np.ldexp(spread, _EXPONENTS.astype(int))
    steps = steps[side * steps < side * limit]
    if np.isfinite(limit - centre) and limit in (claim.low, claim.high) and not claim.discrete:
        last = steps[-1] if steps.size else centre
        nearer = limit + np.ldexp(last - limit, -1 - _EXPONENTS.astype(int))
        steps = np.append(steps, nearer[np.abs(nearer - limit) > rounding.slack(nearer)])
    steps = rounding.snap(steps)
    steps = side * np.unique(side * np.append(steps[side * steps < side * limit], limit))
    steps = steps[side * steps > side * centre]

    positions, tails = [centre], [float(claim.tail(side, np.array([centre]))[0])]
    for start in range(0, steps.size, _STEPS_AT_ONCE):
        batch = steps[start : start + _STEPS_AT_ONCE]
        for position, tail in zip(batch.tolist(), claim.tail(side, batch).tolist(), strict=True):
            if tails[-1] < claim.depth or not tail <= tails[-1]:
                return np.array(positions), np.array(tails)
            positions.append(position)
            tails.append(tail)
    return np.array(positions), np.array(tails)


def _halve(
    claim: Claim, rounding: Rounding, side: int, positions: np.ndarray, tails: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    near_ratio = 2**0.25 if claim.depth < _FAR_TAIL else 2
    found = [(positions, tails)]
    inner, outer, more, less = positions[:-1], positions[1:], tails[:-1], tails[1:]
    for _ in range(_MAX_HALVINGS):
        steep = more > less * np.where(more > _FAR_TAIL, near_ratio, 4)
        split = (more - less > claim.cell_mass) | (steep & (more > claim.depth))
        middle = rounding.snap(_on_log_scale(inner, outer))
        plain = rounding.snap(inner / 2 + outer / 2)
        middle = np.where(_is_between(side, inner, middle, outer), middle, plain)
        split &= _is_between(side, inner, middle, outer)
        if not claim.discrete:
            split &= np.abs(outer - inner) > 2 * rounding.slack(middle)
        if not split.any():
            break
        inner, outer, more, less, middle = (a[split] for a in (inner, outer, more, less, middle))
        tail = claim.tail(side, middle)
        sane = (less <= tail) & (tail <= more)
        inner, outer, more, less, middle, tail = (
            a[sane] for a in (inner, outer, more, less, middle, tail)
        )
        found.append((middle, tail))
        inner, outer = np.append(inner, middle), np.append(middle, outer)
        more, less = np.append(more, tail), np.append(tail, less)
    positions, tails = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(side * positions)
    return positions[order], tails[order]


def _is_between(side: int, inner: np.ndarray, middle: np.ndarray, outer: np.ndarray) -> np.ndarray:
    return (side * inner < side * middle) & (side * middle < side * outer)


def _on_log_scale(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The middle of two values that differ by orders of magnitude, and NaN for others."""
    small, large = np.minimum(np.abs(a), np.abs(b)), np.maximum(np.abs(a), np.abs(b))
    geometric = np.where(small > 0, np.sqrt(small) * np.sqrt(large), large / 256)
    middle = np.where(large > 8 * small, np.sign(a / 2 + b / 2) * geometric, np.nan)
    return np.where(np.sign(a) * np.sign(b) < 0, 0, middle)


def _trusted_count(claim: Claim, side: int, positions: np.ndarray, tails: np.ndarray) -> int:
    """How many points precede the first tail cell on which the CDF and the density disagree.

    That finds where 1 - cdf runs out of digits, SciPy's jump at 4.5 sigma in a huge Poisson, and
    the point where its stable CDF drops to 0.
    """
    first = max(int(np.searchsorted(-tails, -_BODY)) - 1, 0)
    positions, tails = positions[first:], tails[first:]
    ends = [claim.density(positions + shift) for shift in range(1 + claim.discrete)]
    densities = np.array([part for end in ends for part in (end[:-1], end[1:])])
    average = -np.diff(tails) / np.abs(np.diff(positions))
    too_much = average > _DISAGREEMENT * densities.max(axis=0)
    too_little = average < densities.min(axis=0) / _DISAGREEMENT
    wrong = np.flatnonzero((too_much | too_little) & (tails[:-1] > claim.depth))
    if claim.is_scipys and not claim.discrete and first > _RESOLVED:
        # Both may overflow at one point, and drop to 0 together.
        is_inside = (positions[1:] > claim.low) & (positions[1:] < claim.high)
        wrong = np.union1d(
            wrong, np.flatnonzero((tails[:-1] > _FAR_TAIL) & (tails[1:] == 0) & is_inside)
        )
    return first + (int(wrong[0]) + 1 if wrong.size else positions.size)
