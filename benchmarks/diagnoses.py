"""How often a failure gets the right diagnosis: flaws of each kind, at random sizes and forms.

    python benchmarks/diagnoses.py [--runs 60] [--first-seed 0] [--show]

Samples that pass are not counted. --show prints each wrong diagnosis.
"""

import argparse
import collections
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import special
from tabulate import tabulate

import rngbattery

REGISTRY = rngbattery.Registry()
SIZES = [2, 6, 10, 37, 100, 256, 1000, 10**6, 2**32, 0]  # 0 stands for floats.


def skewed(rng, count, strength):
    u, form = rng.random(count), rng.integers(3)
    if form == 0:
        return u ** (1 + 3 * strength)
    if form == 1:
        return np.where(rng.random(count) < strength, (rng.integers(6) + u) / 6, u)
    return np.where(rng.random(count) < strength, 0.5 + u / 2, u)


def order(rng, count, strength):
    u, form, lag = rng.random(count), rng.integers(3), rng.choice([1, 1, 1, 2, 5])
    if form == 0:
        for index in np.flatnonzero(rng.random(count - lag) < strength):
            u[index + lag] = u[index]
    elif form == 1:
        z, weight = special.ndtri(u), strength * rng.choice([-1, 1])
        for index in range(lag, count):
            z[index] = weight * z[index - lag] + np.sqrt(1 - weight**2) * z[index]
        u = special.ndtr(z)
    else:
        for index in np.flatnonzero(rng.random(count - 1) < strength):
            u[index + 1] = (u[index] + 0.4 + u[index + 1] / 5) % 1
    return u


def copy(rng, count, strength):
    u, form = rng.random(count), rng.integers(3)
    if form == 0:
        return np.resize(u[: rng.integers(40, count // 2)], count)
    if form == 1:
        length = rng.integers(count // 10, count // 3)
        first, second = rng.integers(count // 2 - length, size=2)
        u[count // 2 + second :][:length] = u[first : first + length]
        return u
    return rng.random((count // 16, 48))[rng.integers(count // 16, size=count // 48)].ravel()


def change(rng, count, strength):
    u, form = rng.random(count), rng.integers(4)
    start, stop = int(count * rng.uniform(0.3, 0.7)), count
    if form == 0:
        u[start:] = skewed(rng, count - start, min(2 * strength, 0.95))
    elif form == 1:
        stop = start + int(count * rng.uniform(0.05, 0.25))
        u[start:stop] = skewed(rng, stop - start, min(4 * strength, 0.95))
    elif form == 2:
        u[start : start + max(count // 20, 45)] = rng.random()
    else:
        u = special.ndtr(special.ndtri(u) + 3 * strength * np.linspace(-1, 1, count))
    return u


def start(rng, count, strength):
    u, length = rng.random(count), max(int(count * rng.uniform(0.01, 0.12)), 45)
    u[:length] *= rng.choice([0, 0.05, 0.4])
    return u


def columns(rng, count, strength):
    width = rng.integers(2, 6)
    u = rng.random((count // width, width))
    first, second = rng.choice(width, 2, replace=False)
    tied = rng.random(len(u)) < 3 * strength
    u[tied, second] = u[tied, first] if rng.integers(2) else 1 - u[tied, first]
    return u


def structure(rng, count, strength):
    count, x = max(count, 3000), rng.integers(1, 2**31 - 1, 100).tolist()
    a, (short, long) = int(rng.integers(2**20, 2**30)), sorted(rng.choice(97, 2, False) + 3)
    is_lagged = rng.integers(2)
    for _ in range(count):
        x.append((x[-short] + x[-long] if is_lagged else a * x[-1]) % (2**31 - 1))
    return np.array(x[100:]) / (2**31 - 1)


KINDS = {"uneven": skewed} | {
    f.__name__: f for f in (order, copy, change, start, columns, structure)
}


def sample(kind, seed):
    rng = np.random.default_rng([list(KINDS).index(kind), seed])
    count, size = int(10 ** rng.uniform(2.6, 5)), int(rng.choice(SIZES))
    strength = min(rng.uniform(12, 40) / count**0.5, 0.85)
    u = np.minimum(KINDS[kind](rng, count, strength), 1 - 2**-53)
    options = {"column": "all"} if u.ndim > 1 else {}
    if size == 0:
        is_normal = kind not in ("columns", "structure") and rng.integers(2)
        return (special.ndtri(u.clip(1e-9)), {"dist": "norm"}) if is_normal else (u, options)
    values = (u * size).astype(np.int64)
    if size == 2**32 and u.ndim == 1:
        return values.astype("<u4").tobytes(), {"format": "u32", "bits": 32}
    if size <= 10 and u.ndim == 1 and rng.integers(2):
        return np.array([f"team {letter}" for letter in "abcdefghij"])[values], options
    return values + 1, options | {"range": (1, size)}


def diagnosed(case):
    source, options = sample(*case)
    report = rngbattery.run(source, registry=REGISTRY, workers=1, **options)
    return report.diagnosis, f"{report.source['values']} {report.source['reading']}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=60)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--show", action="store_true")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.runs)
    cases, table = [(kind, seed) for kind in KINDS for seed in seeds], collections.Counter()
    with ProcessPoolExecutor() as pool:
        for case, (found, source) in zip(cases, pool.map(diagnosed, cases), strict=True):
            if found:
                table[case[0], found.kind] += 1
            if found and found.kind != case[0] and arguments.show:
                print(case, source, found, sep="\n    ")
    told = [*KINDS, "other"]
    rows = [[kind, *(table[kind, each] for each in told)] for kind in KINDS]
    print(tabulate(rows, ["injected", *told]))
    right = sum(table[kind, kind] for kind in KINDS)
    print(f"\n{right} of {table.total()} are right: {right / table.total():.1%}")


if __name__ == "__main__":
    main()
