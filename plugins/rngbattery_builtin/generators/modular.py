"""Exact arithmetic modulo any m below 2^64, without division."""

import numpy as np

from rngbattery.plugin import kernel, multiply_high


def ratio_of(factor: int, modulus: int) -> int:
    """factor / modulus as a 64-bit fraction, which `multiply_add` takes in place of dividing."""
    return (factor << 64) // modulus


@kernel
def multiply_add(
    factor: np.uint64, ratio: np.uint64, value: np.uint64, addend: np.uint64, modulus: np.uint64
) -> np.uint64:
    """(factor * value + addend) mod modulus, for a factor and an addend below the modulus."""
    quotient = multiply_high(ratio, value)  # The true quotient, or one less.
    product, multiple = factor * value, quotient * modulus
    rest = product - multiple
    bit_64 = (
        multiply_high(factor, value)
        - multiply_high(quotient, modulus)
        - np.uint64(product < multiple)
    )
    rest = rest - modulus if (bit_64 != np.uint64(0)) | (rest >= modulus) else rest
    room = modulus - addend
    return rest - room if rest >= room else rest + addend
