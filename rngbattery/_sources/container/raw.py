"""Raw binary words and floats."""

from dataclasses import dataclass

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._basics.units import counted
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.container.sniffing import HEAD_BYTES
from rngbattery._sources.numbers import Numbers, describe_type

RAW_FORMATS = {
    f"{kind}{bits}{suffix}": np.dtype(f"{order}{kind}{bits // 8}")
    for kind, widths in (("u", (8, 16, 32, 64)), ("i", (8, 16, 32, 64)), ("f", (32, 64)))
    for bits in widths
    for suffix, order in (("", "<"), ("le", "<"), ("be", ">"))
}

_WIDTHS = (8, 16, 32, 64)
_FEWEST_TO_JUDGE = 40  # Words in which a bit must be 0 before that is more than chance.


class RawNumbers(Numbers):
    is_raw = True

    def __init__(self, content: ByteInput, stored: np.dtype) -> None:
        super().__init__(content)
        self._stored, self.dtype = stored, stored.newbyteorder("=")
        order = "big" if stored.str[0] == ">" else "little"
        self.form = f"raw {describe_type(stored)}"
        self.form += f", {order}-endian" if stored.itemsize > 1 else ""
        if content.remaining is not None:
            self.size, self.can_jump = self._words_in(content.remaining), True

    def peek(self, count: int) -> np.ndarray:
        data = self.content.peek(count * self._stored.itemsize)
        words = np.frombuffer(data, self._stored, self._words_in(len(data)))
        return words.astype(self.dtype, copy=False)

    def read(self, count: int) -> np.ndarray:
        numbers = np.empty(count, self.dtype)
        numbers = numbers[: self._words_in(self.content.readinto(numbers.view(np.uint8)))]
        self.position += len(numbers)
        return numbers if self._stored.isnative else numbers.byteswap(inplace=True)

    def jump(self, count: int) -> None:
        self.content.jump(count * self._stored.itemsize)
        self.position += count

    def _words_in(self, length: int) -> int:
        words, left_over = divmod(length, self._stored.itemsize)
        if left_over:
            trailing, bits = counted(left_over, "trailing byte"), 8 * self._stored.itemsize
            self.remarks.note(f"Left out {trailing}, too few for a {bits}-bit word.")
        return words


@dataclass(frozen=True)
class Guess:
    format: str
    note: str = ""
    other: str = ""  # A format that the note suggests.


def guess_raw(content: ByteInput, options: ReadOptions) -> RawNumbers:
    guess = guess_format(content.peek(HEAD_BYTES), options)
    if guess is None:
        raise UsageError(
            f"{content.name} is binary, and does not show the type of its draws: "
            "give --format, such as f64 or i64."
        )
    return _as_guessed(content, guess)


def spelled_raw(content: ByteInput, options: ReadOptions, may_be_numbers: bool) -> RawNumbers:
    """For bytes that a text spelled. Hex digits may also be numbers, printed end to end."""
    head = content.peek(HEAD_BYTES)
    if options.bits and may_be_numbers:
        width = _printed_width(head, options.bits)
        numbers = RawNumbers(content, RAW_FORMATS[f"u{width}be"])
        numbers.form = f"numbers of {width // 4} hex digits"
        return numbers
    guess = guess_format(head, options) or Guess("u8")
    # --format would apply to the text itself, so the advice must be another.
    if guess.other.startswith("u") and may_be_numbers:
        digits = int(guess.other[1:].removesuffix("be")) // 4
        advice = f"If these are numbers of {digits} hex digits with unused top bits, give --bits."
        guess = Guess(guess.format, advice, guess.other)
    elif guess.other:
        advice = f"The bytes look like {guess.other}: to read them so, save them as a raw file."
        guess = Guess(guess.format, advice, guess.other)
    return _as_guessed(content, guess)


def _as_guessed(content: ByteInput, guess: Guess) -> RawNumbers:
    if guess.note:
        content.remarks.note(guess.note)
    if guess.other:
        content.remarks.misreadings.append(guess.note)
    numbers = RawNumbers(content, RAW_FORMATS[guess.format])
    numbers.cut = guess.format == "u32"
    return numbers


def _printed_width(head: bytes, bits: int) -> int:
    """The narrowest word for `bits`, unless leading zeros show a wider one, as %08x of 15 bits."""
    if bits in _WIDTHS:
        return bits
    shown = _padded_big_endian(head)
    return max(next((w for w in _WIDTHS if w > bits), 64), int(shown[1:]) if shown else 0)


def guess_format(head: bytes, options: ReadOptions) -> Guess | None:
    """u32, unless the first bytes clearly say otherwise. None for draws that are no floats."""
    if options.raw:
        return Guess("u8")
    head = head[: len(head) & -8]
    varies = head[8:] != head[:-8]
    floats = _float_format(head)
    if options.law is not None:
        return Guess(floats) if floats else None
    if varies and floats and _mostly_between(_floats(head, floats), 2.0**-12, 1):
        return Guess(floats)
    padded = _padded_format(head) if varies else None
    name = padded or "u32"
    if options.bits or options.range:
        name = _format_to_hold(head, name, options)
    if name != "u32" and not (options.bits or options.range):
        note = f"The zero bits recur as in {name} values, so that is how the data is read."
        return Guess(name, note)
    if varies and floats:
        note = f"The data looks like floats: if it is, give --format {floats} and --dist."
        return Guess(name, note, floats)
    if varies and not padded and (swapped := _padded_big_endian(head)):
        note = f"If the data is big-endian with unused top bits, give --format {swapped}be."
        return Guess(name, note, f"{swapped}be")
    return Guess(name)


def _padded_big_endian(head: bytes) -> str | None:
    return _padded_format(head[: len(head) & -8][::-1])


def _floats(head: bytes, name: str) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        floats = np.frombuffer(head, RAW_FORMATS[name]).astype(np.float64)
        return np.where(np.isnan(floats), np.inf, floats)  # Some NaNs make NumPy warn.


def _mostly_between(floats: np.ndarray, low: float, high: float) -> bool:
    return bool(np.mean((low <= floats) & (floats <= high)) > 0.9)


def _float_format(head: bytes) -> str | None:
    """The type in which nearly all numbers have an everyday size. Random bits have any size."""
    if len(head) < 8 * 16:
        return None
    # Pairs of singles look like doubles, but not the other way round.
    for name in ("f32", "f32be", "f64", "f64be"):
        floats = _floats(head, name)
        if name.startswith("f32") and not (floats[::2].any() and floats[1::2].any()):
            continue
        if floats.any() and _mostly_between(abs(floats[floats != 0]), 1e-12, 1e12):
            return name
    return None


def _padded_format(head: bytes) -> str | None:
    """The narrowest little-endian type in which only top bits, and some of them, are always 0."""
    if len(head) < 8 * _FEWEST_TO_JUDGE:
        return None
    ones = int(np.bitwise_or.reduce(np.frombuffer(head, "<u8")))
    for bits in (8, 16, 32, 64):
        lanes = {ones >> shift & (2**bits - 1) for shift in range(0, 64, bits)}
        used = max(lanes).bit_length()
        if lanes == {2**used - 1} and used < bits:
            return f"u{bits}"
    return None


def _format_to_hold(head: bytes, name: str, options: ReadOptions) -> str:
    """With --bits or --range: the guessed type if the numbers fit, or else the narrowest."""
    low, high = options.range or (0, 2 ** (options.bits or 32) - 1)
    kind = "i" if low < 0 else "u"
    for candidate in (kind + name[1:], *(f"{kind}{bits}" for bits in (8, 16, 32, 64))):
        limits = np.iinfo(RAW_FORMATS[candidate])
        numbers = np.frombuffer(head, RAW_FORMATS[candidate])
        holds = limits.min <= low and high <= limits.max
        fills = high.bit_length() == limits.bits or candidate[1:] == name[1:] or limits.bits > 32
        if holds and (fills or low < 0) and np.all((low <= numbers) & (numbers <= high)):
            return candidate
    return kind + ("64" if high >= 2**32 else name[1:])
