"""Whole runs on files: the verdicts and exit statuses that users see."""

import gzip

import numpy as np
import pytest
from click.testing import CliRunner

import rngbattery
from rngbattery._cli.main import main
from sources.reading import lines, npy_bytes

TESTS = ("ks", "chi_squared", "serial", "bit_frequency")
RNG = np.random.default_rng(12)
UNIFORMS = RNG.random(40_000)
RAND = RNG.integers(0, 2**31, 40_000, np.uint32)


def run_piped(content, *flags):
    chosen = [word for test in TESTS for word in ("--test", test)]
    return CliRunner().invoke(main, ["run", "-", "--no-report", *chosen, *flags], input=content)


@pytest.mark.parametrize("numbers", [RAND, UNIFORMS, UNIFORMS.round(6)], ids=range(3))
def test_every_form_gives_the_same_p_values(tmp_path, numbers):
    def p_values(source):
        report = rngbattery.run(source, test=TESTS)
        assert report.passed
        assert report.source["values"] == len(numbers)
        return [(result.name, result.p_value) for result in report.results]

    expected = p_values(numbers)
    for content in (
        numbers.tobytes(),
        npy_bytes(numbers),
        gzip.compress(lines(numbers).encode(), 1),
        ("Wert\r\n" + lines(numbers).replace(".", ",")).encode("utf-16"),
    ):
        (tmp_path / "numbers").write_bytes(content)
        assert p_values(tmp_path / "numbers") == expected


@pytest.mark.parametrize(
    ("content", "status"),
    [
        (lines(UNIFORMS, "%g"), 0),
        (lines(RAND / (2**31 - 1), "%.12f"), 0),
        (lines(RAND % 6 + 1), 0),
        (RAND.tobytes()[:1001], 0),
        (bytes(2**17), 1),
        (b"\xff" * 2**17, 1),
        ("0" * 2**17, 1),
        ("0.5\n" * 9999, 1),
        (lines(RAND | 1), 1),
        (lines(UNIFORMS**1.1, "%.6f"), 1),
        (lines(np.where(RAND % 6 == 3, 2, RAND % 6)), 1),
        (b"", 2),
        (lines(UNIFORMS) + "oops\n", 2),
    ],
    ids=range(13),
)
def test_exit_status(content, status):
    result = run_piped(content)
    assert result.exit_code == status, result.output


def test_a_hex_dump_gives_the_p_values_of_its_bytes():
    data = np.random.default_rng(3).bytes(4000)
    dump = data.hex().encode()
    assert rngbattery.run(dump, test=TESTS).results == rngbattery.run(data, test=TESTS).results


def test_nist_sees_bytes_in_file_order():
    def p_values(source):
        return [result.p_value for result in rngbattery.run(source, test="nist_runs").results]

    data = np.random.default_rng(3).bytes(4000)
    expected = p_values(np.unpackbits(np.frombuffer(data, np.uint8)))
    assert p_values(data) == p_values(data.hex().encode()) == expected != [None]


def test_the_summary_says_what_was_excused_and_the_flag_undoes_it():
    assert "by design" in " ".join(run_piped(RAND.tobytes()).output.split())
    assert run_piped(RAND.tobytes(), "--bits", "32").exit_code == 1


def test_singles_printed_in_full_are_judged_as_singles(tmp_path):
    draws = np.random.default_rng(1).standard_normal(30_000, np.float32)
    np.savetxt(tmp_path / "draws.txt", draws)
    printed, direct = (rngbattery.run(s, dist="norm") for s in (tmp_path / "draws.txt", draws))
    assert printed.passed
    assert printed.results == direct.results
    assert "32-bit floats" in printed.notes[0]
