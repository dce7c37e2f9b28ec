"""The period test: whether the parameters and the seed give as long a cycle as they should.

Statistic: log2 of the period for this seed.
Null law: none. The test reads the parameters, not the output. It fails if a condition for the
longest period that the modulus allows is broken, or if the seed lies on a cycle shorter than the
square root of that longest period.
Conditions: for an LCG with c != 0, gcd(c, m) = 1, and a - 1 is divisible by each prime factor of m
and by 4 if m is. With c = 0, a has the largest order modulo m. A recurrence modulo p^e has a
primitive polynomial modulo p, and its period grows p-fold with each power of p. A shift register
has a primitive polynomial, and a step coprime to 2^k - 1. A combination needs those of each part.
Limits: a period that is short by design passes; the output tests find that. Factoring gets a
fixed, small effort, so that a run repeats exactly. Where that is too little the test is skipped.
"""

import math
from typing import Any

from rngbattery.plugin import NotApplicable, Outcome, Share, SourceInfo, Test
from rngbattery_builtin.tests.parameters.facts import facts_of


class Period(Test):
    name = "period"
    description = "the full-period conditions and this seed's period, from the parameters"
    endangers = "long simulations, which would use the same numbers again"
    tags = ("parameters",)
    share = Share(0)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._facts = facts_of(source)
        if "broken_conditions" not in self._facts:
            raise NotApplicable("this generator has no parameters that decide its period")
        if self._facts["broken_conditions"] is None:
            raise NotApplicable("the period is unknown: `rngbattery inspect` tries for longer")

    def evaluate(self, summary: None) -> Outcome:
        broken = list(self._facts["broken_conditions"])
        period, longest = self._facts.get("period"), self._facts.get("longest_period")
        short = period is not None and longest is not None and period**2 < longest
        message = f"the period for this seed is {_spelled(period)}"
        if longest is not None:
            message += (
                ", the longest possible"
                if period == longest
                else f", where {_spelled(longest)} is possible"
            )
        if broken:
            message = f"a full-period condition is broken: {'; '.join(broken)}; {message}"
        elif short:
            message = f"the seed lies on a short cycle: {message}"
        details: dict[str, Any] = {
            "full_period": self._facts.get("full_period"),
            "broken_conditions": broken,
        }
        return Outcome(
            statistic=None if period is None else math.log2(period),
            failed=bool(broken or short),
            message=message,
            details=details,
        )


def _spelled(period: int | None) -> str:
    if period is None:
        return "unknown"
    return str(period) if period < 10**15 else f"about 2^{math.log2(period):.1f}"
