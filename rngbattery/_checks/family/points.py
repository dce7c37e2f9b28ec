"""The points to screen: each parameter by itself, and then combinations."""

import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rngbattery._checks.family.axes import Axis, Point, moved, remoteness

_MOST_TRIES = 12  # For each point that is wanted. Constraints may reject most combinations.
_MILD = 8


def home_of(axes: Sequence[Axis], accepts: Callable[[Point], bool]) -> Point:
    """The most ordinary point that the law takes. One parameter may have to exceed another."""
    mildest = [
        sorted({axis.home, *itertools.chain(*axis.ranks[:2])}, key=axis.remoteness)[:_MILD]
        for axis in axes
    ]
    nearby = sorted(
        itertools.islice(itertools.product(*mildest), 5000), key=lambda p: remoteness(axes, p)
    )
    return next(filter(accepts, nearby[:300]), nearby[0])


def choose(
    axes: Sequence[Axis],
    home: Point,
    count: int,
    rng: np.random.Generator,
    accepts: Callable[[Point], bool],
) -> list[Point]:
    """About `count` that the law takes, the mildest first."""
    chosen = {home: None}

    def take(points: Iterator[Point], wanted: int) -> None:
        goal = len(chosen) + wanted
        for point in itertools.islice(points, _MOST_TRIES * max(wanted, 0)):
            if point not in chosen and accepts(point):
                chosen[point] = None
            if len(chosen) >= goal:
                break

    for index, axis in enumerate(axes):
        line = (moved(home, index, at) for at in axis.coordinates(rng))
        take(line, count // 2 // len(axes) if axes[1:] else count)
    if axes[1:]:
        corners = list(itertools.islice(itertools.product(*(a.ranks[0] for a in axes)), 5000))
        take((corners[i] for i in rng.permutation(len(corners))), count // 6)
        take(_combinations(axes, rng, count), count - len(chosen))
    return sorted(filter(accepts, chosen), key=lambda point: remoteness(axes, point))


def _combinations(axes: Sequence[Axis], rng: np.random.Generator, count: int) -> Iterator[Point]:
    pools = [
        list(dict.fromkeys(itertools.islice(axis.coordinates(rng), 2 * count))) for axis in axes
    ]
    pools = [sorted(pool, key=axis.remoteness) for axis, pool in zip(axes, pools, strict=True)]
    while True:
        # Mild values are the likelier, or nearly every point would be absurd in some way.
        powers = [rng.choice([1, 2]) if axis.ordered else 1 for axis in axes]
        point = [
            pool[int(len(pool) * rng.random() ** power)]
            for pool, power in zip(pools, powers, strict=True)
        ]
        if rng.random() < 0.15:  # Equal parameters.
            shared = point[rng.integers(len(point))]
            for index, (axis, pool) in enumerate(zip(axes, pools, strict=True)):
                if axis.ordered and shared in pool:
                    point[index] = pool[pool.index(shared)]
        yield tuple(point)
