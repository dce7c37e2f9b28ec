"""The sentences of an assessment."""

import math
import statistics

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._checks.entropy.capture import Capture
from rngbattery._checks.entropy.estimating import Job
from rngbattery._checks.entropy.options import ENOUGH
from rngbattery._model.report.entropy import Drift

SEED_BITS = 256
_STEADY_BITS = 500

# By log10 of its length in bits: about the lowest entropy a bit seen in up to 40 perfect captures.
_PERFECT = {2: 0.15, 3: 0.4, 4: 0.5, 5: 0.7, 6: 0.82}


def rounded_down(entropy: float) -> str:
    """Three significant digits, never more than was assessed."""
    if not entropy:
        return "0"
    places = 2 - math.floor(math.log10(entropy))
    return f"{math.floor(entropy * 10**places + 1e-9) / 10**places:.{places}f}"


def summary(lowest: Job, bits: int, distinct: int, samples: int, for_seed: int | None) -> str:
    if distinct == 1:
        return (
            "The min-entropy is 0 bits a sample: every sample is the same, so no number of them "
            f"makes a {SEED_BITS}-bit seed."
        )
    entropy, estimator = min(lowest.bits_a_sample, bits), lowest.estimator
    where = " on the bit string" if lowest.track == "bitstring" else ""
    if entropy >= _lowest_for_perfect(samples * bits) * bits:
        meaning = ", but shows no clear flaw: perfect data of this length can score as low"
    else:
        meaning = f", which suggests that {estimator.finding}" if estimator.finding else ""
    seed = (
        f"A {SEED_BITS}-bit seed needs at least {counted(for_seed, 'sample')}."
        if for_seed
        else f"No number of samples makes a {SEED_BITS}-bit seed."
    )
    return (
        f"The min-entropy is {rounded_down(entropy)} bits a sample, of a possible {bits}. "
        f"The {estimator.name} estimator{where} set the bound{meaning}. {seed}"
    )


def _lowest_for_perfect(bits_in_all: int) -> float:
    return float(np.interp(math.log10(bits_in_all), list(_PERFECT), list(_PERFECT.values())))


def length_warnings(samples: int) -> list[str]:
    if samples >= ENOUGH:
        return []
    return [
        f"There are only {samples:,} samples, and SP 800-90B asks for {ENOUGH:,}. "
        "With fewer, the estimate is rough and can miss slow changes."
    ]


def cut_notes(capture: Capture) -> list[str]:
    if not capture.cut:
        return []
    return [f"Only the first {capture.limit:,} samples were assessed. For more, give --length."]


def drift_warnings(drift: list[Drift], samples: int) -> list[str]:
    """Chance alone seldom halves an estimate, unless a stretch holds very little entropy."""
    for series in drift:
        estimates = series["estimates"]
        least, usual = min(estimates), statistics.median(estimates)
        is_steady = max(estimates) * samples / len(estimates) >= _STEADY_BITS
        if is_steady and (least < usual / 2 or usual < max(estimates) / 2):
            place = estimates.index(least)
            start, end = (samples * edge // len(estimates) for edge in (place, place + 1))
            return [
                f"The source may drift or stall: along the capture, the {series['estimator']} "
                f"estimate ranges from {rounded_down(max(estimates))} bits down to "
                f"{rounded_down(least)}, in samples {start + 1:,} to {end:,}."
            ]
    return []
