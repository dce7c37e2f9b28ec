"""The low bits and the last digit of draws from a wide discrete law.

Statistics: the count of each bit that is finer than the law, and of each remainder modulo 3, 4,
10, 16 and 256. Null law: a law that rises and falls once gives each remainder 1/m, give or take
its largest probability, and bit b one half, give or take 2^b times that. Each count has an exact
binomial tail, and the least likely is multiplied by their number.
Limits: SciPy's own laws with no value above 1%. Narrower laws have a cell for each value.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, Plot, Series, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import (
    MIN_DRAWS,
    SampleTest,
    expected_and_seen,
    least_likely,
)
from rngbattery_builtin.tests.drawn_numbers.cells import Chances

_MODULI = (3, 4, 10, 16, 256)
_COMMON_MULTIPLE = 3840
_BITS_OF_BYTE = np.arange(256)[:, None] >> np.arange(8) & 1

_Summary = tuple[np.ndarray, np.ndarray]


class LowBits(SampleTest):
    name = "dist_low_bits"
    description = "lost low bits and uneven remainders of a wide discrete law"
    endangers = "any use of the exact values, such as parities, indices and differences"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        cells, claim = self.cells, self.cells.claim
        self._peak = 2 * float(cells.densities.max())
        if not (claim.discrete and claim.smooth and claim.loc.is_integer() and self._peak < 0.02):
            raise NotApplicable("it applies to wide laws on whole numbers")
        blurred = cells.rounding.blur(cells.middles()) > 0
        if cells.rounding.in_floats or cells.rounding.in_text:
            self._peak += float(cells.masses[blurred].sum())
        self._bits = int(np.clip(-np.log2(4 * self._peak), 0, 62))
        if not self._bits:
            raise NotApplicable("the draws' type cannot hold the low bits of this law")

    def summarize(self, block: Block) -> _Summary:
        values = block.values
        if values.dtype.kind == "f":
            values = values[np.abs(values.astype(np.float64)) < 2.0**63]
        whole = values if values.dtype == np.uint64 else values.astype(np.int64)
        remainders = np.bincount((whole % _COMMON_MULTIPLE).astype(int), minlength=_COMMON_MULTIPLE)
        octets = whole.astype("<u8").view(np.uint8).reshape(-1, 8).T[: -(-self._bits // 8)]
        ones = [np.bincount(column, minlength=256) @ _BITS_OF_BYTE for column in octets]
        return remainders, np.concatenate(ones)[: self._bits]

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        if summary is None or summary[0].sum() < MIN_DRAWS:
            raise NotEnoughData(MIN_DRAWS)
        remainders, ones = summary
        total, bits = int(remainders.sum()), np.arange(self._bits)
        bit, log10_p = least_likely(ones, total, _around(0.5, self._peak * 2.0**bits))
        found = expected_and_seen(total / 2, f"with bit {bit} set", ones[bit])
        plot = _plot("Draws with each bit set", "bit", ones, total / 2)
        log10_p = pvalues.best_of(log10_p, bits.size)
        outcomes = [Outcome("bits", ones[bit], log10_p=log10_p, message=found, plot=plot)]

        judged = []
        for modulus in _MODULI:
            counts = remainders.reshape(-1, modulus).sum(axis=0)
            chances = _around(1 / modulus, np.full(modulus, self._peak))
            worst, log10_p = least_likely(counts, total, chances)
            judged.append(
                (pvalues.best_of(log10_p, modulus * len(_MODULI)), modulus, worst, counts)
            )
        log10_p, modulus, worst, counts = min(judged, key=lambda entry: entry[:2])
        place = f"with remainder {worst} modulo {modulus}"
        found = expected_and_seen(total / modulus, place, counts[worst])
        plot = _plot(f"Remainders modulo {modulus}", "remainder", counts, total / modulus)
        remainder = Outcome("remainders", counts[worst], log10_p=log10_p, message=found, plot=plot)
        return [*outcomes, remainder]


def _around(chance: float, margins: np.ndarray) -> Chances:
    return Chances(chance + 0 * margins, np.maximum(chance - margins, 0), chance + margins)


def _plot(title: str, x_label: str, counts: np.ndarray, expected: float) -> Plot:
    law = Series("law", [0, counts.size - 1], [expected] * 2, "reference")
    return Plot(
        title, x_label, "draws", [Series("draws", np.arange(counts.size), counts, "bars"), law]
    )
