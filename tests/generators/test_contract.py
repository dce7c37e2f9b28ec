"""What clusters, parallel streams and checkpoints rely on, and the refusal of bad specs."""

import numpy as np
import pytest

from rngbattery_builtin.generators import GENERATORS

WITH_PARAMETERS = {
    "lcg": ["a=6,c=1,m=10**9+7", "a=3**99,c=1,m=10**50"],
    "mrg": ["a=[3,0,-7],m=10**18", "a=48271,m=2**31-1", "a=[5,1],m=2**64"],
    "cmrg": ["a=[40014,40692],m=[2147483563,2147483399]"],
    "lfsr": ["taps=[31,3]", "taps=[4,1],step=7,bits=3"],
    "gfsr": ["taps=[17,5],bits=40"],
}
SPECS = [
    f"{generator.name}:{parameters}"
    for generator in GENERATORS
    if generator.reproducible and generator.kind == "iid"
    for parameters in WITH_PARAMETERS.get(generator.name, [""])
]
SKIPPING = [spec for spec in SPECS if spec != "sfc64:"]
BIG_SEED = 2**200 + 2**70 + 3


@pytest.mark.parametrize("spec", SPECS)
def test_reads_may_be_cut_anywhere_and_stay_in_range(make, spec):
    whole, generator = make(spec, BIG_SEED).read(1500), make(spec, BIG_SEED)
    assert np.array_equal(np.concatenate([generator.read(n) for n in (1, 0, 2, 700, 797)]), whole)
    low, size = generator.resolution.low, generator.resolution.size
    assert (
        low
        <= int(whole.min())
        < low + size / 4
        < low + size * 3 / 4
        < int(whole.max())
        < low + size
    )


@pytest.mark.parametrize("spec", SPECS)
def test_each_uniform_is_one_output(make, spec):
    reading, drawing = make(spec), make(spec)
    low, size = reading.resolution.low, reading.resolution.size
    uniforms = drawing.uniforms(101)
    assert 0 < uniforms.min() <= uniforms.max() < 1
    assert uniforms == pytest.approx((reading.read(101) - low + 0.5) / size, abs=2**-52)
    assert np.array_equal(drawing.read(3), reading.read(3))


@pytest.mark.parametrize("spec", SPECS)
def test_a_state_is_a_copy_that_another_generator_continues(make, spec):
    generator, other = make(spec), make(spec, 3)
    generator.read(5)
    state = generator.get_state()
    expected = generator.read(700)
    other.set_state(state)
    assert np.array_equal(other.read(700), expected)


@pytest.mark.parametrize("spec", SKIPPING)
def test_advance_equals_reading(make, spec):
    stream, generator, position = make(spec).read(7000), make(spec), 0
    for skip in (0, 1, 2, 3, 4, 5, 8, 0, 623, 5001):
        generator.advance(skip)
        assert generator.read(1)[0] == stream[position + skip]
        position += skip + 1


@pytest.mark.parametrize("spec", SKIPPING)
def test_long_advances_add_up(make, spec):
    once, twice = make(spec), make(spec)
    once.advance(2**66 + 12345)
    twice.advance(2**65 + 12342)
    twice.read(3)
    twice.advance(2**65)
    assert np.array_equal(once.read(700), twice.read(700))


@pytest.mark.parametrize("first", [0, 100])
def test_the_twister_advances_by_polynomial_as_it_reads(make, first):
    reading, skipping = make("python"), make("python")
    reading.read(first + 2**22 + 77)
    skipping.read(first)
    skipping.advance(2**22 + 77)
    assert np.array_equal(skipping.read(1300), reading.read(1300))


@pytest.mark.parametrize("spec", [spec for spec in SKIPPING if "taps=[4,1]" not in spec])
def test_jumps_start_new_streams(make, spec):
    jumping, starts = make(spec), set()
    for _ in range(5):
        stream = make(spec)
        stream.set_state(jumping.get_state())
        starts.add(tuple(stream.read(10).tolist()))
        jumping.jump()
    assert len(starts) == 5


def test_sfc64_cannot_advance(make):
    with pytest.raises(NotImplementedError):
        make("sfc64").advance(0)


@pytest.mark.parametrize(
    ("spec", "low", "high"),
    [
        ("minstd", 1, 2**31 - 2),
        ("randu", 0, 2**31 - 1),
        ("mrg32k3a", 1, 2**32 - 209),
        ("lcg:a=2,c=1,m=7", 0, 6),
    ],
)
def test_declared_ranges(make, spec, low, high):
    resolution = make(spec).resolution
    assert (resolution.low, resolution.low + resolution.size - 1) == (low, high)


@pytest.mark.parametrize("command", ["generate", "inspect"])
@pytest.mark.parametrize(
    ("spec", "seed", "complaint"),
    [
        ("mt1993", 1, "Did you mean mt19937"),
        ("lcg:a=5,m=0", 1, "m must be a whole number of at least 2"),
        ("lcg:a=5,m=9**9**9", 1, "too large"),
        ("lcg:a=5", 1, "needs m"),
        ("lcg:a=1.5,m=7", 1, "a must be a whole number"),
        ("lcg:a=5,m=7,bits=2", 1, "power of two"),
        ("randu:bits=32", 1, "from 1 to 31"),
        ("minstd", 0, "stuck at zero"),
        ("minstd", 2**31 - 1, "stuck at zero"),
        ("lcg:a=7,m=7", 1, "stuck at zero"),
        ("xorshift32", 2**32, "stuck at zero"),
        ("xorshift:shifts=[1,32]", 1, "from 1 to 31"),
        ("xorshift:bits=20", 1, "needs shifts"),
        ("xoshiro256ss:state=[0,0,0,0]", 1, "stuck at zero"),
        ("mrg32k3a:state=[1,1,1,0,0,0]", 1, "stuck at zero"),
        ("wichmann_hill:state=[1,0,1]", 1, "stuck at zero"),
        ("lfsr:taps=[2,1],state=[0,0]", 1, "stuck at zero"),
        ("lfsr:taps=[2,1],state=[1]", 1, "needs 2 values"),
        ("lfsr:taps=[3,3]", 1, "different lags"),
        ("lfsr:taps=[3,1],step=0", 1, "step must be"),
        ("gfsr:taps=[10**12,1]", 1, "from 1 to 50000"),
        ("mrg:a=[1,7],m=7", 1, "last multiplier"),
        ("mrg:a=[],m=7", 1, "must list"),
        ("cmrg:a=[3,5],m=[14,21]", 1, "share no factor"),
        ("cmrg:a=[3],m=[7,11]", 1, "each of the 2"),
        ("lagfib:op=xor", 1, "gfsr"),
        ("mt19937:legacy=maybe", 1, "true or false"),
        ("pcg64", -1, "seed must be"),
    ],
)
def test_bad_specs_get_one_message(cli, command, spec, seed, complaint):
    result = cli(command, spec, "--seed", seed, *(["--count", 1] if command == "generate" else []))
    assert (result.exit_code, result.stdout) == (2, "")
    assert complaint in result.stderr
    assert result.stderr.count("\n") == 1
