"""Perfect sources of every usual kind, drawn at random. None may fail, with no flags given."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

INTEGER_TYPES = ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8")

# From k, which is uniform on 0 to m - 1.
FRACTIONS = {
    "k / m": lambda k, m: k / m,
    "k * (1 / m)": lambda k, m: k * (1 / m),
    "k / (m - 1)": lambda k, m: k / (m - 1),
    "(k + 1) / m": lambda k, m: (k + 1) / m,
    "(k + 1) / (m + 1)": lambda k, m: (k + 1) / (m + 1),
    "(k + 0.5) / m": lambda k, m: (k + 0.5) / m,
    "1 - k / m": lambda k, m: 1 - k / m,
}
CONTINUOUS = {
    "random()": lambda rng, n: rng.random(n),
    "1 - random()": lambda rng, n: 1 - rng.random(n),
    "a word / 2^64": lambda rng, n: rng.integers(0, 2**64, n, np.uint64) * 2.0**-64,
    "exp(-exponential())": lambda rng, n: np.exp(-rng.standard_exponential(n)),
    "1 - exp(-exponential())": lambda rng, n: 1 - np.exp(-rng.standard_exponential(n)),
    "uniform(0, 10) / 10": lambda rng, n: rng.uniform(0, 10, n) / 10,
}


class Perfect(NamedTuple):
    name: str
    draw: Callable[[np.random.Generator, int], np.ndarray]
    spelling: str = ""  # As which the numbers are printed, if they are.

    def sample(self, rng, count):
        numbers = self.draw(rng, count)
        if not self.spelling:
            return numbers
        return "".join(f"{self.spelling % number}\n" for number in numbers.tolist()).encode()


def pick(rng, choices):
    return list(choices)[rng.integers(len(choices))]


def any_size(rng, most_bits):
    """Half are round, or miss being round by a little."""
    size = int(2 ** rng.uniform(1, pick(rng, (8, 20, 34, most_bits))))
    if rng.random() < 0.5:
        size += int(rng.integers(size // 2**40 + 1))
    else:
        size = pick(rng, (2 ** size.bit_length(), 10 ** len(str(size))))
        size += pick(rng, (0, 0, 0, 1, -1, -1, -2, -59, -size // 1000))
    return min(max(size, 2), 2**most_bits)


def perfect_integers(rng):
    size = any_size(rng, 64)
    low = pick(rng, (0, 0, 1, -(size // 2), any_size(rng, 62), -any_size(rng, 62)))
    limits = {name: np.iinfo(name) for name in INTEGER_TYPES}
    types = [name for name, own in limits.items() if own.min <= low <= own.max + 1 - size]
    if not types:
        return perfect_integers(rng)
    high, drawn_as = low + size - 1, types[-1]
    stored = pick(rng, [*types, "%d", *["f8"] * (max(-low, high) <= 2**53)])
    dtype, spelling = (drawn_as, stored) if stored == "%d" else (stored, "")

    def draw(rng, n):
        return rng.integers(low, high, n, drawn_as, endpoint=True).astype(dtype)

    return Perfect(f"{low} to {high} as {stored}", draw, spelling)


def perfect_floats(rng):
    if rng.random() < 0.3:
        name, size = pick(rng, CONTINUOUS), 2**53
        exact = CONTINUOUS[name]
    else:
        way, size = pick(rng, FRACTIONS), max(any_size(rng, 56), 4)
        name = f"{way} with m = {size}"

        def exact(rng, n):
            return FRACTIONS[way](rng.integers(0, size, n), size)

    dtype = pick(rng, ("f8", "f8", "f8", "f4", "f2"))
    digits = int(rng.integers(1, 18))
    spellings = ["", "", "%r"]
    # Too few digits make some values likelier than others: see docs/ranges.md.
    if dtype == "f4":
        spellings += ["%.9g", "%.10f"]
    if dtype == "f8":
        spellings += [f"%.{digits + 1}g", f"%.{digits}e"]
        if not 0.99 < size / 10**digits < 2**10:
            spellings += [f"%.{digits}f"] * 2
    spelling = pick(rng, spellings)
    name = f"{name} as {dtype} {spelling}".strip()
    return Perfect(name, lambda rng, n: exact(rng, n).astype(dtype), spelling)


def perfect_sample(seed, most):
    """A name, and from twenty to `most` numbers: an array, or the bytes of a text."""
    rng = np.random.default_rng(seed)
    source = perfect_integers(rng) if rng.random() < 0.4 else perfect_floats(rng)
    count = int(20 * (most / 20) ** rng.random())
    count = min(count, 300_000) if source.spelling else count  # Printing is slow.
    return f"{count} of {source.name}", source.sample(rng, count)


def fails_at(alpha, report):
    """Whether a run that was made at a larger alpha, and kept going, would fail at `alpha`."""
    lowered = math.log10(alpha / report.alpha)
    return any(
        p < look.log10_threshold + lowered for look in report.looks for p in look.log10_p.values()
    )
