"""Plain integration against the NumPy line that one would write by hand.

Run `python benchmarks/integration.py`. It exits 1 if a ratio of CPU times is above 1.5.
"""

import sys
import time
import tracemalloc

import numpy as np
from tabulate import tabulate

import rngbattery

LIMIT = 1.5
REPEATS = 9


def square(x):
    return x[:, 0] ** 2


def gaussian(x):
    return np.exp(-(x[:, 0] ** 2))


def cos_sqrt(x):
    return np.cos(np.sqrt(x[:, 0] * x[:, 1]))


def product(x):
    return x[:, 0] * x[:, 1]


# The integrand, its bounds, and the line by hand, which gives no standard error.
CASES = [
    (square, [(0, 1)], lambda rng, n: (rng.random(n) ** 2).mean()),
    (gaussian, [(0, 1)], lambda rng, n: np.exp(-(rng.random(n) ** 2)).mean()),
    (product, [(0, 5), (0, 4)], lambda r, n: 20 * (r.uniform(0, 5, n) * r.uniform(0, 4, n)).mean()),
    (
        cos_sqrt,
        [(0, 5), (0, 4)],
        lambda r, n: 20 * np.cos(np.sqrt(r.uniform(0, 5, n) * r.uniform(0, 4, n))).mean(),
    ),
]


def measure(f, bounds, line, n):
    """The best CPU time and the peak memory of each way."""
    ways = (
        lambda: line(np.random.default_rng(1), n),
        lambda: rngbattery.integrate(f, bounds, n=n, seed=1),
    )
    times, peaks = [np.inf, np.inf], []
    for _ in range(REPEATS):
        for index, way in enumerate(ways):
            start = time.process_time()
            way()
            times[index] = min(times[index], time.process_time() - start)
    for way in ways:
        tracemalloc.start()
        way()
        peaks.append(tracemalloc.get_traced_memory()[1] / 2**20)
        tracemalloc.stop()
    return times, peaks


def main():
    rows = []
    for n in (10**6, 10**7):
        for f, bounds, line in CASES:
            (by_hand, ours), peaks = measure(f, bounds, line, n)
            rows.append([f.__name__, n, 1000 * by_hand, 1000 * ours, ours / by_hand, *peaks])
    headers = ["integrand", "n", "NumPy ms", "integrate ms", "ratio", "NumPy MiB", "integrate MiB"]
    print(tabulate(rows, headers, floatfmt=".2f", intfmt=","))
    return int(max(row[4] for row in rows) > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
