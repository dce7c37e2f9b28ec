"""Samplers of vectors and matrices. `draw(rng, size)` is sound, and with `bug=True` it is not."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special, stats
from scipy.spatial.transform import Rotation


class Case(NamedTuple):
    draw: Callable
    law: object
    test: str  # The one that must find the fault.
    words: str  # What it must say.
    draws: int  # So many are enough.


CASES = {}


def case(law, test, words, draws=4000):
    def add(draw):
        CASES[draw.__name__] = Case(draw, law, test, words, draws)
        return draw

    return add


COV = np.array([[1, 0.9, 0.8], [0.9, 1, 0.8], [0.8, 0.8, 1]])
FACTOR = np.linalg.cholesky(COV)
NORMAL = stats.multivariate_normal([1, 2, 3], COV)
FLAT = np.array([[1.0, 0], [1, 2], [3, -1]])


def standard(dim):
    return stats.multivariate_normal(np.zeros(dim))


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


@case(NORMAL, "vector_coordinates", "coordinate 1 has standard deviation 0.4")
def transposed_factor(rng, size, bug=False):
    return NORMAL.mean + rng.standard_normal((size, 3)) @ (FACTOR if bug else FACTOR.T)


@case(NORMAL, "vector_correlation", "have correlation")
def only_the_variances(rng, size, bug=False):
    return rng.multivariate_normal(NORMAL.mean, np.eye(3) if bug else COV, size, method="eigh")


@case(stats.multivariate_normal(np.zeros(3), FLAT @ FLAT.T, True), "law_support", "subspace")
def jitter(rng, size, bug=False):
    return rng.multivariate_normal(np.zeros(3), FLAT @ FLAT.T + bug * 1e-8 * np.eye(3), size)


@case(standard(2), "vector_pairs", "coordinate 0 and whitened coordinate 1 depend")
def normal_margins_only(rng, size, bug=False):  # Uncorrelated, but of one size in 30% of draws.
    x = rng.standard_normal((size, 2))
    tied = rng.random(size) < 0.3 * bug
    x[tied, 1] = np.copysign(x[tied, 0], x[tied, 1])
    return x


@case(standard(3), "vector_joint", "unevenly")
def third_sign_is_the_product(rng, size, bug=False):
    x = rng.standard_normal((size, 3))
    x[:, 2] = np.copysign(x[:, 2], x[:, 0] * x[:, 1] if bug else x[:, 2])
    return x


@case(standard(3), "vector_successive", "coordinate 2 of one vector and whitened coordinate 0")
def overlapping_draws(rng, size, bug=False):
    return np.lib.stride_tricks.sliding_window_view(rng.normal(size=3 * size), 3)[:: 3 - bug][:size]


@case(standard(200), "vector_pairs", "neighbouring coordinates", 1000)
def faint_smoothing(rng, size, bug=False):
    x = rng.standard_normal((size, 201))
    return (x[:, 1:] + 0.03 * bug * x[:, :-1]) / np.hypot(1, 0.03 * bug)


@case(standard(200), "vector_scores", "score", 1000)
def thin_tails_in_all(rng, size, bug=False):
    x = rng.standard_normal((size, 200))
    return np.where(bug & (np.abs(x) > 3.3), rng.standard_normal(x.shape), x)


@case(standard(2), "law_repeats", "2^16 seeds")
def small_seed(rng, size, bug=False):
    table = rng.standard_normal((max(size, 2**16), 2))
    return table[rng.integers(2**16, size=size) if bug else slice(size)]


@case(standard(2), "vector_precision", "every draw fits float32")
def widened(rng, size, bug=False):
    return rng.standard_normal((size, 2), np.float32).astype(np.float64 if bug else np.float32)


@case(stats.multivariate_t(np.zeros(3), np.eye(3), df=4), "vector_summaries", "Mahalanobis")
def chi_squared_for_each_coordinate(rng, size, bug=False):
    return rng.normal(size=(size, 3)) / np.sqrt(rng.chisquare(4, (size, 3 if bug else 1)) / 4)


@case(stats.multivariate_t(np.zeros(3), COV, df=10), "vector_coordinates", "standard deviation 1")
def shape_taken_for_covariance(rng, size, bug=False):
    normals = rng.standard_normal((size, 3)) @ FACTOR.T
    return normals / np.sqrt(rng.chisquare(10, (size, 1)) / (8 if bug else 10))


@case(stats.dirichlet([1] * 4), "vector_coordinates", "standard deviation")
def normalized_uniforms(rng, size, bug=False):
    x = rng.random((size, 4)) if bug else rng.standard_exponential((size, 4))
    return x / x.sum(axis=1, keepdims=True)


@case(stats.dirichlet([0.001] * 3), "vector_coordinates", "coordinate")
def clipped_underflow(rng, size, bug=False):
    logs = np.log(rng.gamma(1.001, size=(size, 3))) - rng.exponential(1000, (size, 3))
    return special.softmax(np.maximum(logs, -708) if bug else logs, axis=1)


@case(stats.dirichlet([0.02] * 4), "vector_coordinates", "coordinate 3 has mean")
def last_stick_left_out(rng, size, bug=False):  # The last coordinate is 1 less the others.
    x = np.zeros((size, 4), np.float32)
    for i in range(3):
        x[:, i] = rng.beta(0.02, 0.02 * (3 - i + bug), size) * (1 - x.sum(axis=1))
    x[:, 3] = 1 - x.sum(axis=1)
    return x


@case(stats.multinomial(30, [0.4, 0.3, 0.2, 0.1]), "vector_coordinates", "has mean")
def unconditional_binomials(rng, size, bug=False):
    counts, p = np.zeros((size, 4), int), [0.4, 0.3, 0.2, 0.1]
    for i in range(3):
        counts[:, i] = rng.binomial(30 - counts.sum(axis=1), p[i] / (1 if bug else sum(p[i:])))
    counts[:, 3] = 30 - counts.sum(axis=1)
    return counts


@case(stats.multinomial(5000, [0.25] * 4), "vector_coordinates", "standard deviation")
def without_replacement(rng, size, bug=False):
    if bug:
        return rng.multivariate_hypergeometric([4000] * 4, 5000, size)
    return rng.multinomial(5000, [0.25] * 4, size)


@case(stats.multinomial(10, [0.5, 0.5]), "law_support", "do not add up to 10")
def independent_counts(rng, size, bug=False):
    return rng.binomial(10, 0.5, (size, 2)) if bug else rng.multinomial(10, [0.5, 0.5], size)


def bartlett(rng, size, freedom):
    a = np.tril(rng.standard_normal((size, 3, 3)), -1)
    a[:, range(3), range(3)] = np.sqrt(rng.chisquare(freedom, (size, 3)))
    return a


@case(stats.wishart(5, COV), "vector_scores", "Cholesky factor")
def triangle_transposed(rng, size, bug=False):
    a = bartlett(rng, size, [5, 4, 3])
    a = FACTOR @ (a.mT if bug else a)
    return a @ a.mT


@case(stats.invwishart(8, COV), "vector_coordinates", "entry")
def scale_not_inverted(rng, size, bug=False):
    a = (FACTOR if bug else np.linalg.inv(FACTOR).T) @ bartlett(rng, size, [8, 7, 6])
    return np.linalg.inv(a @ a.mT)


@case(stats.wishart(3, np.eye(3)), "law_support", "are not positive definite")
def independent_entries(rng, size, bug=False):
    a = rng.standard_normal((size, 3, 3), np.float32)
    matrices = a @ a.mT
    if bug:
        matrices[:, 0, 1] = matrices[:, 1, 0] = np.roll(matrices[:, 0, 1], 1)
    return matrices


@case(stats.uniform_direction(3), "vector_coordinates", "coordinate 2 is below -0.9")
def uniform_latitude(rng, size, bug=False):
    polar = np.pi * rng.random(size) if bug else np.arccos(rng.uniform(-1, 1, size))
    around = 2 * np.pi * rng.random(size)
    across = np.sin(polar)
    return np.column_stack([across * np.cos(around), across * np.sin(around), np.cos(polar)])


@case(stats.uniform_direction(50), "vector_scores", "score", 1000)
def normalized_cube(rng, size, bug=False):
    return unit(rng.uniform(-1, 1, (size, 50)) if bug else rng.standard_normal((size, 50)))


def qr(rng, size, dim):
    q, r = np.linalg.qr(rng.standard_normal((size, dim, dim)))
    return q, np.sign(np.diagonal(r, axis1=1, axis2=2))


@case(stats.ortho_group(3), "vector_coordinates", "has mean -0.5")
def qr_without_signs(rng, size, bug=False):
    q, signs = qr(rng, size, 3)
    return q if bug else q * signs[:, None, :]


@case(stats.ortho_group(4), "vector_pairs", "orthogonality does not explain")
def one_random_sign(rng, size, bug=False):
    q, signs = qr(rng, size, 4)
    return q * (rng.choice([-1, 1], (size, 1, 1)) if bug else signs[:, None, :])


@case(stats.ortho_group(5), "vector_summaries", "the determinant is 1 in 100%")
def rotations_only(rng, size, bug=False):
    q, signs = qr(rng, size, 5)
    q *= signs[:, None, :]
    return q * np.sign(np.linalg.det(q))[:, None, None] if bug else q


@case(stats.special_ortho_group(3), "vector_coordinates", "entry [2, 0] is below -0.9")
def euler_angles(rng, size, bug=False):
    angles = rng.uniform(-np.pi, np.pi, (size, 3))
    angles[:, 1] = angles[:, 1] / 2 if bug else np.arcsin(angles[:, 1] / np.pi)
    return Rotation.from_euler("ZYX", angles).as_matrix()


@case(stats.special_ortho_group(3), "vector_summaries", "the angle of rotation in degrees has mean")
def uniform_angle(rng, size, bug=False):
    if bug:
        turns = unit(rng.normal(size=(size, 3))) * rng.uniform(0, np.pi, (size, 1))
        return Rotation.from_rotvec(turns).as_matrix()
    return Rotation.from_quat(rng.normal(size=(size, 4))).as_matrix()


@case(stats.special_ortho_group(3), "law_support", "are not orthogonal")
def rows_only_normalized(rng, size, bug=False):
    first, second = unit(rng.standard_normal((2, size, 3)))
    second = second if bug else unit(second - first * (first * second).sum(1, keepdims=True))
    return np.stack([first, second, np.cross(first, second)], axis=1)


def conditioned(side, ratio):
    axes = stats.ortho_group.rvs(side, random_state=1)
    matrix = axes * np.geomspace(1, 1 / ratio, side) @ axes.T
    return (matrix + matrix.T) / 2


def centred_normal(cov):
    return stats.multivariate_normal(np.zeros(len(cov)), cov, allow_singular=True)


_GRID, _UNITS = np.linspace(0, 1, 25), np.diag([1e-4, 1, 1e4])

# SciPy's own samplers are sound at these parameters.
HARD_LAWS = {
    "normal, singular": centred_normal(FLAT @ FLAT.T),
    "normal, a smooth process": centred_normal(np.exp(-10 * (_GRID[:, None] - _GRID) ** 2)),
    "normal, ill-conditioned": centred_normal(conditioned(6, 1e12)),
    "normal, unlike units": centred_normal(_UNITS @ COV @ _UNITS),
    "normal, one constant": centred_normal(np.diag([1.0, 0, 2])),
    "t, no mean": stats.multivariate_t([0, 1, 2], COV, df=0.7),
    "t, singular": stats.multivariate_t(np.zeros(3), FLAT @ FLAT.T, df=2, allow_singular=True),
    "dirichlet, tiny": stats.dirichlet([0.001] * 3),
    "dirichlet, mixed": stats.dirichlet([0.01, 0.5, 300]),
    "multinomial, one trial": stats.multinomial(1, [0.25, 0.25, 0.5]),
    "multinomial, huge": stats.multinomial(10**9, [2.0**-30, 0, 0.5, 0.5 - 2.0**-30]),
    "wishart, nearly singular": stats.wishart(2.1, COV),
    "wishart, ill-conditioned": stats.wishart(7, conditioned(5, 1e9)),
    "invwishart, no mean": stats.invwishart(3, COV),
    "circle": stats.uniform_direction(2),
    "sphere": stats.uniform_direction(40),
    "orthogonal": stats.ortho_group(5),
    "rotations": stats.special_ortho_group(3),
}
