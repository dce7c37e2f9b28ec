"""`check_family` on code that we did not write: NumPy's Generator, Python's random, and SciPy.

    python benchmarks/families.py [NAME ...] [--effort 1] [--seed 1] [--verbose]

Each parameter gets all the values that its function takes, with no hint of where a flaw is. A NAME
is the start of a family's name, such as numpy.gamma or scipy. `flaws_by_hand.py` confirms each flaw
without the battery.
"""

import argparse
import math
import random
import time

import numpy as np
from scipy import stats

import rngbattery
from rngbattery import laws

POSITIVE, REAL, UNIT, COUNT = (0, math.inf), (-math.inf, math.inf), (0, 1), range(2**63)


def weights(rng):
    return rng.dirichlet(np.full(rng.integers(2, 12), 10 ** rng.uniform(-1, 1)))


def covariance(rng):
    size = rng.integers(2, 6)
    factor = rng.standard_normal((size, size + 2)) * 10 ** rng.uniform(-3, 3)
    return factor @ factor.T


def triangular(left, mode, right):
    return stats.triang((mode - left) / (right - left), left, right - left)


def hypergeometric(ngood, nbad, nsample):
    return stats.hypergeom(ngood + nbad, ngood, nsample)


SCALED = {"loc": REAL, "scale": POSITIVE}
# By the name of the method: the law, and its parameters.
NUMPY = {
    "beta": (stats.beta, {"a": POSITIVE, "b": POSITIVE}),
    "binomial": (stats.binom, {"n": COUNT, "p": UNIT}),
    "chisquare": (stats.chi2, {"df": POSITIVE}),
    "dirichlet": (stats.dirichlet, {"alpha": lambda rng: weights(rng) * 10 ** rng.uniform(-2, 3)}),
    "exponential": (stats.expon, {"scale": POSITIVE}),
    "f": (lambda dfnum, dfden: stats.f(dfnum, dfden), {"dfnum": POSITIVE, "dfden": POSITIVE}),
    "gamma": (
        lambda shape, scale: stats.gamma(shape, 0, scale),
        {"shape": POSITIVE, "scale": POSITIVE},
    ),
    "geometric": (stats.geom, {"p": UNIT}),
    "gumbel": (stats.gumbel_r, SCALED),
    "hypergeometric": (hypergeometric, dict.fromkeys(["ngood", "nbad", "nsample"], range(10**9))),
    "integers": (lambda low, high: stats.randint(low, high), {"low": [0, -5], "high": COUNT}),
    "laplace": (stats.laplace, SCALED),
    "logistic": (stats.logistic, SCALED),
    "lognormal": (
        lambda mean, sigma: stats.lognorm(sigma, 0, math.exp(mean)),
        {"mean": REAL, "sigma": POSITIVE},
    ),
    "logseries": (stats.logser, {"p": UNIT}),
    "multinomial": (lambda n, pvals: stats.multinomial(n, pvals), {"n": COUNT, "pvals": weights}),
    "negative_binomial": (stats.nbinom, {"n": POSITIVE, "p": UNIT}),
    "noncentral_chisquare": (
        lambda df, nonc: stats.ncx2(df, nonc),
        {"df": POSITIVE, "nonc": POSITIVE},
    ),
    "noncentral_f": (
        lambda dfnum, dfden, nonc: stats.ncf(dfnum, dfden, nonc),
        dict.fromkeys(["dfnum", "dfden", "nonc"], POSITIVE),
    ),
    "normal": (stats.norm, SCALED),
    "pareto": (lambda a: stats.lomax(a), {"a": POSITIVE}),
    "poisson": (lambda lam: stats.poisson(lam), {"lam": POSITIVE}),
    "power": (stats.powerlaw, {"a": POSITIVE}),
    "random": (lambda dtype: stats.uniform(), {"dtype": ["f4", "f8"]}),
    "rayleigh": (stats.rayleigh, {"scale": POSITIVE}),
    "standard_exponential": (
        lambda dtype, method: stats.expon(),
        {"dtype": ["f4", "f8"], "method": ["zig", "inv"]},
    ),
    "standard_gamma": (
        lambda shape, dtype: stats.gamma(shape),
        {"shape": POSITIVE, "dtype": ["f8", "f4"]},
    ),
    "standard_normal": (lambda dtype: stats.norm(), {"dtype": ["f4", "f8"]}),
    "standard_t": (stats.t, {"df": POSITIVE}),
    "triangular": (triangular, dict.fromkeys(["left", "mode", "right"], REAL)),
    "uniform": (lambda low, high: stats.uniform(low, high - low), {"low": REAL, "high": REAL}),
    "vonmises": (
        lambda mu, kappa: stats.vonmises(kappa, mu),
        {"mu": (-math.pi, math.pi), "kappa": POSITIVE},
    ),
    "wald": (
        lambda mean, scale: stats.invgauss(mean / scale, 0, scale),
        {"mean": POSITIVE, "scale": POSITIVE},
    ),
    "weibull": (lambda a: stats.weibull_min(a), {"a": POSITIVE}),
    "zipf": (stats.zipf, {"a": (1, math.inf)}),
}
# Those that need a call of their own.
NUMPY_CALLS = {
    "choice": (
        lambda rng, size, p: rng.choice(len(p), size, p=p),
        lambda p: dict(enumerate(p)),
        {"p": weights},
    ),
    "choice_without_replacement": (
        lambda rng, p: rng.choice(len(p), 2, False, p),
        lambda p: laws.without_replacement(p, 2),
        {"p": weights},
    ),
    "multivariate_hypergeometric": (
        lambda rng, size, colors, method: rng.multivariate_hypergeometric(
            colors, sum(colors) // 3, size, method
        ),
        lambda colors, method: laws.with_mean(
            colors * (sum(colors) // 3) / sum(colors), (0, colors)
        ),
        {
            "colors": lambda rng: rng.integers(1, 40, rng.integers(2, 6)),
            "method": ["marginals", "count"],
        },
    ),
    "multivariate_normal": (
        lambda rng, size, cov, method: rng.multivariate_normal(
            np.zeros(len(cov)), cov, size, method=method
        ),
        lambda cov, method: stats.multivariate_normal(cov=cov),
        {"cov": covariance, "method": ["svd", "eigh", "cholesky"]},
    ),
    "permutation": (lambda rng, n: rng.permutation(n), laws.permutations, {"n": range(2, 100)}),
    "permuted": (
        lambda rng, size, n: rng.permuted(np.tile(np.arange(n), (size, 1)), axis=1),
        laws.permutations,
        {"n": range(2, 100)},
    ),
    "standard_cauchy": (
        lambda rng, size, scale: scale * rng.standard_cauchy(size),
        stats.cauchy,
        {"scale": [1]},
    ),
}
PYTHON = {
    "betavariate": (
        lambda alpha, beta: stats.beta(alpha, beta),
        {"alpha": POSITIVE, "beta": POSITIVE},
    ),
    "expovariate": (lambda lambd: stats.expon(0, 1 / lambd), {"lambd": POSITIVE}),
    "gammavariate": (
        lambda alpha, beta: stats.gamma(alpha, 0, beta),
        {"alpha": POSITIVE, "beta": POSITIVE},
    ),
    "gauss": (lambda mu, sigma: stats.norm(mu, sigma), {"mu": REAL, "sigma": POSITIVE}),
    "lognormvariate": (
        lambda mu, sigma: stats.lognorm(sigma, 0, math.exp(mu)),
        {"mu": REAL, "sigma": POSITIVE},
    ),
    "normalvariate": (lambda mu, sigma: stats.norm(mu, sigma), {"mu": REAL, "sigma": POSITIVE}),
    "paretovariate": (lambda alpha: stats.pareto(alpha), {"alpha": POSITIVE}),
    "randint": (lambda a, b: stats.randint(a, b + 1), {"a": [0, -5], "b": range(2**62)}),
    "triangular": (
        lambda low, high, mode: triangular(low, mode, high),
        dict.fromkeys(["low", "high", "mode"], REAL),
    ),
    "uniform": (lambda a, b: stats.uniform(a, b - a), {"a": REAL, "b": REAL}),
    "vonmisesvariate": (
        lambda mu, kappa: stats.vonmises(kappa, mu),
        {"mu": (0, 2 * math.pi), "kappa": POSITIVE},
    ),
    "weibullvariate": (
        lambda alpha, beta: stats.weibull_min(beta, 0, alpha),
        {"alpha": POSITIVE, "beta": POSITIVE},
    ),
}
PYTHON_CALLS = {
    "choices": (
        lambda r, p: r.choices(range(len(p)), p)[0],
        lambda p: dict(enumerate(p)),
        {"p": weights},
    ),
    "sample": (
        lambda r, n, k: r.sample(range(n), k),
        laws.subsets,
        {"n": range(2, 1000), "k": [1, 2, 6]},
    ),
    "shuffle": (
        lambda r, n: r.shuffle(deck := list(range(n))) or deck,
        laws.permutations,
        {"n": range(2, 30)},
    ),
}
# Those whose `rvs` is more than a call of NumPy's.
SCIPY = {
    "betaprime": {"a": POSITIVE, "b": POSITIVE},
    "chi": {"df": POSITIVE},
    "exponnorm": {"K": POSITIVE},
    "fisk": {"c": POSITIVE},
    "genextreme": {"c": REAL},
    "genlogistic": {"c": POSITIVE},
    "gennorm": {"beta": POSITIVE},
    "genpareto": {"c": REAL},
    "invgamma": {"a": POSITIVE},
    "jf_skew_t": {"a": POSITIVE, "b": POSITIVE},
    "loggamma": {"c": POSITIVE},
    "nakagami": {"nu": POSITIVE},
    "pareto": {"b": POSITIVE},
    "skewnorm": {"a": REAL},
    "truncexpon": {"b": POSITIVE},
    "truncnorm": {"a": REAL, "b": REAL},
    "weibull_min": {"c": POSITIVE},
    "bernoulli": {"p": UNIT},
    "dlaplace": {"a": POSITIVE},
}


def of_numpy(name):
    return lambda rng, size, **p: getattr(rng, name)(size=size, **p)


def of_python(call):
    def draw(rng, size, **p):
        generator = random.Random(int(rng.integers(2**63)))
        return [call(generator, **p) for _ in range(size)]

    return draw


def families():
    for name, (law, params) in NUMPY.items():
        yield f"numpy.{name}", of_numpy(name), law, params
    for name, family in NUMPY_CALLS.items():
        yield f"numpy.{name}", *family
    for name, (law, params) in PYTHON.items():
        yield f"random.{name}", of_python(getattr(random.Random, name)), law, params
    for name, (call, law, params) in PYTHON_CALLS.items():
        yield f"random.{name}", of_python(call), law, params
    for name, params in SCIPY.items():
        yield f"scipy.{name}", getattr(stats, name), getattr(stats, name), params


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", default=[""])
    parser.add_argument("--effort", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="print whole summaries")
    args = parser.parse_args()
    for name, draw, law, params in families():
        if not name.startswith(tuple(args.names)):
            continue
        began = time.process_time()
        report = rngbattery.check_family(draw, law, params, seed=args.seed, effort=args.effort)
        print(f"{name}: {report.verdict}, {time.process_time() - began:.0f} s", flush=True)
        said = [failure.message for failure in report.failures]
        for line in [*said, *[report.summary] * args.verbose]:
            print(f"    {line}", flush=True)


if __name__ == "__main__":
    main()
