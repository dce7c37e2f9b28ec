"""Parameters at which SciPy's CDF is wrong, ends the process, or takes minutes."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rngbattery import UsageError

_Rule = Callable[..., bool]  # Of the law's shape parameters.

_REFUSED: dict[str, tuple[_Rule, str]] = {
    "exponnorm": (lambda k: k < 1e-8, "SciPy's CDF of exponnorm is wrong for a K below 1e-8"),
    "f": (
        lambda dfn, dfd: min(dfn, dfd) > 1e9 or (dfn < 0.5 and dfd > 1e12),
        "SciPy's CDF of f is wrong at degrees of freedom as extreme as these",
    ),
    "genextreme": (lambda c: c < -1e150, "SciPy's CDF of genextreme overflows at so low a c"),
    "jf_skew_t": (lambda a, b: min(a, b) < 0.05, "SciPy's CDF of jf_skew_t is wrong below 0.05"),
    "levy_stable": (
        lambda alpha, beta: beta and 0 < abs(alpha - 1) < 0.005,
        "SciPy's CDF of a skewed levy_stable is wrong for an alpha within 0.005 of 1, which it "
        "rounds to 1",
    ),
    "nbinom": (
        lambda n, p: min(n, n * (1 - p) / p) > 1e14 and max(n, n * (1 - p) / p) > 4e15,
        "SciPy's CDF of nbinom can abort the process when both n and the mean are this large",
    ),
}
# How far from its location the CDF holds, in scales. Beyond, it cancels to a staircase.
TRUSTED_REACH: dict[str, Callable[..., float]] = {"jf_skew_t": lambda a, b: 1e5 * (a + b) ** 0.5}
_TOO_SLOW_TO_SCREEN: dict[str, _Rule] = {
    "ncx2": lambda df, nc: df > 1e9 or nc > 1e7,
    "ncf": lambda dfn, dfd, nc: nc > 1e3 or not 1e-6 < min(dfn, dfd) <= max(dfn, dfd) < 1e6,
    "nct": lambda df, nc: abs(nc) > 1e3,
    "rice": lambda b: b > 1e4,
    "skellam": lambda mu1, mu2: max(mu1, mu2) > 1e7,
}


def refuse_known_limits(law: Any, shapes: Sequence[Any], is_screen: bool) -> None:
    name, (first, last) = law.dist.name, law.support()
    if hasattr(law, "pmf") and first < last < float(first) + 64 * np.spacing(abs(float(first))):
        raise UsageError(
            "the law's values are too large for float64 to tell apart: "
            f"subtract {first} from the law and from the draws"
        )
    if not type(law.dist).__module__.startswith("scipy."):
        return
    if name in _REFUSED and _REFUSED[name][0](*shapes):
        raise UsageError(_REFUSED[name][1])
    if is_screen and name in _TOO_SLOW_TO_SCREEN and _TOO_SLOW_TO_SCREEN[name](*shapes):
        raise UsageError(f"SciPy's CDF of {name} is too slow at these parameters to screen them")
