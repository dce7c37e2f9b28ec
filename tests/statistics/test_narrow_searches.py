"""Searches in short files and narrow values, and the names that their finds are given."""

import random

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery.plugin import KnownGenerator

REGISTRY = rngbattery.Registry()
KNOWN = REGISTRY.all("known_generators")
M31 = 2**31 - 1


def run(values, test, **options):
    return rngbattery.run(values, **{"registry": REGISTRY, "workers": 1, "test": test} | options)


def lcg(a, c, m, count=3000):
    x = [42]
    for _ in range(count):
        x.append((a * x[-1] + c) % m)
    return np.array(x[1:], np.uint64)


def lagged(long, short, sign, m, count=3000):
    x = [random.Random(n).randrange(m) for n in range(long)]
    for _ in range(count):
        x.append((x[-long] + sign * x[-short]) % m)
    return np.array(x[long:], np.uint64)


def xorshift128(count):
    x = [123456789, 362436069, 521288629, 88675123]
    for n in range(count):
        t = (x[n] ^ x[n] << 11) % 2**32
        x.append(x[-1] ^ x[-1] >> 19 ^ t ^ t >> 8)
    return np.array(x[4:], np.uint32)


def math_random(count):
    x = [0x123456789ABCDEF, 0xFEDCBA987654321]
    for n in range(count):
        t = (x[n] ^ x[n] << 23) % 2**64
        x.append(t ^ t >> 17 ^ x[-1] ^ x[-1] >> 26)
    return (np.array(x[2:], np.uint64).reshape(-1, 64)[:, ::-1].ravel()[5:] >> 12) / 2**52


def python_floats(count):
    draw = random.Random(42).random
    return np.array([draw() for _ in range(count)])


def wichmann_hill(count):
    parts = (171, 30269), (172, 30307), (170, 30323)
    return sum(lcg(a, 0, m, count) / m for a, m in parts) % 1


CASES = [
    ("mt19937", "linear_complexity", lambda: python_floats(41_000)),
    ("mt19937", "linear_complexity", lambda: (python_floats(41_000) * 6).astype(int)),
    ("glibc", "narrow_lags", lambda: lagged(31, 3, 1, 2**32) // 2 % 100),
    ("glibc", "narrow_lags", lambda: lagged(31, 3, 1, 2**32) // 2 % 6 + 1),
    ("dotnet", "narrow_lags", lambda: lagged(55, 34, -1, M31) * 100 // M31),
    ("go", "narrow_lags", lambda: (lagged(607, 273, 1, 2**63) >> 32) % 100),
    ("minstd", "narrow_lattice", lambda: lcg(48271, 0, M31) * 100 // M31 + 1),
    ("minstd", "narrow_lattice", lambda: lcg(16807, 0, M31) % 100),
    ("java", "hyperplanes", lambda: (lcg(0x5DEECE66D, 11, 2**48) >> 16).astype(np.int32)),
    ("msvc", "narrow_lags", lambda: (lcg(214013, 2531011, 2**32) >> 16 & 32767) % 100),
    ("visual_basic", "hyperplanes", lambda: lcg(1140671485, 12820163, 2**24) / 2**24),
    ("wichmann_hill", "hyperplanes", lambda: wichmann_hill(3000)),
    ("randu", "hyperplanes", lambda: lcg(65539, 0, 2**31)),
    ("xorshift128", "linear_complexity", lambda: xorshift128(3000)),
    ("v8", "linear_complexity", lambda: math_random(320 * 64)),
    (None, "hyperplanes", lambda: lcg(1664525, 1013904223, 2**32)),
    (None, "narrow_lags", lambda: (lcg(1103515245, 12345, 2**32) >> 16 & 32767) % 100),
    (None, "narrow_lattice", lambda: lcg(69621, 0, M31) * 100 // M31),
    (None, "narrow_lags", lambda: lagged(55, 24, -1, M31) * 100 // M31),
]


@pytest.mark.parametrize(("name", "test", "make"), CASES)
def test_a_short_capture_is_caught_and_only_its_own_generator_is_named(name, test, make):
    report = run(make(), test)
    assert report.diagnosis.kind == "structure"
    named = [known.name for known in KNOWN.values() if known.title in report.diagnosis.message]
    assert named == ([name] if name else [])
    assert not name or KNOWN[name].for_secrets in report.summary


def test_a_signature_decides_no_verdict_and_a_broken_one_is_a_note():
    registry = rngbattery.Registry()
    registry.add(
        KnownGenerator("any", "Acme's generator", lambda block: True, "this", "that"),
        KnownGenerator("broken", "a bug", lambda block: 1 / 0, "", ""),
    )
    sound = run(np.random.default_rng(1).integers(100, size=500), "narrow_lags", registry=registry)
    assert sound.passed and "Acme" not in sound.summary
    weak = run(lagged(17, 5, 1, 100), "narrow_lags", registry=registry)
    assert "consistent with Acme's generator" in weak.summary
    assert any("broken raised ZeroDivisionError" in note for note in weak.notes)


def test_a_rule_is_told_with_its_true_lags_and_sign():
    for sign, rule in (1, "x[n-5] + x[n-17]"), (-1, "x[n-17] - x[n-5]"):
        message = run(lagged(17, 5, sign, 101), "narrow_lags").diagnosis.message
        assert sorted(rule.split()) == sorted(message.split()[3:6])
        assert sign > 0 or rule in message


@pytest.mark.parametrize("size", [2, 4, 6, 100, 10**6])
def test_p_values_are_calibrated(size):
    rng, tests = np.random.default_rng(size), ["narrow_lags", "narrow_lattice", "linear_complexity"]
    runs = [run(rng.integers(size, size=500), tests, range=(0, size - 1)) for _ in range(12)]
    found = [r.p_value for report in runs for r in report.results if r.p_value is not None]
    assert len(found) >= 12
    assert stats.binom.sf(sum(p < 0.1 for p in found) - 1, len(found), 0.1) > 1e-3


@pytest.mark.filterwarnings("error")
def test_a_stuck_source_breaks_neither_search():
    report = run(np.zeros(500, int), ["narrow_lags", "narrow_lattice"], range=(0, 99))
    assert {result.status for result in report.results} == {"fail"}
