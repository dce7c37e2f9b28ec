"""A user's own quasi-random points."""

import warnings

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.stats import qmc

from rngbattery import InputError, UsageError, check_points
from rngbattery._cli.main import main


def halton(count, digits):
    index, bases = np.arange(1, count + 1)[:, None], np.array([2, 3, 5])
    return sum(index // bases**d % bases / bases ** (d + 1.0) for d in range(digits))


def lattice(count=987, step=610):
    return np.arange(count)[:, None] * [1, step] % count / count


@pytest.mark.parametrize("engine", [qmc.Halton, qmc.Sobol])
@pytest.mark.parametrize("scramble", [True, False])
def test_sound_sequences_pass_at_any_length(engine, scramble):
    for dimension, count in (1, 64), (3, 100), (8, 129), (6, 1000), (12, 1025), (4, 2100):
        points = engine(dimension, scramble=scramble, rng=count)
        assert check_points(points, count).passed
        assert points.num_generated == 0


@pytest.mark.parametrize("shape", [(64, 2), (200,), (1000, 30), (20_000, 3)])
def test_random_points_fail(shape):
    assert check_points(np.random.default_rng(1).random(shape)).verdict == "fail"


def test_too_few_digits_fail_however_nearly_they_suffice():
    assert check_points(halton(1024, 11)).passed
    report = check_points(halton(1024, 9))
    assert report.diagnosis.message == "coordinate 0 takes 512 distinct values in 1,024 points"


def test_a_set_is_judged_whole():
    assert check_points(lattice(10946, 6765)).passed


def test_the_page_shows_the_worst_pair(tmp_path):
    with warnings.catch_warnings(action="ignore"):
        points = qmc.Sobol(5, rng=1).random(512)
    points[:, 4] = 1 - points[:, 2]
    assert not check_points(points, report=tmp_path / "points.html").passed
    page = (tmp_path / "points.html").read_text()
    assert ">coordinate 2<" in page
    assert ">coordinate 4<" in page


def test_too_few_points_are_inconclusive():
    report = check_points(halton(40, 9))
    assert report.verdict == "inconclusive"
    assert "needs 64 points" in report.summary


@pytest.mark.parametrize("form", ["plain", "indexed", "npy"])
def test_a_file_has_a_point_in_each_row(tmp_path, form):
    path = tmp_path / ("points.npy" if form == "npy" else "points.csv")
    if form == "npy":
        np.save(path, lattice())
    else:
        rows = [
            f"{i}," * (form == "indexed") + f"{x:g},{y:g}" for i, (x, y) in enumerate(lattice())
        ]
        path.write_text("\n".join([",x,y"] * (form == "indexed") + rows))
    result = CliRunner().invoke(main, ["run", str(path), "--points", "--no-report"])
    assert result.exit_code == 0, result.output
    assert "987 points in 2 dimensions" in result.output
    assert "--points" in result.output


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([[0.5, 0.5], [0.2, 7]],), InputError, "coordinate 1 of point 1 of array is 7"),
        (([[0.5, np.nan]],), InputError, "is nan"),
        (([[0.5, 0.5], [0.2]],), InputError, "all of one length"),
        ((np.zeros((2, 2, 2)),), InputError, "a point in each row"),
        ((lattice(), 100), UsageError, "n is for an engine"),
        (("halton",), UsageError, "needs a table or an array"),
    ],
)
def test_bad_input_gets_one_clear_error(arguments, error, message):
    with pytest.raises(error, match=message):
        check_points(*arguments)
