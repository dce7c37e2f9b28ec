"""How often whole runs on sound data fail, at an alpha large enough to see it.

    python benchmarks/false_alarms.py [--runs 1000] [--alpha 0.05]

Lengths are log-uniform from 256 bytes to 16 MiB, and the resolutions take turns.
"""

import argparse
import collections
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import rngbattery
from rngbattery.plugin import Resolution

SIZES = (2**32, 2**64, 2**8, 2**31, 6, 2**53, 10**6, 2**31 - 2)


def one_run(seed: int, alpha: float) -> tuple[str, list[str]]:
    rng = np.random.Generator(np.random.PCG64DXSM(seed))
    resolution = Resolution(SIZES[seed % len(SIZES)])
    count = int(2 ** rng.uniform(8, 24)) // resolution.dtype.itemsize
    values = rng.integers(resolution.size, size=count, dtype=resolution.dtype)
    report = rngbattery.run(values, range=(0, resolution.size - 1), alpha=alpha, workers=1)
    return report.verdict, [r.test for r in report.results if r.status in ("fail", "error")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--alpha", type=float, default=0.05)
    args = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        runs = list(pool.map(one_run, range(args.runs), [args.alpha] * args.runs))
    verdicts = collections.Counter(verdict for verdict, _ in runs)
    print(f"alpha {args.alpha}: {dict(verdicts)}")
    print("failing tests:", dict(collections.Counter(t for _, tests in runs for t in set(tests))))
    return int(verdicts["fail"] > args.alpha * args.runs or verdicts["inconclusive"] > 0)


if __name__ == "__main__":
    raise SystemExit(main())
