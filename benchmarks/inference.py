"""How often the default tests fail a perfect source whose range or grid has to be guessed.

    python benchmarks/inference.py [--runs 500] [--most 4000000] [--first-seed 0] [--workers N]

Each run draws a source at random, and from twenty to `most` of its numbers, log-uniformly. It is
judged at alpha 0.05, which also tells whether it would fail at the default alpha.
"""

import argparse
import collections
import functools
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import rngbattery

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from sources.perfect import fails_at, perfect_sample

ALPHA, DEFAULT_ALPHA = 0.05, 1e-6

registry = functools.cache(rngbattery.Registry)


def one_run(seed: int, most: int) -> str:
    name, sample = perfect_sample(seed, most)
    try:
        report = rngbattery.run(
            sample, alpha=ALPHA, keep_going=True, workers=1, registry=registry()
        )
    except rngbattery.BatteryError as error:
        print(f"seed {seed}, {name}: {error}", flush=True)
        return "refused"
    if report.verdict != "pass":
        print(
            f"seed {seed}, {name}, read as {report.source['reading']}: {report.summary}", flush=True
        )
    return "fail at the default alpha" if fails_at(DEFAULT_ALPHA, report) else report.verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=500)
    parser.add_argument("--most", type=int, default=4_000_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.runs)
    with ProcessPoolExecutor(args.workers) as pool:
        verdicts = collections.Counter(pool.map(one_run, seeds, [args.most] * args.runs))
    print(f"alpha {ALPHA}: {dict(verdicts)}")
    return int(verdicts["fail"] > ALPHA * args.runs or bool(verdicts.keys() - {"pass", "fail"}))


if __name__ == "__main__":
    raise SystemExit(main())
