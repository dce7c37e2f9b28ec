"""A test from a plain function of an array."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol, SupportsFloat

import numpy as np

from rngbattery import pvalues
from rngbattery._basics.specs import integer_parameter
from rngbattery._basics.units import MIB
from rngbattery._model.block import Block
from rngbattery._model.components.share import Share
from rngbattery._model.components.test import NotEnoughData, Outcome, Test
from rngbattery._model.source_info import SourceInfo

_Summary = tuple[int, float, float]  # Samples, the smallest p-value, the sum of -ln p.


class _HasPValue(Protocol):
    @property
    def pvalue(self) -> SupportsFloat: ...


PValueFunction = Callable[[np.ndarray], SupportsFloat | _HasPValue]


class _FunctionTest(Test[_Summary]):
    size: int
    function: PValueFunction

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        piece = math.ceil(self.size * source.value_bits / 8)
        self.share = Share(first=4 * piece, by_1gib=min(256 * piece, 256 * MIB), piece=piece)

    def summarize(self, block: Block) -> _Summary | None:
        samples = block.uniforms[: len(block) - len(block) % self.size].reshape(-1, self.size)
        p_values = [self._p_value(sample) for sample in samples]
        if not p_values:
            return None
        return len(p_values), min(p_values), -sum(math.log(max(p, 5e-324)) for p in p_values)

    def _p_value(self, sample: np.ndarray) -> float:
        answer: Any = self.function(sample.copy())
        p_value = float(getattr(answer, "pvalue", answer))
        if not 0 <= p_value <= 1:
            raise ValueError(f"the function returned {p_value}, which is not a p-value")
        return p_value

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return earlier[0] + later[0], min(earlier[1], later[1]), earlier[2] + later[2]

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None:
            raise NotEnoughData(4 * self.size)
        count, smallest, surprise = summary
        log10_p = pvalues.chi_squared_upper(2 * surprise, 2 * count)
        if count > 1:
            worst = pvalues.best_of(math.log10(max(smallest, 5e-324)), count)
            log10_p = pvalues.best_of(min(log10_p, worst), 2)
        return Outcome(
            statistic=2 * surprise,
            log10_p=log10_p,
            message=f"the smallest p-value in {count} samples of {self.size:,} is {smallest:.3g}",
        )


def function_test(
    function: PValueFunction,
    name: str | None = None,
    *,
    size: int = 8192,
    tags: Sequence[str] = (),
    endangers: str = "",
) -> type[Test]:
    """A test class from `function(uniforms) -> p-value` (or a SciPy result with `pvalue`).

    The function gets separate samples of `size` floats in (0, 1), a few hundred by 1 GiB. Their
    p-values are combined by Fisher's method and by their minimum.
    """
    name = name or getattr(function, "__name__", "function").strip("<>")
    members = {
        "name": name,
        "description": (function.__doc__ or "").strip().partition("\n")[0],
        "tags": tags if isinstance(tags, str) else tuple(tags),
        "endangers": endangers,
        "size": integer_parameter("size", size, 1, 2**19),
        "function": staticmethod(function),
    }
    return type(name, (_FunctionTest,), members)
