"""What a search found, as results, a table and sentences."""

import collections
import dataclasses
from collections.abc import Iterator

from rngbattery._basics.units import counted
from rngbattery._checks.family.axes import Point, remoteness, spelled
from rngbattery._checks.family.maps import maps
from rngbattery._checks.family.probing import Prober
from rngbattery._checks.family.search import Flaw
from rngbattery._engine.diagnosing import lead_of
from rngbattery._model.report.report import plain_data
from rngbattery._model.report.result import Result
from rngbattery._model.report.table import Table

_GAPS = {
    "raised": "The sampler raised",
    "slow": "The sampler was too slow",
    "undecided": "The tests gave no verdict",
}
_MOST_LISTED, _LONGEST_REASON = 8, 160


class Telling:
    """`draw` and `keywords` are as they stand in a call that repeats a failure."""

    def __init__(self, prober: Prober, draw: str, keywords: str) -> None:
        self._prober, self._axes, self._draw, self._keywords = prober, prober.axes, draw, keywords
        points = sorted(prober.sites, key=lambda point: remoteness(prober.axes, point))
        self._sites = {point: prober.sites[point] for point in points}
        self.judged = [point for point, site in self._sites.items() if site.is_judged]

    def failure(self, flaw: Flaw) -> Result:
        point, report, seed = flaw.confirmed
        assert report.diagnosis is not None
        count, lead = report.source["values"], lead_of(report.failures)
        given = ", ".join(f"{a.name}={a.code(at)}" for a, at in zip(self._axes, point, strict=True))
        call = (
            f"rngbattery.check_sampler(functools.partial({self._draw}, {given}), law({given}), "
            f"n={count}, seed={seed}{self._keywords})"
        )
        facts = {"params": self._prober.values(point), "n": count, "seed": seed, "call": call}
        where, place = self._where(flaw), spelled(self._axes, point)
        return dataclasses.replace(
            lead,
            test=place,
            name=place,
            message=f"wrong for {where}. The mildest failing point found is {place}: "
            f"{report.diagnosis.message}",
            advice=f"To repeat it: {call}",
            details=plain_data({"where": where, **facts}),
            failed_at=None,
            bytes_read=None,
            cause=0,
            flaw=report.diagnosis.kind,
        )

    def _where(self, flaw: Flaw) -> str:
        parts = []
        for index, span in flaw.region.spans.items():
            others = [*self._axes[:index], *self._axes[index + 1 :]]
            held = spelled(others, span.through[:index] + span.through[index + 1 :])
            parts.append(span.in_words(held))
        return ", and for ".join(parts)

    def maps(self) -> Iterator[Result]:
        passed = sum(not self._sites[point].fails for point in self.judged)
        message = f"{passed:,} of {counted(len(self.judged), 'point')} passed"
        for name, plot in maps(self._axes, self._sites):
            test = f"points by {name}"
            yield Result(
                test, test, "pass" if passed else "skipped", message=message, plot=plain_data(plot)
            )

    def coverage(self) -> str:
        ranges = ", ".join(
            axis.covered([p[i] for p in self.judged]) for i, axis in enumerate(self._axes)
        )
        return f"{counted(len(self.judged), 'point')}, with {ranges}"

    def effort(self) -> str:
        counts = collections.Counter(self._sites[point].draws for point in self.judged)
        most = max(counts)
        deeper = f", and {counts[most]:,} had {most:,}" * (len(counts) > 1)
        return f"Each had {min(counts):,} draws{' or more' * bool(deeper)}{deeper}."

    def gaps(self) -> Iterator[str]:
        for gap, opening in _GAPS.items():
            if points := self._points(gap):
                yield (
                    f"{opening} at {counted(len(points), 'point')}, such as "
                    f"{spelled(self._axes, points[0])} ({self._reason(points[0])})."
                )
        if rejected := self._points("rejected"):
            yield f"The law rejected {counted(len(rejected), 'point')}."

    def table(self) -> dict[str, Table]:
        """The points that were not judged, by reason."""
        reasons = collections.defaultdict(list)
        for gap, opening in {**_GAPS, "rejected": "The law rejected it"}.items():
            for point in self._points(gap):
                reason = "" if gap == "rejected" else f": {self._reason(point)}"
                reasons[opening + reason].append(spelled(self._axes, point))
        rows = [
            [
                reason,
                f"{len(points):,}",
                "; ".join(points[:_MOST_LISTED]) + "; ..." * (len(points) > _MOST_LISTED),
            ]
            for reason, points in list(reasons.items())[:_MOST_LISTED]
        ]
        table = Table(
            ["why", "points", "the mildest first"], rows, title="Points that were not judged"
        )
        return {"not judged": table} if rows else {}

    def skipped(self) -> Iterator[Result]:
        """Each point at which the sampler raised."""
        for point in self._points("raised"):
            name, details = (
                spelled(self._axes, point),
                plain_data({"params": self._prober.values(point)}),
            )
            yield Result(
                "raised",
                f"raised[{name}]",
                "skipped",
                message=f"at {name}: {self._reason(point)}",
                details=details,
            )

    def _points(self, gap: str) -> list[Point]:
        return [point for point, site in self._sites.items() if site.gap == gap]

    def _reason(self, point: Point) -> str:
        return self._sites[point].reason[:_LONGEST_REASON].rstrip(".")
