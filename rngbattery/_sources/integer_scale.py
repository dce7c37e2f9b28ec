"""The range of integers: declared, or inferred from the first of them.

An end of the range is seldom among the first numbers. So each end is the round number that
explains the extreme seen best. Failing that, the range stops just inside that extreme: given the
extremes, sound numbers between them are exactly uniform, and noise stands in for the few others.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.scale import Misfit, Scale, noise_at, refuse_any

WORD_PREFIX, DENSE_PREFIX, LONGEST_PREFIX = 2**10, 2**16, 2**20

_SURE = 14  # A value that was expected this often, and never came, is absent (e^-14 < 1e-6).
_BEYOND_CHANCE = 40  # The same, where being wrong would refuse sound data.
_SMALL = 2**16
_EXACT_IN_FLOAT = 2**53


class _End(NamedTuple):
    value: int
    basis: Literal["round", "seen", "inside"]


class IntegerScale(Scale):
    """A range that no number may leave."""

    def __init__(self, resolution: Resolution, origin: str = "", note: str = "") -> None:
        self.resolution = resolution
        self.description = f"{resolution}, {origin}" if origin else str(resolution)
        self.low, self.high = resolution.low, resolution.low + resolution.size - 1
        self._note = note

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        numbers = whole_numbers(numbers)
        limits = np.iinfo(numbers.dtype)
        if len(numbers) and (
            (limits.min < self.low and int(numbers.min()) < self.low)
            or (limits.max > self.high and int(numbers.max()) > self.high)
        ):
            numbers = self.bring_inside(numbers, start)
        dtype = self.resolution.dtype
        values = numbers.astype(dtype, copy=False)
        # Unsigned arithmetic wraps, which makes this right for a negative `low` too.
        return values - dtype.type(self.low % 256**dtype.itemsize) if self.low else values

    def bring_inside(self, numbers: np.ndarray, start: int) -> np.ndarray:
        outside = (numbers < self.low) | (numbers > self.high)
        reason = f"is outside the range {self.low} to {self.high}, which --bits or --range can set"
        raise Misfit(int(outside.argmax()), reason)

    def notes(self) -> list[str]:
        return [self._note] if self._note else []


class _InferredScale(IntegerScale):
    """A range that sound numbers may leave by a hair, since only `seen` of them were known."""

    def __init__(self, low: _End, high: _End, seen: int, note: str, wraps: bool) -> None:
        super().__init__(Resolution.of_range(low.value, high.value), "inferred", note)
        self._seen = seen
        self._wraps = wraps
        inside = "inside" in (low.basis, high.basis)
        self._slack = _BEYOND_CHANCE * self.resolution.size // seen + inside
        self._strays = 0

    def bring_inside(self, numbers: np.ndarray, start: int) -> np.ndarray:
        reason = (
            f"is outside the range {self.low} to {self.high} that the first {self._seen:,} "
            "numbers showed. If it belongs, give the range with --bits or --range"
        )
        lowest = self.low - self._slack if self.low < 0 else max(self.low - self._slack, 0)
        refuse_any((numbers < lowest) | (numbers > self.high + self._slack), reason)
        strays = np.flatnonzero((numbers < self.low) | (numbers > self.high))
        self._strays += len(strays)
        size = self.resolution.size
        if self._strays > 100 + (start + len(numbers)) * 4 * self._slack / size:
            raise Misfit(int(strays[0]), reason)
        if not self._wraps:
            noise = noise_at(start, len(numbers))[strays]
            offsets = [min(int(point * size), size - 1) for point in noise]
        else:  # Exact for 1 to N that was taken for 0 to N - 1.
            offsets = [(number - self.low) % size for number in numbers[strays].tolist()]
        numbers = numbers.astype(np.uint64)
        numbers[strays] = np.array([(self.low + offset) % 2**64 for offset in offsets], np.uint64)
        return numbers

    def notes(self) -> list[str]:
        if not self._strays:
            return super().notes()
        fate = "wrapped to its other end" if self._wraps else "replaced by sound noise"
        strays = f"{counted(self._strays, 'number')} just outside the inferred range: {fate}."
        return [*super().notes(), strays]


def whole_numbers(numbers: np.ndarray) -> np.ndarray:
    if numbers.dtype.kind != "f":
        return numbers
    numbers = numbers.astype(np.float64, copy=False)
    refuse_any(
        ~np.isfinite(numbers) | (numbers != np.floor(numbers)),
        "is not a whole number. For draws from a law, give --dist",
    )
    refuse_any(
        abs(numbers) > _EXACT_IN_FLOAT,
        "is a float beyond 2^53, so its last digits are lost. Save the numbers as integers",
    )
    return numbers.astype(np.int64)


def scale_of_bits(numbers: Numbers, bits: int) -> IntegerScale:
    """For --bits. Numbers of which about half are negative are in two's complement."""
    signed = numbers.dtype.kind != "u" and np.mean(numbers.peek(WORD_PREFIX) < 0) > 0.25
    return IntegerScale(Resolution(2**bits, -(2 ** (bits - 1)) if signed else 0), "as given")


def infer_integer_scale(numbers: Numbers) -> IntegerScale:
    """The result depends on the numbers alone, not on their type, unless they are all equal."""
    for wanted in (WORD_PREFIX, DENSE_PREFIX, LONGEST_PREFIX):
        first = whole_numbers(numbers.peek(wanted))
        least, most = int(first.min()), int(first.max())
        covering = _covering_bits(least, most)
        is_word = covering.bits in (32, 64)
        if is_word and len(first) * (covering.size - most + least) < _SURE * covering.size:
            return _words(covering, numbers, len(first))
        dense = len(first) >= _BEYOND_CHANCE * (most - least + 1)
        if len(first) < wanted or (dense and wanted == DENSE_PREFIX):
            break
    if least == most:
        return _constant(numbers, least)
    low, high = _ends(first, least, most, complete=len(first) < wanted)
    # Whoever uses the top bit of a machine word means all of it, or else a round range.
    hint = (
        f"The first {len(first):,} numbers lie from {least} to {most}. "
        "If so narrow a range is by design, give it with --range."
    )
    if is_word and not (low.basis == high.basis == "round" and high.value in _DECIMAL_ENDS):
        return IntegerScale(covering, "inferred", hint)
    if high.value - low.value < 1:
        low, high = _ends_of(covering)
    # While 0 is unseen, 1 to N is the safe reading of a round N.
    if low.value == 0 < least and most >= 100 and high.value in _ROUND:
        low = _End(1, "round")
    note = _note(low, high, numbers.dtype, len(first))
    if len(first) * (least - low.value) > _BEYOND_CHANCE * (high.value - low.value):
        note = f"{note} {hint}".strip()
    wraps = low.value == 0 < least and high.basis == "round"
    return _InferredScale(low, high, len(first), note, wraps)


def _ends_of(resolution: Resolution) -> tuple[_End, _End]:
    return _End(resolution.low, "round"), _End(resolution.low + resolution.size - 1, "round")


def _covering_bits(least: int, most: int) -> Resolution:
    if least >= 0:
        return Resolution.of_bits(max(most.bit_length(), 1))
    bits = max(most, ~least).bit_length() + 1
    return Resolution(2**bits, -(2 ** (bits - 1)))


def _words(words: Resolution, numbers: Numbers, seen: int) -> IntegerScale:
    if words.bits == 8 * numbers.dtype.itemsize:
        return IntegerScale(words)
    # Text has no word size of its own, so there is no absent half of a word to speak of.
    note = "" if numbers.printed else _note(*_ends_of(words), numbers.dtype, seen)
    return IntegerScale(words, "inferred", note)


def _constant(numbers: Numbers, value: int) -> IntegerScale:
    """Nothing is excused: the whole type is the range."""
    bits = 8 * numbers.dtype.itemsize
    if numbers.printed or numbers.dtype.kind == "f":
        bits = 32 if _covering_bits(value, value).bits <= 32 else 64
    return IntegerScale(Resolution(2**bits, -(2 ** (bits - 1)) if value < 0 else 0))


def _ends(first: np.ndarray, least: int, most: int, complete: bool) -> tuple[_End, _End]:
    span, seen = most - least + 1, len(first)
    # At the end of the data nothing can come to contradict the extremes.
    trusted = seen >= _SURE * span or (complete and 100 * seen >= span)

    def best(extreme: int, direction: int, costs: dict[int, float]) -> _End | None:
        """Weigh how unlikely the gap up to each round number is against how odd that number is."""
        scores = {
            end: cost + seen * math.log1p(abs(end - extreme) / span)
            for end, cost in costs.items()
            if (end - extreme) * direction >= 0
        }
        if fitting := [end for end in scores if scores[end] <= min(1.7 * math.log(span), _SURE)]:
            # Some round number lies just below any minimum, so it must beat 0 by a wide margin.
            margin = min(1.2 * math.log(span), _SURE) if direction < 0 else 0
            return _End(min(fitting, key=lambda end: scores[end] + margin * (end > 0)), "round")
        if trusted:
            return _End(extreme, "seen")
        repeats = int(np.count_nonzero(first == extreme))
        rare = repeats <= min(seen // 16, _SURE + 3 * seen // span)
        return _End(extreme - direction, "inside") if rare else None

    covering = _covering_bits(least, most)
    high = best(most, 1, _HIGH_COSTS) or _ends_of(covering)[1]
    low = best(least, -1, _LOW_COSTS) or _ends_of(covering)[0]
    size = high.value - low.value + 1
    top_bits_stuck = size > 0 and size.bit_count() == 1 and low.value % size == 0
    odd = low.basis != "round" and low.value >= _SMALL
    if low.value > 0 and (odd or top_bits_stuck):
        low = _End(0, "round")
    if high.value - low.value >= 2**64:
        return _ends_of(covering)
    return low, high


def _note(low: _End, high: _End, dtype: np.dtype, seen: int) -> str:
    resolution = Resolution.of_range(low.value, high.value)
    if dtype.kind != "f" and resolution.size == 256**dtype.itemsize:
        return ""
    if low.value == 0 and resolution.is_power_of_two:
        absent = f"Bit {resolution.bits} and all higher bits are 0 in the first {seen:,} numbers"
    else:
        below = f"below {low.value} and " if low.value else ""
        absent = f"Numbers {below}above {high.value} are"
        absent += " all but missing" if "inside" in (low.basis, high.basis) else " missing"
        absent += f" from the first {seen:,}"
    return (
        f"{absent}, and are taken as absent by design: the data is judged as {resolution}. "
        "If that is a fault, give the intended range with --bits or --range."
    )


_ROUND = {digit * 10**power: 5.0 for power in range(20) for digit in range(1, 10)}
_ROUND |= {10**power: 2.0 for power in range(20)}
_DECIMAL_ENDS = {end - less: cost for end, cost in _ROUND.items() for less in (0, 1)}
_HIGH_COSTS = (
    _DECIMAL_ENDS | {2**bits: 4.0 for bits in range(64)} | {2**bits - 1: 0.0 for bits in range(65)}
)
_LOW_COSTS = (
    {sign * end: cost for end, cost in _ROUND.items() for sign in (1, -1)}
    | {-(2**bits): 1.0 for bits in range(64)}
    | {0: 0.0, 1: 0.0}
)
