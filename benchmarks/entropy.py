"""`rngbattery entropy` as a whole process, beside NIST's program, and at ten times the size.

    python benchmarks/entropy.py [--nist PATH] [--data NAME ...] [--long] [--workers N]

NIST's `ea_non_iid` is used if it is on PATH or is named. It runs on a million samples only, and
not on constant or periodic data, which it refuses or takes hours over. The exit status is 1 if a
target is missed: a tenth of its time, its answer to 1e-6, a gibibyte, or near-linear growth.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from tabulate import tabulate

MILLION = 10**6
DATA = {
    "uniform": lambda rng, n: rng.integers(256, size=n, dtype=np.uint8),
    "normal": lambda rng, n: np.clip(rng.standard_normal(n, np.float32) * 20 + 128, 0, 255),
    "biased": lambda rng, n: DATA["uniform"](rng, n) * (rng.random(n, np.float32) < 0.2),
    "periodic": lambda rng, n: np.resize(rng.integers(256, size=1000, dtype=np.uint8), n),
    "constant": lambda rng, n: np.full(n, 170, np.uint8),
}
BEYOND_NIST = ("periodic", "constant")


def measure(words):
    """What a process prints, its wall-clock and CPU seconds, and its peak MiB."""
    began = time.perf_counter()
    process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    with process.stdout:
        output = process.stdout.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{words} ended with status {process.returncode}")
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return output, time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak


def row_for(name, path, args):
    def ours(samples):
        DATA[name](np.random.default_rng(1), samples).astype(np.uint8).tofile(path)
        command = [sys.executable, "-m", "rngbattery", "entropy", path, "--format", "u8", "--json"]
        return measure(
            [*command, "--bits", "8", *(["--workers", args.workers] * bool(args.workers))]
        )

    ours(20_000)  # Compiles the kernels, if this is the first use.
    output, seconds, cpu, peak = ours(MILLION)
    entropy = json.loads(output)["min_entropy"]
    row = {"data": name, "bits": entropy, "seconds": seconds, "CPU s": cpu, "MiB": peak}
    met = peak < 1024
    if args.nist and name not in BEYOND_NIST:
        output, their_seconds, their_cpu, _ = measure([args.nist, "-vv", path, "8"])
        theirs = float(re.search(r"Assessed min entropy: (\S+)", output)[1])
        row |= {"NIST s": their_seconds, "faster": their_seconds / seconds}
        row |= {"less CPU": their_cpu / cpu, "differs": abs(theirs - entropy)}
        met &= row["faster"] >= 10 and row["differs"] < 1e-6
    if args.long:
        _, _, long_cpu, long_peak = ours(10 * MILLION)
        row |= {"10x: CPU s": long_cpu, "growth": long_cpu / cpu, "10x: MiB": long_peak}
        met &= row["growth"] < 15 and long_peak < 1024
    return row | {"targets": "met" if met else "MISSED"}


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--nist", default=shutil.which("ea_non_iid"))
    parser.add_argument("--data", nargs="+", choices=DATA, default=list(DATA))
    parser.add_argument("--long", action="store_true", help="also ten million samples")
    parser.add_argument("--workers")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [row_for(name, str(Path(folder, "samples.bin")), args) for name in args.data]
    print(tabulate(rows, "keys", floatfmt=".3g"))
    return int(any(row["targets"] != "met" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
