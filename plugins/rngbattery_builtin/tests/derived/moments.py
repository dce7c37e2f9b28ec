"""Moments and fit of the variates that every registered transform makes from the source.

Statistics, for each transform: the mean and the variance of its draws' normal scores, in up to 64
cells of the law; chi-squared on those cells; pairs of draws on 64^2 cells, and triples on 16^3.
Null law: the scores are bounded, and their sums have a saddlepoint tail. Tuples are judged by
chi-squared or, while they are few, by the empty cells, which are negatively associated and so obey
Chernoff's bound. A transform's p-value is the smallest of the five, times five.
Limits: all transforms share one small part of the stream. One that raises is skipped.
"""

import zlib

from rngbattery.plugin import (
    Block,
    NotApplicable,
    NotEnoughData,
    Outcome,
    Share,
    SourceInfo,
    Test,
)
from rngbattery_builtin.tests.derived.variate import MIN_DRAWS, Counts, Variate

_FIRST, _BY_1GIB, _PIECE = 2**14, 3 * 2**16, 5 * 2**13  # Values.

_Summary = dict[str, Counts | str]  # By transform. Text says why it cannot be checked.


class DerivedMoments(Test):
    name = "derived_moments"
    description = "moments and fit of the draws of every registered transform"
    endangers = "simulations that draw from that law by that method"
    tags = ("derived",)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        sizes = (_FIRST, _BY_1GIB, _PIECE)
        self.share = Share(*(values * source.value_bits // 8 for values in sizes))
        transforms = source.registry.all("transforms") if source.registry else {}
        if not transforms:
            raise NotApplicable("no transform is registered")
        self._variates: dict[str, Variate | str] = {}
        for name, factory in transforms.items():
            try:
                self._variates[name] = Variate(name, factory)
            except Exception as error:
                self._variates[name] = _excuse(error)

    def summarize(self, block: Block) -> _Summary:
        summary: _Summary = {}
        key = block.start << 32 | zlib.crc32(block.values.data)
        for name, variate in self._variates.items():
            try:
                if isinstance(variate, Variate) and (counts := variate.count(block.uniforms, key)):
                    summary[name] = counts
            except Exception as error:
                summary[name] = _excuse(error)
        return summary

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        excuses = {k: v for part in (later, earlier) for k, v in part.items() if isinstance(v, str)}
        counted = ({k: v for k, v in p.items() if k not in excuses} for p in (earlier, later))
        return super().merge(*counted) | excuses

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        outcomes = []
        for name, variate in self._variates.items():
            counts = (summary or {}).get(name)
            if isinstance(variate, str) or isinstance(counts, str):
                outcomes.append(Outcome(name, skipped=str(counts or variate)))
            elif counts is None or counts[0].sum() < MIN_DRAWS:
                outcomes.append(Outcome(name, skipped=f"needs uniforms for {MIN_DRAWS} draws"))
            else:
                outcomes.append(variate.judge(*counts))
        if all(outcome.skipped.startswith("needs") for outcome in outcomes):
            raise NotEnoughData(MIN_DRAWS)
        return outcomes


def _excuse(error: Exception) -> str:
    return (
        "the transform cannot be checked with its default parameters, which says nothing of the "
        f"source: {type(error).__name__}: {error}"
    )
