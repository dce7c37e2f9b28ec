"""The search: many cheap looks, deeper ones where the evidence is, then checks that decide."""

import math
from typing import NamedTuple

import numpy as np

from rngbattery._checks.family import points
from rngbattery._checks.family.axes import Point, remoteness
from rngbattery._checks.family.probing import DEEP, FIRST, Confirmed, Prober
from rngbattery._checks.family.reach import Region, region_around

POINTS = 220  # For one parameter, at an effort of 1.

_SUSPECTS, _FINALISTS = 32, 4
_PLAIN = -50
_MOST_FLAWS, _MOST_TRIES = 3, 6


class Flaw(NamedTuple):
    region: Region
    confirmed: Confirmed


def search(prober: Prober, effort: float, rng: np.random.Generator) -> list[Flaw]:
    def accepts(point: Point) -> bool:
        return prober.site(point).gap != "rejected"

    def likeliest(count: float) -> list[Point]:
        judged = [
            point for point, site in prober.sites.items() if site.is_judged and not site.fails
        ]
        return sorted(judged, key=lambda p: prober.sites[p].log10_p)[: math.ceil(count * work)]

    work = effort * (1 + 0.75 * (len(prober.axes) - 1))
    home = points.home_of(prober.axes, accepts)
    for point in points.choose(prober.axes, home, math.ceil(POINTS * work), rng, accepts):
        prober.look(point, FIRST)
    for point in likeliest(_SUSPECTS):
        prober.look(point, DEEP)
    flaws = _described(prober, home, None)
    for point in () if flaws else likeliest(_FINALISTS):
        if confirmed := prober.confirm(point):
            return _described(prober, home, confirmed)
    return flaws


def _described(prober: Prober, home: Point, first: Confirmed | None) -> list[Flaw]:
    def plainness(point: Point) -> tuple[bool, float]:
        """Lines through a point that barely fails would show noise."""
        return prober.sites[point].log10_p > _PLAIN, remoteness(prober.axes, point)

    flaws: list[Flaw] = []
    seen: list[Region] = []
    tried: set[Point] = set()
    suspects = [point for point, site in prober.sites.items() if site.fails]
    most_draws = 3 * prober.draws
    while len(flaws) < _MOST_FLAWS and len(tried) < _MOST_TRIES:
        if flaws and prober.draws > most_draws:
            break
        left = [
            p for p in suspects if p not in tried and not any(region.holds(p) for region in seen)
        ]
        if not left:
            break
        tried.add(point := min(left, key=plainness))
        confirmed = first if first and first.point == point else prober.confirm(point)
        if confirmed is None:
            continue
        region = region_around(prober, point, home)
        if not any(earlier.holds(region.mildest) for earlier in seen):
            milder = region.mildest != point and prober.confirm(region.mildest)
            if not milder and region.mildest != point:  # Fresh draws did not bear it out.
                region = region_around(prober, point, home)
            flaws = [flaw for flaw in flaws if not region.holds(flaw.region.mildest)]
            flaws.append(Flaw(region, milder or confirmed))
        seen.append(region)
    return flaws
