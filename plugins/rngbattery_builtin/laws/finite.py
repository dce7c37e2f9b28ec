"""Outcomes with weights: numbers, strings, booleans or tuples."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from rngbattery.plugin import Law, Screened, SourceInfo, View
from rngbattery_builtin.laws.discrete import DiscreteLaw, Tally, dependence_view
from rngbattery_builtin.laws.labels import Weights, spell_list, weighted


class Finite(DiscreteLaw):
    name = "finite"
    description = "outcomes with weights; in Python, a dict from outcome to weight"
    example = "finite:weights=[5,3,1,0,1]"
    equally_likely = False

    def __init__(
        self, weights: Weights = (1, 2, 3, 4), values: Iterable[Hashable] | None = None
    ) -> None:
        self.outcomes, self.chances = weighted(weights, values)
        self.cells = self.outcomes.cells
        if self.cells == "text":  # Tuples of one length may come as the rows of a table.
            labels = self.outcomes.take(np.arange(self.outcomes.count))
            if all(isinstance(label, tuple) and label for label in labels):
                lengths = set(map(len, labels))
                self.shape = (*lengths,) if len(lengths) == 1 else ()

    @classmethod
    def adopt(cls, given: object) -> Law | None:
        if getattr(given, "ndim", None) == 1 and hasattr(given, "to_dict"):  # A pandas Series.
            given = given.to_dict()
        return cls(given) if isinstance(given, Mapping) else None

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        draws = self.outcomes.take(rng.choice(self.chances.size, size, p=self.chances))
        return np.array(draws.tolist(), object).reshape(size, *self.shape) if self.shape else draws

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        if self.shape:
            draws = np.fromiter(map(tuple, draws.tolist()), object, len(draws))
        rows = self.outcomes.indices(draws, source)
        faults = {
            "are not among the law's outcomes": rows < 0,
            "have weight 0": (rows >= 0) & (self.chances[rows] == 0),
        }
        return Screened(rows, faults)

    def tallies(self) -> list[Tally]:
        return [Tally("", self.chances, np.asarray, self.outcomes.spell, "outcome", "draw")]

    def views(self, source: SourceInfo) -> list[View]:
        return dependence_view("", "", self.chances, np.asarray)

    def largest_chance(self, source: SourceInfo) -> float:
        return float(self.chances.max())

    def __str__(self) -> str:
        values = self.outcomes.take(np.arange(self.outcomes.count))
        return f"finite:weights={spell_list(self.chances)},values={spell_list(values)}"
