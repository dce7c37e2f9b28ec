"""How small a bad stretch the `stretches` tests find, and their CPU time for 1 GiB.

Each kind of stretch is put at 20 random offsets of 4 MiB of sound data, at doubling lengths.
"""

import time

import numpy as np

import rngbattery

REGISTRY = rngbattery.Registry()
RNG = np.random.default_rng(1)
SOUND = RNG.integers(0, 256, 4 << 20, np.uint8)
TRIALS = 20


def noise(size):
    return RNG.integers(0, 256, size, np.uint8)


KINDS = {
    "zeros": lambda size, at: np.zeros(size, np.uint8),
    "a 32-bit counter, any step": lambda size, at: (
        np.arange(size // 4, dtype=np.uint32) * noise(4).view(np.uint32)
    ),
    "letters": lambda size, at: RNG.integers(97, 123, size, np.uint8),
    "one bit in 64 stuck": lambda size, at: noise(size).view(np.uint64) | np.uint64(2**40),
    "a 100-byte buffer, repeated": lambda size, at: np.resize(noise(100), size),
    "a copy of data 10 KB earlier": lambda size, at: SOUND[at - 10_000 :][:size],
    "each 32-bit word twice": lambda size, at: noise(size // 2).view(np.uint32).repeat(2),
    "55% ones": lambda size, at: np.packbits(RNG.random(8 * size) < 0.55),
    "51% ones": lambda size, at: np.packbits(RNG.random(8 * size) < 0.51),
}


def is_found(make, size):
    data, at = SOUND.copy(), int(RNG.integers(2**16, SOUND.size - size))
    data[at : at + size] = make(size, at).view(np.uint8)
    report = rngbattery.run(data, bits=8, test="stretches", workers=1, registry=REGISTRY)
    return report.verdict == "fail"


def cpu_seconds(*tests):
    options = {"test": tests, "seed": 1, "workers": 1, "registry": REGISTRY}
    rngbattery.run("sfc64", length="1MiB", **options)
    began = time.process_time()
    rngbattery.run("sfc64", length="1GiB", **options)
    return time.process_time() - began


def main():
    for name, make in KINDS.items():
        sizes = (2**power for power in range(4, 21))
        size = next(size for size in sizes if all(is_found(make, size) for _ in range(TRIALS)))
        print(f"{name:30} {rngbattery.plugin.format_bytes(size)}")
    # Every run has bit_frequency, which pays for bringing each block into the cache.
    without, together = (
        min(cpu_seconds("bit_frequency", *more) for _ in range(3)) for more in ([], ["stretches"])
    )
    print(f"CPU time for 1 GiB: {together - without:.2f} s, added to {without:.2f} s")


if __name__ == "__main__":
    main()
