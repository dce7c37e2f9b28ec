"""The laws of vectors and matrices: known faults, sound draws under rounding, and null laws."""

import dataclasses
import functools
import pickle

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import UsageError, check_sampler, pvalues
from rngbattery._model.claimed_law import resolve_law
from rngbattery._sources.objects.draws import open_draws
from rngbattery.plugin import SourceInfo
from rngbattery_builtin.laws.vectors import LAWS
from rngbattery_builtin.laws.vectors.quantities import SCORE_CHANCES
from rngbattery_builtin.tests.drawn_vectors import TESTS
from rngbattery_builtin.tests.drawn_vectors.base import Measured
from rngbattery_builtin.tests.drawn_vectors.sums import chernoff
from samplers.known_samplers import bfloat16
from samplers.known_vectors import CASES, COV, HARD_LAWS

REGISTRY = rngbattery.Registry()


@pytest.mark.parametrize("name", CASES)
def test_each_fault_is_found_and_named_and_its_twin_passes(name):
    draw, law, test, words, draws = CASES[name]
    report = check_sampler(functools.partial(draw, bug=True), law, draws, test=test)
    assert any(words in failure.message for failure in report.failures), report.failures
    assert check_sampler(draw, law, 1000, test=[test, "law_support"]).passed


def test_every_test_has_a_fault_to_find():
    assert {test.name for test in TESTS} <= {case.test for case in CASES.values()}


ROUNDINGS = {
    "float32": (lambda x: x.astype(np.float32), {}),
    "bfloat16": (bfloat16, {"precision": "bfloat16"}),
    "3 decimals": (lambda x: x.round(3), {"decimals": 3}),
}


@pytest.mark.parametrize("name", HARD_LAWS)
def test_scipys_draws_pass_and_rounding_stays_within_the_intervals(name):
    frozen = HARD_LAWS[name]
    law = resolve_law(frozen, REGISTRY)
    draws = frozen.rvs(size=1000, random_state=np.random.default_rng(1))
    assert check_sampler(draws, frozen).passed

    def measure(values, **facts):
        source = SourceInfo("draws", None, "sample", law=law, dtype=values.dtype, **facts)
        rows, faults = law.screen(values, source)
        assert not any(mask.any() for mask in faults.values())
        gauge = law.gauge(source)
        with np.errstate(all="ignore"):
            derived = gauge.measure(rows, np.random.default_rng(1))
        return [gauge.measure_coordinates(rows), *derived]

    exact = measure(draws)
    for spoil, facts in ROUNDINGS.values() if law.cells == "floats" else ():
        rounded = measure(spoil(draws), **facts)
        # Rounding may change which coordinates are whitened, or are drawn anew.
        same = exact[1].low.shape == rounded[1].low.shape and law.name != "dirichlet"
        for true, found in zip(exact if same else exact[:1], rounded, strict=False):
            assert not ((true.high < found.low) | (true.low > found.high)).any()


@pytest.mark.parametrize("kind", LAWS)
def test_the_scores_of_a_laws_own_sample_have_their_law(kind):
    law = pickle.loads(pickle.dumps(resolve_law(kind.example, REGISTRY)))
    assert str(law) == kind.example
    rows = law.flat(law.sample(np.random.default_rng(1), 20_000))
    gauge = law.gauge(SourceInfo("draws", None, "sample", law=law, dtype=rows.dtype))
    first, last, _ = Measured(rows, 0, gauge).scores
    assert np.mean(first != last) < 1e-3
    for cells in first.T:
        counts = np.bincount(cells, minlength=SCORE_CHANCES.size)
        assert pvalues.chi_squared_fit(counts, SCORE_CHANCES).log10_p > -4
    assert np.abs(np.corrcoef(first.T) - np.eye(first.shape[1])).max() < 5 / 20_000**0.5


@pytest.mark.parametrize(("count", "chance"), [(10, 0.5), (1000, 0.5), (10**6, 1e-6), (50, 0.01)])
def test_chernoffs_bound_lies_above_the_exact_tail(count, chance):
    deviation = (chance * (1 - chance)) ** 0.5
    values, chances = (np.arange(2) - chance) / deviation, np.array([1 - chance, chance])
    for level in 1e-2, 1e-6, 1e-12:
        hits = stats.binom.isf(level, count, chance)
        bound = chernoff((hits - count * chance) / deviation, count, values, chances)
        exact = pvalues.binomial(hits, count, chance)
        assert exact <= bound < exact + 1.5


def test_the_tests_are_calibrated():
    spec = "multivariate_t:loc=[0,0,0,0],df=3"
    assert rngbattery.calibrate("vector", dist=spec, runs=30, length="16KiB").passed


def test_a_fault_shows_through_coarse_printing():
    law = resolve_law(stats.multivariate_normal(np.zeros(3), COV), REGISTRY)
    source = open_draws(1.15 * law.sample(np.random.default_rng(1), 5000).round(2), law, None)
    source.info = dataclasses.replace(source.info, decimals=2)
    assert "has standard deviation 1.1" in rngbattery.run(source, test="vector").summary


@pytest.mark.parametrize(
    "spec",
    [f"multivariate_normal:mean=[1,2,3],cov={COV.tolist()}", "wishart:df=4,scale=[[2,1],[1,3]]"],
)
def test_the_built_in_transforms_follow_their_laws(spec):
    transform, uniforms = REGISTRY.transform(spec), REGISTRY.generator("pcg64", seed=1).uniforms
    draws = transform.sample(uniforms, 30_000)
    assert check_sampler(draws, transform.law()).passed
    assert str(resolve_law(spec, REGISTRY)) == str(resolve_law(transform.law(), REGISTRY))


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("multivariate_normal:cov=[[1,2],[2,1]]", "positive semidefinite"),
        ("multivariate_normal:cov=[[1,0.5],[0,1]]", "symmetric"),
        ("multivariate_normal:mean=[0,0,0],cov=[[1,0],[0,1]]", "3 by 3"),
        ("multivariate_normal:cov=0", "not random"),
        ("multivariate_t:df=0", "above 0"),
        ("dirichlet:alpha=[1,0]", "above 0"),
        ("dirichlet:alpha=x", "a list of numbers"),
        ("multinomial:n=2.5,p=[0.5,0.5]", "n must be"),
        ("multinomial:n=2,p=[0.5,0.4]", "add up to 1"),
        ("wishart:df=1", "above 1"),
        ("invwishart:scale=[[1,1],[1,1]]", "positive definite"),
        ("ortho_group:dim=1", "dim must be"),
    ],
)
def test_wrong_parameters_get_a_clear_error(spec, words):
    with pytest.raises(UsageError, match=words):
        resolve_law(spec, REGISTRY)
