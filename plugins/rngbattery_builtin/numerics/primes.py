"""Small primes."""

import itertools
import math


def first_primes(count: int) -> list[int]:
    primes = (n for n in itertools.count(2) if all(n % k for k in range(2, math.isqrt(n) + 1)))
    return list(itertools.islice(primes, count))
