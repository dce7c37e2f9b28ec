"""Speed and memory of the readers, with no test running.

Speed is megabytes of input per second of CPU time, beside a plain read or numpy.loadtxt of the
same file. Memory is the peak resident size of a process that reads a short and a long stream.

    python benchmarks/reading.py            # streams of up to 1 GB of binary and 200 MB of text
    python benchmarks/reading.py --full     # 10 GB and 1 GB
"""

import base64
import contextlib
import gzip
import json
import resource
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path

import numpy as np
import openpyxl
from scipy.io import savemat
from tabulate import tabulate

from rngbattery import Registry
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.opening import open_source

READER = [sys.executable, __file__, "--read-stdin"]
BLOCK = 2**19
COPIES = 12
REGISTRY = Registry()


def samples(count=400_000):
    """Name, content, and the keywords with which numpy.loadtxt reads it, if it can."""
    rng = np.random.default_rng(1)
    uniforms, words = rng.random(count).tolist(), rng.integers(0, 2**32, count).tolist()

    def spelled(spelling, numbers):
        return "".join(spelling % number for number in numbers).encode()

    yield "raw u32", rng.bytes(2**25), None
    yield "raw f64", rng.random(2**22).tobytes(), None
    yield "floats, 17 digits", spelled("%r\n", uniforms), {}
    yield "floats, no line break", spelled("%r ", uniforms), None
    yield "floats, %.6f", spelled("%.6f\n", uniforms), {}
    yield "floats, %g", spelled("%g\n", uniforms), {}
    yield "32-bit integers", spelled("%d\n", words), {"dtype": np.uint32}
    yield (
        "die rolls",
        spelled("%d\n", (rng.integers(1, 7, 5 * count)).tolist()),
        {"dtype": np.uint8},
    )
    yield "hex words", spelled("%08x\n", words), None
    yield "hex dump", rng.bytes(2**21).hex().encode(), None
    yield "0/1 string", (rng.integers(48, 50, 2**22, np.uint8)).tobytes(), None
    yield "CSV, CRLF", spelled("run,%r\r\n", uniforms), {"delimiter": ",", "usecols": 1}
    yield "UTF-16", spelled("%r\r\n", uniforms).decode().encode("utf-16-le"), None
    yield "base64", base64.encodebytes(rng.bytes(57 * 2**16)), None
    yield "labels", spelled("%s\n", rng.choice(["heads", "tails"], count).tolist()), None
    yield (
        "UUIDs",
        spelled("%s\n", (uuid.UUID(int=w << 96 | w, version=4) for w in words[::8])),
        None,
    )
    yield "JSON Lines", spelled('{"device": "a", "value": %r}\n', uniforms[::8]), None
    yield "gzip of floats", gzip.compress(spelled("%r\n", uniforms), 1), None


def read_through(given):
    source = open_source(given, ReadOptions(), None, REGISTRY)
    with contextlib.closing(source):
        while len(source.read(BLOCK)):
            pass


def read_plainly(path):
    with path.open("rb", buffering=0) as file:
        while file.readinto(np.empty(4 * BLOCK, np.uint8)):
            pass


def cpu_seconds(action, *args, **keywords):
    began = time.process_time()
    action(*args, **keywords)
    return time.process_time() - began


def speeds(path):
    for name, content, keywords in samples():
        path.write_bytes(content * COPIES)
        seconds = min(cpu_seconds(read_through, path) for _ in range(2))
        beside = ""
        if name.startswith("raw"):
            beside = f"{cpu_seconds(read_plainly, path) / seconds:.2f} of a plain read"
        elif keywords is not None:
            beside = f"{cpu_seconds(np.loadtxt, path, **keywords) / seconds:.1f} times loadtxt"
        yield name, round(path.stat().st_size / seconds / 1e6), beside


def containers(path):
    """Name, size, values a second, and the peak memory of a process that reads the file."""
    rng = np.random.default_rng(1)

    def write_json(count):
        with path.open("w") as file:
            file.write('{"data": [')
            for _ in range(count // 10**5):
                file.write(", ".join(map(repr, rng.random(10**5).tolist())) + ", ")
            file.write("0.5]}")

    def write_pairs(count):
        path.write_text(json.dumps({"data": rng.integers(100, size=(count // 2, 2)).tolist()}))

    def write_mat(count):
        with path.open("wb") as file:
            savemat(file, {"x": rng.integers(1, 7, count, np.uint8)}, do_compression=True)

    def write_workbook(count):
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in enumerate(rng.random(count).tolist()):
            sheet.append(row)
        book.save(path)

    for name, write, count in (
        ("JSON of floats", write_json, 5 * 10**6),
        ("JSON of pairs", write_pairs, 6 * 10**6),
        ("compressed .mat of dice", write_mat, 10**8),
        ("workbook of two columns", write_workbook, 10**5),
    ):
        write(count)
        with path.open("rb") as file:
            done = subprocess.run(READER, stdin=file, capture_output=True, check=True)
        megabytes, seconds = done.stdout.split()
        yield name, path.stat().st_size / 1e6, round(count / float(seconds)), int(megabytes)


def peak_megabytes(content, length):
    """Of a process that reads `length` bytes from a pipe."""
    with subprocess.Popen(READER, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as reader:
        for _ in range(max(length // len(content), 1)):
            reader.stdin.write(content)
        return int(reader.communicate()[0].split()[0])


def memory(full):
    lengths = {"raw u32": 10**9, "floats, no line break": 2 * 10**8, "0/1 string": 2 * 10**8}
    for name, content, _ in samples():
        if name in lengths:
            length = lengths[name] * ((10 if name == "raw u32" else 5) if full else 1)
            short, long = peak_megabytes(content, 10**8), peak_megabytes(content, length)
            yield name, f"{length / 1e9:g} GB", short, long, long / short


def own_peak_megabytes():
    # Unlike getrusage, Linux's own figure does not count the parent's memory at the fork.
    with contextlib.suppress(OSError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 10**6


def main():
    if "--read-stdin" in sys.argv:
        seconds = cpu_seconds(read_through, "-")
        print(own_peak_megabytes(), seconds)
        return
    with tempfile.TemporaryDirectory() as folder:
        print(tabulate(speeds(Path(folder, "numbers")), ["input", "MB/s", "speed"]), end="\n\n")
        headers = ["container", "MB", "values/s", "peak MB"]
        print(tabulate(containers(Path(folder, "numbers")), headers, floatfmt=".1f"), end="\n\n")
    headers = ["input", "length", "MB at 0.1 GB", "MB at length", "ratio"]
    print(tabulate(memory("--full" in sys.argv), headers, floatfmt=".2f"))


if __name__ == "__main__":
    main()
