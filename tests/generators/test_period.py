"""Periods against walking the cycle, and the conditions that the period test names."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rngbattery
from rngbattery_builtin.generators.theory.lcg_period import lcg_period


def cycle_length(step, state):
    seen = {}
    while state not in seen:
        seen[state] = len(seen)
        state = step(state)
    return len(seen) - seen[state]


def period_result(spec, seed=1):
    (result,) = rngbattery.run(spec, test="period", seed=seed).results
    return result


@pytest.mark.parametrize("m", [2, 4, 8, 9, 11, 12, 16, 18, 27, 32, 45])
def test_every_small_lcg(m):
    for c in range(min(m, 7)):
        periods = {
            (a, x): cycle_length(lambda x, a=a, c=c: (a * x + c) % m, x)
            for a in range(m)
            for x in range(m)
        }
        longest = m if c else max(periods.values())
        for (a, x), period in periods.items():
            facts = lcg_period(a, c, m, x, False)
            assert (facts["period"], facts["longest_period"]) == (period, longest)
            is_best = periods[a, 1] == longest and math.gcd(a, m) == 1
            assert (not facts["broken_conditions"]) == is_best
            assert facts["full_period"] == (is_best and longest >= m - 1)


@settings(max_examples=200)
@given(st.sampled_from([2, 3, 4, 5, 6, 7, 8, 9, 12, 16, 27]), st.integers(1, 3), st.data())
def test_mrg(make, m, order, data):
    a, state = (data.draw(st.tuples(*[st.integers(0, m - 1)] * order)) for _ in range(2))
    assume(a[-1] and any(state))
    facts = make(f"mrg:a={list(a)},m={m},state={list(state)}").inspect()

    def step(x):
        return (*x[1:], sum(c * value for c, value in zip(a, x[::-1], strict=True)) % m)

    assert facts["period"] == cycle_length(step, state)
    best = cycle_length(step, (0,) * (order - 1) + (1,))
    assert facts["full_period"] == (best == m**order - 1 and math.gcd(a[-1], m) == 1)
    assert facts["broken_conditions"] or best == facts["longest_period"]


@given(
    st.sets(st.integers(1, 8), min_size=2), st.integers(1, 20), st.integers(0, 99), st.booleans()
)
def test_shift_registers(make, taps, size, seed, by_word):
    kind = f"gfsr:bits={size}" if by_word else f"lfsr:step={size}"
    generator = make(f"{kind},taps={list(taps)}", seed)
    facts = generator.inspect()

    def step(_):
        generator.read(1)
        return generator.get_state().tobytes()

    assert facts["period"] == cycle_length(step, step(None))
    assert facts["full_period"] == (facts["period"] == 2 ** max(taps) - 1)


@given(st.lists(st.integers(1, 9), min_size=1, max_size=3), st.integers(1, 1023))
def test_xorshift(make, shifts, seed):
    generator = make(f"xorshift:bits=10,shifts={shifts}", seed)
    assert generator.inspect()["period"] == len(np.unique(generator.read(1024)))


@pytest.mark.parametrize(
    ("spec", "period", "full"),
    [
        ("lcg:a=6,m=11", 10, True),
        ("lcg:a=3,m=11", 5, False),
        ("lcg69069", 2**32, True),
        ("minstd", 2**31 - 2, True),
        ("randu", 2**29, False),
        ("lehmer128", 2**126, False),
        ("wichmann_hill", 6953607871644, True),
        ("mrg32k3a", ((2**32 - 209) ** 3 - 1) * ((2**32 - 22853) ** 3 - 1) // 2, True),
        ("super_duper", 2**30 * (2**21 - 1) * (2**11 - 1), False),
        ("knuth_lagfib", 2**29 * (2**100 - 1), False),
        ("r250", 2**250 - 1, True),
        ("xorshift64", 2**64 - 1, True),
        ("xoshiro256ss", 2**256 - 1, True),
        ("splitmix64", 2**64, True),
        ("pcg64dxsm", 2**128, True),
        ("philox", 2**258, True),
    ],
)
def test_known_periods(make, inspected, spec, period, full):
    facts = inspected(spec)
    assert (facts["period"], facts["full_period"]) == (period, full)
    size = facts["max_sample_size"]
    assert size**2 < period <= (size + 1) ** 2
    around = make(spec)
    around.advance(period)
    assert np.array_equal(around.read(20), make(spec).read(20))


@pytest.mark.parametrize(
    ("spec", "seed", "ground"),
    [
        ("lcg:a=5,c=2,m=2**64", 1, "gcd(c, m) = 2"),
        ("lcg:a=5,c=1,m=3*2**40", 1, "must divide a - 1, but 3 does not"),
        ("lcg:a=7,c=1,m=2**32", 1, "4 divides m"),
        ("lcg:a=3,m=11", 1, "primitive root"),
        ("lcg:a=16807,m=2**31", 1, "a mod 8 must be 3 or 5"),
        ("lcg:a=6,m=2**32", 1, "a must be coprime to m"),
        ("lcg:a=1,m=10**9", 7, "largest order"),
        ("lfsr:taps=[4,2]", 1, "reducible"),
        ("lfsr:taps=[4,3,2,1]", 1, "its order is (2^4 - 1) / 3"),
        ("lfsr:taps=[4,1],step=3", 1, "step must be coprime"),
        ("mrg:a=[-1,-1],m=2**32", 1, "must grow 2-fold"),
        ("randu", 2**20, "short cycle"),
    ],
)
def test_a_failure_names_its_ground(spec, seed, ground):
    result = period_result(spec, seed)
    assert result.status == "fail"
    assert ground in result.message


@pytest.mark.parametrize("seed", [1, 2, 2**64 + 8])
@pytest.mark.parametrize("spec", ["mrg32k3a", "lehmer128", "mmix", "minstd", "knuth_lagfib"])
def test_good_parameters_pass(spec, seed):
    assert period_result(spec, seed).status == "pass"


@pytest.mark.parametrize("spec", ["pcg64dxsm", "urandom", "lcg:a=3,m=2**128+1"])
def test_a_period_that_was_not_checked_is_no_pass(spec):
    assert period_result(spec).status == "skipped"


def test_a_mixed_lcg_is_judged_without_factoring():
    assert "those of" in period_result("lcg:a=3,c=1,m=2**1061-1").message
