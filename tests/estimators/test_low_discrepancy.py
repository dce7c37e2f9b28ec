"""The sequences, and the tests that judge them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.stats import qmc

import rngbattery
from rngbattery.plugin import Generator, Resolution
from rngbattery_builtin.tests.discrepancy.l2 import L2Discrepancy
from rngbattery_builtin.tests.discrepancy.projections import unevenness
from rngbattery_builtin.tests.discrepancy.star import discrepancies

pytestmark = pytest.mark.filterwarnings("error")

REGISTRY = rngbattery.Registry()


def points(spec, count, seed=1):
    generator = REGISTRY.generator(spec, seed)
    return generator.uniforms(count * generator.dimension).reshape(count, -1)


def test_known_points():
    assert points("van_der_corput", 4).ravel() == pytest.approx([1 / 2, 1 / 4, 3 / 4, 1 / 8])
    assert points("van_der_corput:base=3", 4).ravel() == pytest.approx([1 / 3, 2 / 3, 1 / 9, 4 / 9])
    halton = qmc.Halton(12, scramble=False).random(2001)[1:]
    np.testing.assert_allclose(points("halton:dim=12", 2000), halton, atol=1e-15)
    sobol = qmc.Sobol(7, scramble=False).random(512)
    np.testing.assert_allclose(points("sobol:dim=7", 512), sobol, atol=1e-15)


@given(
    st.sampled_from(["halton:dim=3", "halton:bases=[4,9],scramble=true", "sobol:dim=5,scramble=1"]),
    st.lists(st.integers(0, 40), min_size=1, max_size=6),
)
def test_reads_may_be_cut_anywhere(spec, counts):
    generator = REGISTRY.generator(spec, 1)
    pieces = np.concatenate([generator.read(count) for count in counts])
    assert np.array_equal(pieces, REGISTRY.generator(spec, 1).read(sum(counts)))


def test_scrambling_keeps_strata_and_makes_points_uniform():
    spec = "van_der_corput:base=5,scramble=true"
    assert sorted((points(spec, 125).ravel() * 125).astype(int)) == list(range(125))
    assert stats.kstest([points(spec, 1, seed)[0, 0] for seed in range(300)], "uniform")[1] > 0.001


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("halton:bases=[2,3,9]", "3 and 9 share the factor 3"),
        ("halton:dim=3,bases=[2,3]", "2 bases"),
        ("van_der_corput:base=1", "a base must be"),
        ("sobol:dim=0", "dim must be"),
        ("sobol:scramble=maybe", "true or false"),
    ],
)
def test_bad_parameters(spec, message):
    with pytest.raises(rngbattery.UsageError, match=message):
        REGISTRY.generator(spec, 1)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=12))
def test_discrepancies_match_their_definitions(values):
    x = np.array(values)
    ends = [0, *values, 1]
    ordinary = max(
        max(np.mean((a <= x) & (x <= b)) - (b - a), (b - a) - np.mean((a < x) & (x < b)))
        for a in ends
        for b in ends
        if a <= b
    )
    assert discrepancies(x) == pytest.approx((stats.ks_1samp(x, lambda t: t).statistic, ordinary))


def test_the_yardsticks_are_what_random_points_give():
    rng = np.random.default_rng(1)
    ratios = [
        [outcome.details["ratio"] for outcome in L2Discrepancy().judge(rng.random((32, 3)))]
        for _ in range(1000)
    ]
    assert np.mean(np.square(ratios), axis=0) == pytest.approx(1, rel=0.08)
    pairs = unevenness(rng.random((500, 60)))[np.triu_indices(60, 1)]
    assert pairs.mean() == pytest.approx(1, rel=0.08)


@pytest.mark.parametrize(
    "spec", ["van_der_corput:base=7", "halton:dim=5", "sobol:dim=4", "halton:dim=40,scramble=true"]
)
def test_sound_sequences_pass_and_iid_tests_are_skipped(spec):
    report = rngbattery.run(spec, seed=1, registry=REGISTRY)
    assert report.passed
    skipped = {r.test: r.message for r in report.results if r.status == "skipped"}
    assert "low-discrepancy" in skipped["integrals"]


def test_halton_fails_projections_in_high_dimensions():
    report = rngbattery.run("halton:dim=30", test="projections", registry=REGISTRY)
    (result,) = report.results
    assert result.status == "fail" and min(result.details["coordinates"]) > 15
    assert len(result.plot["series"][0]["x"]) == 1024


def test_random_points_fail():
    class Pretender(Generator):
        name, kind, dimension, resolution = "pretender", "low-discrepancy", 3, Resolution(2**64)

        def __init__(self, seed):
            self.read_raw = np.random.PCG64(seed).random_raw

        def read(self, count):
            return self.read_raw(count)

    registry = rngbattery.Registry()
    registry.add(Pretender)
    report = rngbattery.run("pretender", seed=1, keep_going=True, registry=registry)
    failed = {result.test for result in report.failures}
    assert failed == {"star_discrepancy", "l2_discrepancy", "integration_error"}
