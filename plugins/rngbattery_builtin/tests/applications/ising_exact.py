"""The exact energy of the Ising model on a finite torus, from Kaufman's partition function."""

import numpy as np

_NODES = 32


def energy_moments(side: int, coupling: float) -> tuple[float, float]:
    """The mean and variance of the sum of s_i s_j over all bonds, for a coupling near critical.

    They are derivatives of Z. Cauchy's formula gives those to nearly full precision, where finite
    differences would lose half the digits.
    """
    radius = 0.1 / side  # The roots in `_log_partition` branch at about 0.8 / side.
    circle = np.exp(2j * np.pi * np.arange(_NODES) / _NODES)
    series = np.fft.fft(_log_partition(side, coupling + radius * circle)).real / _NODES
    return float(series[1] / radius), float(2 * series[2] / radius**2)


def _log_partition(side: int, coupling: np.ndarray) -> np.ndarray:
    """ln Z, up to a constant, as a continuous function of complex couplings."""
    double = 2 * coupling[:, None]
    gamma = np.arccosh(
        np.cosh(double) / np.tanh(double) - np.cos(np.pi * np.arange(2 * side) / side)
    )
    gamma[:, 0] = 2 * coupling + np.log(np.tanh(coupling))  # This one changes sign at T_c.
    half = side * gamma / 2
    products = sum(
        function(half[:, parity::2]).prod(axis=1)
        for function in (np.cosh, np.sinh)
        for parity in (0, 1)
    )
    logarithm = np.log(np.abs(products)) + 1j * np.unwrap(np.angle(products))
    return side**2 / 2 * np.log(np.sinh(2 * coupling)) + logarithm
