"""The spectral test, in exact arithmetic.

The d-tuples of a linear recurrence modulo m lie on the planes h . u = constant + integer, for
each vector h of the dual lattice. The shortest h, of length nu, gives the widest gap: 1 / nu.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpz, fmpz_mat

MAX_DIMENSION = 8
# Hermite's constants to the power d. No lattice has nu^(2d) above this times its determinant^2.
_HERMITE = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3, 7: 64, 8: 256}

Vector = list[int]
Component = tuple[Sequence[int], int]  # x[n] = sum of multipliers[i] x[n-1-i], and its modulus.


def spectral_table(
    components: Sequence[Component], m: int | None = None, states: Sequence[int] = ()
) -> list[dict[str, Any]]:
    """The rows of `inspect` for the sum modulo 1 of recurrences with coprime moduli.

    `m` is the generator's modulus, where that is not the lattice's. Nine successive `states`
    place the planes, where these may miss the origin.
    """
    orders = [len(multipliers) for multipliers, _ in components]
    if max(orders) >= MAX_DIMENSION:
        return []
    whole = math.prod(modulus for _, modulus in components)
    m = m or whole
    rows = []
    for dimension in range(2, MAX_DIMENSION + 1):
        basis = _common_dual_basis(components, dimension)
        vector = shortest_vector(basis)
        nu_squared, points = _dot(vector, vector), abs(int(fmpz_mat(basis).det()))
        log_nu = math.log(nu_squared) / 2
        log_best = (math.log(_HERMITE[dimension]) / 2 + math.log(points)) / dimension
        # Up to its order, a recurrence gives every tuple, which no generator can better.
        is_full = dimension <= min(orders)
        volume = math.factorial(dimension) * points * m // whole
        rows.append(
            {
                "dimension": dimension,
                "nu_squared": nu_squared,
                "gap": math.exp(-log_nu),
                "merit": 1.0 if is_full else math.exp(log_nu - log_best),
                "vector": vector,
                "planes": _planes(vector, states, m),
                "plane_bound": int(fmpz(volume).root(dimension)),
            }
        )
    return rows


def _common_dual_basis(components: Sequence[Component], dimension: int) -> list[Vector]:
    """A basis of the vectors that lie in every component's dual lattice."""
    if len(components) == 1:
        return dual_basis(*components[0], dimension)
    whole = math.prod(modulus for _, modulus in components)
    spanning = [
        [whole // modulus * entry for entry in row]
        for multipliers, modulus in components
        for row in dual_basis(multipliers, modulus, dimension)
    ]
    return fmpz_mat(spanning).hnf().tolist()[:dimension]


def dual_basis(multipliers: Sequence[int], m: int, dimension: int) -> list[Vector]:
    """A basis of the vectors h with h . (successive values) = 0 mod m."""
    order = len(multipliers)
    # Each value as a combination of the first `order`.
    values = [[int(i == j) for j in range(order)] for i in range(order)]
    while len(values) < dimension:
        values.append([_dot(multipliers, column[::-1]) % m for column in zip(*values, strict=True)])
    basis = []
    for i in range(dimension):
        row = [0] * dimension
        if i >= order:
            row[:order] = [-weight for weight in values[i]]
        row[i] = m if i < order else 1
        basis.append(row)
    return basis


def shortest_vector(basis: Sequence[Vector]) -> Vector:
    """LLL comes close. Enumerating every combination that could be shorter makes it certain."""
    rows = [[int(entry) for entry in row] for row in fmpz_mat(list(basis)).lll().tolist()]
    size = len(rows)
    mu, norms = _gram_schmidt(rows)
    best = min(rows, key=lambda row: _dot(row, row))
    weights = [0] * size

    def descend(level: int, length: Fraction) -> None:
        nonlocal best
        if level < 0:
            if any(weights):
                best = [_dot(weights, column) for column in zip(*rows, strict=True)]
            return
        centre = -sum((weights[i] * mu[i][level] for i in range(level + 1, size)), Fraction())
        for weight, direction in (math.floor(centre), -1), (math.floor(centre) + 1, 1):
            while (longer := length + (weight - centre) ** 2 * norms[level]) < _dot(best, best):
                weights[level] = weight
                descend(level - 1, longer)
                weight += direction

    descend(size - 1, Fraction())
    # Of h and -h, the one whose last entry other than 0 is positive.
    return max(best, [-entry for entry in best], key=lambda vector: vector[::-1])


def _gram_schmidt(rows: Sequence[Vector]) -> tuple[list[list[Fraction]], list[Fraction]]:
    """The coefficients of the orthogonal basis, and its squared lengths."""
    mu: list[list[Fraction]] = [[] for _ in rows]
    norms: list[Fraction] = []
    for i, row in enumerate(rows):
        for j in range(i + 1):
            explained = sum((mu[i][k] * mu[j][k] * norms[k] for k in range(j)), Fraction())
            rest = _dot(row, rows[j]) - explained
            if j < i:
                mu[i].append(rest / norms[j])
            else:
                norms.append(rest)
    return mu, norms


def _planes(vector: Vector, states: Sequence[int], m: int) -> int:
    """How many planes of the family cut the inside of the unit cube."""
    span = sum(map(abs, vector))
    # With c = 0, m = 2^e and a = 3 mod 4, the tuples alternate between two shifted lattices.
    offsets = {_dot(vector, states[start:]) % m for start in (0, 1)}
    return max(sum(span if offset else span - 1 for offset in offsets), 1)


def _dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(x * y for x, y in zip(left, right, strict=False))
