"""Draws that the law cannot give, such as a shuffle with a doubled card.

Statistic: their number, for each reason that the law names. Null law: there are none, so one is a
failure. Limits: those of the law's own `screen`.
"""

import numpy as np

from rngbattery.plugin import Block, Law, LawTest, Outcome
from rngbattery_builtin.tests.drawn_objects.tails import enough
from rngbattery_builtin.tests.drawn_objects.words import plural

_LONGEST_EXAMPLE = 120
_SINGULAR = {"are": "is", "have": "has", "do": "does"}

# The draws; and by reason, the count, and the index and spelling of the first.
_Summary = tuple[int, dict[str, tuple[int, int, str]]]


class Support(LawTest[Law]):
    name = "law_support"
    description = "draws that the law cannot give"
    endangers = "any computation that meets such a draw"

    def summarize(self, block: Block) -> _Summary:
        faults = {}
        for reason, mask in self.faults(block).items():
            first = int(mask.argmax())
            faults[reason] = int(mask.sum()), block.start + first, _spell(block.values[first])
        return len(block), faults

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        faults = later[1] | earlier[1]
        for reason in earlier[1].keys() & later[1].keys():
            faults[reason] = (earlier[1][reason][0] + later[1][reason][0], *earlier[1][reason][1:])
        return earlier[0] + later[0], faults

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or not summary[1]:  # One impossible draw is enough.
            summary = enough(summary, self.law, lambda held: held[0])
        total, faults = summary
        draws = f"{total:,} {plural(self.law.noun)}"
        findings = [
            f"{count:,} of {draws} {reason if count > 1 else _singular(reason)}"
            f"{', such as' if count > 1 else ':'} {example} at index {index:,}"
            for reason, (count, index, example) in sorted(faults.items(), key=lambda f: -f[1][0])
        ]
        count = sum(count for count, _, _ in faults.values())
        message = "; ".join(findings) or f"all {draws} are possible under the law"
        return Outcome(statistic=count, failed=bool(faults), message=message, cause=2)


def _singular(reason: str) -> str:
    verb, _, rest = reason.partition(" ")
    return f"{_SINGULAR.get(verb, f'{verb}s')} {rest}"


def _spell(draw: object) -> str:
    if isinstance(draw, np.ndarray) and draw.dtype.kind == "f":
        text = np.array2string(draw, separator=", ", formatter={"float_kind": "{:.6g}".format})
    elif isinstance(draw, np.ndarray | np.generic | tuple):
        text = repr(np.asarray(draw).tolist())
    else:
        text = repr(draw)
    text = text.replace("\n", "")
    return text if len(text) <= _LONGEST_EXAMPLE else f"{text[:_LONGEST_EXAMPLE]}..."
