"""The speed of each built-in generator, beside NumPy's own calls in the same run."""

import functools
import time
from collections.abc import Callable

import numpy as np
from tabulate import tabulate

import rngbattery

COUNT = 2**19
PARAMETERS = {
    "lcg": "a=13891176665706064842,m=2**64-59",
    "mrg": "a=[107374182,0,0,0,104480],m=2**31-1",
    "cmrg": "a=[40014,40692],m=[2147483563,2147483399]",
    "lfsr": "taps=[31,3]",
    "gfsr": "taps=[607,273]",
}


def nanoseconds(draw: Callable[[int], object]) -> float:
    """CPU time for each value: the best of several calls, so that compiling does not count."""
    times = []
    for _ in range(15):
        start = time.process_time()
        draw(COUNT)
        times.append(time.process_time() - start)
    return min(times) / COUNT * 1e9


def main() -> None:
    registry = rngbattery.Registry()
    make = functools.partial(registry.generator, seed=1)
    reference = nanoseconds(np.random.PCG64DXSM(1).random_raw)
    rows = []
    for name, generator in registry.all("generators").items():
        if generator.kind == "iid":
            cost = nanoseconds(make(f"{name}:{PARAMETERS.get(name, '')}").read)
            rows.append([name, cost, cost / reference])
    print(tabulate(rows, ["generator", "ns an output", "/ NumPy's PCG64DXSM"], floatfmt=".1f"))
    numpy_floats = nanoseconds(np.random.Generator(np.random.PCG64DXSM(1)).random)
    ratio = nanoseconds(make("pcg64dxsm").uniforms) / numpy_floats
    print(f"\npcg64dxsm uniforms / NumPy's: {ratio:.2f}")


if __name__ == "__main__":
    main()
