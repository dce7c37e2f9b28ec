"""Each generator against NumPy, `random`, published values or plain big-integer arithmetic."""

import functools
import operator
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rngbattery
from rngbattery.plugin import function_generator

SEEDS = [0, 1, 2**130 + 12345]
MODULI = st.one_of(
    st.integers(1, 140).map(lambda e: 2**e),
    st.sampled_from([3, 2**31 - 1, 2**32 + 1, 2**63 - 25, 2**63 + 29, 2**64 - 59, 2**64 - 1]),
    st.integers(2, 2**64),
    st.integers(2**64, 2**200),
)


def listed(values):
    return str(list(values)).replace(" ", "")


def continued(start, count, following):
    values = list(start)
    for _ in range(count):
        values.append(following(values))
    return values[len(start) :]


def mrg_values(a, m, state, count):
    return continued(state, count, lambda x: sum(c * x[-i] for i, c in enumerate(a, 1)) % m)


def xor_values(taps, state, count):
    return continued(state, count, lambda x: functools.reduce(operator.xor, (x[-t] for t in taps)))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["PCG64", "PCG64DXSM", "Philox", "SFC64", "MT19937"])
def test_numpy_generators_match_numpy(make, name, seed):
    expected = getattr(np.random, name)(seed).random_raw(1000)
    assert np.array_equal(make(name.lower(), seed).read(1000), expected)


@pytest.mark.parametrize("name", ["PCG64", "PCG64DXSM", "Philox", "MT19937"])
def test_jumps_match_numpy(make, name):
    generator = make(name.lower(), 5)
    generator.jump()
    assert np.array_equal(generator.read(9), getattr(np.random, name)(5).jumped().random_raw(9))


def test_a_zero_among_numpy_uniforms_is_moved_inside(make):
    generator = make("sfc64")
    state = generator.get_state()
    state["state"]["state"][:] = 0  # The next output is the sum of three of these words.
    generator.set_state(state)
    assert 0 < generator.uniforms(1)[0] < 2**-53


@pytest.mark.parametrize("seed", SEEDS)
def test_python_matches_random(make, seed):
    source = random.Random(seed)
    assert make("python", seed).read(1300).tolist() == [source.getrandbits(32) for _ in range(1300)]


@pytest.mark.parametrize(
    ("spec", "seed", "expected"),
    [
        ("minstd", 1, 1043618065),
        ("minstd48271", 1, 399268537),
        ("mt19937:legacy=true", 5489, 4123659995),
    ],
)
def test_the_ten_thousandth_outputs_that_the_cpp_standard_requires(make, spec, seed, expected):
    assert make(spec, seed).read(10_000)[-1] == expected


def test_a_textbook_lcg(make):
    assert make("lcg:a=6,m=11").read(11).tolist() == [6, 3, 7, 9, 10, 5, 8, 4, 2, 1, 6]


@given(MODULI, st.data())
def test_lcg_is_exact_for_any_modulus(make, m, data):
    near_either_end = st.integers(1, m - 1) | st.integers(1, m - 1).map(lambda x: m - x)
    a, c, seed = (data.draw(near_either_end) for _ in range(3))
    states = continued([seed], 40, lambda x: (a * x[-1] + c) % m)
    expected = [(x << 64) // m for x in states] if m > 2**64 else states
    assert make(f"lcg:a={a},c={c},m={m}", seed + m).read(40).tolist() == expected


@pytest.mark.parametrize(
    ("spec", "a", "c", "m", "shift"),
    [
        ("lcg69069", 69069, 23606797, 2**32, 0),
        ("randu", 65539, 0, 2**31, 0),
        ("drand48", 0x5DEECE66D, 11, 2**48, 0),
        ("drand48:bits=31", 0x5DEECE66D, 11, 2**48, 17),
        ("mmix", 6364136223846793005, 1442695040888963407, 2**64, 0),
        ("lehmer128", 0xDA942042E4DD58B5, 0, 2**128, 64),
        ("lcg:a=3**55,c=1,m=2**96,bits=32", 3**55, 1, 2**96, 64),
        ("lcg:a=3**99,c=1,m=2**160,bits=8", 3**99, 1, 2**160, 152),
        ("lcg:a=13891176665706064842,m=2**64-59", 13891176665706064842, 0, 2**64 - 59, 0),
    ],
)
def test_lcg_presets_and_truncation(make, spec, a, c, m, shift):
    states = continued([77], 2000, lambda x: (a * x[-1] + c) % m)
    assert make(spec, 77).read(2000).tolist() == [x >> shift for x in states]


@given(MODULI.filter(lambda m: m <= 2**64), st.integers(1, 9), st.data())
def test_mrg_is_exact(make, m, order, data):
    a = [*data.draw(st.lists(st.integers(-m, m), min_size=order - 1, max_size=order - 1)), m - 1]
    state = data.draw(st.lists(st.integers(1, m - 1), min_size=order, max_size=order))
    generator = make(f"mrg:a={listed(a)},m={m},state={listed(state)}")
    expected = mrg_values(a, m, state, 60)
    assert generator.read(30).tolist() == expected[:30]
    generator.advance(20)
    assert generator.read(10).tolist() == expected[50:]


def test_mrg32k3a_matches_rngstreams(make):
    """Figures from tests/test2RngStream.res of umontreal-simul/RngStreams."""
    spec = f"mrg32k3a:state={listed([12345] * 6)}"
    assert make(spec).read(36)[-1] / 4294967088 == pytest.approx(0.07941673614985, abs=1e-14)
    generator = make(spec)
    generator.jump()
    second = [3692455944, 1366884236, 2968912127, 335948734, 4161675175, 475798818]
    assert np.concatenate(generator.get_state()).tolist() == second


def test_mrg32k3a_is_a_case_of_cmrg(make):
    spec = "cmrg:a=[[0,1403580,-810728],[527612,0,-1370589]],m=[2**32-209,2**32-22853]"
    assert np.array_equal(make(spec, 9).read(5000), make("mrg32k3a", 9).read(5000))


def test_cmrg_alternates_signs_and_writes_zero_as_its_first_modulus(make):
    parts = [([3], 7, [1]), ([1, 5], 11, [2, 3]), ([2], 5, [4])]
    a, m, state = (listed(column) for column in zip(*parts, strict=True))
    columns = zip(*(mrg_values(*part, 200) for part in parts), strict=True)
    expected = [(x - y + z) % 7 or 7 for x, y, z in columns]
    assert make(f"cmrg:a={a},m={m},state={state}").read(200).tolist() == expected


def test_wichmann_hill_is_the_exact_sum_of_its_three_fractions(make):
    generator = make("wichmann_hill:state=[11,22,33]")
    for n, output in enumerate(generator.read(200).tolist(), 1):
        parts = (11, 171, 30269), (22, 172, 30307), (33, 170, 30323)
        total = sum(Fraction(x * pow(a, n, m), m) for x, a, m in parts)
        assert Fraction(output, generator.resolution.size) == total % 1


def test_super_duper(make):
    register, congruential = 123456789, 987654321
    for output in make(f"super_duper:state=[{register},{congruential}]").read(500).tolist():
        register ^= register >> 15
        register ^= (register << 17) % 2**32
        congruential = congruential * 69069 % 2**32
        assert output == register ^ congruential


@pytest.mark.parametrize(
    ("spec", "following"),
    [
        ("r250", lambda x: x[-250] ^ x[-103]),
        ("gfsr:taps=[1,5,9,20],bits=64", lambda x: x[-1] ^ x[-5] ^ x[-9] ^ x[-20]),
        ("knuth_lagfib", lambda x: (x[-100] - x[-37]) % 2**30),
        ("lagfib:lags=[24,55],bits=64", lambda x: (x[-55] + x[-24]) % 2**64),
    ],
)
def test_lagged_generators_continue_their_state(make, spec, following):
    generator = make(spec)
    expected = continued(generator.get_state().tolist(), 1000, following)
    assert generator.read(1000).tolist() == expected


@given(
    st.sets(st.integers(1, 140), min_size=2, max_size=5), st.integers(1, 130), st.integers(1, 64)
)
def test_lfsr_cuts_words_from_its_bits(make, taps, step, bits):
    generator = make(f"lfsr:taps={listed(taps)},step={step},bits={bits}")
    stream = "".join(map(str, xor_values(taps, generator.get_state().tolist(), 20 * step + bits)))
    outputs = [*generator.read(7).tolist(), *generator.read(13).tolist()]
    assert outputs == [int(stream[i * step :][:bits], 2) for i in range(20)]


@pytest.mark.parametrize(
    ("spec", "bits", "shifts"),
    [
        ("xorshift32", 32, (13, 17, 5)),
        ("xorshift64", 64, (13, 7, 17)),
        ("xorshift:bits=16,shifts=[7,9,8]", 16, (7, 9, 8)),
    ],
)
def test_xorshift(make, spec, bits, shifts):
    state = 12345
    for output in make(spec, state).read(500).tolist():
        state ^= (state << shifts[0]) % 2**bits
        state ^= state >> shifts[1]
        state ^= (state << shifts[2]) % 2**bits
        assert output == state


def test_splitmix64(make):
    for n, output in enumerate(make("splitmix64", 1234567).read(100).tolist(), 1):
        z = (1234567 + n * 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        assert output == z ^ z >> 31


@pytest.mark.parametrize("name", ["xoshiro256**", "xoshiro256ss"])
def test_xoshiro_matches_its_reference_outputs(make, name):
    outputs = make(f"{name}:state=[1,2,3,4]").read(10).tolist()
    assert outputs[:4] == [11520, 0, 1509978240, 1215971899390074240]
    assert outputs[-1] == 2904607092377533576
    assert np.array_equal(make(name, 7).get_state(), make("splitmix64", 7).read(4))


def test_xoshiro_jumps_by_its_authors_polynomial(make):
    published = 0x39ABDC4529B1661C_A9582618E03FC9AA_D5A61266F0C9392C_180EC6D33CFD0ABA
    stepping, expected = make("xoshiro256ss"), np.zeros(4, np.uint64)
    for bit in range(256):
        expected ^= stepping.get_state() * np.uint64(published >> bit & 1)
        stepping.read(1)
    jumping = make("xoshiro256ss")
    jumping.jump()
    assert np.array_equal(jumping.get_state(), expected)


def test_urandom_ignores_its_seed(make):
    values = np.concatenate([make("urandom").read(100), make("urandom").read(100)])
    assert len(set(values.tolist())) == 200


def test_function_generator_steps_then_outputs():
    made = function_generator(
        "mine", lambda x: 6 * x % 11, lambda x: x - 1, initial_state=lambda s: s + 1, modulus=10
    )
    generator = made(0)
    assert [*generator.read(2), *generator.read(3)] == [5, 2, 6, 8, 9]
    assert generator.resolution.size == 10
    with pytest.raises(rngbattery.UsageError, match="bits or modulus"):
        function_generator("mine", abs)
