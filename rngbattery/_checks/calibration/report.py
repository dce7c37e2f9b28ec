"""What calibration found."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special
from tabulate import tabulate

from rngbattery import pvalues
from rngbattery._basics.printable import printable
from rngbattery._basics.units import format_bytes

# The most often that honest tests, all together, are called miscalibrated.
CALIBRATION_ALPHA = 1e-4

_UNIFORM_ABOVE = 1e-3  # Kolmogorov-Smirnov; this only tells "uniform" from "conservative".
_JUDGED_BELOW = 0.25  # A discrete statistic is lumpy in the middle, where no verdict rests.

Finding = Literal["miscalibrated", "error", "conservative", "uniform", "skipped"]


@dataclass(frozen=True)
class Row:
    """One statistic at one length."""

    test: str
    name: str
    bytes: int
    finding: Finding
    runs: int = 0
    below_5_percent: float = 0.0
    below_1_percent: float = 0.0
    smallest_log10_p: float = 0.0
    excess_log10_p: float = 0.0  # Of so many small p-values, at the level where they most abound.
    note: str = ""


def judge_p_values(test: str, name: str, length: int, log10_p: Sequence[float]) -> Row:
    p = np.sort(10.0 ** np.array(log10_p))
    n, ranks = p.size, np.arange(1, p.size + 1)
    # The k-th smallest of n uniforms is Beta(k, n - k + 1): every depth is checked at once.
    chances = special.betainc(ranks, n - ranks + 1, p)[p <= _JUDGED_BELOW]
    excess = pvalues.best_of(math.log10(max(chances.min(initial=1), 1e-300)), n)
    distance = max((ranks / n - p).max(), (p - (ranks - 1) / n).max())
    uniform = special.kolmogorov(math.sqrt(n) * distance) > _UNIFORM_ABOVE
    return Row(
        test,
        name,
        length,
        "uniform" if uniform else "conservative",
        runs=n,
        below_5_percent=float((p <= 0.05).mean()),
        below_1_percent=float((p <= 0.01).mean()),
        smallest_log10_p=max(min(log10_p), -300),
        excess_log10_p=excess,
    )


@dataclass(frozen=True)
class Calibration:
    rows: list[Row]

    @classmethod
    def from_rows(cls, rows: Sequence[Row]) -> "Calibration":
        limit = math.log10(CALIBRATION_ALPHA / max(len(rows), 1))
        return cls(
            [
                dataclasses.replace(row, finding="miscalibrated")
                if row.excess_log10_p < limit
                else row
                for row in rows
            ]
        )

    @property
    def problems(self) -> list[Row]:
        return [row for row in self.rows if row.finding in ("miscalibrated", "error")]

    @property
    def passed(self) -> bool:
        return not self.problems and any(row.runs for row in self.rows)

    def table(self, verbose: bool = False) -> str:
        """Problems first, then the statistic of each test that came nearest to being one."""
        problems = self.problems
        rest = [row for row in self.rows if row not in problems]
        rest.sort(key=lambda row: (not row.runs, row.excess_log10_p, -row.below_5_percent))
        rows = problems + rest
        if not verbose:
            nearest = {row.test: row for row in reversed(rows)}
            rows = [row for row in rows if row in problems or row is nearest[row.test]]
        headers = ["p-values are", "statistic", "length", "runs", "p<=0.05", "p<=0.01", "smallest"]
        return tabulate(map(_cells, rows), [*headers, ""], disable_numparse=True)

    def summary(self) -> str:
        if self.problems:
            names = printable(", ".join(dict.fromkeys(row.test for row in self.problems)))
            return f"FAIL: not to be trusted on sound data: {names}."
        if not self.passed:
            return "INCONCLUSIVE: no statistic ran."
        judged = [row.runs for row in self.rows if row.runs]
        return (
            f"PASS: all {len(judged):,} sets of p-values are uniform or conservative. "
            f"{max(judged):,} runs show the tail down to about {1 / max(judged):.1g}."
        )

    def __str__(self) -> str:
        return f"{self.table()}\n\n{self.summary()}"


def _cells(row: Row) -> list[str]:
    figures = [
        f"{row.runs:,}",
        f"{row.below_5_percent:.1%}",
        f"{row.below_1_percent:.1%}",
        f"{10**row.smallest_log10_p:.1e}",
    ]
    start = [row.finding, printable(row.name), format_bytes(row.bytes)]
    return [*start, *(figures if row.runs else [""] * len(figures)), printable(row.note)]
