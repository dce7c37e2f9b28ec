"""The cost of the sampler checks and of the derived-variate test, as ratios in one run."""

import time
import tracemalloc

import numpy as np
from scipy import stats

import rngbattery

DRAWS = 10**6
SAMPLERS = {
    "normal": (lambda rng, size: rng.normal(size=size), stats.norm()),
    "gamma(0.005)": (lambda rng, size: rng.gamma(0.005, size=size), stats.gamma(0.005)),
    "poisson(200)": (lambda rng, size: rng.poisson(200, size), stats.poisson(200)),
    "binomial(2^30)": (lambda rng, size: rng.binomial(2**30, 0.5, size), stats.binom(2**30, 0.5)),
}


def cpu_seconds(function, *args, **options):
    """The least of three tries."""
    times = []
    for _ in range(3):
        start = time.process_time()
        function(*args, **options)
        times.append(time.process_time() - start)
    return min(times)


def peak_mib(draws):
    tracemalloc.start()
    rngbattery.check_sampler(*SAMPLERS["normal"], draws, workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


class Idle(rngbattery.plugin.Test):
    """Makes the engine read the stream and do nothing with it."""

    name = "idle"

    def evaluate(self, summary):
        return rngbattery.plugin.Outcome(p_value=1)


def main():
    unit = cpu_seconds(stats.kstest, np.random.default_rng(1).normal(size=DRAWS), "norm")
    print(f"scipy.stats.kstest on {DRAWS:,} normal draws: {unit:.2f} s")
    for name, (draw, law) in SAMPLERS.items():
        seconds = cpu_seconds(rngbattery.check_sampler, draw, law)
        print(f"check_sampler, {name}: {seconds:.2f} s, {seconds / unit:.1f} times that")

    short, long = peak_mib(2**23), peak_mib(2**25)
    print(f"peak memory: {short:.0f} MiB at 2^23 draws, {long / short:.2f} times that at 2^25")

    for length in ("32MiB", "1GiB"):
        idle, derived = (
            cpu_seconds(rngbattery.run, "pcg64dxsm", test=test, length=length, seed=1, workers=1)
            for test in (Idle, "derived")
        )
        print(
            f"derived_moments, {length}: {derived - idle:.3f} s on top of {idle:.3f} s of reading"
        )


if __name__ == "__main__":
    main()
