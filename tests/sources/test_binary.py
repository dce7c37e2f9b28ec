"""Raw words, .npy files, compression and pipes."""

import bz2
import gzip
import io
import lzma
import os
import sys
import threading
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rngbattery import InputError, UsageError
from rngbattery._model.resolution import Resolution
from rngbattery._sources.container.raw import RAW_FORMATS
from sources.reading import lines, npy_bytes, opened, read_all

RNG = np.random.default_rng(3)
DATA = RNG.bytes(40_000)
WORDS = np.frombuffer(DATA, "<u4")
UNIFORMS = RNG.random(6000)
PACKERS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress}


@given(
    st.sampled_from([name for name in RAW_FORMATS if name[0] != "f"]),
    st.integers(0, 7),
    st.integers(100, 5000),
)
def test_words_of_any_width_and_order(name, extra, step):
    dtype = RAW_FORMATS[name]
    data = DATA[: 8000 + extra]
    read = read_all(data, format=name, step=step)
    assert read.numbers == np.frombuffer(data, dtype, len(data) // dtype.itemsize).tolist()
    assert read.resolution.size == 256**dtype.itemsize
    assert (f"{extra % dtype.itemsize} trailing byte" in read.notes) == (extra % dtype.itemsize > 0)


@pytest.mark.parametrize("dtype", ["<f4", ">f4", "<f8", ">f8"])
def test_floats_are_recognized(dtype):
    uniforms = np.floor(UNIFORMS * 2**24) / 2**24
    assert np.array_equal(read_all(uniforms.astype(dtype).tobytes()).values, uniforms * 2**24)
    draws = stats.norm.ppf(UNIFORMS).astype(dtype)
    read = read_all(draws.tobytes(), law=stats.norm())
    assert np.array_equal(read.values, draws)
    assert read.source.info.dtype == read.values.dtype == np.dtype(dtype[1:])
    assert "--dist" in read_all(draws.tobytes()).notes


@pytest.mark.parametrize(
    ("dtype", "low", "high"),
    [("u1", 0, 1), ("u1", 1, 6), ("<u2", 0, 4095), ("<u4", 0, 2**31 - 1), ("<u8", 0, 2**48 - 1)],
)
def test_padding_shows_the_word_size(dtype, low, high):
    numbers = np.random.default_rng(4).integers(low, high + 1, 5000).astype(dtype)
    read = read_all(numbers.tobytes())
    assert read.resolution == Resolution.of_range(low, high)
    assert read.numbers == numbers.tolist()
    assert "by design" in read.notes


@pytest.mark.parametrize("bit", range(31))
@pytest.mark.parametrize("stuck_at_one", [False, True])
def test_a_stuck_bit_is_not_explained_away(bit, stuck_at_one):
    mask = np.uint32(1 << bit)
    words = WORDS | mask if stuck_at_one else WORDS & ~mask
    read = read_all(words.tobytes())
    assert read.resolution == Resolution.of_bits(32)
    assert np.array_equal(read.values, words)


@pytest.mark.parametrize("unit", [b"\0", b"\xff", b"U", b"?", b" ", b"\n", b"\xff\xfe", b"ABCD"])
def test_a_constant_stream_is_raw_at_full_width(unit):
    read = read_all(unit * 8000)
    assert read.resolution == Resolution.of_bits(32)
    assert read.values.tobytes() == unit * 8000


@given(
    st.sampled_from(
        [
            *(b"\x1f\x8b", b"\x1f\x8b\x08\0", b"BZh9", b"\xfd7zX", b"\x93NUM", b"PK\x03\x04"),
            *(b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\xff\xfe\0\0", b"# ", b"0.5\n"),
        ]
    ),
    st.integers(0, 2**32),
    st.sampled_from([256, 1024, 20_000]),
)
def test_random_bytes_are_raw_however_they_begin(opening, seed, length):
    data = (opening + np.random.default_rng(seed).bytes(length))[:length]
    assert read_all(data).values.tobytes() == data


@pytest.mark.parametrize("suffix", PACKERS)
@pytest.mark.parametrize(
    "content", [DATA, lines(WORDS).encode(), npy_bytes(WORDS)], ids=["raw", "text", "npy"]
)
def test_compressed_forms(tmp_path, suffix, content):
    path = tmp_path / "no-suffix"
    path.write_bytes(PACKERS[suffix](content[:999]) + PACKERS[suffix](content[999:]))
    read = read_all(path)
    assert np.array_equal(read.values, WORDS)
    assert (read.source.finite, read.source.repeatable, read.source.can_jump) == (True, True, False)


@pytest.mark.parametrize("suffix", PACKERS)
def test_damaged_compression_is_an_error(suffix):
    with pytest.raises(InputError, match="damaged"):
        read_all(PACKERS[suffix](DATA)[:-100])


def test_a_raw_format_leaves_only_the_name_to_unpack_by(tmp_path):
    packed = gzip.compress(DATA)
    (tmp_path / "words.gz").write_bytes(packed)
    assert read_all(tmp_path / "words.gz", format="u8").values.tobytes() == DATA
    read = read_all(packed, format="u8")
    assert read.values.tobytes() == packed
    assert "looks like gzip" in read.notes


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("column", [None, 0, 3])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_npy_tables(order, column, pack):
    array = np.array(WORDS.reshape(-1, 5), ">u4", order=order)
    expected = WORDS if column is None else array[:, column]
    assert np.array_equal(read_all(pack(npy_bytes(array)), column=column).values, expected)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (npy_bytes(WORDS)[:-8], "cut short"),
        (gzip.compress(npy_bytes(WORDS)[:-8]), "cut short"),
        (npy_bytes(WORDS)[:40], "not a valid .npy"),
        (npy_bytes(np.array([{}, []], object)), "type object"),
        (npy_bytes(np.ones(4, complex)), "type complex"),
        (npy_bytes(np.ones(0)), "no numbers"),
        (b"a\0\x80", "no numbers.*3 trailing bytes"),
    ],
    ids=range(7),
)
def test_bad_binary_files(content, complaint):
    with pytest.raises(InputError, match=complaint):
        read_all(content)


def test_an_archive_is_not_taken_for_random_bytes():
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("capture.bin", DATA)
    with pytest.raises(InputError, match="zip archive"):
        read_all(saved.getvalue())


@pytest.mark.parametrize("spell", [np.ndarray.tobytes, npy_bytes], ids=["raw", "npy"])
@pytest.mark.parametrize("gap", [5, 300_000])
def test_files_jump(tmp_path, spell, gap):
    words = np.random.default_rng(5).integers(0, 2**32, 400_000, np.uint32)
    (tmp_path / "words").write_bytes(spell(words))
    with opened(tmp_path / "words") as source:
        assert (source.can_jump, source.size) == (True, len(words))
        source.read(10)
        source.skip(gap)
        assert np.array_equal(source.read(len(words)), words[10 + gap :])
        with pytest.raises(InputError, match="ends before"):
            source.skip(1)


def trickle(open_end, data):
    def write():
        with open_end() as end:
            for start in range(0, len(data), 1001):
                end.write(data[start : start + 1001])

    threading.Thread(target=write, daemon=True).start()


@pytest.mark.parametrize(
    "content", [DATA + b"x", gzip.compress(lines(WORDS).encode())], ids=["raw", "packed-text"]
)
def test_standard_input_as_a_pipe(monkeypatch, content):
    reading, writing = os.pipe()
    trickle(lambda: io.FileIO(writing, "w"), content)
    with io.FileIO(reading) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        read = read_all("-")
    assert np.array_equal(read.values, WORDS)
    assert not read.source.finite
    assert ("1 trailing byte" in read.notes) == content.endswith(b"x")


def test_standard_input_as_a_file(monkeypatch, tmp_path):
    (tmp_path / "words").write_bytes(DATA)
    with io.FileIO(tmp_path / "words") as file:
        file.seek(400)
        monkeypatch.setattr(sys, "stdin", file)
        read = read_all("-")
    assert np.array_equal(read.values, WORDS[100:])
    assert (read.source.size, read.source.repeatable) == (len(WORDS) - 100, False)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs POSIX")
def test_fifos_and_devices(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    trickle(lambda: io.FileIO(tmp_path / "fifo", "w"), DATA)
    assert np.array_equal(read_all(tmp_path / "fifo").values, WORDS)
    zeros = read_all(Path("/dev/zero"), limit=100)
    assert (zeros.resolution, zeros.source.finite) == (Resolution.of_bits(32), False)


@pytest.mark.parametrize(("bits", "dtype"), [(8, "u1"), (16, "<u2"), (32, "<u4"), (64, "<u8")])
def test_bits_alone_pick_the_word(bits, dtype):
    assert np.array_equal(read_all(DATA, bits=bits).values, np.frombuffer(DATA, dtype))


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ({"format": "u33"}, "no format 'u33'"),
        ({"column": 1}, "--column needs a table"),
        ({"law": stats.norm()}, "give --format"),
        ({"law": stats.norm(), "bits": 8}, "--bits does not apply"),
    ],
)
def test_senseless_flags(flags, complaint):
    with pytest.raises(UsageError, match=complaint):
        read_all(DATA, **flags)
