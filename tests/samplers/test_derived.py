import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery.plugin import Transform
from rngbattery_builtin.tests.derived.supply import Supply
from rngbattery_builtin.tests.derived.variate import Variate
from rngbattery_builtin.transforms import TRANSFORMS


def results(source, *transforms, length="128KiB"):
    registry = rngbattery.Registry()
    registry.add(*transforms)
    report = rngbattery.run(source, test="derived", length=length, seed=1, registry=registry)
    return {result.name.removeprefix("derived_moments")[1:-1]: result for result in report.results}


def plugin(name, sample, law):
    members = {"sample": staticmethod(sample), "law": lambda _: law}
    return type(name, (Transform,), {"name": name, **members})


@pytest.mark.parametrize("source", ["pcg64dxsm", np.random.default_rng(1).integers(1, 7, 30_000)])
def test_a_sound_source_passes_every_built_in_transform(source):
    found = results(source)
    assert all(found[transform.name].status == "pass" for transform in TRANSFORMS)


def test_it_shows_which_samplers_a_generator_damages():
    randu = results("randu")
    assert (randu["exponential"].status, randu["bernoulli"].status) == ("fail", "pass")
    assert "triples" in randu["exponential"].message
    assert results("lcg:a=21,c=1,m=2**32")["normal"].status == "fail"


def test_plugin_transforms_are_checked_and_cannot_hide_each_other():
    def moody(uniforms, size):
        if size > 1000:
            raise RuntimeError("too many")
        return uniforms(size)

    def endless(uniforms, size):
        while True:
            uniforms(2**20)

    class Needy(TRANSFORMS[0]):
        name = "needy"

        def __init__(self, required):
            pass

    def vectors(uniforms, size):
        return stats.norm.ppf(uniforms(2 * size)).reshape(size, 2)

    expected = {
        plugin("root", lambda u, n: np.sqrt(u(n)), stats.beta(2, 1)): "pass",
        plugin("die", lambda u, n: (6 * u(n)).astype(int), stats.randint(0, 6)): "pass",
        plugin("underflowing", lambda u, n: u(n) ** 1000, stats.powerlaw(0.001)): "pass",
        plugin("vectors", vectors, stats.multivariate_normal([0, 0])): "pass",
        plugin("biased", lambda u, n: -0.9 * np.log(u(n)), stats.expon()): "error",
        plugin("faint", lambda u, n: -0.96 * np.log(u(n)), stats.expon()): "error",
        plugin("short", lambda u, n: u(n - 1), stats.uniform()): "error",
        plugin("moody", moody, stats.uniform()): "error",
        plugin("endless", endless, stats.uniform()): "error",
        Needy: "skipped",
    }
    found = results("pcg64dxsm", *expected)
    assert {transform: found[transform.name].status for transform in expected} == expected
    assert found["normal"].status == "pass"
    assert "too many" in found["moody"].message


def test_a_wrong_transform_is_blamed_and_a_right_one_still_shows_a_bad_source():
    wrong = plugin("wrong", lambda u, n: -0.9 * np.log(u(n)), stats.expon())
    right = plugin("right", lambda u, n: -np.log(u(n)), stats.expon())
    registry = rngbattery.Registry()
    registry.add(wrong)
    report = rngbattery.run("pcg64dxsm", test="derived", length="64KiB", seed=1, registry=registry)
    assert report.verdict == "inconclusive"
    found = results("randu", wrong, right)
    assert (found["wrong"].status, found["right"].status) == ("error", "fail")
    assert "from Registry.add, misses its law on sound uniforms too" in found["wrong"].message


def test_the_supply_goes_on_after_the_block():
    supply = Supply(np.full(5, 0.25), key=1)
    taken = np.append(supply(3), supply(10))
    assert (taken[:5] == 0.25).all()
    assert np.unique(taken).size == 9


@pytest.mark.parametrize("name", ["bernoulli", "normal", "beta"])
def test_p_values_are_conservative_on_many_tiny_blocks(name):
    variate = Variate(name, rngbattery.Registry().get("transforms", name))
    rng, runs, small = np.random.default_rng(1), 150, 0
    for _ in range(runs):
        parts = [variate.count(rng.random(300), key) for key in rng.integers(2**62, size=4)]
        small += variate.judge(*map(sum, zip(*parts, strict=True))).log10_p < -1
    assert 0 < small <= stats.binom.isf(1e-4, runs, 0.1)


def test_the_built_in_transforms_need_no_scipy_stats():
    code = (
        "import sys, rngbattery;"
        "report = rngbattery.run('pcg64dxsm', test='derived', length='128KiB', seed=1);"
        "assert report.passed and 'scipy.stats' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
