"""Laws given as specs, such as `gamma:a=2,scale=3`."""

from typing import Any

from rngbattery._specs import parse_spec


def parse_law(law: Any) -> Any:
    """A frozen scipy.stats law, from a spec or from itself."""
    from scipy import stats

    if isinstance(law, str):
        name, parameters = parse_spec(law)
        return getattr(stats, name)(**parameters)
    return law


def describe_law(law: Any) -> str:
    return str(law.dist.name)
