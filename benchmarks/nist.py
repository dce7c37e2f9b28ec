"""The NIST suite on a million bits, beside the `nistrng` package if that is installed.

python benchmarks/nist.py
"""

import time

import numpy as np

import rngbattery


def main() -> None:
    bits = np.random.default_rng(1).integers(2, size=10**6, dtype=np.uint8)
    rngbattery.run(bits, suite="nist")  # Loads the kernels.
    began = time.perf_counter()
    report = rngbattery.run(bits, suite="nist")
    ours = time.perf_counter() - began
    print(f"rngbattery: {ours:.2f} s for {len({result.test for result in report.results})} tests")
    try:
        import nistrng
    except ImportError:
        print("nistrng is not installed")
        return
    signed = bits.astype(np.int64)
    began = time.perf_counter()
    battery = nistrng.check_eligibility_all_battery(signed, nistrng.SP800_22R1A_BATTERY)
    results = nistrng.run_all_battery(signed, battery, False)
    theirs = time.perf_counter() - began
    print(f"nistrng: {theirs:.1f} s for {len(results)} tests, {theirs / ours:.0f} times as long")


if __name__ == "__main__":
    main()
