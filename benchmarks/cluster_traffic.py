"""What one segment sends from a worker, and what the client spends on it.

    python benchmarks/cluster_traffic.py

The client merges every segment's summaries itself, so that bounds how many workers it can serve.
"""

import pickle
import time

from tabulate import tabulate

import rngbattery
from rngbattery._engine.battery import Battery
from rngbattery._engine.options import RunOptions
from rngbattery._engine.run_source import open_for
from rngbattery._engine.schedule import LARGEST_SEGMENT
from rngbattery._engine.selection import choose_tests
from rngbattery.plugin import format_bytes


def segment(position: int, registry: rngbattery.Registry) -> tuple[Battery, dict, float]:
    source = open_for("pcg64dxsm", RunOptions(seed=1), registry)
    battery = Battery(choose_tests(registry, rngbattery.Suite("default"), {}), source.info)
    start, stop = map(battery.schedule.to_values, (position, position + LARGEST_SEGMENT))
    source.skip(start)
    began = time.process_time()
    blocks = battery.schedule.blocks(start, stop)
    summaries = battery.fold(battery.summarize(source.read(b - a), a) for a, b in blocks)
    return battery, summaries, time.process_time() - began


def main() -> None:
    registry = rngbattery.Registry()
    battery, total, _ = segment(0, registry)
    rows = []
    for position in 3 * 2**30, 60 * 2**30, 2**40 + 2**30:
        sizes, worker, client = [], 0.0, 0.0
        for i in range(8):
            _, summaries, seconds = segment(position + i * LARGEST_SEGMENT, registry)
            message = pickle.dumps(summaries)
            began = time.process_time()
            battery.merge(total, pickle.loads(message))
            client += time.process_time() - began
            worker += seconds
            sizes.append(len(message))
        size = format_bytes(sum(sizes) / len(sizes))
        rows.append([format_bytes(position), size, worker / 8, client / 8, round(worker / client)])
    headers = ["at", "summaries", "worker s", "client s", "workers served"]
    print(tabulate(rows, headers, "github", floatfmt=".3f"))


if __name__ == "__main__":
    main()
