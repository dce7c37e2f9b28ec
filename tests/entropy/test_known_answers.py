"""The answers of NIST's `ea_non_iid` (commit 68ed165), and the standard's tables."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import rngbattery
from entropy.captures import CAPTURES, noise
from rngbattery._checks.entropy.figures import health_tests

pytestmark = pytest.mark.filterwarnings("ignore::rngbattery.BatteryWarning")

ANSWERS = json.loads(Path(__file__).with_name("nist_answers.json").read_text())


@pytest.mark.parametrize("name", CAPTURES)
def test_every_estimate_is_that_of_nists_program(name):
    report = rngbattery.estimate_entropy(*CAPTURES[name])
    for key, expected in ANSWERS[name].items():
        assert getattr(report, key) == pytest.approx(expected, abs=1e-8), key


@pytest.mark.parametrize("value", [0, 1, 200])
@pytest.mark.parametrize("count", [2, 7000])
def test_constant_samples_hold_nothing(value, count):
    report = rngbattery.estimate_entropy(np.full(count, value))
    assert report.min_entropy == 0
    assert set(map(repr, report.literal.values())) == {"0.0"}
    assert (report.samples_for_seed, report.health_tests) == (None, None)
    assert "every sample is the same" in str(report)


@pytest.mark.parametrize("count", range(2, 20))
def test_samples_too_few_for_nists_program_get_the_estimates_that_apply(count):
    for samples in (np.arange(count), np.arange(count) % 2):
        report = rngbattery.estimate_entropy(samples)
        assert 0 <= report.min_entropy <= report.literal["most_common_value"]
        assert "multi_mcw" in {skip["estimator"] for skip in report.skipped}
        json.dumps(report.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("entropy", "binary", "cutoff"),
    [
        *[(h, True, c) for h, c in [(0.2, 941), (0.4, 840), (0.6, 748), (0.8, 664), (1, 589)]],
        *[(h, False, c) for h, c in [(0.5, 410), (1, 311), (2, 177), (4, 62), (8, 13)]],
    ],
)
def test_adaptive_proportion_cutoffs_are_those_of_the_standard(entropy, binary, cutoff):
    assert health_tests(entropy, binary)["adaptive_proportion"] == cutoff


def test_cutoffs_at_the_extremes():
    assert health_tests(2, False)["repetition_count"] == 11
    assert health_tests(7.3, False)["repetition_count"] == 4
    assert health_tests(1e-18, True)["adaptive_proportion"] == 1025


@pytest.mark.parametrize("size", [2, 7, 256])
def test_the_figures_of_ent(size):
    samples = noise(3000).astype(int) % size
    figures = rngbattery.estimate_entropy(samples, range=(0, size - 1)).statistics
    counts = np.bincount(samples, minlength=size)
    assert figures == pytest.approx(
        {
            "shannon_entropy": stats.entropy(counts, base=2),
            "mean": samples.mean(),
            "chi_squared": stats.chisquare(counts).statistic,
            "chi_squared_p_value": stats.chisquare(counts).pvalue,
            "serial_correlation": np.corrcoef(samples, np.roll(samples, 1))[0, 1],
        }
    )
