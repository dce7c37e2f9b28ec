"""Checks of vectors, matrices and Markov chains: verdicts, CPU time, and false alarms.

It takes about five minutes of CPU time.
"""

import functools
import itertools
import statistics
import sys
import time
from pathlib import Path

import numpy as np

import rngbattery

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "samplers"))
from known_kernels import KERNELS
from known_samplers import bfloat16
from known_vectors import CASES, HARD_LAWS

SOUND_CHECKS = 1000
ALPHA = 0.05


def twins(title, check, cases):
    """Each case at the default size, with and without its fault."""
    right, seconds = 0, []
    for name, (function, law, *_) in cases.items():
        for bug in False, True:
            start = time.process_time()
            report = check(functools.partial(function, bug=bug), law, workers=1)
            seconds.append(time.process_time() - start)
            right += report.verdict == ("fail" if bug else "pass")
            print(f"  {name}{', faulty' * bug}: {report.verdict}, {seconds[-1]:.1f} s", flush=True)
    print(
        f"{title}: {right} of {len(seconds)} verdicts right; CPU time "
        f"{statistics.median(seconds):.1f} s at the median, {max(seconds):.1f} s at most"
    )


def false_alarms():
    rng, failed = np.random.default_rng(1), 0
    laws = itertools.cycle([*HARD_LAWS.items(), *((name, c.law) for name, c in CASES.items())])
    for name, law in itertools.islice(laws, SOUND_CHECKS):
        draws = law.rvs(size=round(10 ** rng.uniform(1.5, 3.7)), random_state=rng)
        precision = rng.choice([None, "float32", "bfloat16"]) if draws.dtype.kind == "f" else None
        if precision:
            draws = bfloat16(draws) if precision == "bfloat16" else draws.astype(np.float32)
        report = rngbattery.check_sampler(draws, law, alpha=ALPHA, precision=precision, workers=1)
        if not report.passed:
            failed += 1
            print(f"  {name}, {precision or draws.dtype}: {report.summary}", flush=True)
    print(f"False alarms: {failed} of {SOUND_CHECKS:,} sound checks at alpha {ALPHA}")


if __name__ == "__main__":
    twins("Vectors and matrices", rngbattery.check_sampler, CASES)
    twins("Steps", rngbattery.check_kernel, KERNELS)
    false_alarms()
