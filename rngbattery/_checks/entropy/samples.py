"""From a source's numbers to samples of 1 to 8 bits. Only the user's flags ever drop a bit."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._basics.printable import printable
from rngbattery._basics.units import counted
from rngbattery._checks.entropy.capture import Capture
from rngbattery._checks.entropy.options import WIDEST, EntropyOptions
from rngbattery._checks.entropy.wide_words import doubt_about_bytes


@dataclass
class Samples:
    """`codes` are what is assessed. In the source's terms they are `size` values from `first`."""

    codes: NDArray[np.uint8]
    bits: int
    size: int
    first: int = 0
    signed: bool = False  # The codes are in two's complement, and not counted from `first`.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def ranks(self) -> NDArray[np.uint8]:
        """Each sample's value less `first`."""
        return self.codes ^ np.uint8(self.size // 2) if self.signed else self.codes


def choose_samples(capture: Capture, options: EntropyOptions) -> Samples:
    name, bits = printable(capture.spec), options.shared.bits
    numbers = capture.numbers
    if numbers.dtype.kind not in "uif":
        raise InputError(f"{name} gives labels or objects, and samples must be integers")
    if numbers.dtype.kind == "f":
        if not _are_whole(numbers):
            return _of_fractions(numbers, options, name)
        numbers = numbers.astype(np.int64)
    if options.packed:
        return _unpacked(numbers, capture, options)
    doubt = doubt_about_bytes(numbers, bits, name) if capture.guessed_bytes else None
    if options.shared.range:
        samples = _of_range(numbers, options.shared.range, name)
    else:
        samples = _of_integers(numbers, capture, options, name)
    samples.warnings += [doubt] if doubt else []
    return samples


def _are_whole(floats: np.ndarray) -> bool:
    return bool(np.all((floats == np.floor(floats)) & (abs(floats) < np.float64(2**63))))


def _width(low: int, high: int) -> int:
    """The bits that hold these integers, in two's complement if some are negative."""
    return max(max(high, ~low).bit_length() + (low < 0), 1)


def _of_integers(
    numbers: np.ndarray, capture: Capture, options: EntropyOptions, name: str
) -> Samples:
    low, high = int(numbers.min()), int(numbers.max())
    if capture.declared:
        low, high = capture.declared.low, capture.declared.low + capture.declared.size - 1
    needed, bits, shift = _width(low, high), options.shared.bits, options.shift
    if bits is None:
        if needed > WIDEST:
            raise UsageError(_how_to_choose(name, low, high))
        # Signed bytes keep all their bits, which is how NIST's program reads the same file.
        bits = WIDEST if low < 0 and numbers.dtype.itemsize == 1 else needed
    if shift >= needed:
        raise UsageError(f"--shift {shift} skips all {counted(needed, 'bit')} that {name} uses")
    samples = Samples((numbers >> shift).astype(np.uint8) & np.uint8(2**bits - 1), bits, 2**bits)
    if shift or bits < needed:
        taken = f"bits {shift} to {shift + bits - 1}" if bits > 1 else f"bit {shift}"
        note = f"The numbers run from {low} to {high}, and a sample is {taken} of each."
        if numbers.dtype == np.uint8 and needed == WIDEST and not shift and WIDEST % bits == 0:
            note += " If each byte holds several samples, add --packed msb or --packed lsb."
        samples.notes.append(note)
    elif low < 0:
        samples.first, samples.signed = -samples.size // 2, True
        samples.notes.append(f"Negative samples are taken as {bits}-bit two's complement.")
    elif bits > needed:
        samples.notes.append(f"No sample needs more than {counted(needed, 'bit')}.")
    return samples


def _how_to_choose(name: str, low: int, high: int) -> str:
    needed, spanned = _width(low, high), max((high - low).bit_length(), 1)
    problem = (
        f"the numbers in {name} run from {low} to {high}, which takes {needed} bits, and a sample "
        f"has at most {WIDEST}. Choose the bits to assess: "
    )
    if spanned <= WIDEST:
        return f"{problem}--bits {spanned} takes the low {spanned}, which keep them all apart."
    return (
        f"{problem}--bits 4 takes the low 4, where an ADC's noise is, --bits 8 the low 8, and "
        f"--shift {needed - WIDEST} --bits 8 the top 8."
    )


def _of_range(numbers: np.ndarray, ends: tuple[int, int], name: str) -> Samples:
    low, high = ends
    size = high - low + 1
    if size > 2**WIDEST:
        raise UsageError(f"leave out --range: {_how_to_choose(name, low, high)}")
    if (outside := (numbers < low) | (numbers > high)).any():
        place = int(outside.argmax())
        raise InputError(
            f"{name}, value {place + 1:,}: {numbers[place]} is outside --range {low}:{high}."
        )
    codes = numbers.astype(np.uint8) - np.uint8(low % 256)
    notes = [f"The samples are counted from {low}, as --range says."] if low else []
    return Samples(codes, (size - 1).bit_length(), size, low, notes=notes)


def _of_fractions(floats: np.ndarray, options: EntropyOptions, name: str) -> Samples:
    """Only floats from 0 to 1 have bits to choose from: their binary digits."""
    bits, shift = options.shared.bits, options.shift
    if not np.all((floats >= 0) & (floats < 1)):
        odd = ~np.isfinite(floats)
        place = int(np.argmax(odd if odd.any() else floats != np.floor(floats)))
        raise InputError(
            f"{name}, value {place + 1:,}: {floats[place]} is not an integer. Entropy is assessed "
            "on what the source itself gives, such as an ADC's counts before they become volts."
        )
    if bits is None or shift or options.packed:
        raise UsageError(
            f"{name} holds fractions from 0 to 1. Choose the bits to assess with --bits alone: "
            "--bits 8 takes the first 8 binary digits of each."
        )
    note = f"A sample is the first {counted(bits, 'binary digit')} of each fraction."
    return Samples((floats * 2**bits).astype(np.uint8), bits, 2**bits, notes=[note])


def _unpacked(numbers: np.ndarray, capture: Capture, options: EntropyOptions) -> Samples:
    """The numbers' bits in a row, cut into samples."""
    bits, declared = options.shared.bits or 1, capture.declared
    if declared and (declared.low or not declared.is_power_of_two):
        raise UsageError(f"--packed needs whole bits, and {capture.spec} gives {declared}")
    needed = _width(int(numbers.min()), int(numbers.max()))
    word = declared.bits if declared else max(8, 1 << (needed - 1).bit_length())
    wanted = capture.limit * bits
    high_first = options.packed == "msb"
    numbers = numbers[: math.ceil(wanted / word)]
    stream = np.empty((len(numbers), word), np.uint8)
    for place in range(word):
        stream[:, -1 - place if high_first else place] = (numbers >> place) & 1
    count = min(wanted, stream.size) // bits
    if count < 2:
        raise InputError(f"{capture.spec} gave {count} of the 2 samples that any estimate needs")
    rows = stream.ravel()[: count * bits].reshape(count, bits)
    codes = np.zeros(count, np.uint8)
    for place in range(bits):
        codes |= rows[:, -1 - place if high_first else place] << place
    order = "highest" if high_first else "lowest"
    note = f"The samples are cut from {word}-bit words, {order} bit first."
    return Samples(codes, bits, 2**bits, notes=[note])
