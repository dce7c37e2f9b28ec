"""Moments and fit of the variates that every registered transform makes from the source.

Statistics, for each transform: the mean and the variance of its draws' normal scores, in up to 64
cells of the law; chi-squared on those cells; pairs of draws on 64^2 cells, and triples on 16^3.
Null law: the scores are bounded, and their sums have a saddlepoint tail. Tuples are judged by
chi-squared or, while they are few, by the empty cells, which are negatively associated and so obey
Chernoff's bound. A transform's p-value is the smallest of the five, times five.
Limits: all transforms share one small part of the stream. A plugin's transform that raises, or that
also misses its law on sound uniforms, is that plugin's error and no flaw of the source.
"""

import functools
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
from rngbattery_builtin.tests.derived.control import Control
from rngbattery_builtin.tests.derived.variate import MIN_DRAWS, Counts, Variate
from rngbattery_builtin.transforms import TRANSFORMS

_FIRST, _BY_1GIB, _PIECE = 2**14, 3 * 2**16, 5 * 2**13  # Values.

_SUSPECT = -2  # The log10 p below which a plugin's transform is tried on sound uniforms.

_built_in_variate = functools.cache(Variate)  # Making them takes a sixth of a small run.

_Summary = dict[str, Counts | str]  # By transform. Text is what it raised.


class DerivedMoments(Test[_Summary]):
    name = "derived_moments"
    description = "moments and fit of the draws of every registered transform"
    endangers = "simulations that draw from that law by that method"
    tags = ("derived",)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        first, by_1gib, piece = (n * source.value_bits // 8 for n in (_FIRST, _BY_1GIB, _PIECE))
        self.share = Share(first, by_1gib, piece)
        transforms = source.registry.all("transforms") if source.registry else {}
        if not transforms:
            raise NotApplicable("no transform is registered")
        self._variates: dict[str, Variate | Outcome] = {}
        for name, factory in transforms.items():
            try:
                make = _built_in_variate if factory in TRANSFORMS else Variate
                self._variates[name] = make(name, factory)
            except NotApplicable as reason:
                why = f"the transform cannot be checked with its default parameters: {reason}"
                self._variates[name] = Outcome(name, skipped=why)
            except (Exception, SystemExit) as error:
                self._variates[name] = self._blame(name, _raised(error))
        # The built-in transforms are known to be right.
        self._controls = {
            name: Control(variate)
            for name, variate in self._variates.items()
            if isinstance(variate, Variate) and transforms[name] not in TRANSFORMS
        }

    def summarize(self, block: Block) -> _Summary:
        summary: _Summary = {}
        key = block.start << 32 | zlib.crc32(block.values.data)
        for name, variate in self._variates.items():
            try:
                if isinstance(variate, Variate) and (counts := variate.count(block.uniforms, key)):
                    summary[name] = counts
            except (Exception, SystemExit) as error:
                summary[name] = _raised(error)
        return summary

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        errors = {k: v for part in (later, earlier) for k, v in part.items() if isinstance(v, str)}
        counted = ({k: v for k, v in p.items() if k not in errors} for p in (earlier, later))
        return super().merge(*counted) | errors

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        outcomes = []
        for name, variate in self._variates.items():
            counts = (summary or {}).get(name)
            if isinstance(variate, Outcome):
                outcomes.append(variate)
            elif isinstance(counts, str):
                outcomes.append(self._blame(name, counts))
            elif counts is None or counts[0].sum() < MIN_DRAWS:
                outcomes.append(Outcome(name, skipped=f"needs uniforms for {MIN_DRAWS} draws"))
            else:
                outcomes.append(self._judge(variate, counts))
        if all(outcome.skipped.startswith("needs") for outcome in outcomes):
            raise NotEnoughData(MIN_DRAWS)
        return outcomes

    def _judge(self, variate: Variate, counts: Counts) -> Outcome:
        outcome, control = variate.judge(*counts), self._controls.get(variate.name)
        if control is None or (outcome.log10_p or 0) > _SUSPECT:
            return outcome
        try:
            flaw = control.flaw(int(counts[0].sum()))
        except (Exception, SystemExit) as error:
            return self._blame(variate.name, _raised(error))
        if flaw is None:
            return outcome
        return self._blame(variate.name, f"misses its law on sound uniforms too: {flaw}")

    def _blame(self, name: str, fault: str) -> Outcome:
        registry = self.source.registry
        plugin = f", from {registry.origin('transforms', name)}," if registry else ""
        return Outcome(name, error=f"the transform {name}{plugin} {fault}")


def _raised(error: BaseException) -> str:
    return f"raised {type(error).__name__}: {error}"
