"""The battery against SmokeRand's generators, beside the results that SmokeRand publishes.

    python benchmarks/outside.py SMOKERAND [--suite deep] [--only NAME ...] [--results FILE]

SMOKERAND is a built copy of alvoskov/SmokeRand, version 0.49. The set is every row of its
docs/results.md that has 32- or 64-bit words and names one of its generators. A row is flawed if
SmokeRand's `full` battery, TestU01, or PractRand within 1 TiB fails it. The battery sees only the
piped bytes and the word size.

With --results, each run is appended to FILE as a line of JSON, and is not made again for the same
suite, length, tests and seed.
"""

import argparse
import json
import math
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypedDict

from tabulate import tabulate

import rngbattery
from rngbattery.plugin import format_bytes

GIB = 2**30
BATTERIES = ("express", "brief", "default", "full")
RENAMED = {
    "lcg128_full": "lcg128:x128u64",
    "lcg128_u32_full": "lcg128:x128u32",
    "stormdrop_old": "stormdrop:old",
}


class Row(NamedTuple):
    """A generator, and what the peers find in it."""

    name: str
    library: Path
    parameter: str
    bits: int
    smokerand: tuple[str, ...]  # The batteries that fail it.
    testu01: bool
    practrand: float  # The bytes at which it fails, or infinity.

    @property
    def flawed(self) -> bool:
        return "full" in self.smokerand or self.testu01 or self.practrand <= 1024 * GIB


class Settings(TypedDict):
    suite: str
    length: str | None
    test: list[str] | None
    skip: list[str]
    seed: str


class Result(TypedDict):
    name: str
    settings: Settings
    verdict: str
    bytes: int
    found: dict[str, str]  # What each failing test saw.
    cpu_seconds: float


PEERS: dict[str, Callable[[Row], bool]] = {
    **{f"SmokeRand `{name}`": lambda row, name=name: name in row.smokerand for name in BATTERIES},
    **{
        f"PractRand, {format_bytes(size)}": lambda row, size=size: row.practrand <= size
        for size in (GIB, 64 * GIB, 1024 * GIB)
    },
}


def read_rows(folder: Path) -> Iterator[Row]:
    first_table = (folder / "docs/results.md").read_text(encoding="utf-8").split("\n# ")[0]
    for line in first_table.splitlines():
        cells = [cell.strip() for cell in line.split("|")]
        if len(cells) != 11 or cells[1] not in ("u32", "u64"):
            continue
        if generator := _generator(folder, cells[0]):
            yield Row(
                cells[0],
                *generator,
                int(cells[1][1:]),
                _failing_batteries(cells[2:6]),
                _fails_testu01(cells[9]),
                _practrand_bytes(cells[10]),
            )


def _generator(folder: Path, name: str) -> tuple[Path, str] | None:
    """The library and its parameter, from a name such as a, a[55+], a[luxury=1] or a:v1."""
    named = re.fullmatch(r"(\w+)(?:[\[:](?:\w+=)?([^\]]+)\]?)?", RENAMED.get(name, name))
    if named and (library := folder / "bin/generators" / f"{named[1]}.so").exists():
        return library, (named[2] or "").replace("/", "_")
    return None


def _failing_batteries(counts: list[str]) -> tuple[str, ...]:
    """A count such as 0/1 is a pass. A blank follows a failure that made the run needless."""
    passes = [count.startswith(("+", "0")) for count in counts]
    return tuple(name for name, passed in zip(BATTERIES, passes, strict=True) if not passed)


def _fails_testu01(cell: str) -> bool:
    """The cell names the largest battery that passes: + for BigCrush, - for none."""
    return cell.startswith(("-", "S", "Crush"))


def _practrand_bytes(cell: str) -> float:
    size = re.match(r"(?:\d+-)?(\d+) ([KMGT])iB", cell)  # A pass begins with ">=".
    return int(size[1]) * 1024 ** ("KMGT".index(size[2]) + 1) if size else math.inf


def run_piped(row: Row, settings: Settings, workers: int | None) -> Result:
    program = row.library.parent.parent / "smokerand"
    command = [str(program), "stdout", str(row.library), f"--seed={settings['seed']}"]
    command += [f"--param={row.parameter}"] if row.parameter else []
    began = time.process_time()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0
    ) as generator:
        try:
            report = rngbattery.run(
                generator.stdout,
                format=f"u{row.bits}",
                suite=settings["suite"],
                length=settings["length"],
                test=settings["test"],
                skip=settings["skip"],
                workers=workers,
            )
        finally:
            generator.kill()
    return Result(
        name=row.name,
        settings=settings,
        verdict=report.verdict,
        bytes=report.bytes_tested,
        found={result.test: result.message for result in reversed(report.failures)},
        cpu_seconds=round(time.process_time() - began, 2),
    )


def measure(
    rows: list[Row], settings: Settings, workers: int | None, store: Path | None
) -> dict[str, Result]:
    lines = store.read_text().splitlines() if store and store.exists() else []
    results = {r["name"]: r for r in map(json.loads, lines) if r["settings"] == settings}
    for row in rows:
        if row.name in results:
            continue
        result = results[row.name] = run_piped(row, settings, workers)
        if store:
            with store.open("a") as file:
                print(json.dumps(result), file=file)
        print(row.name, result["verdict"], *result["found"], file=sys.stderr)
    return results


def print_tables(rows: list[Row], results: dict[str, Result], every_row: bool) -> None:
    def caught(row: Row) -> bool:
        return results[row.name]["verdict"] == "fail"

    flawed = [row for row in rows if row.flawed]
    totals = [
        [peer, sum(map(fails, flawed)), sum(fails(row) and not caught(row) for row in flawed)]
        for peer, fails in PEERS.items()
    ]
    totals.append(["rngbattery", sum(map(caught, flawed)), 0])
    headers = ["battery", f"caught of {len(flawed)}", "of those, missed by rngbattery"]
    print(tabulate(totals, headers, tablefmt="github"), end="\n\n")

    # The rows on which the battery and the peers disagree.
    listed = [row for row in rows if every_row or caught(row) != row.flawed]
    headers = ["generator", "first SmokeRand battery", "PractRand", "verdict", "bytes", "found"]
    print(tabulate([_cells(row, results[row.name]) for row in listed], headers, tablefmt="github"))


def _cells(row: Row, result: Result) -> list[str]:
    found = [f"{test}: {message}" for test, message in result["found"].items()]
    return [
        row.name,
        row.smokerand[0] if row.smokerand else "",
        format_bytes(int(row.practrand)) if row.practrand < math.inf else "",
        result["verdict"],
        format_bytes(result["bytes"]),
        found[0] if len(found) == 1 else ", ".join(sorted(result["found"])),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("smokerand", type=Path)
    parser.add_argument("--rows", choices=["flawed", "others", "all"], default="flawed")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these rows, flawed or not")
    parser.add_argument("--suite", default="standard")
    parser.add_argument("--length")
    parser.add_argument("--test", nargs="+")
    parser.add_argument("--skip", nargs="+", default=[])
    parser.add_argument("--seed", default="1")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--results", type=Path, metavar="FILE", help="append to and resume from")
    parser.add_argument("--every-row", action="store_true", help="list catches as well as misses")
    args = parser.parse_args()

    if not (args.smokerand / "bin/smokerand").exists():
        parser.error(f"{args.smokerand} is not a built copy of SmokeRand: it has no bin/smokerand")
    rows = list(read_rows(args.smokerand))
    if unknown := set(args.only or ()) - {row.name for row in rows}:
        parser.error(f"not in the set: {', '.join(sorted(unknown))}")
    if args.only:
        rows = [row for row in rows if row.name in args.only]
    elif args.rows != "all":
        rows = [row for row in rows if row.flawed == (args.rows == "flawed")]
    settings = Settings(
        suite=args.suite, length=args.length, test=args.test, skip=args.skip, seed=args.seed
    )
    for test in rngbattery.Registry().all("tests").values():
        test.structural = False  # Any failure ends a run, so that its length is the time to catch.
    results = measure(rows, settings, args.workers, args.results)
    print_tables(rows, results, args.every_row or bool(args.only))


if __name__ == "__main__":
    main()
