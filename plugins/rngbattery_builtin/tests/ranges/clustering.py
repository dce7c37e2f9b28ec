"""Values that cluster around a mean, as raw noise from a converter does.

Statistics: how many values lie in the middle half of the range, and in its lower half. A stream of
full words is also read as bytes and as 16-bit parts. Null law: each count is binomial. Limits:
ranges of 16 values or more; 40 values; the first 16 KiB.
"""

from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, Block, NotApplicable, NotEnoughData, Outcome, Share, SourceInfo
from rngbattery_builtin.tests.words import WordTest

_SMALLEST_RANGE = 16
_MIN_VALUES = 40
_BELL_ADVICE = (
    "For raw noise, `rngbattery entropy` estimates how many bits each sample is worth. "
    "For draws from a law, give --dist."
)


class _Form(NamedTuple):
    name: str
    values: np.ndarray
    size: int
    low: int = 0


class Clustering(WordTest[np.ndarray]):
    name = "clustering"
    flaw = "uneven"
    reads_values = True
    description = "values that cluster around a mean"
    endangers = "every use: some values are more likely than others"
    tags = ("ranges",)
    share = Share(16 * KIB)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.resolution.size < _SMALLEST_RANGE:
            raise NotApplicable(f"the range has fewer than {_SMALLEST_RANGE} values")

    def summarize(self, block: Block) -> np.ndarray:
        return block.values.copy()

    def merge(self, earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
        return np.concatenate([earlier, later])

    def evaluate(self, summary: np.ndarray | None) -> Outcome:
        if summary is None or len(summary) < _MIN_VALUES:
            raise NotEnoughData(_MIN_VALUES)
        forms = [_Form("values", summary, self.resolution.size, self.resolution.low)]
        if self.resolution.size in (2**32, 2**64):
            forms[:0] = (
                _Form("bytes", summary.view(np.uint8), 2**8),
                _Form("16-bit parts", summary.view(np.uint16), 2**16),
            )
        found = [(*_lopsided(form, middle), form) for form in forms for middle in (True, False)]
        # A wider form inherits the shape of the samples that it is made of.
        most = max(share for _, share, _, _ in found)
        _, share, where, form = next(each for each in found if each[1] > most - 0.03)
        log10_p = pvalues.best_of(min(each[0] for each in found), len(found))
        if bell := _bell(form):
            message = f"the {form.name} {bell}, and are not uniform"
            return Outcome("", share, None, log10_p, message, cause=2, advice=_BELL_ADVICE)
        return Outcome("", share, None, log10_p, f"{share:.1%} of the {form.name} lie {where}")


def _lopsided(form: _Form, middle: bool) -> tuple[float, float, str]:
    """A log10 p-value, and the share of the values in the fuller of two halves, with its name."""
    start, width = form.size // 4 * middle, form.size // 2
    count = int(np.count_nonzero((form.values >= start) & (form.values < start + width)))
    share = count / len(form.values)
    halves = ("outer", "middle") if middle else ("upper", "lower")
    log10_p = pvalues.binomial(count, len(form.values), width / form.size)
    return log10_p, max(share, 1 - share), f"in the {halves[share > 0.5]} half of their range"


def _bell(form: _Form) -> str:
    """Words for the centre and the spread, if the values are shaped like a bell."""
    values = form.values.astype(np.float64)
    signed = np.where(values >= form.size / 2, values - form.size, values)
    wraps = form.size.bit_count() == 1 and not form.low and signed.std() < values.std()
    values = signed if wraps else values
    centre, spread = values.mean(), values.std()
    if not 1 < spread < 0.23 * form.size:
        return ""
    scores = (values - centre) / spread
    # 58% of uniform values lie within one standard deviation, and 68% of normal ones.
    if not (0.63 < np.mean(abs(scores) < 1) < 0.8 and abs(np.mean(scores**3)) < 0.4):
        return ""
    where = f"{round(centre) + form.low:,}{' (as signed numbers)' * bool(wraps)}"
    return f"cluster around {where}, with a standard deviation of {spread:,.0f}"
