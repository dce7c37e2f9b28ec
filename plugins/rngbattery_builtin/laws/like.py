"""The law of a reference, known only through its draws."""

import contextlib
import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import ClassVar

import numpy as np

from rngbattery import InputError, UsageError
from rngbattery.plugin import Law, Screened, SourceInfo, View
from rngbattery_builtin.laws.discrete import dependence_view
from rngbattery_builtin.laws.labels import hashable

_PROBE_SEED = 0x6C696B65
_PROBE_NUMBERS = 2**13
_FEWEST_DRAWS = 10
_RANKS = 64
_DOUBLE_DIGITS = 16
_FRACTION = re.compile(r"(\d*)\.(\d+)([eE]?)")

_Sampler = Callable[[np.random.Generator, int], object]


class Like(Law):
    """Screened draws are numbers, in their own shape, or the spellings of labels."""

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
        if callable(reference):
            rng = np.random.default_rng(_PROBE_SEED)
            width = max(_as_array(reference(rng, _FEWEST_DRAWS)).size // _FEWEST_DRAWS, 1)
            self._known = self._drawn(rng, max(_PROBE_NUMBERS // width, _FEWEST_DRAWS))
        else:
            self._known = _as_array(
                reference if self._path is None else self._read(Path(self._path))
            )
        if len(self._known) < _FEWEST_DRAWS:
            raise UsageError(f"the reference must have {_FEWEST_DRAWS} draws or more")
        self.shape = self._known.shape[1:]
        # A file's integers and floats are alike here, and reading floats refuses neither.
        self.cells = "text" if self._known.dtype.kind == "U" else "floats"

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
        return self._known if self._sampler is None else self._drawn(rng, size)

    def _drawn(self, rng: np.random.Generator, size: int) -> np.ndarray:
        assert self._sampler is not None
        draws = _as_array(self._sampler(rng, size))
        if len(draws) != size:
            raise InputError(f"the reference was asked for {size:,} draws, and gave {len(draws):,}")
        return draws

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        if self._sampler is None:
            raise UsageError("an array gives no fresh draws: calibrate with a sampler as reference")
        return self._drawn(rng, size)

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        if self.cells == "text":
            return Screened(_spelled(draws.tolist()), {})
        nan = np.isnan(draws).any(axis=tuple(range(1, draws.ndim)))
        return Screened(draws, {"hold NaN" if self.shape else "are NaN": nan})

    def views(self, source: SourceInfo) -> list[View]:
        def firsts(rows: np.ndarray) -> np.ndarray:
            return rows.reshape(len(rows), -1)[:, 0]

        probe = np.sort(firsts(self._known[:_PROBE_NUMBERS]))
        edges = np.unique(probe[:: max(probe.size // _RANKS, 1)])[1:]

        def ranks(rows: np.ndarray) -> np.ndarray:
            return np.searchsorted(edges, firsts(rows), "right")

        chances = np.bincount(ranks(probe)) / probe.size
        subject = "the first coordinate" if self.shape else ""
        # The other tests of dependence take their margins from the data, so a rough law serves.
        return dependence_view("", subject, chances, ranks, skip=["dist_cycles"])

    def __str__(self) -> str:
        if self._path is not None:
            return f"like:reference={self._path}"
        return "a reference " + ("sampler" if self._sampler else f"of {len(self._known):,} draws")


def _as_array(draws: object) -> np.ndarray:
    """Numbers where they are numbers of one shape, and else labels."""
    if not isinstance(draws, Iterable) or getattr(draws, "ndim", 1) == 0:
        raise UsageError(f"the reference must give an array or a list, not {type(draws).__name__}")
    listed = draws if hasattr(draws, "__array__") else list(draws)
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
    return np.array([label if type(label) is str else _spelling(label) for label in labels], str)


def _spelling(label: object) -> str:
    label = hashable(label)
    if isinstance(label, frozenset):
        return f"{{{', '.join(sorted(map(_spelling, label)))}}}"
    return f"({', '.join(map(_spelling, label))})" if isinstance(label, tuple) else str(label)
