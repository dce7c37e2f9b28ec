"""`generate` and `inspect`."""

import io
import os
import subprocess
import sys

import numpy as np
import pytest

import rngbattery

COMMAND = [sys.executable, "-m", "rngbattery", "generate", "pcg64", "--seed", "1"]
PLUGIN = """
import numpy as np
from rngbattery.plugin import Generator, Resolution, hookimpl

class Die(Generator):
    name = "die"
    resolution = Resolution.of_range(-2, 3)

    def read(self, count):
        return np.arange(count) % 6 - 2

class Known(Die):
    name = "known"

    def inspect(self, thorough=False):
        return {"period": np.int64(6), "full_period": False, "broken_conditions": ["too small"]}

class Broken(Die):
    name = "broken"

    def inspect(self, thorough=False):
        raise KeyError("oops")

@hookimpl
def rngbattery_generators():
    return [Die, Known, Broken]
"""


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "dice.py").write_text(PLUGIN)
    return "--plugin", tmp_path / "dice.py"


@pytest.fixture
def generated(cli):
    def generate(spec, count, form=None):
        chosen = ["--format", form] if form else []
        result = cli("generate", spec, "--seed", 1, "--count", count, *chosen)
        assert result.exit_code == 0, result.stderr
        return result.stdout_bytes

    return generate


@pytest.mark.parametrize(
    ("spec", "form", "dtype"),
    [
        ("minstd", None, "<u4"),
        ("drand48", None, "<u8"),
        ("mrg32k3a", "u32be", ">u4"),
        ("mt19937", "u64", "<u8"),
        ("lcg:a=6,m=11", "u8", "u1"),
    ],
)
def test_outputs_that_fit_are_written_as_they_are(make, generated, spec, form, dtype):
    assert generated(spec, 5001, form) == make(spec).read(5001).astype(dtype).tobytes()


@pytest.mark.parametrize("spec", ["pcg64", "mmix:bits=48"])
@pytest.mark.parametrize("width", [1, 2])
def test_wide_outputs_are_split_into_the_same_bytes(make, generated, spec, width):
    size = make(spec).resolution.bits // 8
    raw = b"".join(value.to_bytes(size, "little") for value in make(spec).read(2000).tolist())
    assert generated(spec, 3001, f"u{8 * width}") == raw[: 3001 * width]


def test_a_format_that_loses_bits_says_so(make, cli):
    result = cli("generate", "drand48", "--seed", 1, "--count", 9, "--format", "u32")
    assert result.stdout_bytes == (make("drand48").read(9) >> 16).astype("<u4").tobytes()
    assert "top 32 bits" in result.stderr


def test_floats(make, generated):
    assert generated("pcg64", 99, "f64") == np.random.default_rng(1).random(99).tobytes()
    assert generated("minstd", 99, "f64") == (make("minstd").read(99) / (2**31 - 1)).tobytes()
    singles = np.frombuffer(generated("mt19937", 99, "f32be"), ">f4")
    assert np.array_equal(singles * 2**24, make("mt19937").read(99) >> 8)
    largest = "lcg:a=2**64-60,m=2**64-59"  # Its first output is m - 1.
    assert np.frombuffer(generated(largest, 1, "f32"), "<f4")[0] == 1 - 2**-24


def test_text_forms(generated):
    assert generated("lcg:a=6,m=11", 4, "text") == b"6\n3\n7\n9\n"
    assert generated("minstd", 2, "hex") == b"000041a7\n10d63af1\n"
    assert generated("lcg:a=5,c=1,m=8", 3, "bits") == b"110\n111\n100\n"
    digits = np.frombuffer(generated("sfc64", 50, "bits").replace(b"\n", b""), np.uint8)
    assert np.packbits(digits - ord("0")).tobytes() == generated("sfc64", 50)


@pytest.mark.parametrize("count", [0, 3000])
def test_npy(make, generated, count):
    loaded = np.load(io.BytesIO(generated("philox", count, "npy")))
    assert np.array_equal(loaded, make("philox").read(count))


@pytest.mark.parametrize("form", ["u32", "u32be", "u64", "f64", "hex", "text", "npy"])
def test_run_reads_back_the_same_stream(generated, form):
    direct = rngbattery.run("mt19937", seed=1, test="ks", length=4 * 5000)
    piped = rngbattery.run(io.BytesIO(generated("mt19937", 5000, form)), format=form, test="ks")
    assert piped.results[0].p_value == direct.results[0].p_value is not None


def test_a_drawn_seed_is_shown_and_repeats_the_stream(cli):
    drawn = cli("generate", "pcg64", "--count", "2**4")
    again = cli("generate", "pcg64", "--count", 16, "--seed", drawn.stderr.split()[-1])
    assert (again.stdout_bytes, again.stderr) == (drawn.stdout_bytes, "")


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--count", -1], "--count"),
        (["--count", "many"], "--count"),
        (["--format", "u33"], "u32"),
        (["--format", "npy"], "--count"),
    ],
)
def test_bad_flags(cli, flags, complaint):
    result = cli("generate", "pcg64", *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert complaint in result.stderr


def test_a_closed_pipe_ends_it_quietly():
    with subprocess.Popen(COMMAND, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.read(80) == np.random.PCG64(1).random_raw(10).tobytes()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_binary_is_not_sent_to_a_terminal():
    ends = os.openpty()
    result = subprocess.run([*COMMAND, "--count", "1"], stdout=ends[1], stderr=subprocess.PIPE)
    for end in ends:
        os.close(end)
    assert result.returncode == 2
    assert b"--format text" in result.stderr


def test_a_plugin_generator(cli, inspected, plugin):
    assert cli("generate", "die", "--count", 3, "--format", "text", *plugin).stdout == "-2\n-1\n0\n"
    assert inspected("die", *plugin)["period"] is None
    assert inspected("known", *plugin)["max_sample_size"] == 2
    assert cli("run", "known", "--test", "period", "--no-report", *plugin).exit_code == 1
    broken = cli("inspect", "broken", *plugin)
    assert broken.exit_code == 2
    assert "KeyError" in broken.stderr


def test_inspect_in_words(cli):
    text = " ".join(cli("inspect", "randu", "--seed", 2).stdout.split())
    for fact in ("State 31 bits", "Period 268435456 (2^28)", "N up to 16383", "3 118 0.09206"):
        assert fact in text
    assert "Primitive yes" in " ".join(cli("inspect", "knuth_lagfib").stdout.split())


def test_a_period_too_long_for_json_readers_is_text(inspected):
    facts = inspected("mt19937")
    assert (facts["period"], facts["period_log2"]) == ("2^19937 - 1", 19937)


def test_inspect_tries_harder_than_a_run(inspected):
    period = inspected("lcg:a=3,m=2**128+1", "--time", "10m")["period"]
    assert pow(3, period, 2**128 + 1) == 1 != pow(3, period // 2, 2**128 + 1)


def test_factoring_past_its_limit_gives_unknown(inspected):
    facts = inspected("lcg:a=3,m=2**1061-1", "--time", "1s")  # Its factors have 143 and 177 digits.
    assert (facts["period"], facts["period_text"], facts["full_period"]) == (None, "unknown", None)
    assert "time limit" in facts["notes"][-1]
    assert len(facts["spectral"]) == 7
