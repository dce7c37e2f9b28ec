"""Integers as values, in a range that is declared or guessed."""

import numpy as np

from rngbattery._model.resolution import Resolution
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.ranges import integer_range
from rngbattery._sources.ranges.guard import Guard, counted_from
from rngbattery._sources.ranges.integer_range import BEYOND_CHANCE, SURE
from rngbattery._sources.ranges.scale import Misfit, Scale, by_design, refuse_any

WORD_PREFIX, DENSE_PREFIX, LONGEST_PREFIX = 2**10, 2**16, 2**20

_SHOWN_AS_THEY_ARE = 4  # Values in the range, to each number of a short sample.
_FEWEST_FOR_A_WORD = 200  # Fewer numbers do not show that they fill all the bits below.
_NAMED_NEIGHBOURS = 2**16  # In a range up to this size, a missing end is one value to speak of.


class IntegerScale(Scale):
    """A range that every number must lie in, and that the source must fill."""

    def __init__(self, resolution: Resolution, origin: str = "", note: str = "") -> None:
        self.resolution = resolution
        self.description = f"{resolution}, {origin}" if origin else str(resolution)
        self._note = note

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        low, high = self.resolution.low, self.resolution.low + self.resolution.size - 1
        numbers = whole_numbers(numbers)
        if _may_leave(numbers, low, high):
            reason = f"is outside the range {low} to {high}, which --bits or --range can set"
            refuse_any((numbers < low) | (numbers > high), reason)
        return counted_from(numbers, self.resolution)

    def notes(self) -> list[str]:
        return [self._note] if self._note else []


class _GuessedScale(Scale):
    """A range whose true ends may lie a little further in or out."""

    guard: Guard

    def __init__(self, resolution: Resolution, first: np.ndarray, numbers: Numbers) -> None:
        self.resolution = resolution
        # A short capture of bytes is tested as it is, whatever its extremes happen to be.
        as_it_is = numbers.cut and resolution.size == 2**32
        self.guard = Guard(resolution, first, excused=SURE if as_it_is else 0)
        is_bits, width = integer_range.is_bits(resolution), 8 * numbers.dtype.itemsize
        # Text and default types have no word size, so there is no absent half of a word to name.
        unsized = numbers.printed or (width == 64 and numbers.dtype.kind != "u")
        self._whole_word = is_bits and resolution.bits in ((8, 16, 32, 64) if unsized else (width,))
        settled = is_bits and resolution.bits == width and not numbers.printed
        self.description = str(resolution) if settled else f"{resolution}, inferred"
        self._slack = BEYOND_CHANCE * resolution.size // len(first)

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        numbers = whole_numbers(numbers)
        if _may_leave(numbers, self.guard.low, self.guard.high):
            self._refuse_beyond_chance(numbers)
        return self.guard.values(numbers, start)

    def _refuse_beyond_chance(self, numbers: np.ndarray) -> None:
        low, high, slack = self.guard.low, self.guard.high, self._slack
        reason = (
            f"is outside the range {low} to {high} that the first {self.guard.observed.ahead:,} "
            "numbers showed. If it belongs, give the range with --bits or --range"
        )
        refuse_any((numbers < low - slack) | (numbers > high + slack), reason)
        strays = np.flatnonzero((numbers < low) | (numbers > high))
        if len(strays) > BEYOND_CHANCE + 3 * len(numbers) * slack / self.resolution.size:
            raise Misfit(int(strays[0]), reason)

    def excuses(self) -> list[str]:
        guard, observed = self.guard, self.guard.observed
        low, high = guard.core()
        if (low, high) == (guard.low, guard.high) and self._whole_word:
            return []
        low, high = min(low, observed.least), max(high, observed.most)
        resolution = Resolution.of_range(low, high)
        if resolution.bits >= 7:
            if integer_range.is_bits(resolution) and low == 0:
                return [_absent_bits(resolution.bits)]
            if _has_fixed_top(resolution):
                absence = f"Bit {resolution.bits} and all higher bits never change"
                return [by_design(absence, "if they should, give --bits or --range")]
        absence = f"No number is {f'below {low} or ' if low else ''}above {high}"
        others = "others"
        if resolution.size <= _NAMED_NEIGHBOURS:
            others = f"{low - 1} or {high + 1}" if low else f"{high + 1}"
        return [by_design(absence, f"if {others} should come up, give --range LO:HI")]


def _absent_bits(bits: int) -> str:
    if bits + 1 in (8, 16, 32, 64):
        return by_design(f"Bit {bits} is never set", f"if it should vary, give --bits {bits + 1}")
    absence = f"Bit {bits} and all higher bits are never set"
    return by_design(absence, "if they should vary, give --bits or --range")


class _Signs(Scale):
    """-1 and +1, as in the steps of a random walk."""

    resolution = Resolution(2)
    labels = ("-1", "+1")
    description = "-1 and +1 as single bits, inferred"

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        reason = "is neither -1 nor +1, as the first numbers were. If it belongs, give --range"
        refuse_any(abs(numbers) != 1, reason)
        return (numbers > 0).view(np.uint8)

    def excuses(self) -> list[str]:
        return [by_design("No number is 0", "if 0 should come up, give --range=-1:1")]


def _may_leave(numbers: np.ndarray, low: int, high: int) -> bool:
    limits = np.iinfo(numbers.dtype)
    return bool(len(numbers)) and (
        (limits.min < low and int(numbers.min()) < low)
        or (limits.max > high and int(numbers.max()) > high)
    )


def whole_numbers(numbers: np.ndarray) -> np.ndarray:
    if numbers.dtype.kind != "f":
        return numbers
    exact_bits = min(np.finfo(numbers.dtype).nmant + 1, 53)
    numbers = numbers.astype(np.float64, copy=False)
    refuse_any(
        ~np.isfinite(numbers) | (numbers != np.floor(numbers)),
        "is not a whole number. For draws from a law, give --dist",
    )
    refuse_any(
        abs(numbers) > 2**exact_bits,
        f"is a float beyond 2^{exact_bits}, so its last digits are lost. "
        "Save the numbers as integers",
    )
    return numbers.astype(np.int64)


def scale_of_bits(numbers: Numbers, bits: int) -> IntegerScale:
    """For --bits. Numbers of which about half are negative are in two's complement."""
    signed = numbers.dtype.kind != "u" and np.mean(numbers.peek(WORD_PREFIX) < 0) > 0.25
    return IntegerScale(Resolution(2**bits, -(2 ** (bits - 1)) if signed else 0), "as given")


def infer_integer_scale(numbers: Numbers) -> Scale:
    for wanted in (WORD_PREFIX, DENSE_PREFIX, LONGEST_PREFIX):
        first = whole_numbers(numbers.peek(wanted))
        least, most = int(first.min()), int(first.max())
        words = integer_range.covering_bits(least, most)
        gap = len(first) * (1 - (most - least) / words.size)
        # Full words are the common case, and a slow device should not have to give a million.
        plain = words.bits in (32, 64) and gap < SURE and (numbers.cut or len(first) == wanted)
        dense = len(first) >= BEYOND_CHANCE * (most - least + 1)
        if plain or len(first) < wanted or (dense and wanted == DENSE_PREFIX):
            break
    if least == most:
        return _constant(numbers, least)
    if (least, most) == (-1, 1) and first.all():
        return _Signs()
    resolution = words if plain else integer_range.likeliest(first)
    if integer_range.are_faulty_bits(first, resolution):
        return IntegerScale(words, "inferred")
    if not plain and _leaves_its_word(numbers, resolution, words, first):
        hint = (
            f"The first {len(first):,} numbers lie from {least} to {most}. "
            "If so narrow a range is by design, give it with --range."
        )
        return IntegerScale(words, "inferred", hint)
    scale = _GuessedScale(resolution, first, numbers)
    if len(first) < wanted and resolution.size <= _SHOWN_AS_THEY_ARE * len(first):
        # Noise would show in the table of counts. Here an end that came once is nothing unusual.
        return _GuessedScale(Resolution.of_range(*scale.guard.core()), first, numbers)
    return scale


def _leaves_its_word(
    numbers: Numbers, resolution: Resolution, words: Resolution, first: np.ndarray
) -> bool:
    """Whether these are machine words whose top bits are stuck at 1, which is never excused."""
    if numbers.cut:
        return resolution.low * min(len(first), WORD_PREFIX) > BEYOND_CHANCE * resolution.size
    own_type = numbers.dtype.kind == "u" and words.bits == 8 * numbers.dtype.itemsize
    is_word = own_type or words.bits in (31, 32, 63, 64)
    least, most = int(first.min()), int(first.max())
    varying = 2 ** (least ^ most).bit_length()
    fills_them = len(first) * (varying - 1 - (most - least)) < SURE * varying
    return is_word and least >= varying and fills_them and len(first) >= _FEWEST_FOR_A_WORD


def _has_fixed_top(resolution: Resolution) -> bool:
    """Whether the range is all the numbers that share their top bits, of which some are set."""
    return resolution.is_power_of_two and resolution.low > 0 == resolution.low % resolution.size


def _constant(numbers: Numbers, value: int) -> IntegerScale:
    """Nothing is excused: the whole type is the range."""
    bits = 8 * numbers.dtype.itemsize
    if numbers.printed or numbers.dtype.kind == "f":
        bits = 32 if integer_range.covering_bits(value, value).bits <= 32 else 64
    return IntegerScale(Resolution(2**bits, -(2 ** (bits - 1)) if value < 0 else 0))
