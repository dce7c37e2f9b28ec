"""What the tests of NIST SP 800-22 rev. 1a share: sequences, and NIST's table over many of them.

NIST's p-values are reported as its program computes them. Many are inexact in the tail, so the
verdict rests on a second, safe p-value that each test derives for the same statistic.
"""

import dataclasses
import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, integer_parameter
from rngbattery_builtin.tests.words import WordTest

NIST_ALPHA = 0.01
_UNIFORMITY_ALPHA = 1e-4
# What a sound source can reach, with room for NIST's approximations: the share of sequences below
# 0.01, and in any tenth of the p-values.
_MOST_BELOW_ALPHA = 0.03
_MOST_IN_A_TENTH = 0.25


class Statistic(NamedTuple):
    value: float
    p_value: float  # NIST's.
    safe_log10_p: Callable[[], float]  # Called only if NIST's is small.


# By statistic: counts (ten tenths, then those below 0.01), and smallest values (NIST's p-value,
# the safe log10 p, and the statistic of a single sequence).
Table = tuple[np.ndarray, np.ndarray]
# The first bit's position, the number of bits, those before the first cut, the table of whole
# sequences, and the bits after the last cut.
Summary = tuple[int, int, np.ndarray, Table | None, np.ndarray]


class NistTest(WordTest):
    tags = ("nist",)
    endangers = "cryptographic use, and any certification that asks for SP 800-22"
    opt_in = True
    last_look_only = True

    labels: Sequence[str] = ("",)
    min_bits = 100
    not_applicable = ""  # Why `statistics` may give none.

    def __init__(self, sequence: int = 1_000_000) -> None:
        self.sequence = integer_parameter("sequence", sequence, 100, 10**8)

    @abstractmethod
    def statistics(self, bits: np.ndarray) -> Sequence[Statistic]:
        """One for each label, from a sequence of zeros and ones."""

    def _bits_per_value(self) -> int:
        resolution = self.resolution
        return resolution.bits if resolution.is_power_of_two else min(resolution.bits, 32)

    def _bits(self, block: Block) -> np.ndarray:
        width, values = self._bits_per_value(), block.values
        if self.resolution.size == 2:
            return values
        if not self.resolution.is_power_of_two:
            values = (block.uniforms * 2**width).astype(np.uint32)
        elif width == 8 * values.itemsize:  # As NIST's program reads a file of these words.
            return np.unpackbits(values.view(np.uint8))
        rows = values.byteswap().view(np.uint8).reshape(values.size, -1)
        return np.unpackbits(rows, axis=1)[:, -width:].ravel()

    def summarize(self, block: Block) -> Summary:
        bits, start = self._bits(block), block.start * self._bits_per_value()
        head, rest = np.split(bits, [-start % self.sequence])
        whole, tail = np.split(rest, [rest.size - rest.size % self.sequence])
        table = None
        for sequence in whole.reshape(-1, self.sequence):
            table = _combined(table, self._table(sequence))
        return start, bits.size, head.copy(), table, tail.copy()

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        start, size, head, table, tail = earlier
        if size < -start % self.sequence:  # The earlier stretch holds no cut.
            head, joint = np.concatenate([head, later[2]]), tail
        else:
            joint = np.concatenate([tail, later[2]])
        if joint.size == self.sequence:
            table, joint = _combined(table, self._table(joint)), joint[:0]
        tail = np.concatenate([joint, later[4]])
        return start, size + later[1], head, _combined(table, later[3]), tail

    def _table(self, bits: np.ndarray) -> Table | None:
        found = self.statistics(bits) if bits.size >= self.min_bits else ()
        if not found:
            return None
        counts, smallest = np.zeros((len(found), 11), np.int64), np.zeros((len(found), 3))
        for row, (value, p_value, safe_log10_p) in enumerate(found):
            p_value = min(max(float(p_value), 0), 1)
            printed = round(p_value, 6)  # NIST's table is made from the printed values.
            counts[row, min(int(float(np.float32(printed)) * 10), 9)] = 1
            counts[row, 10] = printed < NIST_ALPHA
            smallest[row] = p_value, safe_log10_p() if p_value < NIST_ALPHA else 0, value
        return counts, smallest

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if self.sequence < self.min_bits:
            return [Outcome(skipped=f"needs sequences of {self.min_bits:,} bits or more")]
        if summary is None or summary[1] < self.min_bits:
            raise NotEnoughData(math.ceil(self.min_bits / self._bits_per_value()))
        _, size, _, table, tail = summary
        note = ""
        if size < self.sequence:
            table = self._table(tail)
        elif tail.size:
            note = (
                f"NIST's tests left out the last {tail.size:,} bits ({tail.size / size:.1%}), "
                f"which fill no sequence of {self.sequence:,}. See --suite nist:sequence=N."
            )
        extent = f"of {min(size, self.sequence):,} bits"
        if table is None:
            return [Outcome(skipped=self.not_applicable)]
        judge = _one_sequence if size < 2 * self.sequence else _many_sequences
        outcomes = [judge(*row, extent) for row in zip(self.labels, *table, strict=True)]
        return [dataclasses.replace(outcomes[0], note=note), *outcomes[1:]]


def _combined(first: Table | None, second: Table | None) -> Table | None:
    if first is None or second is None:
        return first or second
    return first[0] + second[0], np.minimum(first[1], second[1])


def _one_sequence(label: str, counts: np.ndarray, smallest: np.ndarray, extent: str) -> Outcome:
    p_value, safe, statistic = smallest
    passed = not counts[10]
    return Outcome(
        label,
        statistic,
        p_value=p_value,
        verdict_log10_p=safe,
        message=f"{'meets' if passed else 'misses'} NIST's 0.01 mark on one sequence {extent}",
        details={"nist_passed": passed},
    )


def _many_sequences(label: str, counts: np.ndarray, smallest: np.ndarray, extent: str) -> Outcome:
    tenths, below = counts[:10], int(counts[10])
    sequences = int(tenths.sum())
    passed = sequences - below
    margin = 3 * math.sqrt(NIST_ALPHA * (1 - NIST_ALPHA) / sequences)
    fewest, most = (int((1 - NIST_ALPHA + side) * sequences) for side in (-margin, margin))
    uniformity = None
    if expected := sequences // 10:  # NIST's program rounds this down.
        uniformity = float(special.gammaincc(4.5, ((tenths - expected) ** 2).sum() / expected / 2))
    proportion_ok = fewest <= passed <= most
    uniformity_ok = uniformity is None or uniformity >= _UNIFORMITY_ALPHA
    safe = min(
        pvalues.best_of(smallest[1], sequences),
        pvalues.binomial_upper(below, sequences, _MOST_BELOW_ALPHA),
        pvalues.best_of(pvalues.binomial_upper(tenths.max(), sequences, _MOST_IN_A_TENTH), 10),
    )
    return Outcome(
        label,
        passed / sequences,
        p_value=min(smallest[0] * sequences, 1) if uniformity is None else uniformity,
        verdict_log10_p=pvalues.best_of(safe, 3),
        message=f"{passed} of {sequences} sequences {extent} meet NIST's 0.01 mark; "
        f"the smallest p-value is {smallest[0]:.2g}",
        details={
            "nist_passed": proportion_ok and uniformity_ok,
            "sequences": sequences,
            "passed": passed,
            "histogram": tenths,
            "uniformity_p": uniformity,
            "proportion_ok": proportion_ok,
            "uniformity_ok": uniformity_ok,
        },
    )
