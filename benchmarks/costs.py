"""What each test costs in a run on one thread.

python benchmarks/costs.py [GENERATOR] [--length 1GiB] [--suite deep]
"""

import argparse
import collections
import time

from tabulate import tabulate

import rngbattery
from rngbattery.plugin import format_bytes

STEPS = ("prepare", "summarize", "merge", "evaluate")


def timed(test, seconds, taken):
    def wrap(step):
        def method(self, *args):
            if step == "summarize":
                taken[test.name] += len(args[0]) * self.source.value_bits // 8
            began = time.thread_time()
            try:
                return getattr(test, step)(self, *args)
            finally:
                seconds[test.name][step] += time.thread_time() - began

        return method

    return type(test.__name__, (test,), {step: wrap(step) for step in STEPS})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("generator", nargs="?", default="sfc64")
    parser.add_argument("--length", default="1GiB")
    parser.add_argument("--suite", default="standard")
    args = parser.parse_args()

    options = {"suite": args.suite, "length": args.length, "workers": 1, "keep_going": True}
    first = rngbattery.run(args.generator, seed=1, **options)  # It also loads the kernels.
    seconds, taken = collections.defaultdict(collections.Counter), collections.Counter()
    registered, ran = rngbattery.Registry().all("tests"), {r.test for r in first.results}
    tests = [timed(test, seconds, taken) for name, test in registered.items() if name in ran]
    began = time.process_time()
    report = rngbattery.run(args.generator, test=tests, seed=1, **options)
    whole = time.process_time() - began

    rows = [
        [
            name,
            format_bytes(taken[name]),
            *(1000 * spent[step] for step in STEPS),
            100 * spent.total() / whole,
        ]
        for name, spent in sorted(seconds.items(), key=lambda item: -item[1].total())
    ]
    headers = ["test", "offered", *(f"{step} ms" for step in STEPS), "% of the run"]
    print(tabulate(rows, headers, tablefmt="github", floatfmt=".0f"))
    print(f"\n{whole:.2f} s of CPU in all; reading the source took {report.source_seconds:.2f} s")


if __name__ == "__main__":
    main()
