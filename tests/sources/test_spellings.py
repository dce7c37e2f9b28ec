"""Each spelling gives the same values in a file of its own and in a column."""

import base64
import csv
import io
import json
import re
import string
import uuid

import numpy as np
import pytest
from scipy import stats

from rngbattery import InputError
from sources.reading import filled, lines, read_all, read_own

RNG = np.random.default_rng(16)
N = 200
KEYS = [RNG.bytes(16) for _ in range(N)]
DATA = b"".join(KEYS)
BYTES = np.frombuffer(DATA, np.uint8)
COINS = RNG.integers(0, 2, N)
DICE = "".join(map(str, RNG.integers(1, 7, 5 * N)))
UUIDS = [uuid.UUID(bytes=key, version=4) for key in KEYS]
ALPHANUMERIC = string.digits + string.ascii_uppercase + string.ascii_lowercase
PRINTABLE = "".join(map(chr, range(33, 127)))


def tokens(alphabet):
    indices = RNG.integers(0, len(alphabet), (N, 16))
    return ["".join(alphabet[i] for i in row) for row in indices], indices.ravel()


def random_bits(identifier):
    bits = f"{identifier.int:0128b}"
    bits = bits[:48] + bits[52:64] + bits[66:]
    return int(bits[:61], 2), int(bits[61:], 2)


TOKENS, TOKEN_VALUES = tokens(ALPHANUMERIC)
PASSWORDS, PASSWORD_VALUES = tokens(PRINTABLE)
HALVES = [half for identifier in UUIDS for half in random_bits(identifier)]
CHARS = {"format": "chars"}

SPELLINGS = {
    "bits": ([f"{byte:08b}" for byte in BYTES], np.unpackbits(BYTES), {}),
    "bin": ([bin(byte) for byte in BYTES], BYTES, {}),
    "bare-bin": ([f"{byte:b}" for byte in BYTES], BYTES, {}),
    "long-bin": ([bin(int.from_bytes(key)) for key in KEYS], np.unpackbits(BYTES), {}),
    "oct": ([oct(byte) for byte in BYTES], BYTES, {}),
    "bare-octal": ([f"{byte:03o}" for byte in BYTES], BYTES, {"format": "octal"}),
    "long-hex": ([key.hex() for key in KEYS], BYTES, {}),
    "unpadded-hex": ([hex(int.from_bytes(key)) for key in KEYS], BYTES, {}),
    "dashed-hex": ([key.hex("-").upper() for key in KEYS], BYTES, {}),
    "base64": ([base64.b64encode(key).decode() for key in KEYS], BYTES, {}),
    "url-safe": ([base64.urlsafe_b64encode(key).decode()[:-2] for key in KEYS], BYTES, {}),
    "wrapped": (re.findall(".{1,70}", base64.b64encode(DATA).decode()), BYTES, {}),
    "uuid": (list(map(str, UUIDS)), HALVES, {}),
    "guid": ([f"{{{identifier}}}".upper() for identifier in UUIDS], HALVES, {}),
    "uuid-hex": ([identifier.hex for identifier in UUIDS], HALVES, {}),
    "coins": (np.array(["T", "H"])[COINS], COINS, {}),
    "booleans": (np.array(["False", "True"])[COINS], COINS, {}),
    "signs": (np.array(["-", "+"])[COINS], COINS, {}),
    "cases": (np.array(["A", "a"])[COINS], COINS, {}),
    "phrases": (np.array(["dark red", "light blue"])[COINS], COINS, {}),
    "coin-runs": (re.findall(".{1,7}", "".join(np.array(["T", "H"])[COINS])), COINS, {}),
    "dice": (re.findall(".{10}", DICE), list(map(int, DICE)), CHARS),
    "tokens": (TOKENS, TOKEN_VALUES, CHARS),
    "keys": ([f"key_{token[:8]}-{token[8:]}" for token in TOKENS], TOKEN_VALUES, CHARS),
}


@pytest.mark.parametrize("name", SPELLINGS)
@pytest.mark.parametrize(
    ("template", "header"), [("{x}", ""), ("{x}", "result\n"), ("{n},{x}", "id,result\n")]
)
def test_alone_and_in_a_column(name, template, header):
    cells, values, flags = SPELLINGS[name]
    assert read_own(filled(template, cells, header), **flags).values.tolist() == list(values)


def test_punctuation_in_passwords_is_data():
    in_csv = filled('{n},"{x}"', [word.replace('"', '""') for word in PASSWORDS], "id,word\n")
    plain, one_column = filled("{x}", PASSWORDS, "# made today\n"), io.StringIO()
    csv.writer(one_column).writerows(zip(["word", *PASSWORDS], strict=True))
    for text in (plain, "".join(PASSWORDS), in_csv, one_column.getvalue(), json.dumps(PASSWORDS)):
        assert np.array_equal(read_own(text, **CHARS).values, PASSWORD_VALUES)


def test_hex_bytes_without_their_leading_zeros_are_suspected():
    for spelling, suspected in (("%x", True), ("%02x", False)):
        read = read_own("".join(spelling % byte for byte in DATA))
        assert ("%02x" in "".join(read.source.misreadings())) == suspected


def test_short_bit_strings_keep_their_places():
    text = filled("{x:05b}", BYTES >> 3) + "10"
    read = read_all(text.encode())
    assert (read.resolution.bits, read.numbers) == (5, (BYTES >> 3).tolist())
    assert "last 2 bits" in read.notes
    assert read_all(text.encode(), format="bits").resolution.bits == 1


def test_a_face_that_never_comes_is_not_closed_up():
    assert read_all(DICE.replace("3", "").encode(), **CHARS).resolution.size == 6


def test_a_pass_says_that_the_alphabet_was_only_inferred():
    excuses = read_all(filled("{x}", TOKENS).encode(), **CHARS).source.excuses()
    assert "The 62 characters that occur" in excuses[0]


@pytest.mark.parametrize(
    ("cells", "complaint"),
    [
        (re.findall(".{10}", DICE), "--format chars.*--format text"),
        ([DICE], "--format chars"),
        ([f"{word:06o}" for word in BYTES.view("<u2")], "--format octal"),
        (TOKENS, "--format chars.*--format base64"),
        ([str(uuid.UUID(bytes=key, version=1)) for key in KEYS], "version 1"),
        ([*map(str, UUIDS), str(uuid.UUID(int=0))], "line 201: .* not of version 4"),
        ([*"HT" * 40, "X", *"HT"], "line 81: 'X' is not among the labels"),
        ([" ".join(f"Roll {die}" for die in DICE)], "'Roll' is not a number"),
    ],
    ids=["dice", "one-run", "octal", "tokens", "version-1", "nil", "stray", "words"],
)
def test_a_doubtful_spelling_is_refused_with_its_flags(cells, complaint):
    with pytest.raises(InputError, match=complaint):
        read_own(filled("{x}", cells))


@pytest.mark.parametrize(
    ("spelling", "low", "high"),
    [("%.7e", 0, 2**32), ("%g", -(2**31), 2**31), ("%.2e", 0, 3 * 10**9), ("%.18e", 0, 2**64)],
)
def test_integers_printed_with_too_few_digits_stay_uniform(spelling, low, high):
    dtype = np.uint64 if high > 2**63 else np.int64
    numbers = np.random.default_rng(1).integers(low, high, 40_000, dtype)
    read = read_own(lines(numbers, spelling))
    assert "rounded in printing" in read.notes
    assert low <= int(read.values.min()) < int(read.values.max()) < high
    assert np.allclose(read.values, numbers, rtol=0.02, atol=0)
    # Rounding ties to even would show in the remainders by 20.
    assert stats.chisquare(np.bincount((read.values % 20).astype(int))).pvalue > 1e-3
    assert stats.kstest(read.values.astype(float), "uniform", (low, high - low)).pvalue > 1e-3


@pytest.mark.parametrize("spelling", ["%d", "%.18e"])
def test_round_integers_printed_in_full_are_not_mended(spelling):
    numbers = 100 * RNG.integers(0, 2**25, N)
    assert np.array_equal(read_own(lines(numbers, spelling)).values, numbers)


def dump(data, offset, group, size, order="little", per_line=16, margin="", squeeze=False):
    """As od and hexdump write them, and xxd with its colon and big-endian groups."""
    rows, previous, width = [], None, len(format(0, group)) + 1
    for start in range(0, len(data), per_line):
        line = data[start : start + per_line]
        words = [line[i : i + size].ljust(size, b"\0") for i in range(0, len(line), size)]
        groups = "".join(f" {int.from_bytes(word, order):{group}}" for word in words)
        letters = re.sub(rb"[^ -~]", b".", line).decode()
        row = offset.format(start) + groups.ljust(width * per_line // size) + margin.format(letters)
        if not squeeze or line != previous:
            rows.append(row)
        elif rows[-1] != "*":
            rows.append("*")
        previous = line
    return "\n".join(rows if ":" in offset[-1] else [*rows, offset.format(len(data))]) + "\n"


DUMPS = {
    "xxd -b": ("{:08x}:", "08b", 1, "big", 6, "  {}"),
    "xxd -e": ("{:08x}:", "08x", 4, "little", 16, "  {}"),
    "xxd -d -g8": ("{:08}:", "016x", 8, "big", 16, "  {}"),
    "hexdump": ("{:07x}", "04x", 2),
    "od": ("{:07o}", "06o", 2),
    "od -b": ("{:07o}", "03o", 1),
    "od -tu1": ("{:07o}", "3", 1),
    "od -Ad -tu4 -w4": ("{:07}", "10", 4, "little", 4),
    "od -Ax -tx1z": ("{:06x}", "02x", 1, "little", 16, "  >{}<"),
}


@pytest.mark.parametrize("tool", DUMPS)
@pytest.mark.parametrize("zeros", [0, 4000])
def test_a_dump_gives_its_bytes(tool, zeros):
    data = DATA[:100] + bytes(zeros) + DATA[100 : 1000 if "xxd" in tool else 997]
    assert read_own(dump(data, *DUMPS[tool], squeeze=True)).values.tobytes() == data


def test_a_dump_may_stand_in_a_terminals_log():
    coloured = re.sub(r" ([01]{8})", " \x1b[1;32m\\1\x1b[0m", dump(DATA, *DUMPS["xxd -b"]))
    read = read_own(f"$ xxd -b capture\n{coloured}user@host:~$ ")
    assert read.values.tobytes() == DATA
    assert re.search("colour.*begins at line 2.*cut short", read.notes)


def test_a_bad_line_of_a_dump_is_named():
    with pytest.raises(InputError, match="line 202: it is no line of an octal dump"):
        read_own(dump(DATA, *DUMPS["od"]) + "oops\n")
