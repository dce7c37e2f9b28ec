"""Runs that call every kernel, and a record of those calls."""

import base64
import contextlib
import importlib
import io
import sys
from dataclasses import dataclass, field
from pathlib import Path

import numba
import numpy as np
import pytest
from scipy import stats

import rngbattery
import rngbattery_builtin
from rngbattery import laws
from rngbattery._engine.battery import Battery
from rngbattery._kernels import interpreting, listing

GENERATORS = [
    "lagfib:lags=[5,17],bits=32",
    "lagfib:lags=[5,17],bits=64",
    "lfsr:taps=[28,31]",
    "gfsr:taps=[103,250],bits=64",
    "mrg:a=[3,0,5],m=2**31-1",
    "mrg:a=[3,0,5],m=2**61-1",
    "cmrg:a=[[3,5],[7,2]],m=[2147483647,2145483479]",
    "lcg:a=5,c=1,m=2**100",
]


@dataclass
class Calls:
    seen: dict = field(default_factory=dict)
    first_seen: dict = field(default_factory=dict)  # At which byte of a run.
    alike: set = field(default_factory=set)
    too_long: list = field(default_factory=list)  # For Python, once for each run.
    unlike: set = field(default_factory=set)
    steps: dict = field(default_factory=dict)  # Left to each kernel in this run, as in a process.
    allowance: int = interpreting.STEPS
    compares: bool = False
    position: int = 0


class Spy:
    """Stands in for a kernel among a module's names. numba takes it for the kernel itself."""

    def __init__(self, kernel, calls):
        self._kernel, self._calls = kernel, calls

    def __getattr__(self, name):
        return getattr(self._kernel, name)

    def __call__(self, *arguments):
        calls, function = self._calls, self._kernel.py_func
        signature = tuple(map(self._kernel.typeof_pyval, arguments))
        entry = function.__module__, function.__name__, listing.spelled(signature)
        if entry not in calls.seen:
            calls.seen[entry] = self._kernel.compile(signature)
        calls.first_seen.setdefault(entry, calls.position)
        first, theirs = arguments[0], None
        steps = calls.steps.get(entry, calls.allowance) * calls.compares
        if steps and getattr(first, "nbytes", np.inf) <= interpreting.LARGEST_INPUT:
            before, calls.steps[entry] = _copied(arguments), 0
            with contextlib.suppress(interpreting.GaveUp):
                answer, calls.steps[entry] = interpreting.interpret(function, arguments, steps)
                theirs = answer, *_copied(arguments)
            calls.too_long += [entry] * (theirs is None)
            for array, content in zip(arguments, before, strict=True):
                if isinstance(array, np.ndarray) and array.flags.writeable:
                    array[...] = content
        result = self._kernel(*arguments)
        if theirs is not None:
            pairs = zip(theirs, (result, *arguments), strict=True)
            same = all(
                np.asarray(a).tobytes() == np.asarray(b).tobytes() or a is b
                for a, b in pairs
                if a is not None
            )
            (calls.alike if same else calls.unlike).add(entry)
        return result


def _copied(arguments):
    return [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]


@contextlib.contextmanager
def recorded():
    for package in rngbattery, rngbattery_builtin:
        for file in Path(package.__path__[0]).rglob("*.py"):
            if "kernel" in file.read_text():
                parts = file.relative_to(package.__path__[0]).with_suffix("").parts
                importlib.import_module(
                    ".".join([package.__name__, *parts]).removesuffix(".__init__")
                )
    calls, summarize = Calls(), Battery.summarize

    def placed(battery, values, start, *rest):
        calls.position = battery.schedule.to_bytes(start)
        return summarize(battery, values, start, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Battery, "summarize", placed)
        for module in [m for name, m in sys.modules.items() if name.startswith("rngbattery")]:
            for name, value in list(vars(module).items()):
                if numba.extending.is_jitted(value):
                    patch.setattr(module, name, Spy(value, calls))
        yield calls


def small_texts(rng):
    numbers = [rng.integers(1, 7, 600), rng.integers(2, size=300), rng.integers(1, 101, 400)]
    numbers += [rng.integers(-(2**63), 2**63, 60), rng.integers(0, 2**64, 60, np.uint64)]
    numbers += [rng.integers(2**32, size=200), rng.integers(256, size=500), np.full(200, 255)]
    numbers += [rng.integers(2**16, size=300), rng.integers(10**6, size=200), np.arange(300) % 6]
    numbers += [rng.random(200), rng.random(200).round(6), rng.random(100) ** 20]
    yield from ("\n".join(map(str, each)) for each in numbers)
    yield "\n".join(f"{word:08x}" for word in rng.integers(2**32, size=100))
    yield "\n".join(f"{index}, {value:.5E}" for index, value in enumerate(rng.random(200)))
    yield "roll\n" + "\n".join(rng.choice(["heads", "tails"], 200))
    yield " ".join(map(str, numbers[0]))


def small_runs(calls, seeds=(1, 2)):
    calls.compares = True
    for rng in map(np.random.default_rng, seeds):
        for text in small_texts(rng):
            rngbattery.run(io.BytesIO(text.encode()), workers=1)
            calls.steps.clear()
        rngbattery.run(rng.bytes(1000), workers=1)
        rngbattery.check_sampler(rng.normal(size=500), stats.norm(), workers=1)
        rngbattery.check_sampler(rng.integers(3, size=500), {0: 1, 1: 1, 2: 1}, workers=1)


def other_runs():
    """What the default parameters of each component leave out."""
    rng = np.random.default_rng(1)
    for spec in GENERATORS:
        rngbattery.run(spec, seed=1, test="ks", length="64KiB", workers=1)
    rngbattery.estimate_entropy(rng.integers(4, size=20_000, dtype=np.uint8), workers=1)
    rngbattery.run("pcg64", suite="nist", length=125_000, workers=1)
    for law in laws.permutations(5), laws.subsets(49, 6), laws.strings("a-z", 8), laws.uuid4():
        rngbattery.check_sampler(law.sample, law, n=5000, workers=1)
    for form in "hex", "base64", "bits":
        data = rng.bytes(30_000)
        text = {"hex": data.hex(), "base64": base64.b64encode(data).decode()}.get(form)
        text = text or "".join(map(str, rng.integers(2, size=30_000)))
        rngbattery.run(io.BytesIO(text.encode()), format=form, test="ks", workers=1)


def large_runs():
    rng, registry = np.random.default_rng(1), rngbattery.Registry()
    options = {"workers": 1, "keep_going": True, "registry": registry}
    for name in registry.all("generators"):
        with contextlib.suppress(rngbattery.UsageError):  # It needs parameters.
            rngbattery.run(name, seed=1, length="128KiB", **options)
    for source in "pcg64dxsm", "mt19937":
        rngbattery.run(source, seed=1, length="40MiB", suite="deep", **options)
    for size in 2, 6, 100, 256, 2**16, 10**6, 2**31, 2**32, 10**12, 2**64:
        values = rng.integers(size, size=2**19, dtype=np.uint64)
        rngbattery.run(values, range=(0, size - 1), **options)
    for draws in rng.random(10**5), rng.random(10**5, np.float32), rng.bytes(2**21):
        rngbattery.run(draws, **options)
    rngbattery.run("pcg64", suite="nist", length=250_000, **options)
    rngbattery.run("pcg64", streams=4, length="1MiB", **options)
    for size in 2, 256:
        rngbattery.estimate_entropy(rng.integers(size, size=10**6, dtype=np.uint8), workers=1)
    for name in registry.all("transforms"):
        with contextlib.suppress(rngbattery.UsageError):
            rngbattery.run(name, seed=1, length="256KiB", **options)
    for law in registry.all("laws").values():
        if law.example is not None:
            dist = law.example if isinstance(law.example, str) else law(**law.example)
            rngbattery.calibrate("law", dist=dist, runs=10, length="64KiB", registry=registry)
    for n in 52, 300:
        rngbattery.check_sampler(
            [rng.permutation(n) for _ in range(2000)], rngbattery.laws.permutations(n), **options
        )
