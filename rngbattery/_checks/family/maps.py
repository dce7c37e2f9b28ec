"""The points of a search as pictures: for each parameter, and for each pair of the first few."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

from rngbattery._checks.family.axes import Axis, Point
from rngbattery._checks.family.probing import Site
from rngbattery._model.plots import Plot, Series

_STRONGEST, _MOST_PAIRED = 30, 3


def maps(axes: Sequence[Axis], sites: Mapping[Point, Site]) -> Iterator[tuple[str, Plot]]:
    groups = {
        "passed": [point for point, site in sites.items() if site.is_judged and not site.fails],
        "failed": [point for point, site in sites.items() if site.fails],
        "not judged": [
            point for point, site in sites.items() if site.gap not in (None, "rejected")
        ],
    }

    def along(index: int) -> Callable[[Point], float]:
        return lambda point: round(axes[index].position(point[index]), 2)

    def evidence(point: Point) -> float:
        return round(min(max(-sites[point].log10_p, 0), _STRONGEST), 1)

    def series(x: Callable[[Point], float], y: Callable[[Point], float]) -> list[Series]:
        return [
            Series(name, [*map(x, each)], [*map(y, each)], "points")
            for name, each in groups.items()
        ]

    for (i, one), (j, other) in itertools.combinations(enumerate(axes[:_MOST_PAIRED]), 2):
        name = f"{one.name} and {other.name}"
        plot = Plot(
            f"The points, by {name}",
            one.name,
            other.name,
            series(along(i), along(j)),
            always=True,
            x_names=one.labels(),
            y_names=other.labels(),
        )
        yield name, plot
    for index, axis in enumerate(axes):
        label = f"-log10 p, up to {_STRONGEST}"
        plot = Plot(
            f"The points, by {axis.name}",
            axis.name,
            label,
            series(along(index), evidence),
            always=True,
            x_names=axis.labels(),
        )
        yield axis.name, plot
