"""Of a table or a log, the draws are tested and nothing else."""

import numpy as np
import pytest

from rngbattery import BatteryError, InputError
from sources.reading import filled, npy_bytes, read_all, read_own

RNG = np.random.default_rng(15)
N = 120
CODES = RNG.integers(1000, 10_000, N)
OTHERS = RNG.integers(1000, 10_000, N)
DICE = RNG.integers(1, 7, (N, 3))
PAIRS = np.column_stack([CODES, OTHERS])
LOTTERY = np.array([RNG.choice(49, 6, replace=False) + 1 for _ in range(N)])
PUTTY = "=~=~=~=~=~=~=~=~=~=~=~= PuTTY log 2024.01.01 12:00:00 =~=~=~=~=~=~=~=~=~=~=~=\r\n"
PLAIN = filled("{x}", CODES)

# Each holds CODES. The second part is what a note must say of the rest.
AROUND_THE_DATA = {
    "pandas": (filled("{i},{x}", CODES, ",0\n"), "counter"),
    "pandas-heading": ("0\n" + PLAIN, "Line 1 ('0')"),
    "numeric-heading": ("20240101\n" + PLAIN, "Line 1 ('20240101')"),
    "pandas-twice": (filled("{i},{i},{x}", CODES, ",Unnamed: 0,code\n"), "counter"),
    "pandas-printed": (filled("{i:<3}  {x}", CODES, "     code\n"), "counter"),
    "markdown": (filled("| {i} | {x} |", CODES, "|   | code |\n|--:|--:|\n"), "counter"),
    "r-csv": (filled('"{n}",{x}', CODES, '"","x"\n'), "counter"),
    "r-table": (filled('"{n}" {x}', CODES, '"x"\n'), "counter"),
    "r-printed": (filled("[{n}] {x}", CODES), ""),
    "not-a-decimal-comma": (filled("{n},{x:06}", CODES, "id,code\n"), "counter"),
    "nor-without-a-header": (filled("{n},{x:06}", CODES), "counter"),
    "seed": (filled("42,{i},{x}", CODES, "seed,i,code\n"), "counter"),
    "mean-beside": (PLAIN.replace("\n", ",,\n").replace(",,", ",,5500", 1), ""),
    "offset": (filled("0x{i:03x}0,{x}", CODES), "counter"),
    "time-last": (filled("{x},1700000{i:03}.5", CODES, "code,when\n"), "counter"),
    "iso-time": (filled("{t:%Y-%m-%dT%H:%M:%S}Z,{x}", CODES, "at,code\n"), "time"),
    "syslog": (filled("{t:%b %d %H:%M:%S} host rngd[512]: {x}", CODES), "time"),
    "python-log": (filled("{t:%Y-%m-%d %H:%M:%S},250 - INFO - value {x}", CODES), "time"),
    "arduino": (filled("{t:%H:%M:%S}.123 -> {x}\r", CODES), "time"),
    "keys": (filled("t={i}0 v={x}", CODES, "Starting...\n"), "heading"),
    "number-sign": (filled("Draw #{n}: {x}", CODES), "counter"),
    "tuples": (repr(list(enumerate(CODES.tolist()))), "counter"),
    "dicts": (repr([{"code": code} for code in CODES.tolist()]), ""),
    "colours": (filled("\x1b[0;32mI ({i}5) rng: {x}\x1b[0m", CODES), "colour"),
    "putty": (PUTTY + PLAIN[:50] + PUTTY + PLAIN[50:], "PuTTY log"),
    "script": (f"Script started on 2024-01-01\n{PLAIN}\nScript done on 2024-01-01\n", "banner"),
    "restart": (f"Ready\n{PLAIN[:50]}Ready\n{PLAIN[50:]}", "repeat the heading"),
    "cut-first": ("12\n" + PLAIN, "line 1 ('12'), which is cut"),
    "cut-last": (PLAIN + "12", "line 121 ('12'), which is cut"),
    "cut-row": (filled("{n}0,{x}", CODES, "23\n") + "1210,1", "line 122 ('1210,1')"),
    "cut-key": (filled("Random: {x}", CODES) + "Rand", "cut short"),
    "interrupted": (PLAIN + "^C", "cut short"),
    "noise-first": (b"\xff\xfe\x80\0\xe0" * 20 + b"\r\n" + PLAIN.encode(), "heading"),
    "npy": (npy_bytes(np.column_stack([np.arange(N), CODES])), "counter"),
}


@pytest.mark.parametrize("form", AROUND_THE_DATA)
def test_what_surrounds_the_data_is_left_out_with_a_note(form):
    content, note = AROUND_THE_DATA[form]
    read = read_own(content)
    assert np.array_equal(read.values, CODES)
    assert note in read.notes


@pytest.mark.parametrize(
    "flawed",
    [np.full(N, 6), np.arange(N) % 6, np.sort(CODES), np.arange(N) * 7],
    ids=["stuck", "cycle", "sorted", "counter"],
)
@pytest.mark.parametrize(("template", "header"), [("{x}", ""), ("{n},{x}", "trial,roll\n")])
def test_orderly_data_is_still_the_data(flawed, template, header):
    assert np.array_equal(read_own(filled(template, flawed, header)).values, flawed)


@pytest.mark.parametrize(("cell", "value"), [("H", 1), ("tails", 0), ("TRUE", 1), ("red", 0)])
def test_a_stuck_label_is_tested_and_not_its_counter(cell, value):
    read = read_all(filled("{n},{x}", [cell] * N, "trial,result\n").encode())
    assert (read.resolution.size, read.numbers) == (2, [value] * N)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (filled("{x[0]},{x[1]}", PAIRS, "a,b\n"), "several numeric columns"),
        (filled("{n},H,{x}", CODES, "trial,flip,delay\n"), "several columns of values"),
        (filled("{n},{x[0]},{x[1]}", np.c_[np.sort(CODES), OTHERS], "id,a,b\n"), "several"),
        (filled("{x[0]} {x[1]}", np.c_[DICE[:, 0], CODES % 20 + 1]), "several"),
        (filled("{x} {x}", CODES), "several"),
        (filled("{n},", CODES, "k,value\n"), "no column that plainly"),
        (filled("{n}", CODES, "id\n"), "no column that plainly"),
        (filled("{n},see page {x} of {x}", CODES, "k,remark\n"), "no column that plainly"),
    ],
    ids=["named", "labels", "sorted", "unlike", "copies", "empty", "counter", "words"],
)
def test_a_doubtful_column_is_not_guessed(content, complaint):
    with pytest.raises(InputError, match=f"{complaint}.*--column"):
        read_own(content)


@pytest.mark.parametrize("header", ["", ",0,1,2\n", '"","V1","V2","V3"\n'])
def test_like_columns_without_real_names_are_read_row_by_row(header):
    text = filled("{i},{x[0]},{x[1]},{x[2]}", DICE, header)
    assert np.array_equal(read_own(text).values, DICE.ravel())


def test_columns_are_read_in_the_order_asked_for():
    text = filled("{x[0]},{x[1]},{x[2]}", DICE, "a,b,c\n")
    for content, columns in ((text, ("c", "0")), (npy_bytes(DICE), (-1, 0))):
        assert np.array_equal(read_own(content, column=columns).values, DICE[:, [2, 0]].ravel())
    with pytest.raises(BatteryError, match="twice"):
        read_own(text, column=("a", 0))


@pytest.mark.parametrize("filler", [",", ",NA", ""])
def test_a_column_may_end_early(filler):
    text = filled("{x[0]},{x[1]}", PAIRS[:20], "a,b\n") + filled("{x}" + filler, CODES[20:])
    short = read_own(text, column="b")
    assert np.array_equal(short.values, OTHERS[:20])
    assert "100 empty or NA cells, the first on line 22" in short.notes
    both = read_own(text, column=("a", "b"))
    assert np.array_equal(both.values, [*PAIRS[:20].ravel(), *CODES[20:]])
    assert read_own(text + "1234,5678\n", column="b").values.tolist() == [*OTHERS[:20], 5678]


def test_a_data_frame_follows_the_same_rules():
    frame = np.rec.fromarrays([np.arange(N), np.array(["T", "H"])[CODES % 2]], names="id,flip")
    assert np.array_equal(read_all(frame).values, CODES % 2)


@pytest.mark.parametrize(
    "content",
    [
        filled("{x}", LOTTERY),
        filled("{t:%x},{x[0]},{x[1]},{x[2]},{x[3]},{x[4]},{x[5]}", LOTTERY, "day,a,b,c,d,e,f\n"),
        filled("{n},{x}", ["-".join(map(str, row)) for row in np.sort(LOTTERY)], "id,balls\n"),
        str(LOTTERY.tolist()),
        npy_bytes(LOTTERY),
    ],
    ids=["lists", "table", "one-cell", "json", "npy"],
)
def test_draws_without_replacement_are_refused_with_their_law(content):
    with pytest.raises(InputError, match="--dist subsets:n=49,k=6,start=1"):
        read_own(content)


def test_rows_that_were_asked_for_as_a_sequence_keep_the_hint():
    shuffles = RNG.permuted(np.tile(np.arange(5), (N, 1)), axis=1)
    for read in (read_own(filled("{x}", shuffles), column="all"), read_all(shuffles)):
        assert "--dist permutations:n=5." in read.source.misreadings()[0]
    assert read_own(filled("{x}", DICE)).source.misreadings() == []
