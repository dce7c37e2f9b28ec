"""A tally under a law: which outcomes to count, and their chances."""

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Law, SourceInfo
from rngbattery_builtin.laws.finite import Finite

_REST = "others"


def under_law(source: SourceInfo) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """Counts, chances and names. What the law cannot give has the chance 0."""
    assert source.tally is not None
    values, counts = list(source.tally), np.array(list(source.tally.values()), np.int64)
    if isinstance(source.law, Finite):
        return _under_weights(source.law, values, counts, source)
    if isinstance(source.law, Law) or not hasattr(source.law, "pmf"):
        raise UsageError(
            "a tally needs a law that gives each value a chance: weights, as in "
            "finite:values=[a,b],weights=[9,1], or a discrete law such as binom:n=10,p=0.5"
        )
    if wrong := [value for value in values if not isinstance(value, int | float)]:
        raise UsageError(f"the tally counts {wrong[0]!r}, and the law is one of numbers")
    return _under_pmf(source, np.array(values), counts)


def _under_weights(
    law: Finite, values: list[object], counts: np.ndarray, source: SourceInfo
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    draws = np.fromiter(values, object, len(values))
    are_numbers = law.cells != "text" and all(isinstance(value, int | float) for value in values)
    places = law.outcomes.indices(np.array(values) if are_numbers else draws, source)
    known, foreign = np.zeros(law.chances.size, np.int64), np.flatnonzero(places < 0)
    np.add.at(known, places[places >= 0], counts[places >= 0])
    names = [*map(law.outcomes.spell, range(known.size)), *(repr(values[i]) for i in foreign)]
    return np.append(known, counts[foreign]), np.append(law.chances, np.zeros(foreign.size)), names


def _under_pmf(
    source: SourceInfo, values: np.ndarray, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The cells owe nothing to the data: the law's body one by one, and all the rest together."""
    law, rare = source.law, min(1 / counts.sum(), 1e-3) / 10
    low, high = float(law.ppf(rare)), float(law.isf(rare))
    if not high - low < 2**20:
        raise UsageError("the law has too many likely values for a tally: give the draws")
    body = np.arange(low, high + 1)
    places = np.where(np.isin(values, body), values - low, body.size).astype(np.intp)
    impossible = np.flatnonzero((law.logpmf(values) == -np.inf) & (places == body.size))
    places[impossible] = body.size + 1 + np.arange(impossible.size)
    cells = np.zeros(body.size + 1 + impossible.size, np.int64)
    np.add.at(cells, places, counts)
    rest = law.cdf(low - 1) + law.sf(high)
    chances = np.concatenate([law.pmf(body), [rest], np.zeros(impossible.size)])
    names = [*(f"{value:.15g}" for value in body), _REST, *map(str, values[impossible])]
    kept = np.flatnonzero((chances > 0) | (cells > 0))
    return cells[kept], chances[kept], [names[index] for index in kept]
