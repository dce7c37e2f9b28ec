"""Non-overlapping template matching, section 2.7: 148 templates of 9 bits, in 8 blocks.

NIST treats the counts as normal, though they are skewed. Safe p-value: as if each position
matched independently, which spreads the counts a little more than a template that cannot overlap.
"""

import functools

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import windows

_WIDTH = 9
_BLOCKS = 8
_TEMPLATES = [
    t for t in range(2**_WIDTH) if all(t >> k != t % 2 ** (_WIDTH - k) for k in range(1, _WIDTH))
]


class NonOverlappingTemplate(NistTest):
    name = "nist_non_overlapping_template"
    description = "SP 800-22: counts of 148 aperiodic 9-bit patterns"
    labels = tuple(f"{template:0{_WIDTH}b}" for template in _TEMPLATES)
    min_bits = _BLOCKS * (5 * 2**_WIDTH + _WIDTH - 1)  # Five matches expected in a block.

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        length = bits.size // _BLOCKS
        seen = windows(bits[: _BLOCKS * length].reshape(_BLOCKS, length), _WIDTH)
        counts = np.array([np.bincount(row, minlength=2**_WIDTH)[_TEMPLATES] for row in seen]).T
        mean = seen.shape[1] / 2**_WIDTH
        variance = length * (2.0**-_WIDTH - (2 * _WIDTH - 1) * 4.0**-_WIDTH)
        values = ((counts - mean) ** 2).sum(1) / variance
        p_values = special.gammaincc(_BLOCKS / 2, values / 2)
        return [
            Statistic(value, p_value, functools.partial(_safe, matches, seen.size))
            for value, p_value, matches in zip(values, p_values, counts, strict=True)
        ]


def _safe(matches: np.ndarray, positions: int) -> float:
    law = np.append(np.full(_BLOCKS, 2.0**-_WIDTH / _BLOCKS), 1 - 2.0**-_WIDTH)
    fit = pvalues.chi_squared_fit(np.append(matches, positions - matches.sum()), law)
    return 0.0 if fit is None else fit.log10_p
