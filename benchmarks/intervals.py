"""How often the estimators' 95% intervals hold the exact value, on integrands that are hard.

Run `python benchmarks/intervals.py [RUNS] [N ...]`. A cell gives the percentage of runs that missed
with no warning, and in brackets the percentage that were warned. The constant of each integrand is
drawn afresh in every run, so that no lucky place of a step decides. It exits 1 if the unwarned
misses of any cell are clearly more than 7%.
"""

import math
import sys
import warnings

import numpy as np
from scipy import special, stats
from tabulate import tabulate

import rngbattery

LIMIT = 0.07


def power(exponent):
    return lambda c, n: (lambda x: x[:, 0] ** -exponent, 1, 1 / (1 - exponent))


def rare(hits):
    return lambda c, n: (lambda x: x[:, 0] < 2 * c * hits / n, 1, 2 * c * hits / n)


def lognormal(sigma):
    return lambda c, n: (
        lambda x: np.exp(sigma * special.ndtri(x[:, 0])),
        1,
        math.exp(sigma**2 / 2),
    )


# From a uniform constant c and the budget n: the integrand, its dimension and its integral.
CASES = {
    "exp(x)": lambda c, n: (lambda x: np.exp(x[:, 0]), 1, math.e - 1),
    "product of 4": lambda c, n: (lambda x: np.prod(0.5 + x * x, axis=1), 4, (5 / 6) ** 4),
    "sqrt(x)": power(-0.5),
    "x^-0.25": power(0.25),
    "x^-0.4": power(0.4),
    "x^-0.5": power(0.5),
    "x^-0.7": power(0.7),
    "(xy)^-0.3": lambda c, n: (lambda x: (x[:, 0] * x[:, 1]) ** -0.3, 2, 0.7**-2),
    "|x-c|^-0.4": lambda c, n: (
        lambda x: abs(x[:, 0] - c) ** -0.4,
        1,
        (c**0.6 + (1 - c) ** 0.6) / 0.6,
    ),
    "log(x)": lambda c, n: (lambda x: np.log(x[:, 0]), 1, -1),
    "lognormal 1": lognormal(1),
    "lognormal 2": lognormal(2),
    "x < c": lambda c, n: (lambda x: x[:, 0] < c, 1, c),
    "x + (x < c)": lambda c, n: (lambda x: x[:, 0] + (x[:, 0] > c), 1, 1.5 - c),
    "sawtooth": lambda c, n: (lambda x: x[:, 0] + 0.2 * (x[:, 0] < c), 1, 0.5 + 0.2 * c),
    "x < c, near 1/2": lambda c, n: (lambda x: x[:, 0] < 0.5 + 4 * c / n, 1, 0.5 + 4 * c / n),
    "band": lambda c, n: (lambda x: abs(x[:, 0] - 0.4) < c / 3, 1, 2 * c / 3),
    "disc": lambda c, n: (lambda x: np.hypot(*x.T) < c, 2, math.pi * c * c / 4),
    "2 hits": rare(2),
    "10 hits": rare(10),
    "2 misses": lambda c, n: (lambda x: x[:, 0] > 4 * c / n, 1, 1 - 4 * c / n),
}
METHODS = {
    "plain": {},
    "antithetic": {},
    "control": {"control": lambda x: x[:, 0], "control_mean": 0.5},
    "importance": {"proposal": stats.truncexpon(1)},
    "self_normalized": {"log_density": lambda x: np.zeros(len(x))},
    "qmc": {},
    "qmc:sequence=halton": {},
    "trapezoid": {},
}


def rates(name, method, n, runs):
    """The shares of runs that missed unwarned, and that were warned."""
    missed = warned = 0
    rng = np.random.default_rng([n, *f"{name} {method}".encode()])
    for seed in rng.integers(2**48, size=runs).tolist():
        f, dimension, exact = CASES[name](rng.random(), n)
        try:
            estimate = rngbattery.integrate(
                f, [(0, 1)] * dimension, n, method, seed, **METHODS[method]
            )
        except rngbattery.InputError:  # A grid meets the singularity itself.
            return 0.0, 1.0
        low, high = estimate.interval()
        warned += bool(estimate.warnings)
        missed += not estimate.warnings and not low - 1e-15 <= exact <= high + 1e-15
    return missed / runs, warned / runs


def main(runs=200, *budgets):
    warnings.simplefilter("ignore", rngbattery.BatteryWarning)
    worst = 0.0
    for n in budgets or (200, 10_000):
        cells = {name: [rates(name, method, n, runs) for method in METHODS] for name in CASES}
        rows = [
            [name, *(f"{100 * missed:.0f} ({100 * warned:.0f})" for missed, warned in row)]
            for name, row in cells.items()
        ]
        print(tabulate(rows, [f"n = {n:,}", *METHODS]), end="\n\n", flush=True)
        worst = max(worst, *(missed for row in cells.values() for missed, _ in row))
    return int(worst > LIMIT + 3 * math.sqrt(LIMIT / runs))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
