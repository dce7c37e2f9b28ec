"""The draws beside those of a reference: "does my fast version match the slow one?"

Statistics: for numbers, the least likely window of values, sums of normal scores and of their
squares, and Pearson's sum. For vectors, those on each coordinate and on other directions, and the
coordinates' correlations and joint counts. For labels, and for whole numbers and rows of them, each
one's count. For lists of varying length, the same on their length and on features of their content.
And for all, the values that repeat within only one of the samples.
Null law: hypergeometric, given the pooled values. Sums of scores are normal, with Bernstein's
correction. Limits: the first 2^23 numbers. The reference must be independent draws.
"""

import dataclasses
import math
import zlib

import numpy as np

from rngbattery.plugin import MIB, Block, LawTest, Outcome, Share, SourceInfo
from rngbattery_builtin.laws.labels import spell
from rngbattery_builtin.laws.like import Like
from rngbattery_builtin.numerics.float_types import (
    FLOAT64,
    FLOAT_TYPES,
    FloatType,
    declared_type,
    exact_fits,
    precision_advice,
)
from rngbattery_builtin.tests.drawn_objects.hashing import row_hashes
from rngbattery_builtin.tests.drawn_objects.reference.labels import compare_labels, compare_repeats
from rngbattery_builtin.tests.drawn_objects.reference.lists import compare_lists
from rngbattery_builtin.tests.drawn_objects.reference.numbers import Ranked
from rngbattery_builtin.tests.drawn_objects.reference.pooled import Cells
from rngbattery_builtin.tests.drawn_objects.reference.vectors import Vectors
from rngbattery_builtin.tests.drawn_objects.tails import enough
from rngbattery_builtin.tests.drawn_objects.words import amount, threshold_z

_SMALL_REFERENCE = 2**16  # Numbers. Up to this many, a sampler gives more than are under test.
_DOUBLE_BLUR, _SINGLE_BLUR = 2.0**-44, 2.0**-21

_Summary = tuple[np.ndarray, ...]


class Reference(LawTest[Like]):
    name = "law_reference"
    flaw = "uneven"
    description = "the draws beside those of a reference sampler or array"
    endangers = "any result that was obtained with the reference, and is expected to stay"
    laws = (Like,)
    last_look_only = True
    share = Share(64 * MIB)

    def summarize(self, block: Block) -> _Summary:
        return (np.array(self.rows(block)),)

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return (*earlier, *later)

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        summary = enough(summary, self.law, lambda held: sum(map(len, held)))
        own = np.concatenate(summary)
        # Keyed by the draws, so that it is another stream than theirs, and yet results repeat.
        rng = np.random.default_rng([self.source.seed or 0, zlib.crc32(own[:256].tobytes()), 1])
        size = max(len(own), min(16 * len(own), _SMALL_REFERENCE // self.law.width))
        other = self.law.reference(rng, size)
        outcomes = self._compare(own, other)
        kind = _narrowest_type(own) if own.dtype.kind == "f" and not self.law.lists else FLOAT64
        if kind != FLOAT64 and kind.bits < _coarser_type(other, self.source).bits:
            opening, advice = f"every draw fits in {kind.name}; ", precision_advice(kind)
            outcomes = [
                dataclasses.replace(each, message=opening + each.message, advice=advice)
                for each in outcomes
            ]
        first, *rest = outcomes
        error = math.sqrt(1 / len(own) + 1 / len(other)) / 2

        def sensitivity(log10_threshold: float) -> str:
            share = amount(min(100 * error * threshold_z(log10_threshold, 10**4), 50))
            return (
                f"Beside {len(other):,} draws of the reference, about {share}% of the draws would "
                "have to move from one half of the law to the other to show."
            )

        return [dataclasses.replace(first, sensitivity=sensitivity), *rest]

    def _compare(self, own: np.ndarray, other: np.ndarray) -> list[Outcome]:
        size = len(own)
        if self.law.lists:
            return compare_lists(own, other, self.law.lists)
        if self.law.cells == "text":
            pooled = np.concatenate([own, other])
            return compare_labels(row_hashes(pooled)[0], size, lambda index: spell(pooled[index]))
        pooled, blur = _rounded_alike(own, other, self.source)
        if self.law.shape:
            columns = np.ascontiguousarray(pooled.reshape(len(pooled), -1).T)
            outcomes = Vectors(columns, size, self.law.shape, blur).compare()
        else:
            outcomes = [Ranked(pooled[:size], pooled[size:], blur).compare("values")]
        if (pooled == np.floor(pooled)).all():
            whole = (
                np.concatenate([own, other]) if abs(pooled).max() > 2**53 else pooled.astype(int)
            )
            labels = compare_labels(row_hashes(whole)[0], size, lambda index: spell(whole[index]))
            return [*outcomes, *labels]
        if blur == _DOUBLE_BLUR:  # Narrower floats repeat as their arithmetic happens to round.
            values = pooled.reshape(len(pooled), -1) @ np.sqrt(np.arange(1, self.law.width + 1))
            outcomes.append(compare_repeats(_tied(values, size)))
        return outcomes


def _tied(values: np.ndarray, size: int) -> Cells:
    """Groups of values that are equal but for rounding."""
    order = np.argsort(values)
    ordered = np.nan_to_num(values[order], nan=np.inf).clip(-1e307, 1e307)
    starts = np.flatnonzero(np.append(True, np.diff(ordered) > _DOUBLE_BLUR * abs(ordered[1:])))
    own = np.add.reduceat(order < size, starts, dtype=np.int64)
    return Cells(own, np.diff(starts, append=values.size))


def _rounded_alike(
    own: np.ndarray, other: np.ndarray, source: SourceInfo
) -> tuple[np.ndarray, float]:
    """Both samples as doubles, rounded as the coarser one is; and how far arithmetic may differ."""
    pooled = np.concatenate([own, other], dtype=np.float64)
    kind = _coarser_type(other, source)
    with np.errstate(all="ignore"):
        if kind != FLOAT64:
            exponents = np.frexp(np.maximum(abs(pooled), kind.tiny))[1] - kind.bits - 1
            pooled = np.ldexp(np.ldexp(pooled, -exponents).round(), exponents)
        for printed in source, source.law:
            if printed.decimals is not None:
                pooled = pooled.round(printed.decimals)
            elif printed is source and source.step:
                pooled = (pooled / source.step).round() * source.step
            elif printed.digits is not None:
                unit = 10.0 ** (np.floor(np.log10(abs(pooled))) + 1 - printed.digits)
                pooled = np.where(
                    (unit > 0) & (unit < np.inf), (pooled / unit).round() * unit, pooled
                )
    return pooled, _DOUBLE_BLUR if kind == FLOAT64 else _SINGLE_BLUR


def _coarser_type(reference: np.ndarray, source: SourceInfo) -> FloatType:
    return min(declared_type(source), _narrowest_type(reference), key=lambda kind: kind.bits)


def _narrowest_type(draws: np.ndarray) -> FloatType:
    """The type that the draws come in or, if they are fractions, a narrower one that they fill."""
    values = draws.ravel()[:_SMALL_REFERENCE].astype(np.float64)
    for kind in FLOAT_TYPES:
        fits, needs_all_bits = exact_fits(values, kind)
        fills = fits.all() and (needs_all_bits & (values != np.floor(values))).mean() > 0.1
        if fills or kind.name == draws.dtype.name:
            return kind
    return FLOAT64
