"""Samplers whose verdict is known. Each fault names the test that must find it."""

import numpy as np
from scipy import stats

NORMAL, UNIFORM = stats.norm(), stats.uniform()
SINGLE = np.float32


def method(name, *args, to=None, **options):
    def draw(rng, size):
        draws = getattr(rng, name)(*args, size=size, **options)
        with np.errstate(over="ignore"):
            return draws if to is None else draws.astype(to)

    return draw


normal = method("normal")


def then(change, draw=normal):
    return lambda rng, size: change(draw(rng, size))


def keeping(condition):
    return lambda rng, size: then(lambda x: x[condition(x)][:size])(rng, 2 * size)


def with_some(value, count, draw=normal):
    def spoiled(rng, size):
        draws = draw(rng, size)
        draws[rng.choice(size, count, replace=False)] = value
        return draws

    return spoiled


def bfloat16(values):
    """Rounded to the nearest bfloat16, and held in float32."""
    fractions, exponents = np.frexp(np.asarray(values, np.float64))
    return np.ldexp(np.rint(fractions * 256) / 256, exponents).astype(SINGLE)


def echo(rng, size):
    draws = normal(rng, size + 700)
    return (draws[700:] + 0.05 * draws[:-700]) / np.hypot(1, 0.05)


def shared_radius(rng, size):
    radius = np.sqrt(rng.chisquare(2, size // 2)).repeat(2)
    return radius * np.cos(2 * np.pi * rng.random(size))


def third_is_the_sum(rng, size):
    pairs = rng.random((size // 3 + 1, 2))
    return np.column_stack([pairs, pairs.sum(axis=1) % 1]).ravel()[:size]


def shuffled_decks(rng, size):
    return rng.permuted(np.tile(np.arange(100), (size // 100, 1)), axis=1).ravel()


def sticky(draw, share=0.003):
    def stale(rng, size):
        draws = draw(rng, size)
        copied = np.flatnonzero(rng.random(size - 1) < share)
        draws[copied + 1] = draws[copied]
        return draws

    return stale


def mirrored(draws):
    half = draws[: draws.size // 2]
    return np.append(half, 1 - half)


def stratified(rng, size):
    return (rng.permutation(size) + rng.random(size)) / size


FAULTY_DRAWS = 60_000
FAULTY = {
    "one NaN": ("dist_support[nan]", with_some(np.nan, 1), NORMAL),
    "one infinity": ("dist_support[infinite]", with_some(np.inf, 1), NORMAL),
    "counted from 0": (
        "dist_support[outside]",
        then(lambda x: x - 1, method("geometric", 0.001)),
        stats.geom(0.001),
    ),
    "half a count": (
        "dist_support[outside]",
        with_some(2.5, 1, method("poisson", 3, to=float)),
        stats.poisson(3),
    ),
    "float32 as float64": ("dist_precision", then(np.float64, method("normal", to=SINGLE)), NORMAL),
    "53 of 60 bits": (
        "dist_low_bits[bits]",
        then(lambda u: (u * 2**60).astype(int), method("random")),
        stats.randint(0, 2**60),
    ),
    "multiples of ten": (
        "dist_low_bits[remainders]",
        then(lambda x: x.round(-1), method("poisson", 1e9)),
        stats.poisson(1e9),
    ),
    "26 random bits": (
        "dist_repeats[grid]",
        then(lambda k: (k + 0.5) / 2**26, method("integers", 2**26)),
        UNIFORM,
    ),
    "a spike": ("dist_repeats[spike]", with_some(0, 30, method("normal", to=SINGLE)), NORMAL),
    "stale floats": ("dist_neighbours[too many]", sticky(method("normal", to=SINGLE)), NORMAL),
    "stale integers": (
        "dist_neighbours[too many]",
        sticky(method("integers", 10**6)),
        stats.randint(0, 10**6),
    ),
    "stale beside a pile of zeros": (
        "dist_neighbours[too many]",
        sticky(method("gamma", 0.001), 0.001),
        stats.gamma(0.001),
    ),
    "never twice running": (
        "dist_neighbours[too few]",
        then(lambda steps: steps.cumsum() % 1000, method("integers", 1, 1000)),
        stats.randint(0, 1000),
    ),
    "without replacement": (
        "dist_distinct",
        method("choice", 10**6, replace=False),
        stats.randint(0, 10**6),
    ),
    "a heavy tail": ("dist_tails[both]", method("standard_t", 20), NORMAL),
    "a small shift": ("dist_moments[mean]", method("normal", 0.04), NORMAL),
    "a small stretch": ("dist_moments[variance]", method("normal", 0, 1.03), NORMAL),
    "no skew": (
        "dist_moments[skewness]",
        then(np.rint, method("normal", 50, 50**0.5)),
        stats.poisson(50),
    ),
    "a wide Cauchy": (
        "dist_moments[normal scores]",
        then(lambda x: 1.1 * x, method("standard_cauchy")),
        stats.cauchy(),
    ),
    "a gap": ("dist_worst_cell", keeping(lambda x: abs(x - 1) > 0.003), NORMAL),
    "an outlier": ("dist_extremes[largest]", with_some(9, 1), NORMAL),
    "no tail": ("dist_extremes[smallest]", keeping(lambda x: x > -3.2), NORMAL),
    "modulo bias": (
        "dist_ks",
        then(lambda k: k % 1000, method("integers", 4500)),
        stats.randint(0, 1000),
    ),
    "a wrong shape": ("dist_anderson_darling", method("gamma", 0.0054), stats.gamma(0.005)),
    "an echo": ("dist_autocorrelation[values]", echo, NORMAL),
    "a shared radius": ("dist_autocorrelation[sizes]", shared_radius, NORMAL),
    "uneven lanes": ("dist_lanes", then(lambda x: x + np.resize([0.05, -0.05], x.size)), NORMAL),
    "dependent triples": ("dist_serial[triples]", third_is_the_sum, UNIFORM),
    "antithetic halves": ("dist_cycles", then(mirrored, method("random")), UNIFORM),
    "a reused buffer": (
        "dist_cycles",
        then(lambda x: np.resize(x[:50_000], x.size), method("poisson", 3)),
        stats.poisson(3),
    ),
    "forked workers": (
        "dist_copies",
        then(lambda x: x.reshape(-1, 4, 10)[:, [0, 0, 0, 0]].ravel(), method("integers", 2)),
        stats.bernoulli(0.5),
    ),
    "sorted": ("dist_sorted", then(np.sort, method("poisson", 3)), stats.poisson(3)),
    "shuffled decks": ("dist_batches", shuffled_decks, stats.randint(0, 100)),
    "stratified": ("dist_chi_squared[medium]", stratified, UNIFORM),
    "centred": ("dist_exact_mean", then(lambda x: x - x.mean()), NORMAL),
}

LISTED = stats.rv_discrete(values=([-0.3, 0.1, 5, 1e9], [0.2, 0.7, 0, 0.1]))

# All are NumPy's own samplers.
SOUND = {
    "normal": (normal, NORMAL),
    "tiny scale": (method("normal", 0, 1e-300), stats.norm(0, 1e-300)),
    "huge loc": (method("normal", 1e15), stats.norm(1e15)),
    "float16": (method("normal", to=np.float16), NORMAL),
    "float16 overflows": (method("standard_cauchy", to=np.float16), stats.cauchy()),
    "float32 grid": (method("random", dtype=SINGLE), UNIFORM),
    "float32 gamma": (method("standard_gamma", 1e6, dtype=SINGLE), stats.gamma(1e6)),
    "underflow": (method("gamma", 0.001), stats.gamma(0.001)),
    "overflow": (method("standard_t", 0.01), stats.t(0.01)),
    "piled on both ends": (method("beta", 0.01, 0.01), stats.beta(0.01, 0.01)),
    "very skewed": (method("lognormal", 0, 4), stats.lognorm(4)),
    "wrapped angles": (method("vonmises", 2, 4), stats.vonmises(4, loc=2)),
    "one value": (method("poisson", 0), stats.poisson(0)),
    "a rare event": (method("binomial", 1, 1e-6), stats.bernoulli(1e-6)),
    "bool": (method("integers", 2, dtype=bool), stats.bernoulli(0.5)),
    "62 bits": (method("integers", 2**62), stats.randint(0, 2**62)),
    "wide, in float32": (method("integers", 2**30, to=SINGLE), stats.randint(0, 2**30)),
    "an inexact CDF": (method("poisson", 1e12), stats.poisson(1e12)),
    "no CDF": (method("logseries", 0.99), stats.logser(0.99)),
    "shifted counts": (then(lambda x: x + 0.1, method("poisson", 3)), stats.poisson(3, loc=0.1)),
    "listed values": (method("choice", LISTED.xk, p=LISTED.pk, to=SINGLE), LISTED),
    "SciPy's newer kind": (method("normal", 1, 2), stats.Normal(mu=1, sigma=2)),
}
