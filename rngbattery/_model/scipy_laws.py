"""Laws given as specs, such as `gamma:a=2,scale=3`, or as scipy.stats objects."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from rngbattery._basics.errors import UsageError, suggestion
from rngbattery._basics.specs import parse_spec

# The textbook's and NumPy's names, where SciPy's are too different for a spelling suggestion.
_SCIPY_NAMES = {
    "normal": "norm",
    "gaussian": "norm",
    "exponential": "expon",
    "exp": "expon",
    "binomial": "binom",
    "negative_binomial": "nbinom",
    "geometric": "geom",
    "hypergeometric": "hypergeom",
    "lognormal": "lognorm",
    "weibull": "weibull_min",
    "gumbel": "gumbel_r",
    "chisquare": "chi2",
    "chi_squared": "chi2",
    "student": "t",
    "triangular": "triang",
    "integers": "randint",
}
_LONGEST_VALUE = 40
_LEFT_OUT = 1e-12  # Of each tail of a discrete law that is drawn from a table.
_LONGEST_TABLE = 2**24


class _RandomVariable:
    """SciPy's newer kind of distribution, such as `stats.Normal()`, under the classic names."""

    def __init__(self, variable: Any) -> None:
        self.variable = variable
        discrete = any(base.__name__ == "DiscreteDistribution" for base in type(variable).__mro__)
        # A classic law is told to be discrete or continuous by which of these it has.
        self._absent = ("pdf", "logpdf") if discrete else ("pmf", "logpmf")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in self._absent:
            raise AttributeError(name)
        renamed = {"sf": "ccdf", "ppf": "icdf", "isf": "iccdf", "var": "variance"}
        return getattr(self.variable, renamed.get(name, name))

    def __reduce__(self) -> tuple[Any, ...]:
        # Left to itself, stats.Normal(mu=1) comes out of a pickle as the standard normal.
        return _restore, (type(self.variable), vars(self.variable))


def _restore(kind: type, state: dict[str, Any]) -> _RandomVariable:
    variable: Any = object.__new__(kind)
    vars(variable).update(state)
    return _RandomVariable(variable)


def parse_law(law: Any, parameters: Mapping[str, Any] | None = None, several: bool = False) -> Any:
    """A frozen law of one variable, from a spec or a scipy.stats law, frozen or not.

    With `several` its parameters may be arrays.
    """
    from scipy import stats

    families = stats.rv_continuous | stats.rv_discrete
    parameters = dict(parameters or {})
    if isinstance(law, str):
        name, written = parse_spec(law)
        known = {key: found for key, found in vars(stats).items() if isinstance(found, families)}
        if name not in known:
            hint = suggestion(_SCIPY_NAMES.get(name.lower(), name), known)
            raise UsageError(f"scipy.stats has no law {name!r} of one variable.{hint}")
        law, parameters = known[name], written | parameters
    if isinstance(law, families):
        law = _freeze(law, parameters)
    elif parameters:
        raise UsageError(f"a frozen law takes no more parameters: {', '.join(parameters)}")
    elif hasattr(law, "icdf") and hasattr(law, "ccdf") and not hasattr(law, "ppf"):
        law = _RandomVariable(law() if isinstance(law, type) else law)
    elif not isinstance(law, _RandomVariable) and not isinstance(_family(law), families):
        raise UsageError(
            "the law must be a scipy.stats law of one variable such as stats.gamma(2), a spec such "
            "as 'gamma:a=2' or, for checks of draws, a dict of weights or a law that `rngbattery "
            f"list laws` shows, not an object of type {type(law).__name__}"
        )
    if _family(law) is not None and any(map(_is_huge, [*law.args, *law.kwds.values()])):
        keywords = {key: _within_numpy(value) for key, value in law.kwds.items()}
        law = law.dist(*map(_within_numpy, law.args), **keywords)
    _check_parameters(law, several)
    return law


def describe_law(law: Any) -> str:
    """The law as a spec, where it has one: `gamma:a=2,scale=3`."""
    family = _family(law)
    if family is None:
        return " ".join(str(getattr(law, "variable", law)).split())
    name = family.name if family.name not in (None, "Distribution") else type(family).__name__
    given = dict(zip(_parameter_names(family), law.args, strict=False)) | law.kwds
    spelled = ",".join(f"{key}={_spell(value)}" for key, value in given.items())
    return f"{name}:{spelled}" if spelled else str(name)


def sampler_of(law: Any) -> Callable[[np.random.Generator, int], np.ndarray]:
    """A frozen law's own sampler, unless that would solve an equation for each draw."""
    from scipy import stats
    from scipy.stats import sampling

    if isinstance(law, _RandomVariable):
        return lambda rng, size: law.variable.sample(size, rng=rng)
    kind, discrete = type(law.dist), hasattr(law, "pmf")
    base = stats.rv_discrete if discrete else stats.rv_continuous
    lacks_sampler = kind._rvs is base._rvs and kind._ppf is base._ppf
    try:
        if lacks_sampler and discrete:
            low, high = law.ppf(_LEFT_OUT), law.isf(_LEFT_OUT)
            values = np.arange(low, min(high + 1, low + _LONGEST_TABLE))
            values = values if low % 1 else values.astype(np.int64)
            chances = law.pmf(values)
            return lambda rng, size: rng.choice(values, size, p=chances / chances.sum())
        if lacks_sampler:
            inverse = sampling.NumericalInversePolynomial(
                law, center=law.median(), u_resolution=1e-12
            )
            return lambda rng, size: inverse.ppf(rng.random(size))
        law.rvs(1, random_state=0)
    except (ArithmeticError, RuntimeError, TypeError, ValueError) as error:
        raise UsageError(f"SciPy cannot draw from {describe_law(law)}: {error}") from error
    return lambda rng, size: law.rvs(size, random_state=rng)


def _family(law: Any) -> Any:
    return getattr(law, "dist", None)


def _shape_names(family: Any) -> list[str]:
    return (family.shapes or "").replace(",", " ").split()


def _parameter_names(family: Any) -> list[str]:
    return [*_shape_names(family), "loc", *(["scale"] if hasattr(family, "pdf") else [])]


def _freeze(family: Any, parameters: Mapping[str, Any]) -> Any:
    names = _parameter_names(family)
    for key, value in parameters.items():
        if key not in names:
            takes = f"It takes {', '.join(names)}.{suggestion(key, names)}"
            raise UsageError(f"{family.name} has no parameter {key!r}. {takes}")
        items = value if isinstance(value, tuple | list | np.ndarray) else [value]
        if not all(isinstance(item, numbers.Real) for item in items):
            raise UsageError(f"{key} of {family.name} must be a number, not {value!r}")
    missing = [name for name in _shape_names(family) if name not in parameters]
    if missing:
        example = ",".join(f"{name}=..." for name in missing)
        raise UsageError(
            f"{family.name} needs {' and '.join(missing)}: write {family.name}:{example}"
        )
    try:
        return family(**{key: _within_numpy(value) for key, value in parameters.items()})
    except (TypeError, ValueError, OverflowError) as error:
        raise UsageError(f"{family.name}: {error}") from error


def _is_huge(value: object) -> bool:
    return isinstance(value, int) and not -(2**63) <= value < 2**63


def _within_numpy(value: Any) -> Any:
    return float(value) if _is_huge(value) else value


def _check_parameters(law: Any, several: bool) -> None:
    try:
        with np.errstate(all="ignore"):
            ends = np.array(law.support(), np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise UsageError(f"the parameters of {describe_law(law)} are not valid: {error}") from error
    if ends.shape != (2,) and not several:
        raise UsageError(f"{describe_law(law)} is several laws: give each parameter one value")
    if np.isnan(ends).any() or np.any(ends[0] == np.inf) or np.any(ends[1] == -np.inf):
        raise UsageError(f"the parameters of {describe_law(law)} are outside their range")


def _spell(value: Any) -> str:
    text = str(np.asarray(value).tolist()).replace(" ", "")
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."
