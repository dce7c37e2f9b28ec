"""A transform tried on sound uniforms, to tell its own faults from those of the source."""

import numpy as np

from rngbattery_builtin.tests.derived.variate import Counts, Variate

_MARGIN = 64  # Times the source's draws, so that a fault shows here at 8 times the deviation.
_FEWEST, _MOST = 2**14, 2**25  # Draws.
_BATCH = 2**16  # Uniforms.
_PROOF = -9  # log10 p.


class Control:
    def __init__(self, variate: Variate) -> None:
        self._variate = variate
        self._rng = np.random.default_rng(0)
        self._counts: Counts | None = None
        self._verdicts: dict[int, str | None] = {}  # By the number of draws, which doubles.

    def flaw(self, source_draws: int) -> str | None:
        """What is wrong with the transform, if enough draws show anything."""
        draws, last = _FEWEST, min(_MARGIN * source_draws, _MOST)
        while (flaw := self._flaw_in(draws)) is None and draws < last:
            draws *= 2
        return flaw

    def _flaw_in(self, draws: int) -> str | None:
        if draws not in self._verdicts:
            while self._counts is None or self._counts[0].sum() < draws:
                self._draw()
            outcome = self._variate.judge(*self._counts)
            self._verdicts[draws] = outcome.message if (outcome.log10_p or 0) < _PROOF else None
        return self._verdicts[draws]

    def _draw(self) -> None:
        count = max(_BATCH, int(self._variate.uniforms_per_draw) + 1)
        uniforms = np.maximum(self._rng.random(count), 2.0**-54)
        new = self._variate.count(uniforms, int(self._rng.integers(2**62)))
        assert new is not None
        old = self._counts
        self._counts = new if old is None else (old[0] + new[0], old[1] + new[1], old[2] + new[2])
