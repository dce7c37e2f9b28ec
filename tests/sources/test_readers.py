"""Containers: JSON, workbooks, .npz, .mat, WAV, a third party's, and those that are refused."""

import base64
import gzip
import json
import pickle
import wave

import numpy as np
import openpyxl
import pytest
from PIL import Image
from scipy import io as scipy_io

import rngbattery
from rngbattery import BatteryError, InputError, PluginError, Registry
from rngbattery._sources.container import byte_input
from rngbattery.plugin import Reader, Sheet
from sources.reading import filled, opened, read_all, read_own, saved
from sources.test_parsing import Endless

RNG = np.random.default_rng(17)
N = 150
A, B = RNG.integers(0, 2**15, (2, N)).tolist()
DATA = RNG.bytes(3 * N)
RECORDS = [{"id": i, "device": "a", "value": a} for i, a in enumerate(A)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def wav(samples, width=2, channels=1):
    def write(file):
        with wave.open(file, "wb") as sound:
            sound.setparams((channels, width, 8000, 0, "NONE", ""))
            sound.writeframes(samples)

    return saved(write)


def table(values):
    return [("id", "value"), *enumerate(values)]


# Each holds A, in the place that the flag names.
DOCUMENTS = {
    "reply": ({"result": {"random": {"data": A}, "signature": "a1" * 99}, "id": 4}, None),
    "settings": ({"range": [0, 2**15], "data": A}, None),
    "key": ({"one": {"a": A}, "b": B}, "a"),
    "records": (RECORDS, None),
    "field": ({"rows": [{"a": a, "b": b} for a, b in zip(A, B, strict=True)]}, "a"),
    "pandas": ({"id": dict(enumerate(range(N))), "value": dict(enumerate(A))}, None),
    "split": ({"columns": ["b", "a"], "data": [*zip(B, A, strict=True)]}, "a"),
    "rows": ([*zip(B, A, strict=True)], "1"),
    "hex": ({"data": [f"{a:04x}" for a in A]}, None),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_json(name):
    document, column = DOCUMENTS[name]
    for content in (json.dumps(document).encode(), json.dumps(document, indent=2).encode("utf-16")):
        assert read_own(content, column=column).values.tolist() == A


@pytest.mark.parametrize("indent", [None, 1])
def test_a_long_streamed_array_loses_nothing(indent):
    long = RNG.normal(size=15_000).tolist()
    content = json.dumps({"long": long, "after": A}, indent=indent)
    assert read_own(content, column="long").values.tolist() == long
    assert read_own(content, column="after").values.tolist() == A


REPLIES = [json.dumps({"length": 10, "data": A[i : i + 10]}) for i in range(0, N, 10)]
CONTAINERS = {
    "json-lines": (filled("{x}", list(map(json.dumps, RECORDS))), None),
    "fenced-lines": ("```\n" + "\n".join(REPLIES) + "\n```\n", None),
    "replies": ("\n".join(REPLIES), None),
    "joined-replies": ("".join(REPLIES), "data"),
    "fenced": (f"```json\n{json.dumps(RECORDS)}\n```\n", None),
    "packed": (gzip.compress(json.dumps(RECORDS).encode()), None),
    "xlsx": (workbook(Notes=[["Made by hand"]], Data=[["Run 1"], [], *table(A)]), None),
    "xlsx-column": (workbook(Data=[("b", "a"), *zip(B, A, strict=True)]), "a"),
    "xlsx-sheet": (workbook(First=table(B), Second=table(A)), "second"),
    "xlsx-path": (workbook(First=table(B), Second=table(A)), "Second/value"),
    "npz": (saved(np.savez_compressed, t=np.arange(N) / 9, x=A, seed=1), None),
    "npz-array": (saved(np.savez, b=B, a=A), "a"),
    "npz-matrix": (saved(np.savez, m=np.array([B, A]).T), "m/1"),
    "mat": (saved(scipy_io.savemat, {"rate": 8000, "s": {"x": np.array(A, float)}}), None),
    "mat-4": (saved(scipy_io.savemat, {"b": B, "a": A}, format="4"), "a"),
    "wav": (wav(np.array(A, "<i2").tobytes()), None),
    "wav-stereo": (wav(np.array(A, "<i2").tobytes(), channels=2), None),
    "wav-channel": (wav(np.array([B, A], "<i2").T.tobytes(), channels=2), "1"),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_containers(name, tmp_path):
    content, column = CONTAINERS[name]
    path = tmp_path / "no-suffix"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    assert read_own(path, column=column).values.tolist() == A


def test_wav_samples_are_their_own_integers():
    assert read_own(wav(DATA, width=1)).values.tobytes() == DATA
    wide = [int.from_bytes(DATA[i : i + 3], "little", signed=True) for i in range(0, 3 * N, 3)]
    assert read_own(wav(DATA, width=3)).values.tolist() == wide


def test_json_keeps_long_integers_and_blobs():
    words = RNG.integers(0, 2**64, N, np.uint64).tolist()
    assert read_own(json.dumps({"data": words})).values.tolist() == words
    assert read_own(json.dumps({"blob": base64.b64encode(DATA).decode()})).values.tobytes() == DATA


def test_arrays_named_together_are_read_row_by_row():
    read = read_own(json.dumps({"a": A, "b": B}), column=("b", "a"))
    assert np.array_equal(read.values, np.array([B, A]).T.ravel())


def test_json_lines_are_streamed_and_may_be_cut():
    text = CONTAINERS["json-lines"][0]
    stream = Endless(b"", text.encode())
    with opened(stream, raw=True, column="value") as source:
        assert source.read(3 * N).tolist() == 3 * A
    assert stream.served < 2**22
    read = read_own(text[20:-9])
    assert read.values.tolist() == A[1:-1]
    assert read.notes.count("cut short") == 2


def test_a_copy_of_a_pipe_has_a_limit(monkeypatch):
    monkeypatch.setattr(byte_input, "LARGEST_COPY", 2**20)
    with pytest.raises(InputError, match="temporary copy, which may have 1 MiB"):
        read_all(Endless(b'{"data": [', b"1, " * 9999))


@pytest.mark.parametrize(
    ("content", "column", "complaint"),
    [
        (json.dumps({"a": A, "b": B}), None, "several arrays or tables: 'a', 'b'.*--column"),
        (json.dumps({"data": A}), "dta", "Did you mean data"),
        (json.dumps({"data": A})[:-9], None, "cannot read bytes as json: Expecting"),
        (json.dumps({"data": [*A, "lost", 1]}), None, "line 151: 'lost' is not a number"),
        ('{"success": false}', None, "holds no array"),
        ('{"a":' + "[" * 9999, None, "cannot read bytes as json: .* nested 64 deep"),
        (CONTAINERS["xlsx-path"][0], "value", "several parts.*'First/value'"),
        (CONTAINERS["xlsx"][0][:-99], None, "cannot read bytes as xlsx"),
        (workbook(Data=[*table(A), ("Total", 12)]), None, "summary"),
        (saved(np.savez, np.array([{}])), None, "not unpickled"),
        (wav(np.repeat(A, 2).astype("<i2").tobytes(), channels=2), None, "several"),
        (b"MATLAB 7.3 MAT-file".ljust(512) + DATA, None, "MATLAB 7.3 file.*save -v7"),
        (pickle.dumps(A), None, "a Python pickle"),
        (b"<!DOCTYPE html>\n<p>503</p>", None, "a web page"),
    ],
    ids=range(14),
)
def test_bad_containers_get_one_clear_error(content, column, complaint):
    with pytest.raises(BatteryError, match=complaint):
        read_own(content, column=column)


@pytest.mark.parametrize("kind", ["BMP", "PNG", "JPEG", "GIF", "TIFF", "PPM", "ICO"])
def test_an_image_is_refused_by_name(kind):
    content = saved(Image.fromarray(RNG.integers(0, 256, (32, 32), np.uint8)).save, kind)
    with pytest.raises(InputError, match=r"is an? \w+ image.*--format u8"):
        read_all(content)
    assert read_all(content, format="u8").values.tobytes() == content


class Tagged(Reader):
    name = "tagged"

    def recognizes(self, head):
        return head.startswith(b"\x89HDF\r\n\x1a\n")

    def sheets(self, file):
        file.seek(8)
        yield Sheet("samples", ["The tag was skipped.", np.frombuffer(file.read(), np.uint8)])


def test_a_third_party_reads_what_is_otherwise_refused():
    content, registry = b"\x89HDF\r\n\x1a\n" + DATA, Registry()
    with pytest.raises(InputError, match="HDF5"):
        rngbattery.run(content, registry=registry)
    registry.add(Tagged)
    for given, flags in ((content, {}), (bytes(8) + DATA, {"format": "tagged"})):
        report = rngbattery.run(given, test="ks", registry=registry, **flags)
        assert report.source["values"] == len(DATA)
        assert "The tag was skipped." in report.notes


def test_a_broken_reader_is_blamed_and_not_the_file():
    registry = Registry()
    registry.add(type("Broken", (Tagged,), {"recognizes": lambda self, head: 1 / 0}))
    with pytest.raises(PluginError, match="the reader tagged raised ZeroDivisionError"):
        rngbattery.run(DATA, registry=registry)
