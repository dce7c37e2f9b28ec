"""Calling the user's function, and its draws as numbers that can be compared."""

import multiprocessing
import pickle
import warnings
from collections.abc import Callable, Iterable, Sequence
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from rngbattery._basics.errors import BatteryError, InputError, UsageError
from rngbattery._sources.objects.functions import guarded, parameters_of
from rngbattery._sources.objects.samplers import GENERATORS, SIZES, name_of, open_parameters
from rngbattery._sources.objects.tensors import to_numpy


class Caller:
    """`draw(seed, size)`, `draw(size)`, or either of them without the size."""

    def __init__(self, draw: Callable[..., object]) -> None:
        if not callable(draw):
            raise UsageError(f"draw must be a function, not {type(draw).__name__}")
        self.name, self.draws = name_of(draw), 0
        self._draw = guarded(draw, self.name)
        named = open_parameters(draw)
        required = [p.name for p in named if p.default is p.empty]
        names = [*required, *(p.name for p in named)]
        seed = next((n for n in names if "seed" in n or n in GENERATORS), None)
        size = next((n for n in names if n == "size" or (n in SIZES and n in required)), None)
        unknown = [name for name in required if name not in (seed, size)]
        if seed is None and len(unknown) > (size is None):
            seed = unknown.pop(0)
        if size is None and unknown:
            size = unknown.pop(0)
        if unknown:
            raise UsageError(
                f"{self.name} takes ({', '.join(required)}), not (seed, size) or (size)"
            )
        self._seed, self._size, self._order = (
            seed,
            size,
            [p.name for p in named if p.kind is not p.KEYWORD_ONLY],
        )
        if parameters_of(draw) is None:  # A compiled function does not tell.
            self._size, self._order = "size", ["size"]
        self.takes_seed, self.takes_size = self._seed is not None, self._size is not None

    def __call__(self, seed: int | None, size: int) -> np.ndarray:
        """With a row for each draw."""
        given: dict[Any, object] = {self._size: size}
        given[self._seed] = (
            np.random.default_rng(seed) if self._seed in ("rng", "generator") else seed
        )
        given.pop(None, None)
        front: list[object] = []
        while len(front) < len(self._order) and self._order[len(front)] in given:
            front.append(given.pop(self._order[len(front)]))
        rows = _as_rows(self._draw(*front, **given), self.name)
        self.draws += len(rows)
        return rows

    def repeatedly(self, seed: int | None, size: int, times: int) -> np.ndarray:
        return np.concatenate([self(seed, size) for _ in range(times)])

    def in_children(
        self, count: int, seed: int | None, size: int, times: int = 1
    ) -> list[np.ndarray]:
        """What each of `count` forked workers draws."""
        if "fork" not in multiprocessing.get_all_start_methods():
            raise UsageError("fork=True needs a system that can fork, such as Linux")
        context, answers = multiprocessing.get_context("fork"), []
        for _ in range(count):
            reading, writing = context.Pipe(duplex=False)
            child = context.Process(target=self._answer, args=(writing, seed, size, times))
            with warnings.catch_warnings(action="ignore"):  # Of forking beside threads.
                child.start()
            writing.close()
            try:
                answers.append(reading.recv())
            except EOFError:
                answers.append("it ended without an answer")
            finally:
                child.kill()
                child.join()
                reading.close()
            if isinstance(answers[-1], str):
                raise InputError(f"in a forked worker, {answers[-1]}")
            self.draws += len(answers[-1])
        return answers

    def _answer(self, pipe: Connection, seed: int | None, size: int, times: int) -> None:
        try:
            pipe.send(self.repeatedly(seed, size, times))
        except (BatteryError, pickle.PicklingError) as error:
            pipe.send(str(error))


def _as_rows(answer: Any, name: str) -> np.ndarray:
    """A copy, since a function may fill one array again and again."""
    answer = to_numpy(answer)
    if isinstance(answer, bytes | bytearray | str):
        answer = list(answer)
    elif isinstance(answer, set | frozenset):
        answer = sorted(answer)
    elif isinstance(answer, Iterable) and not hasattr(answer, "__array__"):
        answer = list(answer.values() if isinstance(answer, dict) else answer)
    try:
        rows = np.array(answer, ndmin=1)
    except ValueError:  # Draws that differ in length.
        rows = np.fromiter(answer, object)
    if rows.dtype.kind == "c":
        rows = np.stack([rows.real, rows.imag], axis=-1)
    if rows.dtype.kind not in "biuf":
        if any(item is None or " at 0x" in repr(item) for item in rows.ravel()[:1]):
            raise InputError(f"{name} must return draws, not {type(rows.flat[0]).__name__}")
        rows = np.array([_spelled(item) for item in rows.ravel()]).reshape(rows.shape)
    return rows.reshape(len(rows), -1 if rows.size else 1)


def _spelled(item: Any) -> str:
    return repr(item.tolist() if isinstance(item, np.ndarray | np.generic) else item)


def labelled(calls: Sequence[np.ndarray]) -> list[np.ndarray]:
    """For each draw of each call a number, which is the same for equal draws."""
    width = max(call.shape[1] for call in calls)
    pooled = np.concatenate([np.pad(call, ((0, 0), (0, width - call.shape[1]))) for call in calls])
    pooled = np.ascontiguousarray(pooled)
    keys = pooled[:, 0] if width == 1 else pooled.view(f"V{width * pooled.itemsize}")[:, 0]
    labels = np.unique(keys, return_inverse=True)[1]
    return np.split(labels, np.cumsum([len(call) for call in calls])[:-1])
