"""The headline of a failure: its kind, and the truth of what it says."""

import random
import re
import shlex

import numpy as np
import pytest

import rngbattery
from rngbattery._diagnosis.data import Data
from rngbattery._diagnosis.explaining import explanation_of
from rngbattery.plugin import Resolution, SourceInfo

REGISTRY = rngbattery.Registry()


def run(source, **options):
    options = {"registry": REGISTRY, "workers": 1, "skip": "hyperplanes"} | options
    return rngbattery.run(source, **options)


def rolls(rng, count, faces=6):
    return rng.integers(1, faces + 1, count)


def tokens(rng):
    seeds = rng.integers(2**16, size=2500).tolist()
    return "".join(random.Random(seed).randbytes(16).hex() + "\n" for seed in seeds).encode()


def lottery(rng):
    return np.array([rng.permutation(40 if n < 1200 else 60)[:5] + 1 for n in range(1900)])


def sticky_floats(rng):
    fresh = np.flatnonzero(rng.random(3000) < 0.8)
    return np.repeat(rng.random(fresh.size - 1), np.diff(fresh))


CASES = [
    ("uneven", lambda r: r.choice(6, 1000, p=[0.13] * 5 + [0.35]) + 1, {}, "the value 6 came up"),
    ("uneven", lambda r: np.packbits(r.random(80_000) < 0.54).tobytes(), {}, "of the 80,000 bits"),
    ("uneven", lambda r: (r.random(20_000) < 0.1).astype(int), {}, "the value 1 came up"),
    ("uneven", lambda r: r.random(1000) ** 2, {}, "of the range"),
    ("uneven", lambda r: {1: 100, 2: 100, 3: 300}, {}, "the value 3 came up 300 times"),
    ("order", lambda r: np.cumsum(r.random(30_000) > 0.84) % 2, {}, "equalled the one before"),
    ("order", lambda r: np.cumsum(r.integers(1, 10, 2000)) % 10, {}, "the one before 0 times"),
    ("order", sticky_floats, {}, "equalled the one before"),
    ("order", lambda r: np.arange(30, 130) % 100, {}, r"step of \+1"),
    ("copy", lambda r: np.tile(rolls(r, 100, 100), 2), {}, "start over after every 100"),
    ("copy", tokens, {}, "2,500 tokens of 16 bytes, .* about 16 bits"),
    ("change", lambda r: np.r_[rolls(r, 1200, 50), rolls(r, 650, 15)], {}, r"1,(20|19)\d on"),
    ("change", lottery, {"dist": "subsets:n=60,k=5,start=1"}, r"draw number 1,(20|19)\d on"),
    ("start", lambda r: np.r_[[3] * 60, 1, rolls(r, 2000)], {}, "is 3 in .* first 60 values"),
    ("columns", lambda r: np.repeat(rolls(r, (500, 1)), 2, 1), {"column": "all"}, "500 of 500"),
]


@pytest.mark.parametrize(("kind", "make", "options", "words"), CASES)
def test_a_flaw_gets_its_kind_and_its_words(kind, make, options, words):
    report = run(make(np.random.default_rng(1)), **options)
    assert report.diagnosis.kind == kind
    assert re.search(words, report.diagnosis.message)
    assert report.diagnosis.message in report.summary
    assert "Structure tests" not in report.summary
    assert ("seed" in report.summary) <= (kind in ("start", "copy", "columns"))
    assert ("raw noise" in report.summary) == ("bits" in words and kind == "uneven")


def test_the_numbers_in_a_message_are_those_of_the_whole_file():
    rng = np.random.default_rng(2)
    values = np.r_[rolls(rng, 100_000, 5), rolls(rng, 50_000)]
    report = run(values, range=(1, 6), test="chi_squared")
    assert report.source["values"] < 100_000
    pattern = r"first ([\d,]+) values .* the value 6 came up 0% of the time, and elsewhere (\d+)%"
    stop, share = re.search(pattern, report.diagnosis.message).groups()
    stop = int(stop.replace(",", ""))
    assert 6 not in values[:stop]
    assert round(100 * np.mean(values[stop:] == 6)) == int(share)


def test_a_claim_says_how_far_a_long_file_was_read():
    report = run(rolls(np.random.default_rng(3), 2**21, 5), range=(1, 6), test="missing_value")
    assert report.diagnosis.message.endswith("(as far as the first 65,536 values show)")


@pytest.mark.parametrize(
    "make",
    [
        lambda r: rolls(r, (600, 2)).sum(axis=1),
        lambda r: r.binomial(4, 0.5, 600),
        lambda r: r.choice(["red", "black", "green"], 900, p=np.array([18, 18, 1]) / 37),
    ],
)
def test_the_law_that_is_suggested_passes(make):
    values = make(np.random.default_rng(4))
    (law,) = shlex.split(re.search(r"--dist (\S+)\.$", run(values).summary)[1])
    assert run(values, dist=law).passed


@pytest.mark.parametrize("size", [2, 6, 100, 1000, 2**32])
def test_sound_data_has_no_explanation(size):
    rng, resolution = np.random.default_rng(size), Resolution(size)
    for count in 20, 60, 300, 2000, 8192:
        values = rng.integers(size, size=count, dtype=resolution.dtype)
        info = SourceInfo("sound", resolution, captured=True)
        assert explanation_of(Data(values, info, False, 2)) is None


def test_a_diagnosis_is_stored_and_a_pass_has_none(tmp_path):
    report = run({1: 100, 2: 300})
    report.save(tmp_path / "a.json")
    assert rngbattery.load_report(tmp_path / "a.json").diagnosis == report.diagnosis
    assert run({1: 100, 2: 110}).to_dict()["diagnosis"] is None


def test_a_summary_does_not_both_endanger_simulations_and_clear_them():
    summary = run("r250", seed=1, test=["lagged_recurrence", "ks"], length="32MiB").summary
    assert "nothing seen speaks against it" in summary and "endangers" not in summary


def test_a_mean_is_given_only_where_it_is_known():
    draws = np.random.default_rng(5).poisson(745, 2000)
    for mean, said in (600_000, "the mean is too low"), (735, f"the mean is {draws.mean():.1f}"):
        report = run(draws, dist=f"poisson:mu={mean}", test="dist_moments", keep_going=True)
        assert report.results[0].message.startswith(said)
