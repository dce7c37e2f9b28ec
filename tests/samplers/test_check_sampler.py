import re

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import InputError, UsageError, check_sampler
from rngbattery.testing import assert_distribution, assert_random
from samplers.known_samplers import FAULTY, FAULTY_DRAWS, NORMAL, SOUND, method, normal, with_some


@pytest.mark.parametrize("fault", FAULTY)
def test_each_fault_fails_its_test_with_a_picture(fault):
    name, draw, law = FAULTY[fault]
    report = check_sampler(draw, law, FAULTY_DRAWS, test=name.partition("[")[0])
    failure = next(result for result in report.failures if result.name == name)
    assert failure.endangers
    assert failure.plot["grid"] or failure.plot["series"][0]["x"]


def test_every_test_has_a_fault_to_find():
    tests = rngbattery.Registry([]).all("tests")
    found = {name.partition("[")[0] for name, _, _ in FAULTY.values()}
    assert found == {name for name, test in tests.items() if "dist" in test.tags}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", SOUND)
def test_sound_samplers_pass(case):
    assert_distribution(*SOUND[case], n=30_000)


def test_a_tail_failure_gives_the_counts():
    def stray_tail(rng, size):
        draws = normal(rng, size)
        draws[:100] = rng.choice([-1, 1], 100) * NORMAL.isf(rng.random(100) * NORMAL.sf(3.44))
        return draws

    message = check_sampler(stray_tail, NORMAL, 60_000, test="dist_tails").failures[0].message
    assert re.fullmatch(r"[\d.]+ values expected beyond \+/-3\.\d+, \d+ seen", message)


def test_the_jump_in_scipys_poisson_cdf_is_not_held_against_the_sampler():
    # Beyond 4.5 sigma SciPy gives a hundredth of the true tail, in which 3 draws are common.
    draw = with_some(10**12 + 4_700_000, 3, method("poisson", 1e12))
    assert_distribution(draw, stats.poisson(1e12), 10**6, test=["dist_tails", "dist_worst_cell"])


def test_a_law_with_only_a_density_and_a_comb_with_only_a_pmf():
    class Ramp(stats.rv_continuous):
        def _pdf(self, x):
            return 2 * x

    class Evens(stats.rv_discrete):
        def _pmf(self, k):
            return np.where(k % 2, 0, 1 / 5000)

    assert_distribution(method("power", 2), Ramp(a=0, b=1), 20_000)
    assert not check_sampler(method("power", 2.2), Ramp(a=0, b=1), 20_000).passed
    assert_distribution(lambda rng, size: 2 * rng.integers(5000, size=size), Evens(0, 9999), 20_000)


def test_moments_that_do_not_exist_are_skipped():
    report = check_sampler(method("standard_t", 3), "t:df=3", 5000, test="dist_moments")
    skipped = [result.name for result in report.results if result.status == "skipped"]
    assert skipped == [f"dist_moments[{name}]" for name in ("variance", "skewness", "kurtosis")]


@pytest.mark.parametrize(("spelling", "passed"), [("%.1f", True), ("%.3g", True), ("%r", False)])
def test_text_may_be_as_coarse_as_its_digits_and_no_coarser(tmp_path, spelling, passed):
    draws = NORMAL.ppf((np.random.default_rng(1).integers(2**20, size=20_000) + 0.5) / 2**20)
    path = tmp_path / "draws.txt"
    path.write_text("\n".join(spelling % draw for draw in draws.tolist()))
    assert rngbattery.run(path, dist="norm").passed == passed


def test_an_array_gives_what_its_sampler_gives_on_any_number_of_threads():
    law, draw = stats.poisson(500), method("poisson", 500)
    drawn = check_sampler(draw, law, 20_001, seed=7, workers=1)
    given = check_sampler(draw(np.random.default_rng(7), 20_001), law, workers=3)
    assert drawn.results == given.results
    assert given.source["values"] == 20_001


def test_a_long_run_is_drawn_in_parts(monkeypatch):
    monkeypatch.setattr("rngbattery._sources.objects.draws._LARGEST_CALL", 7000)
    options = {"dist": "poisson:mu=3", "n": 30_000, "test": "dist_serial"}
    whole = check_sampler(np.random.default_rng(1).poisson(3, 30_000), **options)
    assert check_sampler(method("poisson", 3), **options).results == whole.results


def test_few_draws_are_inconclusive_unless_one_is_impossible():
    assert check_sampler([1, 2, 0], "poisson:mu=2").verdict == "inconclusive"
    assert check_sampler([1, -2, 0], "poisson:mu=2").verdict == "fail"


@pytest.mark.parametrize(
    ("draw", "error", "words"),
    [
        (lambda rng, size: rng.random((size, 2)), InputError, r"\(100,\).*\(100, 2\)"),
        (lambda rng, size: rng.random(size - 1), InputError, r"\(99,\)"),
        (lambda rng, size: rng.random(), InputError, "a single number"),
        (lambda rng, size: None, InputError, "NoneType"),
        (lambda rng, size: rng.random(size) * 1j, InputError, "complex"),
        (lambda rng, size: 1 / 0, InputError, "ZeroDivisionError"),
        (lambda a, b, c: [], UsageError, r"\(rng, size\)"),
        (np.zeros((5, 5)), InputError, r"\(5, 5\)"),
        ([], InputError, "not empty"),
    ],
)
def test_a_wrong_sampler_gets_a_clear_error(draw, error, words):
    with pytest.raises(error, match=words):
        check_sampler(draw, NORMAL, 100)


def test_assertions_carry_the_findings():
    with pytest.raises(
        AssertionError, match=r"(?s)against poisson:mu=3, seed 1.*the mean is 3\.\d"
    ):
        assert_distribution(method("poisson", 3.3), stats.poisson(3), 20_000)
    with pytest.raises(AssertionError, match=r"(?s)inconclusive.*needs about"):
        assert_distribution([1, 2], stats.poisson(3))
    options = {"length": "64KiB", "test": "derived"}
    assert assert_random("pcg64dxsm", **options).source["seed"] == 1
    with pytest.raises(AssertionError, match="derived_moments"):
        assert_random("randu", **options)


def test_a_small_sample_without_replacement_fails():
    report = check_sampler(method("choice", 2000, replace=False), stats.randint(0, 2000), 600)
    assert report.failures[0].name == "dist_distinct"
    assert report.failures[0].message.startswith("0 draws repeat")
