"""Under a law, a row is one shuffle, subset or vector, and a cell one label or string."""

import json

import numpy as np
import pytest

import rngbattery
from rngbattery import InputError
from sources.reading import filled, npy_bytes, read_draws

RNG = np.random.default_rng(19)
N = 300
SHUFFLES = RNG.permuted(np.tile(np.arange(4), (N, 1)), axis=1)
LAW = "permutations:n=4"
ROW = "{x[0]} {x[1]} {x[2]} {x[3]}"


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (filled(ROW, SHUFFLES), {}),
        (filled("{x}", SHUFFLES), {}),
        (filled("{x}", SHUFFLES.ravel()), {}),
        (filled("{n},{t:%x}," + ROW.replace(" ", ","), SHUFFLES, "draw,day,a,b,c,d\n"), {}),
        (filled("{n}," + ROW, SHUFFLES, "draw,order\n"), {}),
        (filled(ROW.replace(" ", ""), SHUFFLES), {"format": "chars"}),
        (filled('{{"id": {n}, "order": {x}}}', SHUFFLES), {}),
        (json.dumps(SHUFFLES.tolist()), {}),
        (npy_bytes(SHUFFLES), {}),
        (SHUFFLES.astype(np.uint8).tobytes(), {"format": "u8"}),
    ],
    ids=range(10),
)
def test_a_row_is_a_draw(content, flags):
    assert np.array_equal(read_draws(content, LAW, step=7, **flags).values, SHUFFLES)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (filled("{x}", SHUFFLES[:, :2]), "have 2 values, and one shuffle has 4"),
        (npy_bytes(np.hstack([SHUFFLES, SHUFFLES])), "have 8 values"),
        (filled(ROW, SHUFFLES[:30]) + "1 2\n" + filled(ROW, SHUFFLES), "line 31: .* 4 cells"),
        (filled("{x}", SHUFFLES.ravel()[:-1]), "ends with 3 values"),
    ],
    ids=range(4),
)
def test_rows_of_another_width_are_refused(content, complaint):
    with pytest.raises(InputError, match=complaint):
        read_draws(content, LAW)


@pytest.mark.parametrize(
    ("law", "labels"),
    [
        ("finite:values=[NA,EU,#1,dark red],weights=[1,1,1,1]", ["NA", "EU", "#1", "dark red"]),
        ("strings:alphabet=017,length=3", ["007", "100", "777", "010"]),
    ],
)
@pytest.mark.parametrize(
    ("template", "header"), [("{x}", ""), ("{x}", "outcome\n"), ("{n},{x}", "id,outcome\n")]
)
def test_a_cell_reaches_the_law_as_it_stands(law, labels, template, header):
    cells = np.array(labels)[SHUFFLES[:, 0]].tolist()
    assert read_draws(filled(template, cells, header), law).values.tolist() == cells


def test_labels_typed_in_a_row_are_draws_one_by_one():
    flips = "".join(np.array(["H", "T"])[SHUFFLES[:, 0] % 2])
    assert (
        "".join(
            read_draws(f"{flips[:-1]}\n{flips[-1]}", "finite:values=[H,T],weights=[1,1]").values
        )
        == flips
    )


def test_an_impossible_draw_is_a_failure_and_no_input_error():
    sound = filled(ROW, SHUFFLES)
    assert rngbattery.run(sound.encode(), dist=LAW, test="law_support").passed
    assert not rngbattery.run(f"1 1 2 3\n{sound}".encode(), dist=LAW, test="law_support").passed
