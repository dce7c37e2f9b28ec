"""Repeated values: coarse grids, too few random bits, and spikes on one value.

Statistics: within each block, the draws that equal an earlier one; and the most copies of a value.
Null law: given the cells' counts, the i-th draw of a cell repeats with probability at most
(i - 1) r, where r bounds one value's share of the cell. So the repeats are below a Poisson count,
and k copies have probability at most the sum of C(count, k) r^(k - 1). Cells are judged in classes
by how finely the type resolves them, so that a pile at an end point hides nothing.
Limits: float64 is allowed a grid of 2^-44 in probability, and float32 one of 2^-22. A block has up
to 2^19 draws. It does not apply where the type makes ties common.
"""

import math
from typing import Any

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import MIN_DRAWS, SampleTest, running_totals
from rngbattery_builtin.tests.drawn_numbers.plots import histogram

_CLASSES = np.array([1e-12, 1e-9, 1e-7, 1e-5, 1e-3])  # The most that one value may hold.
_LARGEST_SHARE = 0.25


class Repeats(SampleTest):
    name = "dist_repeats"
    flaw = "copy"
    description = "equal draws: coarse grids, too few random bits, a spike on one value"
    endangers = "large samples, and any use that takes the draws to be distinct"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        masses = self.cells.point_masses()
        self._shares = np.minimum(masses, 1) / np.maximum(self.cells.masses, 1e-300)
        self._classes = np.searchsorted(_CLASSES, masses)
        self._classes[self._shares > _LARGEST_SHARE] = _CLASSES.size
        self._used = np.unique(self._classes[self._classes < _CLASSES.size])
        if not self._used.size or not self.cells.claim.smooth:
            raise NotApplicable("equal draws are common under this law, in this type")

    def _by_class(self, amounts: np.ndarray) -> np.ndarray:
        return np.bincount(self._classes, amounts, _CLASSES.size + 1)[self._used]

    def summarize(self, block: Block) -> dict[str, Any]:
        located = self.locate(block)
        counts = located.counts
        ordered = np.sort(block.values if block.values.dtype.kind in "iu" else located.values)
        values, extra = np.unique(ordered[1:][ordered[1:] == ordered[:-1]], return_counts=True)
        classes = self._classes[np.searchsorted(self.cells.edges, values)]
        copies = []
        for used in self._used:
            inside = np.flatnonzero(classes == used)
            top = inside[extra[inside].argmax()] if inside.size else None
            copies.append((1, 0.0) if top is None else (int(extra[top]) + 1, float(values[top])))
        crowding = counts * self._shares
        pairs = counts * (counts - 1.0) / 2
        return {
            "counts": counts,
            "repeats": np.bincount(classes, extra, _CLASSES.size + 1)[self._used],
            "allowed": self._by_class(pairs * np.minimum(self._shares, 1)),
            "copies": copies,
            "crowding": np.array([crowding[self._classes == c].max() for c in self._used]),
        }

    def merge(self, earlier: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
        merged = {key: earlier[key] + later[key] for key in ("counts", "repeats", "allowed")}
        pairs = zip(earlier["copies"], later["copies"], strict=True)
        merged["copies"] = [max(tuple(a), tuple(b)) for a, b in pairs]
        return merged | {"crowding": np.maximum(earlier["crowding"], later["crowding"])}

    def evaluate(self, summary: dict[str, Any] | None) -> list[Outcome]:
        if summary is None:
            raise NotEnoughData(MIN_DRAWS)
        plot = histogram(self.cells, running_totals(summary["counts"]))
        log10_p, seen, allowed = min(
            (pvalues.poisson_upper(seen, allowed) if seen > allowed else 0.0, int(seen), allowed)
            for seen, allowed in zip(summary["repeats"], summary["allowed"], strict=True)
        )
        amount = f"{allowed:,.0f}" if allowed >= 100 else f"{allowed:.2g}"
        grid = Outcome(
            "grid",
            seen,
            log10_p=pvalues.best_of(log10_p, self._used.size),
            message=f"{seen:,} draws repeat an earlier one; rounding explains {amount} at most",
            plot=plot,
        )
        classes = zip(summary["copies"], summary["allowed"], summary["crowding"], strict=True)
        log10_p, (count, value) = min(
            (_copies_tail(copies[0], allowed, crowding), tuple(copies))
            for copies, allowed, crowding in classes
        )
        found = f"the value {value!r} came {count:,} times or more" if count > 1 else "no repeats"
        log10_p = pvalues.best_of(log10_p, self._used.size)
        spike = Outcome("spike", count, log10_p=log10_p, message=found, plot=plot)
        return [spike, grid] if 4 * count > seen else [grid, spike]  # The likelier cause first.


def _copies_tail(copies: int, allowed: float, crowding: float) -> float:
    """C(n, k) r^(k - 1) is at most C(n, 2) r times 2 (n r)^(k - 2) / k!."""
    if copies < 2:
        return 0.0
    bound = math.log(2 * allowed) + (copies - 2) * math.log(crowding) - math.lgamma(copies + 1)
    return min(bound / math.log(10), 0)
