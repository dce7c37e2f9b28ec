"""Plain integration against the NumPy line that one would write by hand.

Run `python benchmarks/integration.py`. It exits 1 if `integrate` takes more than 1.5 times the CPU
time of a line that gives the same mean and standard error. A bare mean is shown too.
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


# The integrand, its bounds, their volume, and the values as one would draw them by hand.
BOX = [(0, 5), (0, 4)]
CASES = [
    (square, [(0, 1)], 1, lambda r, n: r.random(n) ** 2),
    (gaussian, [(0, 1)], 1, lambda r, n: np.exp(-(r.random(n) ** 2))),
    (product, BOX, 20, lambda r, n: r.uniform(0, 5, n) * r.uniform(0, 4, n)),
    (cos_sqrt, BOX, 20, lambda r, n: np.cos(np.sqrt(r.uniform(0, 5, n) * r.uniform(0, 4, n)))),
]


def measure(f, bounds, volume, draw, n):
    """Our best CPU time, its ratios to the two lines, and the peak MiB of NumPy's and ours."""

    def mean_alone():
        return volume * draw(np.random.default_rng(1), n).mean()

    def mean_and_error():
        values = draw(np.random.default_rng(1), n)
        return volume * values.mean(), volume * values.std() / n**0.5

    def ours():
        return rngbattery.integrate(f, bounds, n=n, seed=1)

    best = dict.fromkeys([mean_and_error, mean_alone, ours], np.inf)
    for _ in range(REPEATS):
        for way in best:
            start = time.process_time()
            way()
            best[way] = min(best[way], time.process_time() - start)
    ratios = best[ours] / best[mean_and_error], best[ours] / best[mean_alone]
    return 1000 * best[ours], *ratios, peak_mib(mean_alone), peak_mib(ours)


def peak_mib(way):
    tracemalloc.start()
    way()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main():
    rows = [[case[0].__name__, n, *measure(*case, n)] for n in (10**6, 10**7) for case in CASES]
    headers = ["integrand", "n", "ms", "to mean and error", "to mean alone", "NumPy MiB", "our MiB"]
    print(tabulate(rows, headers, floatfmt=".2f", intfmt=","))
    return int(max(row[3] for row in rows) > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
