"""The spectral test against fplll's shortest vectors, brute force and the output itself."""

import itertools

import numpy as np
import pytest
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st

import rngbattery
from rngbattery_builtin.generators.theory.lattice import dual_basis, shortest_vector

# nu^2 in 2 to 8 dimensions, from `fplll -a svp`.
NU_SQUARED = {
    "lcg69069": [4243209856, 2072544, 52804, 6990, 242, 170, 170],
    "minstd": [282475250, 408197, 21682, 4439, 895, 274, 160],
    "minstd48271": [1990735345, 1433881, 47418, 4404, 1402, 289, 82],
    "randu": [536936458, 118, 116, 116, 116, 116, 116],
    "drand48": [84862060372330, 3489362614, 4788790, 312120, 47650, 15680, 2948],
    "mmix": [8810664174654508192, 6398304806574, 4112636266, 45662836, 1846368, 302470, 53256],
}


def spectral_result(source, test="spectral", **options):
    (result,) = rngbattery.run(source, test=test, **options).results
    return result


@pytest.mark.parametrize("spec", NU_SQUARED)
def test_shortest_vectors(inspected, spec):
    rows = inspected(spec)["spectral"]
    assert [(row["dimension"], row["nu_squared"]) for row in rows] == list(
        enumerate(NU_SQUARED[spec], 2)
    )
    assert [row["gap"] for row in rows] == pytest.approx([n**-0.5 for n in NU_SQUARED[spec]])


def test_merit_and_bound_on_planes(inspected):
    assert inspected("lcg69069")["spectral"][0]["merit"] == pytest.approx(0.925, abs=1e-3)
    assert inspected("minstd")["spectral"][0]["plane_bound"] == 65535


@given(st.lists(st.integers(1, 200), min_size=1, max_size=2), st.integers(2, 30), st.integers(3, 4))
def test_against_brute_force(a, m, dimension):
    vector = shortest_vector(dual_basis(a, m, dimension))
    reach = int(np.linalg.norm(vector))
    candidates = np.array(list(itertools.product(range(-reach, reach + 1), repeat=dimension)))
    sequences = list(np.eye(len(a), dtype=int))
    while len(sequences) < dimension:
        sequences.append(sum(c * sequences[-i] for i, c in enumerate(a, 1)) % m)
    dual = candidates[(candidates @ sequences % m == 0).all(axis=1) & candidates.any(axis=1)]
    assert vector in dual.tolist()
    assert np.dot(vector, vector) == (dual**2).sum(axis=1).min()


def test_enumeration_finds_what_reduction_misses():
    shorter = 0
    for a in range(10**9, 10**9 + 600):
        basis = dual_basis([a], 2**31 - 1, 8)
        reduced = min(sum(x * x for x in row) for row in fmpz_mat(basis).lll().tolist())
        vector = shortest_vector(basis)
        assert sum(h * a**i for i, h in enumerate(vector)) % (2**31 - 1) == 0
        assert 0 < np.dot(vector, vector) <= reduced
        shorter += np.dot(vector, vector) < reduced
    assert shorter


@pytest.mark.parametrize(
    "spec",
    [
        "randu",
        "lcg:a=65539,m=2**31-1",
        "lcg:a=37,c=11,m=2**20",
        "lcg:a=16807,m=2**31",
        "mrg:a=[5,3],m=100003",
    ],
)
def test_the_output_lies_on_the_stated_planes(make, spec):
    generator = make(spec)
    row, m = (
        generator.inspect()["spectral"][4],
        generator.resolution.size + generator.resolution.low,
    )
    tuples = np.lib.stride_tricks.sliding_window_view(generator.read(200_000).astype(int), 6)
    planes = np.unique(tuples @ row["vector"])
    assert np.all(np.diff(planes) % (m // 2 if m == 2**31 else m) == 0)
    assert 0.7 * row["planes"] <= len(planes) <= row["planes"]  # Those in corners are rarely hit.


@pytest.mark.parametrize(
    ("spec", "tolerance"),
    [("wichmann_hill", 1e-9), ("cmrg:a=[[123456],[98765,54321]],m=[1000003,1000033]", 0.1)],
)
def test_combinations_lie_near_their_planes(make, spec, tolerance):
    vector = make(spec).inspect()["spectral"][-1]["vector"]
    heights = make(spec).uniforms(8000).reshape(-1, 8) @ vector
    # The components are subtracted, which is the same lattice as their sum.
    assert np.abs(heights - heights.round()).max() < tolerance


def test_randu_fails_with_its_15_planes():
    result = spectral_result("randu")
    assert (result.status, result.p_value) == ("fail", None)
    assert "triples lie on 15 planes" in result.message
    heights = np.array(result.plot["series"][0]["y"]) * np.sqrt(118)
    assert np.abs(heights - heights.round()).max() < 0.01
    assert 12 <= len(set(heights.round())) <= 15


@pytest.mark.parametrize(
    "spec", ["mrg32k3a", "wichmann_hill", "lehmer128", *(s for s in NU_SQUARED if s != "randu")]
)
def test_well_chosen_parameters_pass(spec):
    assert spectral_result(spec, seed=1).status == "pass"


def test_the_threshold_is_a_parameter():
    assert spectral_result("minstd", "spectral:min_merit=0.5").status == "fail"
    with pytest.raises(rngbattery.UsageError, match="min_merit"):
        spectral_result("minstd", "spectral:min_merit=2")


@pytest.mark.parametrize("spec", ["pcg64dxsm", "urandom", "knuth_lagfib"])
def test_other_generators_are_skipped(spec):
    assert spectral_result(spec).status == "skipped"
