"""A SciPy law with arrays for parameters: each draw has a law of its own."""

import copy
import hashlib
import math
import warnings
from typing import Any, ClassVar

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Law, Screened, SourceInfo, View
from rngbattery_builtin.laws.discrete import dependence_view
from rngbattery_builtin.laws.labels import spell_list
from rngbattery_builtin.numerics.float_types import declared_type

LEVEL, TAIL, INDEX, VALUE = range(4)  # The columns of screened draws.

_RANKS = 1024


def _example() -> Any:
    from scipy import stats

    return stats.poisson(np.geomspace(0.1, 1000, 50))


class Each(Law):
    """A draw's level is its own CDF, at a random point among the values that round to the draw.

    So the levels are exactly uniform, under discrete laws too.
    """

    name = "each"
    description = "a law for each draw: a scipy.stats law whose parameters are arrays"
    example: ClassVar = {}

    def __init__(self, law: Any = None) -> None:
        self._law, self._start = law or _example(), 0
        law = self._law
        if not (cycle := _cycle_of(law)):
            raise UsageError("give a scipy.stats law whose parameters are arrays")
        self.cycle, self.count = cycle, math.prod(cycle)
        self._low, self._high = (np.ravel(end).astype(np.float64) for end in _support(law))
        if (invalid := np.flatnonzero(np.isnan(self._low) | np.isnan(self._high))).size:
            raise UsageError(f"the parameters of law {invalid[0]:,} are outside their range")
        family = getattr(law, "dist", None)
        ancestors = [kind.__name__ for kind in type(family or law).__mro__]
        self.discrete = bool({"rv_discrete", "DiscreteDistribution"} & {*ancestors})
        self.cells = "floats"
        self._title = getattr(family, "name", type(law).__name__)
        self._given: dict[str, Any] = {}
        if family is not None:
            names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
            self._given = dict(zip(names, law.args, strict=False)) | law.kwds
        self._loc = np.broadcast_to(self._given.get("loc", 0), cycle).ravel()

    @classmethod
    def adopt(cls, given: object) -> Law | None:
        return cls(given) if _cycle_of(given) else None

    def parameters(self) -> dict[str, np.ndarray]:
        """Those that vary, with a value for each law."""
        every = {
            name: np.broadcast_to(v, self.cycle).ravel()
            for name, v in self._given.items()
            if np.ndim(v) <= len(self.cycle)
        }
        return {name: values for name, values in every.items() if (values != values[0]).any()}

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        rounds = -(-size // self.count)
        if hasattr(self._law, "rvs"):
            return self._law.rvs((rounds, *self.cycle), random_state=rng).ravel()[:size]
        return self._law.sample(rounds, rng=rng).ravel()[:size]

    def at(self, start: int) -> Law:
        moved = copy.copy(self)
        moved._start = start
        return moved

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        values = draws.astype(np.float64)
        index = (self._start + np.arange(values.size)) % self.count
        with np.errstate(all="ignore"):
            least, most = self._before_rounding(values, index, source)
            outside = (most < self._low[index]) | (least > self._high[index])
            if self.discrete:
                loc = self._loc[index]
                least, most = np.ceil(least - loc) - 0.5 + loc, np.floor(most - loc) + 0.5 + loc
                outside |= most < least + 0.5 * (abs(values) < 2**50)
                least, most = least - 0.5, most - 0.5
        below, up_to = (self._ask("cdf", ends, self._start) for ends in (least, most))
        if (unknown := np.isnan(below + up_to) & ~np.isnan(values)).any():
            raise UsageError(f"SciPy cannot compute the CDF of law {index[unknown][0]:,}")
        # Keyed by the data, so that results repeat and different runs do not share their noise.
        digest = hashlib.blake2b(values[:256].tobytes(), digest_size=16).digest()
        rng = np.random.default_rng([self._start, int.from_bytes(digest)])
        levels = below + (up_to - below) * rng.random(values.size)
        rows = np.column_stack([levels, np.minimum(up_to, 1 - below), index, values])
        faults = {"are NaN": np.isnan(values), "are impossible under the law that is due": outside}
        return Screened(rows, faults)

    def _before_rounding(
        self, values: np.ndarray, index: np.ndarray, source: SourceInfo
    ) -> tuple[np.ndarray, np.ndarray]:
        kind = declared_type(source)
        sizes = np.clip(np.maximum(abs(values), abs(self._loc[index])), kind.tiny, kind.largest)
        half = np.ldexp(0.5, np.frexp(sizes)[1] - 1 - kind.bits)
        # Arithmetic may flush subnormal numbers to zero.
        half[(values == 0) & (kind.name != "float16")] += kind.tiny
        half += (source.rounded_to or 0) / 2 * (not self.discrete or source.step is not None)
        if source.digits is not None and not self.discrete:
            half += 10.0 ** (np.floor(np.log10(sizes)) + 1 - source.digits) / 2
        finite = np.clip(values, -kind.largest, kind.largest)
        # Half a step of a double rounds back to the double itself. A whole step on both sides would
        # overlap the next value's, which matters where the law piles up at an end.
        at_low, at_high = (
            abs(finite - end[index]) < 2**20 * half for end in (self._low, self._high)
        )
        least = np.minimum(finite - half, np.nextafter(finite, -np.inf))
        most = np.maximum(finite + half, np.nextafter(finite, np.inf))
        is_double = half < np.spacing(abs(finite)) * 0.75
        least = np.where(is_double & at_low & ~at_high, finite, least)
        most = np.where(is_double & at_high & ~at_low, finite, most)
        return np.where(values == -np.inf, values, least), np.where(values == np.inf, values, most)

    def _ask(self, method: str, values: np.ndarray, start: int) -> np.ndarray:
        """Of each value, under the law that is due."""
        first = start % self.count
        padded = np.pad(
            values, (first, -(first + values.size) % self.count), constant_values=np.nan
        )
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            answers = getattr(self._law, method)(padded.reshape(-1, *self.cycle))
        return answers.ravel()[first : first + values.size]

    def tail_from_density(self, index: int, value: float) -> float:
        """No less than the far tail, within a small factor. SciPy's CDF may be wrong there."""
        density = self._ask("pmf" if self.discrete else "pdf", np.array([value]), index)[0]
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            distance = abs(value - np.ravel(self._law.mean())[index])
            return float(np.nan_to_num(density * (distance if distance < np.inf else abs(value))))

    def views(self, source: SourceInfo) -> list[View]:
        def ranks(rows: np.ndarray) -> np.ndarray:
            return np.clip(rows[:, LEVEL] * _RANKS, 0, _RANKS - 1).astype(np.int64)

        return dependence_view(
            "", "as percentiles of their laws", np.full(_RANKS, 1 / _RANKS), ranks
        )

    def __str__(self) -> str:
        spelled = [
            f"{name}={spell_list(np.ravel(given)) if np.ndim(given) else given}"
            for name, given in self._given.items()
        ]
        return (
            f"{self._title}:{','.join(spelled)}"
            if spelled
            else f"{self.count:,} {self._title} laws"
        )


def _support(law: Any) -> list[np.ndarray]:
    with np.errstate(all="ignore"):
        return list(np.broadcast_arrays(*law.support()))


def _cycle_of(law: Any) -> tuple[int, ...]:
    is_frozen = hasattr(getattr(law, "dist", None), "numargs") or hasattr(law, "ccdf")
    try:
        return _support(law)[0].shape if is_frozen and not isinstance(law, type) else ()
    except (TypeError, ValueError, OverflowError):
        return ()
