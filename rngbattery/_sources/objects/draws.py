"""Draws that a Python function or array gives, as a source under a law."""

import math
import secrets
from collections.abc import Collection, Sequence

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._model.claimed_law import spell_law
from rngbattery._model.components.law import Law
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.base import Source
from rngbattery._sources.objects.fitting import fitted, in_whole_rounds
from rngbattery._sources.objects.samplers import Sampler, as_sampler
from rngbattery._sources.objects.tensors import is_bfloat16, to_numpy

_LARGEST_CALL = 2**22  # Draws.
_MOST_NUMBERS_A_CALL = 2**25
_NUMBERS_A_CALL = 2**20  # Where no number of draws is given.


def open_draws(
    given: object, law: object, seed: int | None, name: str = "", size: int | None = None
) -> Source:
    """A sampler's first `size` draws, or an array's. Without `size`, all that there are."""
    if not isinstance(given, Sampler):
        given = as_sampler(given, name) or given
    given, law = fitted(given, law)
    if isinstance(given, Sampler):
        return _Drawn(given, law, secrets.randbits(32) if seed is None else seed, size)
    draws = as_draws(given, law, "the draws")
    if not draws.ndim or not len(draws) or not _fits(draws, law):
        wanted = str(("n", *_shape(law))).replace("'", "")
        raise InputError(
            f"the draws must be a function, or an array of the shape {wanted} that is not empty, "
            f"not of the shape {draws.shape}"
        )
    return _Given(draws[:size], _describe(name or "array", law, None, draws, given))


class _Given(Source):
    finite = True

    def __init__(self, draws: np.ndarray, info: SourceInfo) -> None:
        self._held, self.size, self.info = draws, len(draws), info
        self.reading = _reading(info, self.size)

    def read(self, count: int) -> np.ndarray:
        draws, self._held = self._held[:count], self._held[count:]
        return draws


class _Drawn(Source):
    """Calls the sampler as its users do, for all draws at once, as far as memory allows."""

    def __init__(self, sampler: Sampler, law: object, seed: int, size: int | None) -> None:
        self._sampler, self._law, self._rng = sampler, law, np.random.default_rng(seed)
        self.finite, self.size = size is not None, size
        width = law.width if isinstance(law, Law) else 1
        numbers = _MOST_NUMBERS_A_CALL if self.finite else _NUMBERS_A_CALL
        self._call_size = in_whole_rounds(min(max(numbers // width, 1), _LARGEST_CALL), law)
        self._undrawn = math.inf if size is None else size
        unused = _state(self._rng)
        answer, self._held = self._fetch()
        self.repeatable = _state(self._rng) != unused
        if not len(self._held):
            raise InputError(f"{sampler.name} gave no draws")
        self.info = _describe(
            sampler.name, law, seed if self.repeatable else None, self._held, answer
        )
        self.reading = _reading(self.info, None if sampler.may_end else size)

    def read(self, count: int) -> np.ndarray:
        while len(self._held) < count and self._undrawn:
            _, more = self._fetch()
            self._held = self._joined(more) if len(more) else self._held
        draws, self._held = self._held[:count], self._held[count:]
        return draws

    def _fetch(self) -> tuple[object, np.ndarray]:
        size = int(min(self._undrawn, self._call_size))
        answer = self._sampler.call(self._rng, size)
        draws, wanted = as_draws(answer, self._law, "the sampler's result"), _shape(self._law)
        if size == 1 and draws.size == math.prod(wanted):
            draws = draws.reshape(1, *wanted)
        ended = self._sampler.may_end and len(draws) < size
        self._undrawn = 0 if ended else self._undrawn - size
        if ended and not len(draws):
            return answer, draws
        if not draws.ndim or not _fits(draws, self._law) or (len(draws) != size and not ended):
            if self._sampler.singly:
                raise InputError(f"each draw must have the shape {wanted}, not {draws.shape[1:]}")
            got = f"the shape {draws.shape}" if draws.ndim else "a single number"
            raise InputError(
                f"the sampler{self._sampler.form} must return the shape {(size, *wanted)} for "
                f"size={size}, not {got}"
            )
        return answer, draws

    def _joined(self, more: np.ndarray) -> np.ndarray:
        held = self._held
        if more.ndim != held.ndim:
            return _objects([*map(tuple, held), *map(tuple, more)])
        if more.dtype != held.dtype and not _takes_labels(self._law):
            raise InputError(f"the sampler returned {held.dtype} and then {more.dtype}")
        return np.concatenate([held, more])


def _state(rng: np.random.Generator) -> tuple[object, ...]:
    """Changes once a sampler has used the generator, and so depends on the seed."""
    return rng.bit_generator.state, getattr(rng.bit_generator.seed_seq, "n_children_spawned", 0)


def _shape(law: object) -> tuple[int, ...]:
    return law.shape if isinstance(law, Law) else ()


def _takes_labels(law: object) -> bool:
    return isinstance(law, Law) and law.cells == "text"


def _fits(draws: np.ndarray, law: object) -> bool:
    ragged = draws.ndim == len(_shape(law)) == 1 and draws.dtype.hasobject
    return draws.shape[1:] == _shape(law) or (ragged and isinstance(draws[0], tuple))


def _describe(
    name: str, law: object, seed: int | None, draws: np.ndarray, given: object
) -> SourceInfo:
    dtype = draws.dtype
    if dtype.hasobject and not _takes_labels(law):
        dtype = np.array([item for row in draws for item in row]).dtype
    precision = "bfloat16" if is_bfloat16(given) else None
    return SourceInfo(name, None, "sample", seed, law, dtype, precision=precision)


def _reading(info: SourceInfo, size: int | None) -> str:
    if isinstance(info.law, Law):
        what = f"{info.law.noun}s"
    else:
        what = f"{info.precision or info.dtype} draws"
    return f"{'' if size is None else f'{size:,} '}{what}, against {spell_law(info.law)}"


def as_draws(given: object, law: object, subject: str) -> np.ndarray:
    """An array with a draw in each row. Rows that differ in length become tuples."""
    if np.ma.is_masked(given):
        raise InputError(f"{subject} must not hold masked values")
    given, shape = to_numpy(given), _shape(law)
    if hasattr(given, "__array__"):
        given = np.asarray(given)
        if given.ndim == 1 and shape and given.dtype.kind in "OU":
            given = given.tolist()
    if isinstance(given, Sequence) and len(shape) == 1 and _holds_rows(given):
        given = [row if isinstance(row, list | tuple | np.ndarray) else [*row] for row in given]
        if len(set(map(len, given))) > 1:
            return _objects([tuple(row) for row in given])
    draws = _as_labels(given, shape, subject) if _takes_labels(law) else _as_numbers(given, subject)
    if draws.ndim and [n for n in draws.shape[1:] if n != 1] == [n for n in shape if n != 1]:
        return draws.reshape(len(draws), *shape)  # Libraries add and drop axes of length 1.
    return draws


def _holds_rows(given: Sequence[object]) -> bool:
    return all(issubclass(kind, Collection) for kind in set(map(type, given)))


def _as_labels(given: object, shape: tuple[int, ...], subject: str) -> np.ndarray:
    if isinstance(given, np.ndarray) and given.ndim:
        spelled_out = (
            given.ndim == 2 and given.shape[1] > 1 and not shape
        )  # A tuple or a string a row.
        return _objects([*map(tuple, given.tolist())]) if spelled_out else given
    if not isinstance(given, Sequence) or isinstance(given, bytes):
        raise InputError(f"{subject} must be a list or an array, not {type(given).__name__}")
    if not shape or not _holds_rows(given):
        return _objects(given)
    return _objects([item for row in given for item in row]).reshape(len(given), -1 if given else 0)


def _objects(items: Sequence[object]) -> np.ndarray:
    return np.fromiter(items, object, len(items))


def _as_numbers(given: object, subject: str) -> np.ndarray:
    try:
        values = np.asarray(given)
        if values.dtype == object and given is not None:  # Big integers, fractions, decimals.
            if any(item is None for item in values.flat):
                raise TypeError("it holds None")
            values = values.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{subject} must be an array of real numbers: {error}") from error
    if values.dtype.kind not in "biuf":
        what = values.dtype if values.ndim else type(given).__name__
        raise InputError(f"{subject} must be an array of real numbers, not {what}")
    wide = values.dtype.itemsize > 8
    return values.astype(np.float64 if wide else values.dtype.newbyteorder("="), copy=False)
