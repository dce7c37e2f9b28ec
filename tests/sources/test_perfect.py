"""Alpha holds over the guessing of ranges and grids. benchmarks/inference.py is the long form."""

import numpy as np
import pytest

import rngbattery
from sources.perfect import fails_at, perfect_sample

REGISTRY = rngbattery.Registry()
# Those that look at the ends of a range, at single values and at the last digits.
WATCHFUL = ("ks", "chi_squared", "bit_frequency", "equal_neighbours", "repeated_words", "ranges")


def run(source, **options):
    return rngbattery.run(source, test=WATCHFUL, workers=1, registry=REGISTRY, **options)


def test_perfect_sources_fail_no_more_often_than_alpha():
    reports = {}
    for seed in range(60):
        name, sample = perfect_sample(seed, most=20_000)
        reports[name] = run(sample, alpha=0.05, keep_going=True)
    failed = {name: r.summary for name, r in reports.items() if r.verdict != "pass"}
    assert len(failed) <= 0.05 * len(reports), failed
    assert not [name for name, report in reports.items() if fails_at(1e-6, report)]


@pytest.mark.parametrize("high", [1_234_567, 3_000_000_019, 90])
def test_twenty_values_from_an_odd_range(high):
    samples = np.random.default_rng(1).integers(1, high, (20, 20), endpoint=True)
    assert sum(run(sample, alpha=0.05).verdict == "fail" for sample in samples) <= 1


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.integers(0, 10_001, n) / 10_000,
        lambda rng, n: (rng.integers(0, 32_768, n) + 1) / 32_769,
        lambda rng, n: rng.integers(0, 2**17 - 1, n),
        lambda rng, n: rng.integers(1, 10**5, n),
        lambda rng, n: rng.random(n).astype(np.float16),
    ],
)
def test_an_end_that_was_guessed_fails_no_long_run(draw):
    options = {"test": "equal_neighbours", "length": "16MiB", "registry": REGISTRY}
    assert rngbattery.run(draw, seed=1, workers=1, **options).passed


def replaced(numbers, share, by):
    return np.where(np.random.default_rng(3).random(len(numbers)) < share, by, numbers)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda u: replaced(u, 1e-3, 0),
        lambda u: np.minimum(u * 1.001, 1),
        lambda u: replaced(u.astype(np.float16), 3e-3, 1),
        lambda u: replaced(u.round(4), 1e-3, 1),
        lambda u: np.minimum(u.round(2), 0.99),
        lambda u: abs(np.floor(u * 199) - 99) / 100,
        lambda u: np.floor(u * 9990) / 10_000,
        lambda u: np.floor(u * 32_768) % 10_000 / 10_000,
        lambda u: np.floor(np.floor(u * 32_768) * 10_000 / 32_768) / 10_000,
        lambda u: np.rint(u * 100),
        lambda u: np.minimum(np.floor(u * 2**30), 876_543_210),
        lambda u: replaced(np.floor(u * 2**31), 1e-3, -1),
        lambda u: np.where(u < 0.5, 12_345, 987_654_321),
    ],
)
def test_a_flaw_near_an_end_is_not_taken_for_a_wrong_guess(spoil):
    assert run(spoil(np.random.default_rng(2).random(2**17))).verdict == "fail"


def test_a_run_on_a_guessed_range_resumes_with_what_it_had_seen(tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(4).integers(0, 2**32 - 2**18, 2**20, "u4"))
    options = {"checkpoint": tmp_path / "run.ckpt"}
    unbroken, resumed = run(tmp_path / "a.npy", **options), run(tmp_path / "a.npy", **options)
    assert "stood in" in " ".join(unbroken.notes)
    assert (resumed.results, resumed.notes) == (unbroken.results, unbroken.notes)
