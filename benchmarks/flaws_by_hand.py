"""Each flaw that `families.py` finds, shown without the battery: a figure beside its true value.

python benchmarks/flaws_by_hand.py
"""

import random

import numpy as np
from scipy import special, stats
from tabulate import tabulate

N = 10**6
rng, python = np.random.default_rng(1), random.Random(1)


def scipy(law):
    return law.rvs(N, random_state=rng)


def each(method, *parameters):
    return np.array([method(*parameters) for _ in range(N)])


def repeated(draws):
    return 1 - np.unique(draws).size / draws.size


def rows():
    yield (
        "poisson(1e15)",
        "variance over the law's",
        (rng.poisson(1e15, N) - 10**15).var() / 1e15,
        1,
    )
    draws = rng.negative_binomial(1e15, 0.5, N) - 10**15
    yield "negative_binomial(1e15, 0.5)", "variance over the law's", draws.var() / 2e15, 1
    yield "binomial(2**62, 0.5)", "odd", (rng.binomial(2**62, 0.5, N) % 2).mean(), 0.5
    yield "geometric(1e-17)", "odd", (rng.geometric(1e-17, N) % 2).mean(), 0.5
    yield "zipf(1.05)", "equal to 1", (rng.zipf(1.05, N) == 1).mean(), 1 / special.zeta(1.05)
    yield "wald(1e8, 1)", "repeats", repeated(rng.wald(1e8, 1, N)), 0
    yield "f(0.005, 0.005)", "NaN", np.isnan(rng.f(0.005, 0.005, N)).mean(), 0
    yield (
        "noncentral_f(0.005, 0.005, 1)",
        "NaN",
        np.isnan(rng.noncentral_f(0.005, 0.005, 1, N)).mean(),
        0,
    )
    yield "triangular(0, 1, 1e160)", "infinite", np.isinf(rng.triangular(0, 1, 1e160, N)).mean(), 0

    draws = each(python.betavariate, 1e-3, 1e-5)
    yield "betavariate(1e-3, 1e-5)", "below 1/2", (draws < 0.5).mean(), 1e-5 / (1e-3 + 1e-5)
    draws = each(python.gammavariate, 1e17, 1) - 1e17
    yield "gammavariate(1e17, 1)", "variance over the law's", draws.var() / 1e17, 1
    yield "vonmisesvariate(1, 1e10)", "repeats", repeated(each(python.vonmisesvariate, 1, 1e10)), 0

    yield "betaprime(0.002, 0.002)", "NaN", np.isnan(scipy(stats.betaprime(0.002, 0.002))).mean(), 0
    # Near 0 the CDF of both is about x^0.002, and the least double is 5e-324.
    yield "chi(0.002)", "zero", (scipy(stats.chi(0.002)) == 0).mean(), 5e-324**0.002
    yield "nakagami(0.001)", "zero", (scipy(stats.nakagami(0.001)) == 0).mean(), 5e-324**0.002
    yield "dlaplace(1e-17)", "odd", (scipy(stats.dlaplace(1e-17)) % 2).mean(), 0.5
    yield "genlogistic(0.008)", "infinite", np.isinf(scipy(stats.genlogistic(0.008))).mean(), 0
    yield "gennorm(200)", "zero", (scipy(stats.gennorm(200)) == 0).mean(), 0
    yield "jf_skew_t(1, 0.1)", "infinite", np.isinf(scipy(stats.jf_skew_t(1, 0.1))).mean(), 0
    yield "jf_skew_t(1e10, 1)", "repeats", repeated(scipy(stats.jf_skew_t(1e10, 1))), 0
    yield "skewnorm(1e160)", "negative", (scipy(stats.skewnorm(1e160)) < 0).mean(), 0
    yield "truncnorm(0, 1e-9)", "repeats", repeated(scipy(stats.truncnorm(0, 1e-9))), 0


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        print(
            tabulate(list(rows()), ["sampler", "figure", "seen", "true"], "github", floatfmt=".3g")
        )
