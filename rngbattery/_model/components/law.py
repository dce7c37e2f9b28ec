"""Laws: what the draws of a sampler are claimed to follow, where a draw may be any object."""

from __future__ import annotations

import math
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from rngbattery._model.block import Block
    from rngbattery._model.source_info import SourceInfo


class Screened(NamedTuple):
    """The draws of a block, as the law's tests take them.

    `rows` has one entry for each draw, in a form of the law's choice. `faults` maps the end of a
    sentence, such as "hold an item twice", to a mask of the draws that the law cannot give for that
    reason. Their entries in `rows` may hold anything, and no test sees them.
    """

    rows: np.ndarray
    faults: dict[str, np.ndarray]


@dataclass(frozen=True)
class View:
    """Independent numbers with a known law, made from the draws. The tests of samples judge them.

    `values` maps the rows of sound draws to the shape (rows,) or (rows, per_draw). Without it the
    view is the draws themselves, with their own type and rounding.
    """

    name: str  # The label of its results, such as "radius".
    law: object  # A scipy.stats law of one variable, or its spec.
    values: Callable[[np.ndarray], np.ndarray] | None = None
    subject: str = ""  # Opens each finding, such as "the distance from the mean".
    per_draw: int = 1
    dtype: type[np.generic] = np.float64  # The values are cast to it, and judged at its precision.
    only: Sequence[str] | None = None  # Names or tags of the tests to use. None stands for all.
    skip: Sequence[str] = ()


class Law(ABC):
    """Built as `Class(**parameters)`. It holds no state of a run, and can be pickled."""

    name: ClassVar[str]
    description: ClassVar[str] = ""
    # A spec, or parameters, under which `calibrate` tries the law's tests by default.
    example: ClassVar[str | Mapping[str, object] | None] = None
    verbatim: ClassVar[tuple[str, ...]] = ()  # Parameters that a spec gives as text, unparsed.

    noun: str = "draw"  # What findings call one draw, such as "shuffle".
    shape: tuple[int, ...] = ()  # Of one draw: () for a number, a label or a string.
    cells: Literal["integers", "floats", "text"] = "floats"  # How a file's cells are read.
    # If each draw has a law of its own: the shape of the array of laws, which begins again at its
    # end. `at` then tells which one is due.
    cycle: tuple[int, ...] = ()

    @classmethod
    def adopt(cls, given: object) -> Law | None:
        """Optional: the law that a foreign object, such as a dict, stands for."""
        return None

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        """`size` sound draws, for `calibrate`."""

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        """The draws in numeric form, and those among them that are impossible.

        `draws` has the shape (count, *shape). It holds numbers or, if `cells` is "text", also
        strings and other objects.
        """
        return Screened(draws, {})

    def at(self, start: int) -> Law:
        """Optional: the law that screens draws which begin at this index."""
        return self

    def shaped(self, shape: tuple[int, ...]) -> Law:
        """Optional: the same claim for draws of this shape, if the law leaves their shape open."""
        return self

    def views(self, source: SourceInfo) -> Sequence[View]:
        return ()

    def largest_chance(self, source: SourceInfo) -> float:
        """A bound on the probability of any one row, which says how often draws may repeat."""
        return 1.0

    @property
    def width(self) -> int:
        """About how many numbers one draw holds. It sets block sizes and the default sample."""
        return math.prod(self.shape)

    def __str__(self) -> str:
        """The law as a spec, where it has one."""
        return self.name


class Examined(NamedTuple):
    rows: np.ndarray  # Of the sound draws only.
    faults: dict[str, np.ndarray]


# A memo of a pure function, so that all tests share one screening of a block.
_EXAMINED: weakref.WeakKeyDictionary[Block, Examined] = weakref.WeakKeyDictionary()


def examine(block: Block, law: Law, source: SourceInfo) -> Examined:
    if block not in _EXAMINED:
        ragged = block.values.ndim == 1 and law.shape != ()
        screen = _screen_ragged if ragged else type(law).screen
        rows, faults = screen(law.at(block.start), block.values, source)
        faults = {reason: mask for reason, mask in faults.items() if mask.any()}
        rows = rows[~np.any([*faults.values()], axis=0)] if faults else rows.view()
        rows.flags.writeable = False
        _EXAMINED[block] = Examined(rows, faults)
    return _EXAMINED[block]


def _screen_ragged(law: Law, draws: np.ndarray, source: SourceInfo) -> Screened:
    """For draws that differ in length, and so came as tuples."""
    fits = np.array([len(draw) == law.shape[0] for draw in draws])
    whole = np.array(draws[fits].tolist(), object if law.cells == "text" else source.dtype)
    rows, faults = law.screen(whole.reshape(-1, *law.shape), source)
    # Each draw of the wrong length borrows the entry of a whole one, which no test sees.
    index = np.maximum(np.cumsum(fits) - 1, 0)
    if fits.any():
        rows, faults = rows[index], {reason: mask[index] & fits for reason, mask in faults.items()}
    else:
        rows, faults = np.zeros((len(draws), *rows.shape[1:]), rows.dtype), {}
    return Screened(rows, {f"do not hold {law.shape[0]:,} items": ~fits} | faults)
