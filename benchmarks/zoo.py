"""Generator against verdict, bytes to failure and the tests that found it.

    python benchmarks/zoo.py ZOO [--suite quick] [--seeds 1 2 3] [--no-format] [--only NAME ...]

ZOO is a program. With no arguments it prints a line for each generator: its name, its word size
in bits, and `flawed` or `sound`. With a name and a seed it writes that generator's little-endian
words for ever. The battery sees only those bytes.
"""

import argparse
import subprocess
import sys

from tabulate import tabulate

import rngbattery
from rngbattery.plugin import format_bytes


def run_piped(zoo: str, name: str, seed: int, **options: object) -> rngbattery.Report:
    with subprocess.Popen([zoo, name, str(seed)], stdout=subprocess.PIPE, bufsize=0) as program:
        try:
            return rngbattery.run(program.stdout, **options)
        finally:
            program.kill()


def bytes_to_verdict(report: rngbattery.Report) -> int:
    """A run goes on after a structural failure, so its length may overstate this."""
    return min((result.failed_at for result in report.failures), default=report.bytes_tested)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("zoo")
    parser.add_argument("--suite", default="standard")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--skip", nargs="+", default=[])
    parser.add_argument("--only", nargs="+")
    parser.add_argument("--no-format", action="store_true", help="do not tell the word size")
    parser.add_argument("--findings", action="store_true", help="show the first finding")
    args = parser.parse_args()

    listing = subprocess.run([args.zoo], capture_output=True, text=True, check=True).stdout
    rows, right = [], {"flawed": [], "sound": []}
    for name, bits, quality in map(str.split, listing.splitlines()):
        if args.only and name not in args.only:
            continue
        options = {"suite": args.suite, "skip": args.skip}
        options["format"] = None if args.no_format else f"u{bits}"
        reports = [run_piped(args.zoo, name, seed, **options) for seed in args.seeds]
        verdicts = sorted({report.verdict for report in reports})
        right[quality].append(verdicts == ["fail" if quality == "flawed" else "pass"])
        slowest = max(reports, key=bytes_to_verdict)
        tests = list(dict.fromkeys(result.test for result in slowest.failures))
        found_by = ", ".join(tests[:3]) + (f" and {len(tests) - 3} more" if len(tests) > 3 else "")
        rows.append(
            [name, quality, "/".join(verdicts), format_bytes(bytes_to_verdict(slowest)), found_by]
        )
        if args.findings:
            rows[-1].append(slowest.failures[0].message if slowest.failures else "")

    headers = ["generator", "is", "verdict", "bytes (worst seed)", "found by", "finding"]
    print(tabulate(rows, headers, tablefmt="github"))
    for quality, verb in ("flawed", "failed"), ("sound", "passed"):
        print(f"\n{sum(right[quality])} of {len(right[quality])} {quality} {verb} for every seed")
    return 0 if all(right["sound"]) else 1


if __name__ == "__main__":
    sys.exit(main())
