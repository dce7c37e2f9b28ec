"""Binary captures: nothing is cut short in silence, and damage on the way is named."""

import bz2
import gzip
import io
import lzma
import os

import numpy as np
import pytest

import rngbattery
from rngbattery import InputError
from rngbattery._sources.container import stored_array
from sources.reading import lines, npy_bytes, opened, read_all, read_own, saved

RNG = np.random.default_rng(18)
DATA = RNG.bytes(30_000)
WORDS = np.frombuffer(DATA, "<u4")
PACKERS = [gzip.compress, bz2.compress, lzma.compress]


@pytest.mark.parametrize("pack", PACKERS)
@pytest.mark.parametrize("padding", [4, 20_000])
def test_streams_go_on_after_padding(pack, padding):
    content = pack(DATA[:999]) + bytes(padding) + pack(b"") + pack(DATA[999:]) + bytes(padding)
    assert read_own(content).values.tobytes() == DATA


@pytest.mark.parametrize("pack", PACKERS)
@pytest.mark.parametrize("place", [0, 12, 5000, None])
def test_damage_in_a_later_stream_is_an_error(pack, place):
    later = bytearray(pack(DATA))
    if place is None:
        del later[-3:]
    else:
        later[place] ^= 0x55
    with pytest.raises(InputError, match="damaged"):
        read_own(pack(DATA) + later)


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["file", "stream"])
def test_every_array_of_a_npy_is_read(pack):
    first, second = npy_bytes(WORDS[:99]), npy_bytes(WORDS[99:])
    read = read_own(pack(first + second))
    assert np.array_equal(read.values, WORDS)
    assert "2 arrays" in read.notes
    with pytest.raises(InputError, match="number 2 differs"):
        read_own(pack(first + npy_bytes(np.zeros(9))))
    with pytest.raises(InputError, match="what follows array 1 is no array"):
        read_own(pack(first + second[1:]))


@pytest.mark.parametrize(
    "banner", [b"=~=~=~= PuTTY log 2024.01.01 =~=~=~=\r\n", b"TRNG v2\r\nsending raw bytes\r\n"]
)
@pytest.mark.parametrize("flags", [{}, {"format": "u32"}])
def test_text_before_binary_data_is_left_out(banner, flags):
    read = read_all(banner + DATA, **flags)
    assert read.values.tobytes() == DATA
    assert f"{len(banner)} bytes of text" in read.notes


@pytest.mark.parametrize(
    ("mean", "spread", "dtype"),
    [
        (128, 20, "u1"),
        (128, 2, "u1"),
        (100, 10, "u1"),
        (64, 12, "u1"),
        (50, 2, "u1"),
        (80, 8, "u2"),
    ],
)
def test_gaussian_samples_are_not_text(mean, spread, dtype):
    data = RNG.normal(mean, spread, 5000).round().astype(dtype).tobytes()
    assert read_own(data).values.tobytes() == data


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (DATA.replace(b"\n", b"\r\n"), "converted to CRLF"),
        (DATA.replace(b"\r", b"\n"), "converted to LF"),
        (RNG.bytes(2**21).replace(b"\r\n", b"\n"), "converted to LF"),
        (DATA.decode("latin-1").encode(), "converted to UTF-8"),
        (DATA.decode(errors="replace").encode(), "converted to UTF-8"),
        (DATA.decode(errors="ignore").encode(), "converted to UTF-8"),
        (DATA.decode("latin-1").encode("ascii", "replace"), "converted to ASCII"),
        (DATA.decode("cp437").encode("utf-16"), "PowerShell"),
        (DATA.translate(None, b"\x11\x13"), "XON/XOFF"),
    ],
    ids=range(9),
)
def test_damage_on_the_way_is_named(damaged, cause):
    assert cause in read_all(damaged, limit=9).source.misreadings()[0]


@pytest.mark.parametrize("data", [DATA, DATA[:999] * 2000, bytes(9999)], ids=range(3))
def test_other_data_is_not_called_damaged(data):
    assert read_all(data, limit=9).source.misreadings() == []


def test_a_failing_summary_names_the_damage_before_the_source():
    summary = rngbattery.run(DATA.decode("latin-1").encode(), test="ks").summary
    assert summary.index("UTF-8") < summary.index("failed")


@pytest.mark.parametrize(
    "arrived",
    [DATA[:4000], lines(WORDS[:1000]).encode() + b"12", npy_bytes(WORDS)[: 128 + 4000]],
    ids=["raw", "text", "npy"],
)
def test_the_time_limit_ends_the_wait_and_keeps_what_arrived(arrived):
    reading, writing = os.pipe()
    with io.FileIO(reading) as pipe, io.FileIO(writing, "w") as producer:
        producer.write(arrived)
        read = read_all(pipe, longest_wait=0.5, bits=32)
    assert np.array_equal(read.values, WORDS[:1000])
    assert "time limit" in read.notes


def test_a_silent_pipe_is_given_up():
    reading, writing = os.pipe()
    with (
        io.FileIO(reading) as pipe,
        io.FileIO(writing, "w"),
        pytest.raises(InputError, match="no numbers arrived"),
    ):
        rngbattery.run(pipe, time="50ms")


@pytest.mark.parametrize("gap", [5, 300_001])
def test_chosen_columns_of_a_npy_jump(tmp_path, gap):
    table = np.random.default_rng(5).integers(0, 2**32, (200_000, 3), np.uint32)
    np.save(tmp_path / "table.npy", table)
    with opened(tmp_path / "table.npy", column=(2, 0), raw=True) as source:
        assert (source.can_jump, source.size) == (True, 400_000)
        source.read(10)
        source.skip(gap)
        assert np.array_equal(source.read(400_000), table[:, [2, 0]].ravel()[10 + gap :])


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["file", "packed"])
def test_a_large_array_in_fortran_order_is_read_row_by_row(monkeypatch, pack):
    monkeypatch.setattr(stored_array, "_LARGEST_TO_TURN", 999)
    table = np.asfortranarray(WORDS.reshape(-1, 3))
    assert np.array_equal(read_own(pack(2 * npy_bytes(table))).values, [*WORDS, *WORDS])
    assert np.array_equal(read_own(pack(npy_bytes(table)), column=-2).values, table[:, 1])
    assert np.array_equal(read_own(saved(np.savez_compressed, table)).values, WORDS)


def test_every_layer_of_compression_is_unpacked_or_refused():
    content = DATA
    for layers in range(1, 10):
        content = PACKERS[layers % 3](content)
        if layers in (4, 8):
            assert read_own(content).values.tobytes() == DATA
    with pytest.raises(InputError, match="more than 8 times"):
        read_own(content)
