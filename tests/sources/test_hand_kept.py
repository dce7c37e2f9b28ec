"""Records that people keep by hand, and the flags that errors suggest for them."""

import datetime
import json
import re

import numpy as np
import pytest

from rngbattery import BatteryError
from sources.reading import filled, lines, npy_bytes, read_all, read_draws, read_own, saved
from sources.test_readers import workbook

RNG = np.random.default_rng(20)
N = 120
DICE = RNG.integers(1, 7, (N, 12))
ROLLS = DICE[:, 0].tolist()
DAYS = [str(datetime.date(2020, 1, 1) + datetime.timedelta(day)) for day in range(N)]
KENO = np.array([np.sort(RNG.choice(80, 20, replace=False)) + 1 for _ in range(N)])
GAPS = (0, 7, 8, 60)


def table(rows, *names, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in [names, *rows] if len(row))


def dated(numbers, prefix):
    names = [f"{prefix}{place + 1}" for place in range(numbers.shape[1])]
    return table([[day, *row] for day, row in zip(DAYS, numbers, strict=True)], "date", *names)


def with_gaps(gap, cells=ROLLS):
    cells = list(cells)
    for place in GAPS:
        cells.insert(place, gap)
    return cells


@pytest.mark.parametrize("gap", ["", '""', "NA", "n/a", "#N/A", "-", "?", "NaN", "null", "None"])
@pytest.mark.parametrize("template", ["{n},{x}", "{x};{t:%x}", '"a, {n}",{x}'])
@pytest.mark.parametrize("labels", [False, True])
def test_gaps_in_a_column_are_skipped_and_counted(gap, template, labels):
    cells = np.array(list(" ABCDEF"))[ROLLS].tolist() if labels else ROLLS
    header = "roll;day\n" if ";" in template else "id,roll\n"
    read = read_own(filled(template, with_gaps(gap, map(str, cells)), header), column="roll")
    assert (read.values + labels).tolist() == ROLLS
    assert "4 empty or NA cells, the first on line 2." in read.notes


@pytest.mark.parametrize(
    "given",
    [
        table([with_gaps("NA")]).encode(),
        table([["1", *with_gaps("")]]).encode().replace(b"1,,", b"NA,", 1),
        filled("{x}", with_gaps('""', map(str, ROLLS))).encode(),
        json.dumps({"rolls": with_gaps(None)}).encode(),
        workbook(Data=[("id", "roll"), *enumerate(with_gaps(None))]),
        npy_bytes(np.array(with_gaps(np.nan))),
        np.rec.fromarrays([range(N + 4), with_gaps(np.nan)], names="id,roll"),
        with_gaps(None),
    ],
    ids=["line", "commas", "quotes", "json", "xlsx", "npy", "frame", "list"],
)
def test_gaps_in_other_forms(given):
    read = read_all(given)
    assert read.numbers == ROLLS
    assert "Skipped 4 empty or NA cells" in read.notes


def test_blank_lines_under_a_name_are_counted():
    assert (
        "4 blank lines" in read_own(filled("{x}", with_gaps("", map(str, ROLLS)), "x\n1\n")).notes
    )


def test_what_a_sampler_printed_by_mistake_is_no_gap():
    assert np.isnan(read_draws(lines([*ROLLS, np.nan]), "randint:low=1,high=7").values[-1])
    flips = read_draws("H\nT\nNA\nNone\nH\n", "finite:values=[H,T],weights=[1,1]")
    assert flips.values.tolist() == ["H", "T", "None", "H"]


@pytest.mark.parametrize("stray", ["0", "7", "-1", "120", "2024"])
@pytest.mark.parametrize("end", ["\n", ",\n", ";\r\n", ",", " "])
def test_a_stray_first_value_is_left_out(stray, end):
    read = read_all(end.join([stray, *map(str, ROLLS), ""]).encode())
    assert read.numbers == ROLLS
    assert stray in read.notes


@pytest.mark.parametrize("template", ["{x}", "{x},", "{i},{x}"])
def test_a_first_value_that_could_be_drawn_is_kept(template):
    for first in 0, 1:
        bits = [first, *(DICE[:, 1] % 2)]
        assert read_own(filled(template, bits)).values.tolist() == bits


@pytest.mark.parametrize("width", [3, 12])
def test_all_columns_are_those_of_draws(width):
    names = [f"die{place}" for place in range(width)]
    rows = [[n, DAYS[n], "Ann", *row[:width]] for n, row in enumerate(DICE)]
    text = table(rows, "trial", "date", "who", *names)
    assert np.array_equal(read_own(text, column="all").values, DICE[:, :width].ravel())
    assert np.array_equal(read_own(text, column="die2").values, DICE[:, 2])


def test_pandas_numbers_its_columns_beside_a_date():
    text = table([[day, *row] for day, row in zip(DAYS, DICE, strict=True)], "date", *range(12))
    assert np.array_equal(read_own(text).values, DICE.ravel())


@pytest.mark.parametrize("delimiter", ",;\t")
def test_rows_of_any_length_lose_nothing(delimiter):
    rows = [row[: 2 + length].tolist() for row, length in zip(DICE, ROLLS, strict=True)]
    read = read_own(table(rows, delimiter=delimiter))
    assert read.values.tolist() == [roll for row in rows for roll in row]


@pytest.mark.parametrize("keys", [DAYS, DAYS[:9], [f"draw {n}" for n in range(N)]], ids=range(3))
def test_keys_that_date_the_rows_are_no_columns(keys):
    content = json.dumps(dict(zip(keys, KENO.tolist(), strict=False)))
    assert np.array_equal(
        read_draws(content, "subsets:n=80,k=20,start=1").values, KENO[: len(keys)]
    )


@pytest.mark.parametrize(
    "cells", [("47", "C4", "E9"), ("0", "AB", "E9"), ("AB", "CD", "07")], ids=range(3)
)
@pytest.mark.parametrize("repeats", [30, 700])
def test_hex_of_few_values_is_hex(cells, repeats):
    read = read_own(filled("{x}", np.repeat(cells, repeats)))
    assert np.array_equal(read.values, np.repeat([int(cell, 16) for cell in cells], repeats))


def test_sorted_labels_are_no_heading():
    read = read_own(filled("{x}", np.repeat(["ant", "bee", "cat"], [40, 40, 200])))
    assert np.bincount(read.values).tolist() == [40, 40, 200]


REFUSED = {
    "dice": table([[n, *row[:3]] for n, row in enumerate(DICE)], "trial", "red", "green", "blue"),
    "dated-dice": dated(DICE, "die"),
    "keno": dated(KENO, "n"),
    "keno-by-date": json.dumps(dict(zip(DAYS, KENO.tolist(), strict=True))),
    "unlike": filled("{n},H,{x}", ROLLS, "trial,flip,delay\n"),
    "arrays": saved(np.savez, t=np.arange(N), a=DICE[:, 0], b=DICE[:, 1]),
    "typed-in-a-row": table(DICE, delimiter=""),
    "late-hex": "47\n" * 90_000 + "C4\n",
}


@pytest.mark.parametrize("name", REFUSED)
def test_each_flag_that_an_error_suggests_works(name):
    with pytest.raises(BatteryError) as refusal:
        read_own(REFUSED[name])
    message = str(refusal.value)
    names = re.findall(r"'(\w+)'", message)
    suggested = re.findall(
        r"--(column|format|dist) (?!or )(all|NAME\b(?!/)|[a-z][^\s;]*\w)", message
    )
    assert suggested
    for flag, value in suggested:
        for choice in names if value == "NAME" else [value]:
            if flag == "dist":
                assert np.array_equal(read_draws(REFUSED[name], choice).values, KENO)
            else:
                values = read_own(REFUSED[name], **{flag: choice}).values
                assert len(values) >= N
                assert flag == "format" or values.max() <= 80
