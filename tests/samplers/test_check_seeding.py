"""Checks of seeding, which know no law."""

import functools
import itertools
import os
import random

import numpy as np
import pytest

import rngbattery
from rngbattery import InputError, UsageError, check_seeding
from rngbattery._checks.seeding import relations, seeded
from rngbattery.testing import assert_seeding

G = np.random.default_rng


@pytest.fixture(autouse=True)
def fewer_seeds(monkeypatch):
    monkeypatch.setattr(seeded, "_SMALL_SEEDS", 256)
    monkeypatch.setattr(seeded, "_BASES", 128)


def check(draw, **options):
    return check_seeding(draw, **{"size": 1024, "bits": 24, **options})


def lehmer(seed, size):
    powers = [pow(16807, k + 5, 2**31 - 1) for k in range(min(size, 8))]
    return [(seed + 1) * power % (2**31 - 1) for power in powers]


def workers(seed, size, join):
    return join([G(seed + i).random(size // 4 + 1) for i in range(4)]).ravel()[:size]


def noisy_window(seed, size):
    return G(np.random.PCG64(1).advance(300 * seed)).random(size) + G(seed).random(size) / 2


def shared_noise(seed, size):
    return G(seed).normal(size=size) + G([seed // 2, 1]).normal(size=size) / 2


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda seed, size: G(seed or None).random(size), "seed 0 gives other draws"),
        (lambda seed, size: G(seed or 1).random(size), "seed 0 and seed 1 give the same 1,024"),
        (lambda seed, size: G(5).random(size), "seed 0 and seed 1 give the same"),
        (lambda seed, size: G(seed % 2**16).integers(6, size=size), "give the same"),
        (lambda seed, size: G(seed % 100).random(size), "seed 0 and seed 100 give the same"),
        (lambda seed, size: G(0).random(size + 3 * seed)[3 * seed :], "4 to 1,024 of the first"),
        (functools.partial(workers, join=np.array), "seed 0 and seed 1 share draws"),
        (functools.partial(workers, join=np.column_stack), "related at a shift of 1"),
        (lambda seed, size: np.append(0.7310, G(seed).random(size)) / 3, "the same first value"),
        (noisy_window, "related draws at a shift of 300"),
        (lehmer, "seeds n and n + 1, such as 0 and 1, the first value is related"),
        (shared_noise, "the draws are related: the rank correlation is 0."),
        (lambda seed: G(seed & ~256).random(), "seeds that differ in bit 8"),
    ],
)
def test_a_fault_is_found_and_its_seeds_are_named(draw, words):
    report = check(draw)
    assert report.verdict == "fail"
    assert words in report.diagnosis.message


@pytest.mark.parametrize(
    "draw",
    [
        lambda seed, size: np.append(0, G(seed).choice([-1, 1], size).cumsum()),
        lambda seed, size: np.sort(G(seed).integers(20, size=size)),
        lambda size, seed: G(seed).random(size) < 0.001,
        lambda seed, n: G(0).random((3, 40))[G(seed).integers(3, size=n)],
        lambda seed: "".join(G(seed).permutation(list("abc"))),
        lambda rng, size: rng.bytes(size),
    ],
    ids=["walk", "sorted", "rare", "few vectors", "a shuffle", "bytes"],
)
def test_sound_draws_pass_however_they_depend_on_each_other(draw):
    assert check(draw).passed


def test_seeds_that_the_function_refuses_are_left_out():
    def draw(seed, size):
        if not 0 < seed < 2**24:
            raise ValueError("out of range")
        return G(seed).random(size)

    report = check(draw, bits=32)
    assert report.passed
    assert "up to 24 bits" in report.summary
    assert report.notes[0].startswith("Seed 0 was left out")


def test_the_p_value_of_a_relation_holds_for_dependent_draws():
    rng = G(1)
    tables = (relations.ranked(rng.normal(size=(90, 8)).cumsum(axis=1)) for _ in range(300))
    log10_p = np.array([relations.relation(*np.split(table, 3)).log10_p for table in tables])
    assert (log10_p < np.log10(0.2)).mean() < 0.2


def test_successive_calls_must_not_repeat():
    counter, rng, stream = itertools.count(), G(1), G(2).random(10**6)
    cycling = check(lambda size: G(next(counter) % 50).random(size) < 0.9)
    assert cycling.diagnosis.message == "call 2 and call 52 give the same 1,024 draws"
    assert "share draws" in check(lambda size: stream[next(counter) :][:size]).summary
    assert "the same draws" in check(lambda: G(1).permutation(5)).summary
    assert assert_seeding(rng.random).passed
    assert check(lambda size: np.zeros(size)).verdict == "inconclusive"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_forked_workers_must_not_repeat(tmp_path):
    with pytest.raises(AssertionError, match=r"^forked worker 1 and forked worker 2 give the same"):
        assert_seeding(G(1).random, fork=True, report=tmp_path / "fork.json")
    assert rngbattery.load_report(tmp_path / "fork.json").failures[0].test == "forked_workers"
    assert check(random.random, fork=True).passed  # Python seeds it again after a fork.


@pytest.mark.parametrize(
    ("draw", "error", "message"),
    [
        ([1, 2], UsageError, "must be a function"),
        (lambda seed, size, rate: 0, UsageError, r"takes \(seed, size, rate\)"),
        (lambda seed, size: None, InputError, "must return draws"),
        (lambda seed, size: 1 / 0, InputError, "raised ZeroDivisionError"),
    ],
)
def test_bad_input_gets_one_clear_error(draw, error, message):
    with pytest.raises(error, match=message):
        check(draw)
