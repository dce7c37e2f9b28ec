"""Kernels that turn tokens into numbers: integers exactly, floats correctly rounded.

A float is its decimal digits times a power of ten. The product with the power's first 64 bits
settles the rounding, unless it falls within its own error of a tie. Those few are left to Python.
"""

import math
import string

import numpy as np

from rngbattery._kernels.decorator import kernel
from rngbattery._kernels.intrinsics import multiply_high
from rngbattery._sources.cells.spans import END, START

LONGEST_TOKEN = 512

WHOLE, REAL, UNSETTLED = range(3)

_LOWEST_POWER, _HIGHEST_POWER = -300, 280  # No result in between is subnormal or infinite.


def _leading_bits(power: int) -> tuple[int, int]:
    """(m, e) with m <= 10^power / 2^e < m + 1 and 2^63 <= m < 2^64."""
    scaled = (10 ** max(power, 0) << 1100) // 10 ** max(-power, 0)
    excess = scaled.bit_length() - 64
    return scaled >> excess, excess - 1100


_POWERS = [_leading_bits(power) for power in range(_LOWEST_POWER, _HIGHEST_POWER + 1)]
_MANTISSAS = np.array([mantissa for mantissa, _ in _POWERS], np.uint64)
_EXPONENTS = np.array([exponent for _, exponent in _POWERS], np.int64)
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])
_TENTH_OF_LIMIT = np.uint64((2**64 - 1) // 10)

DIGIT_VALUES = np.array(
    [int(chr(code), 16) if chr(code) in string.hexdigits else 255 for code in range(256)], np.uint8
)


@kernel
def _scaled(digits: np.uint64, power: int, error: int) -> float:
    """digits * 10^power, or NaN if that is too close to call."""
    if digits <= np.uint64(2**53) and abs(power) < _EXACT_POWERS.size:
        exact = np.float64(digits)
        return exact * _EXACT_POWERS[power] if power >= 0 else exact / _EXACT_POWERS[-power]
    if digits == np.uint64(0) or power < _LOWEST_POWER or power > _HIGHEST_POWER:
        return math.nan
    exponent = _EXPONENTS[power - _LOWEST_POWER] + 64
    for shift in (32, 16, 8, 4, 2, 1):
        if digits >> np.uint64(64 - shift) == np.uint64(0):
            digits <<= np.uint64(shift)
            exponent -= shift
    product = multiply_high(digits, _MANTISSAS[power - _LOWEST_POWER])
    spare = 10 + np.int64(product >> np.uint64(63))
    kept = np.int64(product >> np.uint64(spare))
    past_half = np.int64(product & np.uint64((1 << spare) - 1)) - (1 << (spare - 1))
    if -error <= past_half <= 0:
        return math.nan
    return math.ldexp(np.float64(kept + (past_half > 0)), exponent + spare)


@kernel
def parse_decimal(
    text: np.ndarray,
    tokens: np.ndarray,
    point: int,
    group: int,
    sizes: np.ndarray,
    reals: np.ndarray,
    kinds: np.ndarray,
) -> None:
    """`reals` gets every settled number, and `sizes` the exact size of the whole ones."""
    for token in range(kinds.size):
        i, end = tokens[token, START], tokens[token, END]
        kinds[token] = UNSETTLED
        if not 0 < end - i <= LONGEST_TOKEN:
            continue
        negative = text[i] == ord("-")
        i += negative or text[i] == ord("+")
        digits = np.uint64(0)
        seen = power = 0
        fractional = truncated = False
        while i < end:
            digit = np.int64(text[i]) - ord("0")
            if 0 <= digit <= 9:
                seen += 1
                if digits < _TENTH_OF_LIMIT or (
                    digits == _TENTH_OF_LIMIT and digit <= 5 and not truncated
                ):
                    digits = digits * np.uint64(10) + np.uint64(digit)
                    power -= fractional
                else:
                    truncated = True
                    power += not fractional
            elif text[i] == point and not fractional:
                fractional = True
            elif text[i] != group or fractional or not seen:
                break
            i += 1
        if i + 1 < end and (text[i] | 0x21) == ord("e"):  # e, E, or Fortran's d and D.
            sign = -1 if text[i + 1] == ord("-") else 1
            i += 1 + (i + 2 < end and (sign < 0 or text[i + 1] == ord("+")))
            exponent = 0
            while i < end and ord("0") <= text[i] <= ord("9") and exponent < 10_000:
                exponent = 10 * exponent + int(text[i]) - ord("0")
                i += 1
            power += sign * exponent
            fractional = True
        if i < end or not seen:
            continue
        if fractional or truncated:
            real = _scaled(digits, power, 16 if truncated else 2)
            kinds[token] = UNSETTLED if math.isnan(real) or not fractional else REAL
        else:
            real, kinds[token] = np.float64(digits), WHOLE
        sizes[token], reals[token] = digits, -real if negative else real


@kernel
def parse_in_base(
    text: np.ndarray, tokens: np.ndarray, bits: int, sizes: np.ndarray, kinds: np.ndarray
) -> None:
    """Numbers with `bits` to a digit. Their prefix and their sign are left to the caller."""
    for token in range(kinds.size):
        start, end = tokens[token, START], tokens[token, END]
        value = lost = np.uint64(0)
        seen = np.uint64(0)
        for i in range(start, end):
            digit = np.uint64(DIGIT_VALUES[text[i]])
            seen |= digit
            lost |= value >> np.uint64(64 - bits)
            value = value << np.uint64(bits) | digit
        valid = start < end and seen >> np.uint64(bits) | lost == np.uint64(0)
        sizes[token], kinds[token] = value, WHOLE if valid else UNSETTLED


@kernel
def gather_digits(
    text: np.ndarray, tokens: np.ndarray, values: np.ndarray, width: int, digits: np.ndarray
) -> int:
    """The value of each byte of each token, after zeros that pad a short token to `width`."""
    count = 0
    for token in range(len(tokens)):
        start, end = tokens[token, START], tokens[token, END]
        for _ in range(width - (end - start)):
            digits[count] = 0
            count += 1
        source, target = text[start:end], digits[count:]
        for i in range(source.size):
            target[i] = values[source[i]]
        count += source.size
    return count
