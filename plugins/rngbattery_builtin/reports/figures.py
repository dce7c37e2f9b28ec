"""Plots as inline SVG.

matplotlib takes 0.33 s to import, then 0.04 s and 120 KB for each scatter plot of 1,000 points.
A run that fails 25 tests has neither the time nor the megabytes, and the plots are only of five
simple kinds, so they are drawn here.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from rngbattery_builtin.reports.axes import Axis, round_numbers, scale

_WIDTH, _HEIGHT = 840, 560  # Twice the size on screen, so that whole numbers are fine enough.
_TOP, _RIGHT, _BOTTOM = 14, 812, 476
_DIGIT_WIDTH = 14
_COLOURS, _MOST_SERIES, _MOST_POINTS, _MOST_CELLS_A_SIDE = 6, 12, 6000, 96
_LONGEST_TICK, _MOST_ROW_TICKS = 14, 16
_SHADES = 5
_NOISE = 2.0  # Standard deviations that a heat map leaves blank.

Ticks = Sequence[tuple[float, str]]


@dataclass(frozen=True)
class Figure:
    """The title and the legend are left to the page, where they can wrap."""

    title: str
    svg: Markup
    legend: list[tuple[str, str]]  # CSS classes, and a label.


def draw(
    plot: Mapping[str, Any], text: Callable[[str], str], x_ticks: Ticks | None = None
) -> Figure | None:
    """The figure for the stored fields of a Plot, or None if they hold nothing to draw."""
    try:
        with np.errstate(all="ignore"):
            heat = plot.get("grid") is not None
            x_names, y_names = (_named_ticks(plot.get(k), text) for k in ("x_names", "y_names"))
            if heat:
                marks, legend = _heat_map(plot["grid"], x_names, y_names)
            else:
                marks, legend = _series(plot, x_ticks or x_names, y_names)
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError):
        return None  # A plugin's bad plot must not cost the user the rest of the page.
    title, x_label, y_label = (
        text(str(plot.get(k) or "")) for k in ("title", "x_label", "y_label")
    )
    svg = Markup(
        '<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}'
        '<text x="460" y="548" text-anchor="middle"{}>{}</text>'
        '<text transform="translate(22 245) rotate(-90)" text-anchor="middle"{}>{}</text></svg>'
    ).format(_WIDTH, _HEIGHT, title, marks, *_fitted(x_label, 740), *_fitted(y_label, 480))
    return Figure(title, svg, [(style, text(label)) for style, label in legend if label])


def _named_ticks(names: Sequence[object] | None, text: Callable[[str], str]) -> Ticks:
    labels = (text(str(name)) for name in names or ())
    return [
        (index, label if len(label) <= _LONGEST_TICK else label[: _LONGEST_TICK - 1] + "…")
        for index, label in enumerate(labels)
    ]


def _fitted(label: str, room: int) -> tuple[Markup, str]:
    """A label, and the attribute that shrinks it to its room."""
    size = int(room / (0.54 * max(len(label), 1)))
    if size >= 24:
        return Markup(), label
    most = int(room / (0.54 * 16))
    shown = label if len(label) <= most else label[: most - 1] + "…"
    return Markup(' style="font-size:{}px"').format(max(size, 16)), shown


def _series(
    plot: Mapping[str, Any], x_ticks: Ticks | None, y_names: Ticks
) -> tuple[Markup, list[tuple[str, str]]]:
    log_x, log_y = bool(plot.get("log_x")), bool(plot.get("log_y"))
    chosen = plot["series"][:_MOST_SERIES]
    styles = [s["style"] if s.get("style") in _PATHS else "line" for s in chosen]
    points = [_points(series, log_x, log_y, _MOST_POINTS // len(chosen)) for series in chosen]
    xs, ys = np.concatenate(points, axis=1)
    if not xs.size:
        raise ValueError("no point can be shown")
    for style, (x, y) in zip(styles, points, strict=True):
        if style == "bars" and x.size:
            xs = np.concatenate([xs, x - _spacing(x) / 2, x + _spacing(x) / 2])
            ys = np.append(ys, y.min() - 0.5 if log_y else 0)

    y_axis = Axis.around(ys, _BOTTOM, _TOP, log_y)
    y_ticks = _within(y_names, y_axis)
    y_ticks = y_ticks[:: 1 + len(y_ticks) // _MOST_ROW_TICKS] or y_axis.ticks()
    x_axis = Axis.around(xs, _left_margin(y_ticks), _RIGHT, log_x)
    marks, legend, colour = [], [], 0
    for series, style, (x, y) in zip(chosen, styles, points, strict=True):
        classes = style if style == "reference" else f"{style} c{colour % _COLOURS}"
        colour += style != "reference"
        few = " few" if x.size <= 150 and style == "points" else ""
        if x.size:
            path = _PATHS[style](x, y, x_axis, y_axis)
            marks.append((style != "bars", f'<path class="{classes}{few}" d="{path}"/>'))
        if len(chosen) > 1:
            legend.append((classes, str(series.get("label") or "")))
    marks.sort(key=lambda mark: mark[0])  # Bars go behind.
    frame = _frame(
        x_axis, y_axis, _within(x_ticks or (), x_axis) or x_axis.ticks(), y_ticks, grid=True
    )
    return frame + Markup("".join(mark for _, mark in marks)), legend


def _within(ticks: Ticks, axis: Axis) -> Ticks:
    return [(place, label) for place, label in ticks if axis.low <= place <= axis.high]


def _points(series: Mapping[str, Any], log_x: bool, log_y: bool, most: int) -> np.ndarray:
    points = np.stack([scale(series["x"], log_x), scale(series["y"], log_y)])
    points = points[:, np.isfinite(points).all(axis=0)]
    return points[:, :: -(-max(points.shape[1], 1) // most)]


def _spacing(x: np.ndarray) -> np.ndarray:
    """The room for each bar: the distance to its nearest neighbour."""
    centres, index = np.unique(x, return_inverse=True)
    gaps = np.diff(centres) if centres.size > 1 else np.ones(1)
    return np.minimum(np.append(gaps[0], gaps), np.append(gaps, gaps[-1]))[index]


def _pairs(x: np.ndarray, y: np.ndarray, x_axis: Axis, y_axis: Axis) -> list[str]:
    pixels = zip(x_axis.pixels(x).tolist(), y_axis.pixels(y).tolist(), strict=True)
    return [f"{across} {down}" for across, down in pixels]


def _dots(x: np.ndarray, y: np.ndarray, x_axis: Axis, y_axis: Axis) -> str:
    return "".join(f"M{pair}h0" for pair in dict.fromkeys(_pairs(x, y, x_axis, y_axis)))


def _line(x: np.ndarray, y: np.ndarray, x_axis: Axis, y_axis: Axis) -> str:
    return "M" + " ".join(_pairs(x, y, x_axis, y_axis)) + "h0"


def _bars(x: np.ndarray, y: np.ndarray, x_axis: Axis, y_axis: Axis) -> str:
    half = _spacing(x) * 0.45
    base = _BOTTOM if y_axis.log else int(y_axis.pixels(0.0))
    lefts = x_axis.pixels(x - half)
    widths = np.maximum(x_axis.pixels(x + half) - lefts, 1)
    bars = zip(lefts.tolist(), widths.tolist(), y_axis.pixels(y).tolist(), strict=True)
    return "".join(f"M{left} {base}V{top}h{width}V{base}z" for left, width, top in bars)


_PATHS = {"points": _dots, "line": _line, "reference": _line, "bars": _bars}


def _heat_map(
    grid: Sequence[Sequence[float]], x_names: Ticks, y_names: Ticks
) -> tuple[Markup, list[tuple[str, str]]]:
    cells = np.nan_to_num(np.atleast_2d(np.array(grid, float)))
    rows, columns = cells.shape
    cells, row_step = _thinned(cells)
    cells, column_step = _thinned(cells.T)
    cells = cells.T
    y_ticks = y_names[: rows : -(-rows // _MOST_ROW_TICKS)] or _index_ticks(rows)
    y_axis = Axis(-0.5, rows - 0.5, _BOTTOM, _TOP)
    x_axis = Axis(-0.5, columns - 0.5, _left_margin(y_ticks), _RIGHT)
    x = x_axis.pixels(np.minimum(np.arange(cells.shape[1] + 1) * column_step, columns) - 0.5)
    y = y_axis.pixels(np.minimum(np.arange(cells.shape[0] + 1) * row_step, rows) - 0.5)
    lefts, bottoms = x.tolist(), y.tolist()

    limits = np.geomspace(_NOISE, max(np.abs(cells).max(), 8), _SHADES + 1)[:-1]
    shades = np.searchsorted(limits, np.abs(cells), side="right") * np.sign(cells)
    marks, legend = [], []
    for shade in (*range(-_SHADES, 0), *range(1, _SHADES + 1)):
        path = "".join(
            f"M{lefts[c]} {bottoms[r]}H{lefts[c + 1]}V{bottoms[r + 1]}H{lefts[c]}z"
            for r, c in np.argwhere(shades == shade).tolist()
        )
        if path:
            classes = f"heat {'above' if shade > 0 else 'below'} s{abs(shade)}"
            marks.append(f'<path class="{classes}" d="{path}"/>')
            limit = float(f"{limits[abs(shade) - 1]:.2g}")
            legend.append((classes, f"{'+' if shade > 0 else '-'}{limit:g}"))
    legend.append(("", f"standard deviations or more; blank is within {_NOISE:g}"))
    frame = _frame(x_axis, y_axis, x_names[:columns] or _index_ticks(columns), y_ticks, grid=False)
    return Markup("".join(marks)) + frame, legend


def _thinned(cells: np.ndarray) -> tuple[np.ndarray, int]:
    """Fewer rows, each with the most extreme cells of its group, and the size of a group."""
    step = -(-len(cells) // _MOST_CELLS_A_SIDE)
    starts = np.arange(0, len(cells), step)
    highest, lowest = np.maximum.reduceat(cells, starts), np.minimum.reduceat(cells, starts)
    return np.where(highest >= -lowest, highest, lowest), step


def _index_ticks(count: int) -> Ticks:
    return [(index, f"{index:.0f}") for index in round_numbers(-0.5, count - 0.5, whole=True)]


def _left_margin(y_ticks: Ticks) -> int:
    return 50 + _DIGIT_WIDTH * max((len(label) for _, label in y_ticks), default=0)


def _frame(x_axis: Axis, y_axis: Axis, x_ticks: Ticks, y_ticks: Ticks, grid: bool) -> Markup:
    left = int(x_axis.start)
    widest = _DIGIT_WIDTH * (1 + max((len(label) for _, label in x_ticks), default=0))
    x_ticks = x_ticks[:: 1 + len(x_ticks) * widest // (_RIGHT - left)]
    lines, labels = "", Markup()
    for position, label in x_ticks:
        x = int(x_axis.pixels(position))
        lines += f"M{x} {_BOTTOM + 7}V{_TOP if grid else _BOTTOM}"
        centre = min(x, _WIDTH - _DIGIT_WIDTH * len(label) // 2)
        labels += Markup('<text x="{}" y="508" text-anchor="middle">{}</text>').format(
            centre, label
        )
    for position, label in y_ticks:
        y = int(y_axis.pixels(position))
        lines += f"M{left - 7} {y}H{_RIGHT if grid else left}"
        text = Markup('<text x="{}" y="{}" text-anchor="end">{}</text>')
        labels += text.format(left - 12, y + 8, label)
    box = f"M{left} {_TOP}H{_RIGHT}V{_BOTTOM}H{left}z"
    return Markup('<path class="grid" d="{}"/><path class="box" d="{}"/>{}').format(
        lines, box, labels
    )
