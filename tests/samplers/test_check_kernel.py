import functools
import json

import numpy as np
import pytest
from scipy import stats

from rngbattery import InputError, UsageError, check_kernel, laws
from rngbattery.testing import assert_kernel
from samplers.known_kernels import KERNELS

NORMAL = stats.norm()
QUICK = {"n": 2000, "test": "dist_ks"}


def refresh(rng, states):
    return rng.standard_normal(states.shape)


@pytest.mark.parametrize("name", KERNELS)
def test_a_sound_step_passes_and_its_faulty_twin_fails(name):
    step, law = KERNELS[name]
    assert check_kernel(step, law, 10_000, skip="dependence").passed
    faulty = check_kernel(functools.partial(step, bug=True), law, 10_000, skip="dependence")
    assert faulty.verdict == "fail"


@pytest.mark.parametrize(
    ("step", "law", "words"),
    [
        (lambda rng, x: x, NORMAL, "never moves"),
        (lambda rng, x: x, {"a": 1, "b": 1}, "never moves"),
        (lambda rng, x: None, laws.permutations(3), "never moves"),
        (lambda rng, x: x.astype(np.float32), NORMAL, "hardly moves"),
        (lambda rng, x: x + rng.normal(0, 1e-6, x.shape), stats.cauchy(), "hardly moves"),
    ],
)
def test_a_step_that_stays_put_is_no_pass(step, law, words):
    with pytest.raises(AssertionError, match=f"inconclusive. The step {words}"):
        assert_kernel(step, law, 500, skip="dependence")


def test_a_step_that_comes_back_every_second_time_is_seen():
    assert check_kernel(lambda rng, x: 1 - x, NORMAL, test="dist_moments", n=500).failures


def test_a_coordinate_that_never_moves_is_named():
    def first_only(rng, states):
        states[:, 0] = rng.standard_normal(len(states))

    report = assert_kernel(first_only, stats.multivariate_normal([0, 0]), 500)
    assert report.summary.endswith("never moved: coordinate 1.")


def test_a_slow_step_is_applied_more_often():
    def slow(rng, states):
        return np.sqrt(0.99) * states + 0.1 * rng.standard_normal(states.shape)

    assert "after 5 steps" in check_kernel(refresh, NORMAL, **QUICK).summary
    assert "after 47 steps" in check_kernel(slow, NORMAL, **QUICK).summary
    assert "after 2 steps" in check_kernel(slow, NORMAL, steps=2, **QUICK).summary


def test_the_saved_report_has_the_final_verdict(tmp_path):
    check_kernel(lambda rng, x: x, NORMAL, seed=7, report=tmp_path / "step.json", **QUICK)
    stored = json.loads((tmp_path / "step.json").read_text())
    assert (stored["verdict"], stored["source"]["seed"]) == ("inconclusive", 7)


class OnlyADensity(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


@pytest.mark.parametrize("law", [OnlyADensity(), stats.Normal()])
def test_other_kinds_of_scipy_law_give_the_starts(law):
    assert_kernel(lambda rng, x: -x, law, **QUICK)


def test_the_step_is_not_blamed_for_wrong_starts():
    with pytest.raises(UsageError, match="SciPy's own draws"):
        check_kernel(lambda rng, x: -x, stats.gennorm(200), 2000, test="dist_repeats")


@pytest.mark.parametrize(
    ("step", "error", "words"),
    [
        (None, UsageError, "must be a function"),
        (lambda x: x, InputError, r"called as step\(rng, states\)"),
        (lambda rng, x: x[1:], InputError, "must return states of the shape"),
        (lambda rng, x: (x, 0.5), InputError, "not tuple"),
    ],
)
def test_a_wrong_step_gets_a_clear_error(step, error, words):
    with pytest.raises(error, match=words):
        check_kernel(step, NORMAL)
