"""Text as people save it gives the numbers that they meant."""

import json

import numpy as np
import pytest
from scipy import stats

from rngbattery import BatteryError, InputError, UsageError
from rngbattery._model.resolution import Resolution
from rngbattery._sources.container import decoding
from sources.reading import lines, read_all, read_text

RNG = np.random.default_rng(1)
UNIFORMS = RNG.random(600)
WORDS = RNG.integers(0, 2**32, 600, dtype=np.uint32)
BITS = "".join(map(str, RNG.integers(0, 2, 4000)))
U = [repr(u) for u in UNIFORMS.tolist()]
W = [str(w) for w in WORDS.tolist()]
COMMAS = [u.replace(".", ",") for u in U]
NORMAL = stats.norm()


def rows(cells, width, delimiter):
    return "\n".join(delimiter.join(cells[i : i + width]) for i in range(0, len(cells), width))


def table(header, template, cells=U):
    return "\n".join([*header, *(template.format(i=i, x=x) for i, x in enumerate(cells))]) + "\n"


def with_cell(index, cell, cells=U):
    return [*cells[:index], cell, *cells[index + 1 :]]


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(decoding, "SAMPLE_BYTES", 2000)
    monkeypatch.setattr(decoding, "CHUNK_BYTES", 37)


UNIFORM_TEXTS = {
    "lines": lines(UNIFORMS),
    "savetxt": lines(UNIFORMS, "%.18e"),
    "fortran": lines(UNIFORMS, "  %.17E").replace("E", "D"),
    "long": lines(UNIFORMS, "%.40f"),
    "no-leading-zero": "\n".join(u.removeprefix("0") for u in U),
    "crlf": "\r\n".join(U),
    "cr": "\r".join(U),
    "dos-end": "\r\n".join(U) + "\r\n\x1a",
    "blank-lines": "\n\n" + "\n \n".join(U),
    "comments": "# seed 1\n" + "  # 17, 18\n// 19\n% 20\n".join(U),
    "one-line": " ".join(U),
    "one-line-commas": ",".join(U),
    "titled-line": "Run 7 of 2024\n" + " ".join(U),
    "rows": rows(U, 7, "  "),
    "comma-rows": rows(U, 7, ", "),
    "tab-rows": "Random numbers from run 3\n" + rows(U, 4, "\t"),
    "semicolon-rows": rows(COMMAS, 5, ";"),
    "decimal-comma-rows": rows(COMMAS, 5, " "),
    "decimal-commas": "\n".join(COMMAS),
    "quoted-decimal-commas": table(['"Wert"'], '"{x}"', COMMAS),
    "trailing-commas": table([], "{x},"),
    "list": repr(UNIFORMS.tolist()),
    "tuple": "draws = " + repr(tuple(UNIFORMS.tolist())),
    "nested": repr(UNIFORMS.reshape(-1, 2).tolist()),
    "scalars": repr(list(UNIFORMS)),
    "json": json.dumps(UNIFORMS.tolist(), indent=2),
    "json-object": json.dumps({"draws": UNIFORMS.tolist()}),
    "c-array": "double u[] = {\n" + rows(U, 4, ", ").replace("\n", ",\n") + "\n};",
    "header": table(["value"], "{x}"),
    "title": table(["Uniform [0, 1) draws, 2024-05-01", "", "value"], "{x}"),
    "bracketed-title": table(["[0, 1) draws"], "{x}"),
    "labels": table(["name,value"], "run {i},{x}"),
    "padded-title": table(["Draws,,", ",,", "time,value,note"], "12:00:{i},{x},"),
    "quoted-delimiters": table(["note,value"], '"a, ""b""\nc",{x}'),
    "fenced": "```csv\n" + table(["value"], "{x}") + "```\n",
    "pandas-series": table(["0"], "{x}"),
    "control-characters": table(["note,value"], "\x1b[1mx\x00,{x}"),
    "hinted": table(["sep=;", "Name;Wert"], "n{i};{x}", COMMAS),
}


@pytest.mark.parametrize("form", UNIFORM_TEXTS)
@pytest.mark.parametrize("chunked", [False, True])
def test_each_form_gives_the_same_floats(form, chunked, request):
    if chunked:
        request.getfixturevalue("small_chunks")
    assert np.array_equal(read_text(UNIFORM_TEXTS[form]).values, UNIFORMS * 2**53)


WORD_TEXTS = {
    "lines": "\n".join(W),
    "padded": lines(WORDS, "%010d"),
    "plus": lines(WORDS, "%+d"),
    "as-floats": lines(WORDS, "%.18e"),
    "pairs": rows(W, 2, ","),
    "thousands": "\n".join(f"{w:,}" for w in WORDS.tolist()),
    "quoted-thousands": "\n".join(f'"{w:,}"' for w in WORDS.tolist()),
    "thin-spaces": "\n".join(f"{w:,}".replace(",", "\u202f") for w in WORDS.tolist()),
    "dotted-thousands": "\n".join(f"{w:,}".replace(",", ".") for w in WORDS.tolist()),
    "hex": lines(WORDS, "%08x"),
    "short-hex": lines(WORDS, "%X"),
    "prefixed-hex": rows([hex(w) for w in WORDS.tolist()], 6, ", "),
    "bin": "\n".join(map(bin, WORDS.tolist())),
    "bin-list": repr(list(map(bin, WORDS.tolist()))),
    "bin-column": table(["name,value"], "n{i},{x}", map(bin, WORDS.tolist())),
    "array": "array(["
    + rows(W, 6, ", ").replace("\n", ",\n ")
    + "],\n shape=(600,), dtype=uint32)",
    "dieharder": "#====\n# generator mt19937  seed = 1\n#====\ntype: d\ncount: 600\nnumbit: 32\n"
    + lines(WORDS, "%10d"),
}


@pytest.mark.parametrize("form", WORD_TEXTS)
def test_each_form_gives_the_same_integers(form):
    read = read_text(WORD_TEXTS[form])
    assert read.resolution == Resolution.of_bits(32)
    assert np.array_equal(read.values, WORDS)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, small_chunks):
    text = table(["Würfe", "Nr;Größe"], "{i};{x}", COMMAS).replace("\n", "\r\n")
    assert np.array_equal(read_text(text, encoding, column="Größe").values, UNIFORMS * 2**53)


@pytest.mark.parametrize(
    ("header", "template", "column"),
    [
        (["id,value"], "{i},{x}", "value"),
        (["id,value"], "{i},{x}", "1"),
        (["id,value"], "{i},{x}", -1),
        (["id, Value "], "{i}, {x}", "value"),
        (['"id","value"'], '"{i}","{x}"', "value"),
        (["A title", "seed,42", "id,value", "-,m/s"], "{i},{x}", "value"),
        (["id\tthe value\tz"], "{i}\t{x}\t3", "the value"),
        (["# id value"], " {i}   {x}  # remark", "value"),
        (['"value"'], '"{i}" {x}', "value"),
        ([",0"], "{i},{x}", 1),
        ([], "{i}|{x}", 1),
        (["value"], "{x}", "value"),
    ],
)
def test_a_column_is_chosen_by_name_or_index(header, template, column):
    assert np.array_equal(
        read_text(table(header, template), column=column).values, UNIFORMS * 2**53
    )


@pytest.mark.parametrize("header", [["id,value"], [",0"], []])
def test_a_counter_is_not_the_data(header):
    read = read_text(table(header, "{i},{x}"))
    assert np.array_equal(read.values, UNIFORMS * 2**53)
    assert "Left out as a counter" in read.notes


def test_all_columns_on_request():
    read = read_text("a,b,c\n" + rows(U, 3, ","), column="all")
    assert np.array_equal(read.values, UNIFORMS * 2**53)


def test_an_unknown_column_lists_the_known():
    with pytest.raises(BatteryError, match=r"0 \('id'\), 1 \('value'\). Did you mean value"):
        read_text(table(["id,value"], "{i},{x}"), column="valeu")


@pytest.mark.parametrize(
    "text",
    [BITS, rows(BITS, 25, ""), rows(BITS, 25, " "), "\n".join(BITS), str(list(map(int, BITS)))],
    ids=["run", "lines", "spaced", "column", "list"],
)
def test_bit_strings(text):
    read = read_text(text)
    assert read.resolution == Resolution(2)
    assert "".join(map(str, read.values)) == BITS


def xxd(data):
    starts = range(0, len(data), 16)
    return "".join(f"{i:08x}: {data[i : i + 16].hex(' ', -2):39}  .a #1f.\n" for i in starts)


def hexdump(data):
    dumped = [
        f"{i:08x}  {data[i : i + 8].hex(' '):23}  {data[i + 8 : i + 16].hex(' '):23}  |.a|#1|\n"
        for i in range(0, len(data), 16)
    ]
    return "".join(dumped) + f"{len(data):08x}\n"


@pytest.mark.parametrize(
    "dump",
    [
        bytes.hex,
        lambda data: "0x" + data.hex().upper(),
        lambda data: data.hex("\n", -30),
        lambda data: data.hex(" "),
        lambda data: data.hex(":"),
        xxd,
        hexdump,
    ],
)
def test_hex_dumps_hold_bytes(dump, small_chunks):
    data = WORDS.tobytes()[:-3]
    read = read_text(dump(data), bits=8)
    assert read.resolution == Resolution.of_bits(8)
    assert read.values.tobytes() == data


@pytest.mark.parametrize("dump", [bytes.hex, lambda data: data.hex("\n", -30), xxd, hexdump])
@pytest.mark.parametrize(
    "data", [WORDS.tobytes()[:-1], (WORDS >> 1).tobytes(), UNIFORMS.tobytes()], ids=range(3)
)
def test_a_hex_dump_is_read_as_the_raw_file(dump, data, small_chunks):
    read, raw = read_text(dump(data), step=77), read_all(data)
    assert (read.resolution, read.notes) == (raw.resolution, raw.notes)
    assert np.array_equal(read.values, raw.values)
    assert ("3 trailing bytes" in read.notes) == bool(len(data) % 4)


@pytest.mark.parametrize(
    ("spelling", "bits"), [("%08x", 32), ("%016x", 64), ("%04x", 16), ("%08x", 31), ("%08x", 15)]
)
def test_bits_cut_a_dump_into_printed_numbers(spelling, bits):
    numbers = np.random.default_rng(2).integers(0, 2**bits, 600, np.uint64)
    read = read_text(lines(numbers, spelling).replace("\n", "") + "ab", bits=bits)
    assert read.resolution == Resolution.of_bits(bits)
    assert np.array_equal(read.values, numbers)
    assert "1 trailing byte" in read.notes


def test_a_dump_gets_advice_that_works_on_a_dump():
    notes = read_text((WORDS >> 1).astype(">u4").tobytes().hex()).notes
    assert "numbers of 8 hex digits" in notes
    assert "--format" not in notes


@pytest.mark.parametrize("text", [WORDS.tobytes().hex(" "), lines(WORDS >> 16, "%04x"), BITS])
def test_bits_wider_than_the_spelling_are_refused(text):
    with pytest.raises(UsageError, match="--bits 32 is wider"):
        read_text(text, bits=32)


def test_missing_top_bits_in_unpadded_hex_reach_the_tests():
    assert read_text(lines(WORDS >> 16, "%x"), bits=32).resolution.bits == 32


@pytest.mark.parametrize("numbers", [[0, 2**64 - 1, 5], [-(2**63), 2**63 - 1, -5, 0]])
def test_binary_numbers_are_exact(numbers):
    assert read_text("\n".join(map(bin, numbers)), bits=64).numbers == numbers


@pytest.mark.parametrize("bits", [3, 8, 32])
@pytest.mark.parametrize("delimiter", ["\n", " "])
def test_unpadded_binary_numbers_are_numbers(bits, delimiter):
    cells = [f"{word >> 32 - bits:b}" for word in WORDS.tolist()]
    assert read_text(delimiter.join(cells)).numbers == (WORDS >> 32 - bits).tolist()
    joined = read_text(delimiter.join(cells), format="bits")
    assert "".join(map(str, joined.values)) == "".join(cells)


@pytest.mark.parametrize(
    "cells",
    [
        [BITS[i : i + 20 + i % 7] for i in range(0, 3900, 30)],
        [f"{word | 2**31:b}" for word in WORDS[:99].tolist()] + ["101"],
        ["1" * (30 + i % 7) for i in range(99)],
    ],
    ids=["ragged", "stuck-first-bit", "stuck"],
)
def test_other_lines_of_bits_are_joined(cells):
    assert "".join(map(str, read_text("\n".join(cells)).values)) == "".join(cells)


def test_the_format_flag_overrides_the_guess():
    assert read_text("10\n11\n100\n101\n110\n", format="text", bits=8).numbers[:3] == [10, 11, 100]
    assert read_text("10\n11\n100\n", format="hex", bits=12).numbers == [16, 17, 256]
    assert read_text("10\n11\n100\n", format="bits").numbers == [1, 0, 1, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("\n".join(with_cell(400, "abc")), "line 401: 'abc' is not a number"),
        ("\n".join(with_cell(0, "0.12x3")), "line 1: '0.12x3' is not a number"),
        ("\n".join(with_cell(1, "oops")), "line 2: 'oops' is not a number"),
        ("\n".join(with_cell(599, "0.5.5")), "line 600: '0.5.5' is not a number"),
        ("\n".join(with_cell(7, "nan")), "line 8: NaN is not in"),
        ("\n".join(with_cell(7, "1.5")), "line 8: 1.5 is not in .*--dist"),
        ("\n".join(with_cell(7, "-0.25")), "line 8: -0.25 is not in"),
        ("\n".join(with_cell(7, "12,5", W)), "line 8: '12,5' is not a number"),
        ("\n".join(with_cell(7, "1f", W)), "line 8: '1f' is not a number"),
        ("\n".join(with_cell(7, "12.5", W)), "line 8: 12.5 is not a whole number"),
        ("\n".join(with_cell(7, str(2**64), W)), "line 8: .* does not fit in 64 bits"),
        ("\n".join(with_cell(7, "1.23457E+18", W)), "line 8: .* last digits are lost"),
        ("0b110\n" * 50 + "0b12\n", "line 51: '0b12' is not a binary number"),
        ("0b110\n" * 50 + "1011\n", "line 51: '1011' is not a binary number"),
        ("0b110\n" * 50 + bin(2**64), "line 51: .* does not fit in 64 bits"),
        (f"-1\n{2**63}\n", "line 2: .* signed 64-bit"),
        (" ".join(with_cell(12, "x")), "line 1: 'x' is not a number"),
        ("[0.1, 0.2, ..., 0.9]", r"line 1: '\.\.\.' is not a number"),
        (table(["value"], "{x}", with_cell(0, "#DIV/0!")), "line 2: '#DIV/0!' is not a number"),
        (table(["value"], "{x}", with_cell(0, f"about {U[0]}")), "line 2: 'about' is not a"),
        (table(["value"], "{x}", with_cell(0, "(12)", W)), r"line 2: '\(12\)' is not a"),
        (table(["name,value"], "n{i},{x}", with_cell(0, "lost")), "line 2: 'lost' is not a"),
        (table(["name,value"], "n{i},{x}", W) + "Total,12\n", "line 602: .*summary"),
        (table(["name,value"], "n{i},{x}", with_cell(9, "0,5")), "line 11: .* not have 2 cells"),
        (table(["name,value"], "n{i},{x}", with_cell(9, '"0.5')), "line 11: a quote is never"),
        (rows(with_cell(60, "2", BITS), 25, ""), "line 3: '2' is not 0 or 1"),
        ("Dear reader,\nno numbers here.\n", "line 1: 'Dear' is not a number.*--format u8"),
        ("# nothing\n\n", "holds no numbers"),
        ("", "is empty"),
    ],
    ids=lambda value: value[:30] if "line" in value else "text",
)
def test_bad_input_names_its_line(text, complaint):
    with pytest.raises(InputError, match=complaint):
        read_text(text)


def test_line_numbers_hold_across_chunks(small_chunks):
    with pytest.raises(InputError, match="line 1000: 4294967296 is outside the range"):
        read_text("# x\r\n" + "\r\n\r\n".join(with_cell(499, str(2**32), W)), bits=32, step=7)


def test_nothing_is_skipped_in_silence():
    notes = read_text("My title\nvalue\n" + "\n".join(with_cell(5, "# 0.5"))).notes
    assert "Lines 1 ('My title') to 2" in notes
    assert "1 comment" in notes
    assert "announces 700" in read_text(WORD_TEXTS["dieharder"].replace(": 600", ": 700")).notes
    assert "last hex digit" in read_text(WORDS.tobytes().hex()[:-1]).notes


def test_a_comma_that_reads_both_ways_is_refused():
    with pytest.raises(InputError, match="decimal comma or a comma between thousands"):
        read_text("x\n" + "\n".join(f"{1 + i % 9},{i:03}" for i in range(99)), law=NORMAL)


@pytest.mark.parametrize(
    ("spelling", "digits", "decimals"),
    [("%r", None, None), ("%g", 6, None), ("%.3e", 4, None), ("%.4f", None, 4)],
)
def test_draws_keep_their_values_and_tell_their_rounding(spelling, digits, decimals):
    text = lines([*NORMAL.ppf(UNIFORMS), np.inf, np.nan], spelling)
    read = read_text(text.replace("-", "\u2212"), law=NORMAL)
    assert np.array_equal(read.values, list(map(float, text.split())), equal_nan=True)
    assert (read.source.info.digits, read.source.info.decimals) == (digits, decimals)
