"""Checks at single points: cheap looks that guide the search, and whole checks that decide."""

import contextlib
import functools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from rngbattery._basics.errors import BatteryError, InputError, describe_exception
from rngbattery._checks.check_sampler import check_sampler, default_draws
from rngbattery._checks.family.axes import Axis, Point, spelled
from rngbattery._checks.family.watch import Watch
from rngbattery._engine.battery import Battery
from rngbattery._engine.options import RunKeywords, RunOptions
from rngbattery._engine.run_source import open_for
from rngbattery._engine.selection import choose_tests
from rngbattery._engine.verdict import Judge, verdict_of
from rngbattery._model.claimed_law import resolve_law
from rngbattery._model.report.report import Report
from rngbattery._plugins.registry import Registry
from rngbattery._sources.objects.draws import open_draws
from rngbattery._sources.objects.fitting import fitted, in_whole_rounds
from rngbattery._sources.objects.samplers import Sampler, as_sampler

Gap = Literal["rejected", "raised", "slow", "undecided"]

SUSPECT = -5  # The log10 of the p-value from which on a look counts against its point.

_FEWEST_DRAWS = 64
_TELLING_SECONDS, _TOO_SLOW = 0.02, 2.0


class Depth(NamedTuple):
    part: int  # Of the draws that `check_sampler` takes by default.
    seconds: float  # A sampler that would take longer gives fewer draws.


FIRST, DEEP, WHOLE = Depth(64, 0.25), Depth(8, 1.0), Depth(1, 4.0)


@dataclass
class Site:
    """All that is known of one point."""

    law: Any = None
    gap: Gap | None = None  # Why it was not judged.
    reason: str = ""
    seconds_a_draw: float | None = None
    depth: Depth | None = None
    log10_p: float = 0.0  # Of the deepest look. It may be above 0, which ranks harmless ones.
    draws: int = 0  # Of that look.
    proof: tuple[int, int] | None = None  # The draws and the seed that gave an impossible value.

    @property
    def is_judged(self) -> bool:
        return self.gap is None and self.depth is not None

    @property
    def fails(self) -> bool:
        return self.is_judged and self.log10_p < SUSPECT


class Confirmed(NamedTuple):
    point: Point
    report: Report
    seed: int


class Prober:
    def __init__(
        self,
        draw: Callable[..., object],
        law: Callable[..., object],
        axes: Sequence[Axis],
        options: RunOptions,
        registry: Registry,
        rng: np.random.Generator,
        watch: Watch,
    ) -> None:
        self._draw, self._law, self.axes, self._options = draw, law, axes, options
        self._registry, self._rng, self._watch = registry, rng, watch
        screen = registry.get("suites", "screen")
        self._choices = choose_tests(registry, screen, {}, options.test, options.skip)
        self.sites: dict[Point, Site] = {}
        self.draws = 0
        self._loops: bool | None = (
            None  # The sampler gives a list, and so runs Python for each draw.
        )
        self.p_values: list[float] = []  # Of the whole checks, each over its part of alpha.

    def values(self, point: Point) -> dict[str, Any]:
        return {axis.name: axis.value(at) for axis, at in zip(self.axes, point, strict=True)}

    def site(self, point: Point) -> Site:
        if point not in self.sites:
            site = self.sites[point] = Site()
            with self._watch.at(spelled(self.axes, point)):
                try:
                    site.law = resolve_law(self._law(**self.values(point)), self._registry)
                except Exception as error:
                    site.gap, site.reason = "rejected", _in_words(error)
        return self.sites[point]

    def look(self, point: Point, depth: Depth) -> Site:
        """On fresh draws, unless it has been looked at as deeply, or has failed."""
        site = self.site(point)
        if site.gap or site.fails or (site.depth and site.depth.part <= depth.part):
            return site
        if self._is_beyond_slow(point):
            site.gap, site.reason = "slow", "the sampler was too slow at a milder point"
            return site
        with self._watch.at(spelled(self.axes, point)), _noting_gaps(site):
            sampler, count = self._sampler(point, depth)
            self._judge(site, sampler, count, depth)
        return site

    def confirm(self, point: Point) -> Confirmed | None:
        """Whole checks on fresh draws. Only these decide, and the k-th has alpha / (k (k + 1))."""
        site = self.site(point)
        with self._watch.at(spelled(self.axes, point)), _noting_gaps(site):
            depths = [DEEP, WHOLE] if site.fails else [WHOLE]
            tries = [(self._sampler(point, depth)[1], self._seed()) for depth in depths]
            for count, seed in [*tries, *filter(None, [site.proof])]:
                parts = (len(self.p_values) + 1) * (len(self.p_values) + 2)
                report = self._check(point, count, seed, self._options.alpha / parts)
                self.p_values.append(parts * (1 if report.p_value is None else report.p_value))
                site.depth, site.draws = WHOLE, count
                site.log10_p = (
                    math.log10(max(report.p_value or 0, 1e-300)) if report.failures else 0
                )
                if report.failures:
                    site.log10_p = min(site.log10_p, SUSPECT - 1)
                    return Confirmed(point, report, seed)
        return None

    def _check(self, point: Point, count: int, seed: int, alpha: float) -> Report:
        options, self.draws = self._options, self.draws + count
        keywords: RunKeywords = {"test": options.test, "skip": options.skip, "workers": 1}
        keywords |= {"precision": options.precision, "registry": self._registry}  # type: ignore[typeddict-item]
        draw = functools.partial(self._draw, **self.values(point))
        return check_sampler(draw, self.sites[point].law, count, seed, alpha=alpha, **keywords)

    def _seed(self) -> int:
        return int(self._rng.integers(10**9))

    def _sampler(self, point: Point, depth: Depth) -> tuple[Sampler, int]:
        """Also how many draws to take."""
        site = self.sites[point]
        plain = as_sampler(functools.partial(self._draw, **self.values(point)))
        sampler, site.law = fitted(plain, site.law)
        if self._loops is None:  # This first call may also have to compile or to import.
            self._loops = isinstance(sampler.call(np.random.default_rng(0), 2), list)
        count = max(
            default_draws(site.law, sampler.singly or self._loops) // depth.part, _FEWEST_DRAWS
        )
        count = in_whole_rounds(count, site.law)
        if site.seconds_a_draw is None:
            site.seconds_a_draw = _timed(sampler, count)
        if site.seconds_a_draw * _FEWEST_DRAWS > _TOO_SLOW and self.draws:
            raise TimeoutError(f"one draw takes {site.seconds_a_draw:.1g} s")
        while count * site.seconds_a_draw > depth.seconds and count >= 2 * _FEWEST_DRAWS:
            count //= 2
        return sampler, count

    def _judge(self, site: Site, sampler: Sampler, count: int, depth: Depth) -> None:
        seed = self._seed()
        source = open_for(
            open_draws(sampler, site.law, seed, size=count), self._options, self._registry
        )
        battery, self.draws = Battery(self._choices, source.info, False), self.draws + count
        blocks = battery.schedule.blocks(0, count)
        summaries = battery.fold(battery.summarize(source.read(b - a), a) for a, b in blocks)
        judge = Judge(battery, 10.0**SUSPECT)
        results, nearest = judge.look(summaries, count, 0, "end").results(), judge.nearest()
        site.depth, site.draws, site.log10_p = depth, count, nearest.log10_alpha if nearest else 9
        if any(result.status == "fail" and result.log10_p is None for result in results):
            site.log10_p, site.proof = -math.inf, (count, seed)
        if verdict_of(results, battery, not judge.doubts) == "inconclusive":
            crashes = [f"{r.test} crashed: {r.message}" for r in results if r.status == "error"]
            site.gap, site.reason = "undecided", [*crashes, *judge.doubts, "no test could run"][0]

    def _is_beyond_slow(self, point: Point) -> bool:
        def is_beyond(axis: Axis, at: Any, slow: Any) -> bool:
            return slow in (axis.home, at) or (axis.ordered and (at > slow) == (slow > axis.home))

        slow = (other for other, site in self.sites.items() if site.gap == "slow")
        return any(all(map(is_beyond, self.axes, point, other)) for other in slow)


@contextlib.contextmanager
def _noting_gaps(site: Site) -> Iterator[None]:
    try:
        yield
    except TimeoutError as error:
        site.gap, site.reason = "slow", str(error)
    except InputError as error:
        site.gap, site.reason = "raised", _in_words(error.__cause__ or error)
    except BatteryError as error:
        site.gap, site.reason = "rejected", str(error)


def _in_words(error: BaseException) -> str:
    return str(error) if isinstance(error, BatteryError) else describe_exception(error)


def _timed(sampler: Sampler, count: int) -> float:
    """CPU seconds for a draw, from ever larger calls. It is 0 for all but slow samplers."""
    rng = np.random.default_rng(0)
    for size in (size for size in (2, 32, 512, 4096) if size < count):
        began = time.process_time()
        sampler.call(rng, size)
        if (seconds := time.process_time() - began) > _TELLING_SECONDS:
            began = time.process_time()
            if seconds < _TOO_SLOW:  # Once more, in case that was a pause.
                sampler.call(rng, size)
                seconds = min(seconds, time.process_time() - began)
            if seconds > _TELLING_SECONDS:
                return seconds / size
    return 0.0
