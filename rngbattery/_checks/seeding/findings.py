"""What a check of seeding finds, as results."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from rngbattery._checks.seeding.copies import Copy
from rngbattery._model.plots import Plot, Series
from rngbattery._model.report.report import plain_data
from rngbattery._model.report.result import Result

_PLOTTED = 1000
_MIX = (
    "Mix the seed before use, as numpy.random.default_rng(seed) does. For several streams use "
    "SeedSequence(seed).spawn(n), and not seed + i."
)
_INDEPENDENCE = "error bars: runs that should be independent are not"


class Claim(NamedTuple):
    name: str
    statement: str  # As a pass words it.
    flaw: str
    endangers: str
    advice: str

    def result(
        self, finding: str = "", log10_p: float | None = None, points: np.ndarray | None = None
    ) -> Result:
        """A failure if there is a finding."""
        p_value = None if log10_p is None else math.pow(10, log10_p)
        status: Literal["pass", "fail"] = "fail" if finding else "pass"
        plot = None
        if finding and points is not None:
            series = Series("draws", points[0, :_PLOTTED], points[1, :_PLOTTED], "points")
            plot = plain_data(
                Plot("The related draws", "rank under one seed", "rank under the other", [series])
            )
        return Result(
            self.name,
            self.name,
            status,
            p_value=p_value,
            log10_p=log10_p,
            message=finding or self.statement,
            endangers=self.endangers * bool(finding),
            advice=self.advice * bool(finding),
            flaw=self.flaw * bool(finding),
            plot=plot,
        )


SAME_SEED = Claim(
    "same_seed",
    "the same seed repeats its draws",
    "other",
    "every attempt to repeat a result",
    "Take all randomness from the seed, and keep no state between calls.",
)
DISTINCT = Claim("distinct_seeds", "different seeds share no draws", "copy", _INDEPENDENCE, _MIX)
CONSECUTIVE = Claim(
    "consecutive_seeds", "consecutive seeds are unrelated", "columns", _INDEPENDENCE, _MIX
)
ONE_BIT = Claim(
    "one_bit_apart", "seeds that differ in one bit are unrelated", "columns", _INDEPENDENCE, _MIX
)
CALLS = Claim(
    "successive_calls",
    "successive calls do not repeat",
    "copy",
    "every result that takes each call to be new",
    "Make the generator once, outside the function, and do not seed it again.",
)
WORKERS = Claim(
    "forked_workers",
    "forked workers do not repeat",
    "copy",
    _INDEPENDENCE,
    "Give each worker its own generator after the fork, as from SeedSequence.spawn.",
)


def copy_in_words(copy: Copy, names: Sequence[str], lengths: Sequence[int]) -> str:
    first, second = (names[index] for index in copy.calls)
    if all(copy.length == lengths[index] for index in copy.calls):
        return f"{first} and {second} give the same {copy.length:,} draws"
    one, other = (f"{start + 1:,} to {start + copy.length:,}" for start in copy.starts)
    return f"{first} and {second} share draws: {one} of the first are {other} of the second"
