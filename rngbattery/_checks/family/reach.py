"""How far a failure reaches, and its mildest point."""

import itertools
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from rngbattery._checks.family.axes import Axis, Coordinate, Numbers, Point, moved
from rngbattery._checks.family.probing import DEEP, FIRST, Depth, Prober

_ALONG_A_LINE = 24  # Looks, where the screen has left few.
_GAP = 5  # So many passes in a row end a stretch of failures.
_MOST_STEPS, _MOST_HALVINGS, _MOST_NAMED = 12, 8, 4


class Span(NamedTuple):
    """The failures along one axis, with the other parameters held."""

    axis: Axis
    through: Point
    failed: list[Coordinate]  # In their order.
    judged: list[Coordinate]  # On the whole line.

    def holds(self, at: Coordinate) -> bool:
        if self.axis.ordered:
            first, last = self.failed[0], self.failed[-1]
            return (at >= first or first == self.judged[0]) and (
                at <= last or last == self.judged[-1]
            )
        return at in self.failed or at not in self.judged

    def in_words(self, held: str) -> str:
        """`held` spells the other parameters."""
        name, spell, failed, judged = self.axis.name, self.axis.spell, self.failed, self.judged
        asides = [f"with {held}"] * bool(held)
        if len(failed) == len(judged) > 1:
            where = f"every {name} that was tried"
        elif len(failed) == 1 or (not self.axis.ordered and len(failed) <= _MOST_NAMED):
            where = f"{name} = {' or '.join(map(spell, failed))}"
        elif not self.axis.ordered:
            where = f"{len(failed)} of {len(judged)} values of {name}"
        else:
            first, last = judged.index(failed[0]), judged.index(failed[-1])
            low = first and _border(failed[0], judged[first - 1])
            high = judged[last + 1 :] and _border(failed[-1], judged[last + 1])
            where = f"from {spell(failed[0])} to {spell(failed[-1])}"
            if low and high:
                where = f"from about {low} to about {high}"
            elif low or high:
                where = f"above about {low}" if low else f"below about {high}"
            where = f"{name} {where}"
            asides += [f"{len(failed)} of {last - first + 1} values tried"] * (
                last - first >= len(failed)
            )
        return where + f" ({'; '.join(asides)})" * bool(asides)


def _border(failing: Coordinate, passing: Coordinate) -> str:
    """The failing value, with no more digits than keep it between the two."""
    low, high = sorted([failing, passing])
    if high - low <= 1 and isinstance(failing, int):
        return str(failing)
    texts = (f"{Decimal(failing):.{digits}g}" for digits in range(3, 18))
    text = next((text for text in texts if low <= float(text) <= high), str(failing))
    return (
        f"{float(text):g}" if len(text) < 12 and float(f"{float(text):g}") == float(text) else text
    )


class Region(NamedTuple):
    mildest: Point
    spans: dict[int, Span]  # By the index of the axis. The others are as at home.

    def holds(self, point: Point) -> bool:
        """A region in several parameters may curve, so it takes all on its side of home."""
        if len(self.spans) == 1:
            return all(span.holds(point[index]) for index, span in self.spans.items())
        return all(
            span.holds(point[index])
            or (
                span.axis.ordered
                and (point[index] > span.axis.home) == (span.through[index] > span.axis.home)
            )
            for index, span in self.spans.items()
        )


def region_around(prober: Prober, point: Point, home: Point) -> Region:
    """As Hypothesis shrinks a case: first drop what does not matter, then move towards home."""
    for index in range(len(point)):
        if prober.look(simpler := moved(point, index, home[index]), DEEP).fails:
            point = simpler
    indices = [i for i in range(len(point)) if point[i] != home[i]] or range(len(point))
    spans = {index: _span(prober, point, index) for index in indices}
    for index, span in spans.items():
        span = span if point == span.through else _span(prober, point, index)
        point = moved(point, index, min(span.failed, key=span.axis.remoteness))
    return Region(point, spans)


def _span(prober: Prober, point: Point, index: int) -> Span:
    axis = prober.axes[index]

    def fails(at: Coordinate, depth: Depth) -> bool:
        return prober.look(moved(point, index, at), depth).fails

    def line() -> list[Coordinate]:
        on_it = (
            p
            for p, site in prober.sites.items()
            if site.is_judged and p == moved(point, index, p[index])
        )
        return sorted(p[index] for p in on_it)

    def stretch(judged: list[Coordinate]) -> list[Coordinate]:
        failing = [fails(at, FIRST) for at in judged]
        kept = _stretch(failing, judged.index(point[index])) if axis.ordered else range(len(judged))
        return [judged[i] for i in kept if failing[i]]

    if len(line()) < _ALONG_A_LINE:
        marks = sorted({axis.home, *itertools.chain(*axis.ranks)})
        spread = [
            marks[i] for i in np.linspace(0, len(marks) - 1, _ALONG_A_LINE).round().astype(int)
        ]
        for at in sorted({axis.home, *spread}, key=axis.remoteness):
            fails(at, FIRST)
    if isinstance(axis, Numbers):
        for side in -1, 1:
            # A deeper look may find the flaw beyond where the first one did.
            for _ in range(_MOST_STEPS):
                inner = stretch(line())[0 if side < 0 else -1]
                outer = next((at for at in line()[::side] if side * at > side * inner), None)
                if outer is None or not fails(outer, DEEP):
                    break
            for _ in range(_MOST_HALVINGS * (outer is not None)):
                if fails(outer, DEEP) or (middle := axis.between(inner, outer)) is None:
                    break
                inner, outer = (middle, outer) if fails(middle, DEEP) else (inner, middle)
    return Span(axis, point, stretch(line()), line())


def _stretch(failing: Sequence[bool], start: int) -> range:
    """Around `start`, up to a gap of passes on each side."""
    first = last = start
    for index in range(start, len(failing)):
        last = index if failing[index] and index - last <= _GAP else last
    for index in range(start, -1, -1):
        first = index if failing[index] and first - index <= _GAP else first
    return range(first, last + 1)
