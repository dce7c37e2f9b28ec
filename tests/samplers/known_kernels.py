"""Steps of Markov chains. `step(rng, states)` keeps its law, and with `bug=True` it does not."""

import numpy as np
from scipy import stats

from rngbattery import laws

KERNELS = {}


def kernel(law):
    def add(step):
        KERNELS[step.__name__] = step, law
        return step

    return add


def accept(rng, log_ratio, proposed, states):
    accepted = np.log(rng.random(len(states))) < log_ratio
    return np.where(accepted.reshape(-1, *[1] * (states.ndim - 1)), proposed, states)


@kernel(stats.norm())
def langevin(rng, x, bug=False):  # The correction is left out.
    y = 0.7 * x + np.sqrt(0.6) * rng.standard_normal(x.shape)
    return y if bug else accept(rng, 0.075 * (x**2 - y**2), y, x)


@kernel(stats.gamma(3))
def walk_on_the_log(rng, x, bug=False):  # The Jacobian is missing.
    y = x * np.exp(rng.normal(0, 0.8, x.shape))
    return accept(rng, (2 if bug else 3) * np.log(y / x) + x - y, y, x)


@kernel(laws.density(lambda x: -((x**2 - 1) ** 2)))
def double_well(rng, x, bug=False):  # A rejected step is tried again.
    def attempt():
        y = x + rng.normal(0, 1.5, x.shape)
        return accept(rng, (x**2 - 1) ** 2 - (y**2 - 1) ** 2, y, x)

    y = attempt()
    for _ in range(5 * bug):
        y = np.where(y == x, attempt(), y)
    return y


@kernel(stats.poisson(2))
def reflected_counts(rng, k, bug=False):  # A step below 0 turns round, and is not corrected for.
    up = (rng.random(k.shape) < 0.5) | (bug & (k == 0))
    moves = rng.random(k.shape) < np.where(up, 2 / (k + 1), k / 2)
    return k + moves * np.where(up, 1, -1)


@kernel(stats.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]]))
def gibbs(rng, x, bug=False):  # The second coordinate is drawn given the stale first one.
    first = 0.6 * x[:, 1] + 0.8 * rng.standard_normal(len(x))
    second = 0.6 * (x[:, 0] if bug else first) + 0.8 * rng.standard_normal(len(x))
    return np.column_stack([first, second])


@kernel({"sun": 3, "rain": 2, "snow": 1})
def weather(rng, x, bug=False):  # The ratio is upside down.
    y = rng.choice(["sun", "rain", "snow"], len(x))
    weights = [1 + (each == "rain") + 2 * (each == "sun") for each in (x, y)]
    return accept(rng, np.log(weights[1] / weights[0]) * (-1 if bug else 1), y, x)


@kernel(laws.permutations(4))
def swap(rng, x, bug=False):  # Item 0 is not picked while it is on top.
    rows, (a, b) = np.arange(len(x)), rng.integers(4, size=(2, len(x)))
    b = np.where(bug & (x[rows, a] == 0) & (a == 0), a, b)
    x[rows, a], x[rows, b] = x[rows, b], x[rows, a]
    return x
