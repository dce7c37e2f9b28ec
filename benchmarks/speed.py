"""Whole-process time and memory, beside other batteries on the same pipe.

    python benchmarks/speed.py SOURCE_COMMAND [--practrand RNG_test] [--peer NAME=COMMAND] [--long]

SOURCE_COMMAND writes sound 64-bit words for ever, as `zoo sfc64` does. PractRand is taken from the
argument or from PATH. Each --peer reads the same pipe. Times are medians of interleaved repeats.
"""

import argparse
import os
import random
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from tabulate import tabulate

BATTERY = shlex.join([sys.executable, "-m", "rngbattery"])
DICE = "\n".join(random.Random(1).choices("123456", k=600))


class Job(NamedTuple):
    command: str
    piped: bool = False
    status: int | None = 0
    cold: bool = False


def measure(job: Job, source: str) -> tuple[float, float]:
    """Seconds, and peak MiB."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "dice.txt").write_text(DICE)
        environment = os.environ | ({"RNGBATTERY_CACHE": folder} if job.cold else {})
        began = time.perf_counter()
        feeder = (
            subprocess.Popen(shlex.split(source), stdout=subprocess.PIPE) if job.piped else None
        )
        process = subprocess.Popen(
            shlex.split(job.command),
            stdin=feeder.stdout if feeder else subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=folder,
            env=environment,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if feeder:
            feeder.kill()
            feeder.communicate()
    if job.status not in (None, process.returncode):
        sys.exit(f"{job.command} ended with status {process.returncode}")
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def plan(args: argparse.Namespace) -> dict[str, Job]:
    piped = f"{BATTERY} run - --format u64"
    jobs = {
        "quick": Job(f"{piped} --suite quick", piped=True),
        "randu": Job(f"{BATTERY} run randu", status=1),
        "start-up alone": Job(f"{BATTERY} run pcg64dxsm --seed 1 --length 64KiB"),
        "--help": Job(f"{BATTERY} --help"),
        "first 1 GiB": Job(piped, piped=True, cold=True),
        "600 dice": Job(f"{BATTERY} run dice.txt"),
        "first 600 dice": Job(f"{BATTERY} run dice.txt", cold=True),
    }
    for workers in 1, 2:
        command = f"{BATTERY} run pcg64dxsm --seed 1 --workers {workers}"
        jobs[f"pcg64dxsm, {workers} worker"] = Job(command)
    for size in (1, 4)[: 1 + args.long]:
        jobs[f"{size} GiB"] = Job(f"{piped} --length {size}GiB", piped=True)
        jobs[f"deep {size} GiB"] = Job(f"{piped} --length {size}GiB --suite deep", piped=True)
        if args.practrand:
            command = f"{args.practrand} stdin64 -multithreaded -tlmin {size}GB -tlmax {size}GB"
            jobs[f"PractRand {size} GiB"] = Job(command, piped=True, status=None)
    if args.earlier:
        for name in "quick", "1 GiB":
            command = jobs[name].command.replace(BATTERY, args.earlier)
            jobs[f"earlier {name}"] = jobs[name]._replace(command=command)
    for name, _, command in (peer.partition("=") for peer in args.peer):
        jobs[name] = Job(command, piped=True, status=None)
    return {name: job for name, job in jobs.items() if re.search(args.only, name)}


def ratios(seconds: dict[str, float]) -> list[tuple[str, float]]:
    pairs = [("pcg64dxsm, 2 worker", "pcg64dxsm, 1 worker")]
    pairs += [(f"first {name}", name) for name in ("1 GiB", "600 dice")]
    pairs += [(name, f"earlier {name}") for name in ("quick", "1 GiB")]
    pairs += [(f"{suite}{n} GiB", f"PractRand {n} GiB") for n in (1, 4) for suite in ("", "deep ")]
    return [(f"{a} against {b}", seconds[a] / seconds[b]) for a, b in pairs if {a, b} <= {*seconds}]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("source")
    parser.add_argument("--practrand", default=shutil.which("RNG_test"))
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--earlier", metavar="COMMAND", help="another release's rngbattery")
    parser.add_argument("--long", action="store_true", help="add the runs of 4 GiB")
    parser.add_argument("--only", default="", metavar="REGEX", help="of the runs to make")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()

    jobs = plan(args)
    # A new order each time, so that no run always follows the same one. The first round warms up.
    orders = [random.sample(list(jobs), len(jobs)) for _ in range(1 + args.repeats)]
    _, *rounds = [{name: measure(jobs[name], args.source) for name in order} for order in orders]
    seconds, memory = (
        {name: statistics.median(found[name][i] for found in rounds) for name in jobs}
        for i in (0, 1)
    )
    rows = [(name, seconds[name], round(memory[name])) for name in jobs]
    print(tabulate(rows, ["run", "seconds", "peak MiB"], "github", floatfmt=".2f"), end="\n\n")
    print(tabulate(ratios(seconds), ["time", "ratio"], "github", floatfmt=".2f"))


if __name__ == "__main__":
    main()
