"""Checks of shuffles, subsets, labels, strings and vectors: false alarms, and what a check costs.

    python benchmarks/laws.py alarms [--runs 1000] [--alpha 0.05]
    python benchmarks/laws.py costs

`alarms` draws each law's parameters afresh, and its number of draws log-uniformly from 30 up to
2^17 numbers. The samplers are NumPy's and SciPy's. `costs` checks Python's own samplers and some
large laws at the default number of draws.
"""

import argparse
import collections
import random
import secrets
import string
import time
import uuid

import numpy as np
from scipy import stats

import rngbattery
from rngbattery import laws


def spread(rng, low, high):
    return int(np.exp(rng.uniform(np.log(low), np.log(high + 1))))


def shuffles(rng):
    n = spread(rng, 2, 600)
    return lambda rng: rng.permutation(n), laws.permutations(n), n


def subsets(rng):
    n = spread(rng, 2, 10 ** rng.choice([2, 7]))
    k = spread(rng, 1, min(n - 1, 100))
    return lambda rng: rng.choice(n, k, replace=False), laws.subsets(n, k), 4 * k


def picks(rng):
    weights = rng.lognormal(0, rng.uniform(0, 3), spread(rng, 2, 700))
    k, shares = spread(rng, 1, min(weights.size, 20)), weights / weights.sum()
    law = laws.without_replacement(weights, k)
    return lambda rng: rng.choice(shares.size, k, replace=False, p=shares), law, 30 * k


def labels(rng):
    weights = rng.lognormal(0, rng.uniform(0, 3), spread(rng, 2, 50_000))
    weights[2:] *= rng.random(weights.size - 2) < 0.8
    words = np.char.add("w", np.arange(weights.size).astype(str))
    law = dict(zip(words.tolist(), weights, strict=True))
    return lambda rng, size: rng.choice(words, size, p=weights / weights.sum()), law, 1


def strings(rng):
    alphabet, length = [*string.printable[: spread(rng, 2, 94)]], spread(rng, 1, 64)
    law = laws.strings(alphabet, length)
    return lambda rng, size: rng.choice(alphabet, (size, length)), law, length


def uuids(rng):
    return lambda rng: uuid.UUID(bytes=rng.bytes(16), version=4), laws.uuid4(), 32


def scalar_law(rng):
    choices = [stats.gamma(rng.uniform(0.1, 5)), stats.poisson(spread(rng, 1, 999)), stats.t(2)]
    return choices[rng.integers(3)]


def vector_law(rng):
    d = spread(rng, 2, 6)
    matrix = stats.wishart.rvs(d + 2, np.eye(d), random_state=rng)
    family, *parameters = [
        (stats.multivariate_normal, rng.normal(size=d), matrix),
        (stats.multivariate_t, rng.normal(size=d), matrix, 4),
        (stats.dirichlet, rng.uniform(0.2, 5, d)),
        (stats.multinomial, spread(rng, 1, 200), rng.dirichlet(np.ones(d))),
        (stats.wishart, d + 3, matrix),
        (stats.invwishart, d + 3, matrix),
        (stats.uniform_direction, d),
        (stats.ortho_group, d),
        (stats.special_ortho_group, d),
    ][rng.integers(9)]
    return family(*parameters), d * d


def numbers(rng):
    law = scalar_law(rng)
    return law.rvs, law, 1


def vectors(rng):
    law, width = vector_law(rng)
    return law.rvs, law, width


def densities(rng):
    shape = rng.uniform(1, 6)
    law = laws.density(lambda x: (shape - 1) * np.log(x) - x, (0, np.inf))
    return lambda rng, size: rng.gamma(shape, size=size), law, 1


def references(rng):
    law, width = vector_law(rng) if rng.random() < 0.4 else (scalar_law(rng), 1)
    array = law.rvs(spread(rng, 20, 10_000), random_state=rng)
    return law.rvs, laws.like(array if rng.random() < 0.5 else law.rvs), width


def labelled_references(rng):
    draw = labels(rng)[0]
    return draw, laws.like(draw(rng, spread(rng, 20, 10_000)) if rng.random() < 0.5 else draw), 1


KINDS = [shuffles, subsets, picks, labels, strings, uuids, numbers, vectors, densities]
KINDS += [references, labelled_references]


def alarms(runs, alpha):
    verdicts, failing, registry = collections.Counter(), [], rngbattery.Registry()
    for seed in range(runs):
        rng, kind = np.random.default_rng([seed, runs]), KINDS[seed % len(KINDS)]
        draw, law, width = kind(rng)
        size = spread(rng, 30, max(2**17 // width, 60))
        options = {"alpha": alpha, "workers": 1, "registry": registry}
        report = rngbattery.check_sampler(draw, law, size, seed, **options)
        verdicts[report.verdict] += 1
        if not report.passed:
            failing.append(kind.__name__)
            print(f"{seed}, {report.source['law']}: {report.summary}", flush=True)
    print(f"alpha {alpha}: {dict(verdicts)}; not passed: {dict(collections.Counter(failing))}")
    return verdicts["fail"] <= alpha * runs and not verdicts["inconclusive"]


def costs():
    deck, weights = list(range(52)), 1 / np.arange(1, 10**6 + 1)
    weights[::7] = 0

    def shuffle():
        random.shuffle(deck)
        return deck

    def normals(rng, size):
        return rng.normal(size=(size, 3))

    checks = {
        "random.shuffle, 52": (shuffle, laws.permutations(52)),
        "random.sample, 6 of 49": (lambda: random.sample(range(49), 6), laws.subsets(49, 6)),
        "secrets.token_hex(16)": (lambda: secrets.token_hex(16), laws.strings("0-9a-f", 32)),
        "secrets.choice": (lambda: secrets.choice("abc"), dict.fromkeys("abc", 1)),
        "uuid.uuid4": (uuid.uuid4, laws.uuid4()),
        "Generator.permuted, 52": (laws.permutations(52).sample, laws.permutations(52)),
        "Generator.choice, 10^6 weights": (
            lambda rng, size: rng.choice(weights.size, size, p=weights / weights.sum()),
            dict(enumerate(weights)),
        ),
        "normals in 3 dimensions, like a reference": (normals, laws.like(normals)),
    }
    rngbattery.check_sampler(shuffle, laws.permutations(52), 1000)  # Loads SciPy and the kernels.
    sample, start = np.random.default_rng(1).normal(size=10**6), time.process_time()
    stats.kstest(sample, "norm")
    unit, passed = time.process_time() - start, True
    for name, (draw, law) in checks.items():
        start = time.process_time()
        report = rngbattery.check_sampler(draw, law, workers=1)
        seconds, passed = time.process_time() - start, passed and report.passed
        print(
            f"{name}: {report.verdict} on {report.source['values']:,} draws, {seconds:.1f} s of "
            f"CPU, {seconds / unit:.0f} times scipy.stats.kstest on a million normals"
        )
    return passed


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("what", choices=["alarms", "costs"])
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--alpha", type=float, default=0.05)
    args = parser.parse_args()
    return int(not (alarms(args.runs, args.alpha) if args.what == "alarms" else costs()))


if __name__ == "__main__":
    raise SystemExit(main())
