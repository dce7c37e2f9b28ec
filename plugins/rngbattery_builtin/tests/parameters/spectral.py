"""The spectral test: the widest gap between parallel planes that hold all of a generator's tuples.

Statistic: the least figure of merit in 2 to 8 dimensions. The merit is the gap of the best
possible lattice with as many points, divided by this generator's gap, so it is at most 1.
Null law: none. The test reads the parameters, not the output, and fails below a merit of 0.1.
The gap is exact: LLL reduces the dual lattice, and a search then makes sure of the shortest vector.
Limits: LCGs, MRGs of order up to 7, and their combinations. Every such generator has a lattice;
passing means only that this one is not much coarser than its modulus allows.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import NotApplicable, Outcome, Plot, Series, Share, SourceInfo, Test
from rngbattery_builtin.tests.parameters.facts import facts_of

_MOST_VISIBLE_PLANES = 150
_PLOTTED_TUPLES = 1000
_TUPLES = {2: "pairs", 3: "triples"}


class Spectral(Test):
    name = "spectral"
    description = "gaps between the planes of an LCG or MRG, from its parameters"
    endangers = "anything that takes successive values as the coordinates of a point"
    tags = ("structure", "parameters")
    structural = True
    share = Share(0)

    def __init__(self, min_merit: float = 0.1) -> None:
        if not (isinstance(min_merit, int | float) and 0 <= min_merit <= 1):
            raise UsageError(f"min_merit must be a number from 0 to 1, not {min_merit!r}")
        self.min_merit = min_merit

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._table = facts_of(source).get("spectral")
        if not self._table:
            raise NotApplicable("it needs an LCG, or an MRG of order 7 or less")

    def evaluate(self, summary: None) -> Outcome:
        worst = min(self._table or (), key=lambda row: row["merit"])
        dimension, merit = worst["dimension"], worst["merit"]
        tuples = _TUPLES.get(dimension, f"{dimension}-tuples")
        planes = _planes(worst.get("planes"), dimension)
        failed = merit < self.min_merit
        judgement = f"below {self.min_merit:g}" if failed else "the least in 2 to 8 dimensions"
        return Outcome(
            statistic=merit,
            failed=failed,
            message=(
                f"all {tuples} lie on {planes}, {worst['gap']:.3g} apart "
                f"(merit {merit:.3g}, {judgement})"
            ),
            plot=self._edge_on(worst, f"Successive {tuples}: {planes}") if failed else None,
            details={"min_merit": self.min_merit, "spectral": self._table},
        )

    def _edge_on(self, row: Mapping[str, Any], title: str) -> Plot | None:
        """The tuples, seen from a direction that lies in the planes."""
        make, seed = self.source.make_generator, self.source.seed
        visible = "vector" in row and row.get("planes", np.inf) <= _MOST_VISIBLE_PLANES
        if make is None or seed is None or not visible:
            return None
        normal = np.array(row["vector"], float)
        normal /= np.linalg.norm(normal)
        axis = np.argmin(np.abs(normal))
        along = np.eye(normal.size)[axis] - normal[axis] * normal
        along /= np.linalg.norm(along)
        points = make(seed).uniforms(_PLOTTED_TUPLES * normal.size).reshape(-1, normal.size)
        series = Series("tuples", (points @ along).round(4), (points @ normal).round(4), "points")
        return Plot(f"{title}, seen edge-on", "along the planes", "across the planes", [series])


def _planes(count: int | None, dimension: int) -> str:
    noun = "line" if dimension == 2 else "plane"
    if count is None or count >= 10**15:
        return f"parallel {noun}s"
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
