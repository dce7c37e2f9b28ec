"""How small a bias a check of draws could have seen."""

import math

from scipy import special

from rngbattery._model.components.law import Law
from rngbattery._model.source_info import SourceInfo


def visible_bias(source: SourceInfo, draws: int, log10_threshold: float) -> list[str]:
    """A sentence for a run in which all the default tests passed, if there is one to say."""
    if source.law is None or not draws:
        return []
    # A bias of this many standard deviations puts one count at the threshold.
    z = -float(special.ndtri_exp(log10_threshold * math.log(10) - math.log(2)))
    if isinstance(source.law, Law):
        bias = source.law.sensitivity(draws, z)
    else:
        share = min(z / 2 / math.sqrt(draws), 0.5)
        bias = f"a shift of {100 * share:.2g}% of the draws from one half of the law to the other"
    return [f"The smallest bias that it could have seen is about {bias}."] if bias else []
