"""The law of a reference, known only through its draws."""

import contextlib
import math
import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from rngbattery import InputError, UsageError
from rngbattery.plugin import Law, Screened, SourceInfo, View
from rngbattery_builtin.laws.discrete import dependence_view
from rngbattery_builtin.laws.labels import spelling
from rngbattery_builtin.laws.lists import Lists, is_list

_PROBE_SEED = 0x6C696B65
_PROBE_NUMBERS = 2**13
_FEWEST_DRAWS = 10
_RANKS = 64
_MOST_VIEWS = 8
_DOUBLE_DIGITS = 16
_FRACTION = re.compile(r"(\d*)\.(\d+)([eE]?)")

_Sampler = Callable[[np.random.Generator, int], object]
_Draws = np.ndarray | list[Any]
_Part = Callable[[np.ndarray], np.ndarray]  # One value from each screened draw.


class Like(Law):
    """Screened draws are numbers, in their own shape, the spellings of labels, or what
    `Lists` makes of draws that vary in length.
    """

    name = "like"
    description = "the law of a reference: a file of its draws or, in Python, a sampler or an array"
    example: ClassVar = {"reference": lambda rng, size: rng.standard_normal(size)}
    verbatim = ("reference",)

    # Of a reference that was read from text: its fixed decimal places, or its significant digits.
    decimals: int | None = None
    digits: int | None = None

    def __init__(self, reference: _Sampler | Iterable[object] | str | Path) -> None:
        self._sampler = reference if callable(reference) else None
        self._path = reference if isinstance(reference, str | Path) else None
        self.lists: Lists | None = None
        if callable(reference):
            rng = np.random.default_rng(_PROBE_SEED)
            first = _listed(reference(rng, _FEWEST_DRAWS))
            count = _PROBE_NUMBERS // _numbers_in(first)
            known = _listed(reference(rng, max(count, _FEWEST_DRAWS)))
        else:
            known = _listed(reference if self._path is None else self._read(Path(self._path)))
        if len(known) < _FEWEST_DRAWS:
            raise UsageError(f"the reference must have {_FEWEST_DRAWS} draws or more")
        self.lists, self._width = Lists.among(known), _numbers_in(known)
        self._known = self._screened(known)
        self.shape = () if self.lists else self._known.shape[1:]
        # A file's integers and floats are alike here, and reading floats refuses neither.
        self.cells = "text" if self.lists or self._known.dtype.kind == "U" else "floats"

    @property
    def width(self) -> int:
        return self._width if self.lists else super().width

    def _screened(self, known: _Draws) -> np.ndarray:
        if self.lists is None:
            return _as_array(known)
        rows, faults = self.lists.screen(known)
        if reason := next((reason for reason, mask in faults.items() if mask.any()), ""):
            raise InputError(f"some draws of the reference {reason}")
        return rows

    def _read(self, path: Path) -> Iterable[object]:
        """A .npy file, or text with a draw on each line."""
        try:
            if path.suffix == ".npy":
                return np.load(path, allow_pickle=False)
            lines = [*filter(None, map(str.strip, path.read_text("utf-8-sig").splitlines()))]
        except (OSError, ValueError, EOFError) as error:
            raise InputError(f"cannot read the reference {path}: {error}") from error
        for body in lines, lines[1:]:  # The second try is for a heading.
            with contextlib.suppress(ValueError), warnings.catch_warnings(action="ignore"):
                numbers = np.loadtxt([line.replace(",", " ") for line in body], ndmin=1)
                self._note_rounding(" ".join(body[:_PROBE_NUMBERS]))
                return numbers
        return lines

    def _note_rounding(self, text: str) -> None:
        found = _FRACTION.findall(text)
        decimals = [len(fraction) for _, fraction, exponent in found if not exponent]
        digits = [len((whole + fraction).lstrip("0")) for whole, fraction, _ in found]
        if not found or max(digits) >= _DOUBLE_DIGITS:
            return
        if decimals and decimals.count(max(decimals)) >= digits.count(max(digits)):
            self.decimals = max(decimals)
        else:
            self.digits = max(digits)

    def reference(self, rng: np.random.Generator, size: int) -> np.ndarray:
        """`size` screened draws of a sampler, or all of an array."""
        return self._known if self._sampler is None else self._screened(self._drawn(rng, size))

    def _drawn(self, rng: np.random.Generator, size: int) -> _Draws:
        assert self._sampler is not None
        draws = _listed(self._sampler(rng, size))
        if len(draws) != size:
            raise InputError(f"the reference was asked for {size:,} draws, and gave {len(draws):,}")
        return draws

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        if self._sampler is None:
            raise UsageError("an array gives no fresh draws: calibrate with a sampler as reference")
        draws = self._drawn(rng, size)
        return np.fromiter(draws, object, size) if self.lists else _as_array(draws)

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        if self.lists:
            return self.lists.screen(draws)
        if self.cells == "text":
            return Screened(_spelled(draws.tolist()), {})
        nan = np.isnan(draws).any(axis=tuple(range(1, draws.ndim)))
        return Screened(draws, {"hold NaN" if self.shape else "are NaN": nan})

    def views(self, source: SourceInfo) -> list[View]:
        probe = self._known[:_PROBE_NUMBERS]
        if self.lists:
            parts = self.lists.followed()
        elif self.shape:
            parts = _coordinates(probe.reshape(len(probe), -1))
        else:
            parts = {"": np.asarray}
        return [view for name, part in parts.items() for view in _ranked(name, part, probe)]

    def __str__(self) -> str:
        if self._path is not None:
            return f"like:reference={self._path}"
        return "a reference " + ("sampler" if self._sampler else f"of {len(self._known):,} draws")


def _coordinates(probe: np.ndarray) -> dict[str, _Part]:
    """Each coordinate if they are few, and else sums of neighbours, each on its own scale."""
    probe = probe.astype(np.float64).clip(-1e100, 1e100)
    centres = np.median(probe, axis=0)
    spreads = abs(probe - centres).mean(axis=0) + 1e-100

    def part(group: np.ndarray) -> _Part:
        chosen = slice(group[0], group[-1] + 1)

        def values(rows: np.ndarray) -> np.ndarray:
            some = rows.reshape(len(rows), -1)[:, chosen]
            if group.size == 1:
                return some[:, 0]
            return (
                ((some.clip(-1e100, 1e100) - centres[chosen]) / spreads[chosen])
                .clip(-4, 4)
                .sum(axis=1)
            )

        return values

    groups = np.array_split(np.arange(centres.size), min(centres.size, _MOST_VIEWS))
    return {
        f"coordinates {g[0]} to {g[-1]}" if g.size > 1 else f"coordinate {g[0]}": part(g)
        for g in groups
    }


def _ranked(name: str, part: _Part, probe: np.ndarray) -> list[View]:
    """The tests of dependence take their margins from the data, so a rough law serves."""
    known = np.sort(part(probe))
    edges = np.unique(known[:: max(known.size // _RANKS, 1)])
    # A common value gets a rank of its own, or it would swallow the rare ones beside it.
    common = edges[np.searchsorted(known, edges, "right") > np.searchsorted(known, edges) + 1]
    edges = np.union1d(edges[1:], common)

    def ranks(rows: np.ndarray) -> np.ndarray:
        values = part(rows)
        return np.searchsorted(edges, values, "right") + np.searchsorted(common, values)

    counts = np.bincount(ranks(probe), minlength=edges.size + common.size + 1) + 0.01
    return dependence_view(name, name, counts / counts.sum(), ranks, skip=["dist_cycles"])


def _listed(draws: object) -> _Draws:
    if not isinstance(draws, Iterable) or getattr(draws, "ndim", 1) == 0:
        raise UsageError(f"the reference must give an array or a list, not {type(draws).__name__}")
    return np.asarray(draws) if hasattr(draws, "__array__") else list(draws)


def _numbers_in(draws: _Draws) -> int:
    """In a draw, on average."""
    if isinstance(draws, np.ndarray) and not draws.dtype.hasobject:
        return max(math.prod(draws.shape[1:]), 1)
    sizes = [getattr(d, "size", 0) or (len(d) if is_list(d) else 1) for d in draws[:1000]]
    return max(round(sum(sizes) / max(len(sizes), 1)), 1)


def _as_array(listed: _Draws) -> np.ndarray:
    """Numbers where they are numbers of one shape, and else labels."""
    try:
        array = np.asarray(listed)
        if array.dtype.hasobject:
            array = np.asarray(array.tolist())
    except ValueError:  # Rows that differ in length.
        return _spelled(listed)
    if array.dtype.kind == "c":
        raise UsageError("the reference is complex: give its real and imaginary parts as a vector")
    if array.dtype.kind not in "biuf":
        return _spelled(listed.tolist() if isinstance(listed, np.ndarray) else listed)
    if np.isnan(array).any():
        raise InputError("the reference holds NaN")
    return array


def _spelled(labels: Iterable[object]) -> np.ndarray:
    return np.array([label if type(label) is str else spelling(label) for label in labels], str)
