"""Rewrites each package's `kernels.txt`. Run it after adding a kernel or changing what one takes.

    python benchmarks/list_kernels.py

It makes runs of many kinds, and notes which kernels they call, with which types, and when. A kernel
is marked `python` if Python gave the machine code's results in every call on a small input.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import kernel_uses
import rngbattery
from rngbattery._kernels import listing


def main():
    uses = {}
    with kernel_uses.recorded() as calls:
        for bits, source in (64, "pcg64dxsm"), (32, "mt19937"):
            calls.first_seen.clear()
            rngbattery.run(source, seed=1, workers=1, keep_going=True)
            for entry, position in calls.first_seen.items():
                uses.setdefault(entry, []).append(f"{bits}@{position.bit_length()}")
        kernel_uses.large_runs()
        kernel_uses.other_runs()
        kernel_uses.small_runs(calls)
    for entry in calls.seen:
        is_alike = entry in calls.alike and entry not in calls.unlike
        is_alike &= calls.too_long.count(entry) < 3
        uses.setdefault(entry, []).extend(["python"] * is_alike)
    for package in "rngbattery", "rngbattery_builtin":
        lines = [
            f"{','.join(found) or '-':18} {module}:{name}({types})\n"
            for (module, name, types), found in uses.items()
            if module.partition(".")[0] == package
        ]
        heading = "# Written by benchmarks/list_kernels.py.\n"
        Path(sys.modules[package].__path__[0], listing.FILE_NAME).write_text(
            heading + "".join(lines)
        )
        print(f"{package}: {len(lines)} kernels")
    print("Not the same in Python:", *(name for _, name, _ in calls.unlike))


if __name__ == "__main__":
    main()
