"""The everyday generators that a report can name."""

import functools

from rngbattery.plugin import KnownGenerator
from rngbattery_builtin.known_generators.signatures import congruential, lagged, linear

_WORD, _LONG = 2**32 - 1, 2**64 - 1


def _twister(length: int, middle: int, twist: int, count: int) -> list[int]:
    """Untempered, since every bit of the state has the same recurrence."""
    x = [n * 0x9E3779B1 & _WORD for n in range(1, length + 1)]
    for n in range(count + length):
        joined = x[n] >> 31 << 31 | x[n + 1] & 2**31 - 1
        x.append(x[n + middle] ^ joined >> 1 ^ twist * (joined & 1))
    return x[-count:]


def _xorshift128(count: int) -> list[int]:
    x = [1, 2, 3, 4]
    for n in range(count):
        t = (x[n] ^ x[n] << 11) & _WORD
        x.append(x[-1] ^ x[-1] >> 19 ^ t ^ t >> 8)
    return x[-count:]


def _xorshift128_plus(count: int) -> list[int]:
    x = [1, 2]
    for n in range(count):
        t = (x[n] ^ x[n] << 23) & _LONG
        x.append(t ^ t >> 17 ^ x[-1] ^ x[-1] >> 26)
    return x[-count:]


_IN_C = "a library's PCG or xoshiro256**"
_SYSTEM = "the operating system's generator"

KNOWN_GENERATORS = [
    KnownGenerator(
        "mt19937",
        "the Mersenne Twister, as in Python's random, PHP, R, Ruby, C++ and old NumPy",
        linear(functools.partial(_twister, 624, 397, 0x9908B0DF), 19937),
        "a newer one such as PCG64 (NumPy's `default_rng`) if you can choose",
        f"{_SYSTEM} (`secrets` in Python, `random_bytes` in PHP, `SecureRandom` in Ruby)",
    ),
    KnownGenerator(
        "mt19937_64",
        "the 64-bit Mersenne Twister, as in C++'s mt19937_64",
        linear(functools.partial(_twister, 312, 156, 0xB5026F5AA96619E9), 19937),
        f"{_IN_C} if you can choose",
        "`getrandom` or `BCryptGenRandom`",
    ),
    KnownGenerator(
        "glibc",
        "glibc's rand() and random()",
        lagged({0: 1, 3: -1, 31: -1}),
        _IN_C,
        "`getrandom` or `arc4random`",
    ),
    KnownGenerator(
        "msvc", "MSVC's rand()", congruential([214013], 2**31, [16]), _IN_C, "`BCryptGenRandom`"
    ),
    KnownGenerator(
        "minstd",
        "minstd, as in C++'s default_random_engine and Arduino's random()",
        congruential([16807, 48271], 2**31 - 1),
        _IN_C,
        f"{_SYSTEM}, or a hardware one",
    ),
    KnownGenerator(
        "java",
        "java.util.Random or drand48",
        congruential([0x5DEECE66D], 2**48, [16, 17]),
        f"Java's `L64X128MixRandom`, or in C {_IN_C}",
        "`SecureRandom` or `getrandom`",
    ),
    KnownGenerator(
        "dotnet",
        ".NET's System.Random, seeded or before .NET 6",
        lagged({0: 1, 34: 1, 55: -1}),
        "`Random.Shared` of .NET 6 or later, or a library's xoshiro256** if you need a seed",
        "`RandomNumberGenerator`",
    ),
    KnownGenerator(
        "go",
        "the old source of Go's math/rand",
        lagged({0: 1, 273: -1, 607: -1}),
        "`math/rand/v2`",
        "`crypto/rand`",
    ),
    KnownGenerator(
        "v8",
        "xorshift128+, as in V8's Math.random() (Chrome and Node.js)",
        linear(_xorshift128_plus, 128, spacing=64),  # V8 hands out each 64 in reverse.
        "a library's PCG or sfc32",
        "`crypto.getRandomValues`",
    ),
    KnownGenerator(
        "xorshift128", "Marsaglia's xorshift128", linear(_xorshift128, 128), _IN_C, _SYSTEM
    ),
    KnownGenerator(
        "visual_basic",
        "Visual Basic's Rnd",
        congruential([0xFD43FD], 2**24),
        "a library's PCG, or Excel's RAND",
        "`RandomNumberGenerator` or `BCryptGenRandom`",
    ),
    KnownGenerator(
        "wichmann_hill",
        "Wichmann-Hill, as in Python before 2.3 and Excel 2003",
        congruential([16555425264690], 30269 * 30307 * 30323),
        "a current version's generator",
        _SYSTEM,
    ),
    KnownGenerator("randu", "IBM's RANDU", congruential([65539], 2**31), _IN_C, _SYSTEM),
]
