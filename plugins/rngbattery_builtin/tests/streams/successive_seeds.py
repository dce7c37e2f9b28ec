"""The first outputs of many successive streams.

Statistics: for each of the first 4 outputs of 1,024 streams, Pearson's on 16 intervals, of the
outputs and of their differences from one stream to the next (modulo 1); and the most lopsided
count of agreements of a bit between neighbouring streams. Null law: the outputs and the
differences are independent uniforms, and the agreements binomial. Limits: none; it seeds the
streams itself.
"""

import itertools

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, Outcome, Share
from rngbattery_builtin.tests.cells import fit_outcome
from rngbattery_builtin.tests.words import WordTest, percent

_STREAMS = 1024
_OUTPUTS = 4
_INTERVALS = 16


class SuccessiveSeeds(WordTest):
    name = "successive_seeds"
    description = "the first outputs of 1,024 successive streams"
    endangers = "short runs with one seed each, such as replicates and parameter sweeps"
    tags = ("streams",)
    kinds = ("streams",)
    share = Share(0)

    def evaluate(self, summary: None) -> list[Outcome]:
        if self.source.make_streams is None:
            raise NotApplicable("it needs a generator to seed")
        streams = itertools.islice(self.source.make_streams(), _STREAMS)
        outputs = np.array([stream.read(_OUTPUTS) for stream in streams])
        values = (outputs.astype(object) - self.resolution.low).astype(self.resolution.dtype)
        uniforms = Block(values.ravel(), self.resolution).uniforms.reshape(values.shape)
        outcomes = []
        for k in range(_OUTPUTS):
            label = f"output {k + 1}"
            steps = np.diff(uniforms[:, k]) % 1
            outcomes += [
                _uniformity(label, uniforms[:, k], f"{label} of a stream"),
                _uniformity(f"{label},steps", steps, f"a step in {label} to the next stream"),
            ]
            if self.resolution.is_power_of_two:
                outcomes.append(self._agreement(label, values[:, k].astype(np.uint64)))
        return outcomes

    def _agreement(self, label: str, values: np.ndarray) -> Outcome:
        positions, pairs = np.arange(self.resolution.bits, dtype=np.uint64), values.size - 1
        agreed = ((values[1:] ^ values[:-1])[:, None] >> positions & 1 == 0).sum(0)
        bit = int(np.abs(2 * agreed - pairs).argmax())
        return Outcome(
            f"{label},bits",
            agreed[bit] / pairs,
            log10_p=pvalues.best_of(pvalues.binomial(agreed[bit], pairs, 0.5), positions.size),
            message=f"bit {bit} of {label} is the same in neighbouring streams "
            f"{percent(agreed[bit], pairs)} of the time",
        )


def _uniformity(label: str, uniforms: np.ndarray, subject: str) -> Outcome:
    def describe(cell: int) -> str:
        return f"{subject} between {cell}/{_INTERVALS} and {cell + 1}/{_INTERVALS} of the range"

    return fit_outcome(label, np.histogram(uniforms, _INTERVALS, (0, 1))[0], None, describe)
