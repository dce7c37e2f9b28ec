"""Whole-process time and memory, beside other batteries on the same pipe.

    python benchmarks/speed.py SOURCE_COMMAND [--practrand RNG_test] [--peer NAME=COMMAND] [--long]

SOURCE_COMMAND writes sound 64-bit words for ever, as `zoo sfc64` does. PractRand is taken from the
argument or from PATH. Each --peer reads the same pipe. Times are medians of interleaved repeats.
"""

import argparse
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

from tabulate import tabulate

BATTERY = shlex.join([sys.executable, "-m", "rngbattery"])


class Job(NamedTuple):
    command: str
    piped: bool = False
    status: int | None = 0
    cold: bool = False


def measure(job: Job, source: str) -> tuple[float, float]:
    """Seconds, and peak MiB."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if job.cold else {})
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
        "1 GiB": Job(piped, piped=True),
        "quick": Job(f"{piped} --suite quick", piped=True),
        "randu": Job(f"{BATTERY} run randu", status=1),
        "start-up alone": Job(f"{BATTERY} run pcg64dxsm --seed 1 --length 64KiB"),
        "--help": Job(f"{BATTERY} --help"),
        "first run": Job(piped, piped=True, cold=True),
    }
    for length in "1GiB", "8GiB":
        for workers in 1, 2:
            command = f"{BATTERY} run pcg64dxsm --seed 1 --length {length} --workers {workers}"
            jobs[f"pcg64dxsm {length}, {workers} worker"] = Job(command)
    if args.long:
        jobs |= {f"{n} GiB": Job(f"{piped} --length {n}GiB", piped=True) for n in (10, 16)}
    for size in (1, 16)[: 1 + args.long] if args.practrand else ():
        command = f"{args.practrand} stdin64 -multithreaded -tlmax {size}GB"
        jobs[f"PractRand {size} GiB"] = Job(command, piped=True, status=None)
    for name, _, command in (peer.partition("=") for peer in args.peer):
        jobs[name] = Job(command, piped=True, status=None)
    return jobs


def targets(
    seconds: dict[str, float], memory: dict[str, float]
) -> list[tuple[str, float, str, float]]:
    rows = [
        ("quick suite, s", seconds["quick"], "<=", 4),
        ("RANDU's verdict, s", seconds["randu"], "<=", 2),
        ("--help, s", seconds["--help"], "<=", 0.3),
        ("compiling in the first run, s", seconds["first run"] - seconds["1 GiB"], "<=", 30),
        ("peak MiB at 1 GiB", memory["1 GiB"], "<=", 1024),
    ]
    for length in "1GiB", "8GiB":
        one, two = (seconds[f"pcg64dxsm {length}, {n} worker"] for n in (1, 2))
        rows.append((f"two workers against one, {length}", one / two, ">=", 1.6))
    one, two = (seconds[f"pcg64dxsm 1GiB, {n} worker"] - seconds["start-up alone"] for n in (1, 2))
    rows.append(("two workers against one, 1GiB less start-up", one / two, ">=", 1.6))
    if "10 GiB" in memory:
        rows.append(
            ("memory at 10 GiB against 1 GiB", memory["10 GiB"] / memory["1 GiB"], "<=", 1.1)
        )
    if "PractRand 1 GiB" in seconds:
        ratio = seconds["1 GiB"] / seconds["PractRand 1 GiB"]
        rows.append(("time for 1 GiB against PractRand's", ratio, "<=", 0.5))
    if "PractRand 16 GiB" in seconds:
        ours, theirs = (seconds[f"{p}16 GiB"] - seconds[f"{p}1 GiB"] for p in ("", "PractRand "))
        rows.append(("rate from 1 to 16 GiB against PractRand's", theirs / ours, ">=", 2))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("source")
    parser.add_argument("--practrand", default=shutil.which("RNG_test"))
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--long", action="store_true", help="add the runs of 10 and 16 GiB")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()

    jobs = plan(args)
    for warm_up in "1 GiB", "randu", "pcg64dxsm 1GiB, 2 worker":
        measure(jobs[warm_up], args.source)
    rounds = [
        {n: measure(job, args.source) for n, job in jobs.items()} for _ in range(args.repeats)
    ]
    seconds, memory = (
        {name: statistics.median(found[name][i] for found in rounds) for name in jobs}
        for i in (0, 1)
    )
    rows = [(name, seconds[name], round(memory[name])) for name in jobs]
    print(tabulate(rows, ["run", "seconds", "peak MiB"], "github", floatfmt=".2f"), end="\n\n")
    rows = [
        (name, value, f"{sign} {limit}", "met" if (value <= limit) == (sign == "<=") else "MISSED")
        for name, value, sign, limit in targets(seconds, memory)
    ]
    print(tabulate(rows, ["figure", "measured", "target", ""], "github", floatfmt=".2f"))


if __name__ == "__main__":
    main()
