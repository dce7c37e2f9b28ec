"""No reader drops data in silence, whatever its header says and whatever goes wrong on the way."""

import contextlib
import errno
import gzip
import io
import json
import struct
import tempfile
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy.io import wavfile

import rngbattery
from rngbattery import InputError, Registry
from rngbattery.plugin import Reader, Sheet
from rngbattery_builtin.readers import json_walk, mat
from sources.reading import REGISTRY, npy_bytes, opened, read_own, saved
from sources.test_readers import wav, workbook

RNG = np.random.default_rng(21)
SAMPLES = RNG.integers(-(2**15), 2**15, 40_000).astype("<i2")
SOUND = wav(SAMPLES.tobytes())
TAGS = b"LIST\5\0\0\0INFOx\0"


def announcing(size):
    return SOUND[:40] + struct.pack("<I", size) + SOUND[44:]


@pytest.mark.parametrize("size", [0, 2, 16_384, 79_998, 80_002, 2**32 - 1])
def test_a_wav_is_read_to_its_end_whatever_its_header_says(size):
    read = read_own(announcing(size))
    assert np.array_equal(read.values, SAMPLES)
    assert f"announces {size:,} bytes of samples. The file holds 80,000" in read.notes


@pytest.mark.parametrize("end", [TAGS, TAGS[:-1] + TAGS, b"TAG".ljust(128), b"ID3\4\0" + bytes(50)])
def test_tags_after_the_samples_are_not_samples(end):
    read = read_own(SOUND + end)
    assert (read.values.tolist(), read.notes) == (SAMPLES.tolist(), "")


def test_joined_recordings_are_all_read():
    assert np.array_equal(read_own(SOUND + TAGS + SOUND).values, [*SAMPLES, *SAMPLES])
    with pytest.raises(InputError, match="no format, or several"):
        read_own(SOUND + wav(SAMPLES.tobytes(), channels=2))


@pytest.mark.parametrize("dtype", ["u1", "<i2", "<i4", "<f4", "<f8"])
def test_wav_agrees_with_scipy(dtype):
    samples = RNG.uniform(0, 255, (500, 3)).astype(dtype)
    content = saved(wavfile.write, 8000, samples)
    assert np.array_equal(read_own(content).values, samples.ravel())


@pytest.mark.parametrize("rows", [100, 20_000], ids=["loaded", "streamed"])
@pytest.mark.parametrize("packed", [False, True])
def test_mat(rows, packed, monkeypatch):
    monkeypatch.setattr(mat, "_MOST_IN_MEMORY", 2**17)
    table = RNG.random((rows, 3))
    variables = {"m": table, "s": {"rate": 8, "flips": table < 0.5, "in": {"v": table[:, 0]}}}
    content = saved(scipy_io.savemat, variables | {"z": table * 1j}, do_compression=packed)
    for name, expected in ("m", table), ("flips", table < 0.5), ("s.in.v", table[:, 0]):
        assert np.array_equal(read_own(content, column=name).values, expected.ravel())
    with pytest.raises(InputError, match="complex"):
        read_own(content, column="z")
    with pytest.raises(InputError, match="complex"):
        read_own(saved(scipy_io.savemat, {"t": np.arange(rows), "z": table[:, 0] + 1j}))


def test_what_a_mat_cannot_stream_has_a_limit_on_its_unpacked_size(monkeypatch):
    monkeypatch.setattr(mat, "_MOST_IN_MEMORY", 2**17)
    cells = np.array([np.zeros(20_000), np.zeros(9)], object)
    with pytest.raises(InputError, match="may have 128 KiB unpacked"):
        read_own(saved(scipy_io.savemat, {"c": cells}, do_compression=True))


@pytest.mark.filterwarnings("ignore:Stored array in format")
@pytest.mark.parametrize("save", [np.save, np.savez], ids=["npy", "npz"])
@pytest.mark.parametrize("name", ["value", "größe", "値"])
def test_records_are_read_alike_from_npy_and_npz(save, name):
    records = np.rec.fromarrays([range(500), ["a"] * 500, SAMPLES[:500]], names=["id", "by", name])
    for column in None, name:
        assert np.array_equal(read_own(saved(save, records), column=column).values, SAMPLES[:500])


def test_what_is_passed_over_is_named():
    assert "'extra'" in read_own(saved(np.savez, x=SAMPLES, extra=np.array([{}]))).notes
    records = [{"x": x} for x in SAMPLES.tolist()] + [{"x": 1, "late": 2}]
    assert "'late'" in read_own(json.dumps(records)).notes
    with pytest.raises(InputError, match="several arrays"):
        read_own('{"x": [%s], "x": [%s]}' % (("3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8",) * 2))
    with pytest.raises(InputError, match="an empty zip archive"):
        read_own(saved(lambda file: zipfile.ZipFile(file, "w").close()))


JSON = st.recursive(
    st.none() | st.integers() | st.text('1,]}"\\ ', max_size=30),
    lambda inner: st.lists(inner) | st.dictionaries(st.text('a,"', max_size=3), inner),
    max_leaves=40,
)


@given(st.lists(JSON), st.sampled_from([None, 1]), st.integers(8, 200))
def test_walking_json_gives_what_decoding_it_does(document, indent, batch):
    def whole(value):
        if not isinstance(value, json_walk.Container | json_walk.Documents):
            return value
        items = [item for items in value.batches(whole=batch % 2) for item in items]
        return {k: whole(v) for k, v in items} if value.is_object else list(map(whole, items))

    text = json.dumps(document, indent=indent)
    with pytest.MonkeyPatch.context() as patch:
        for name, size in ("_READ", 128), ("_FIRST_BATCH", batch), ("_LARGEST_ITEM", 128):
            patch.setattr(json_walk, name, size)
        walked = whole(json_walk.Documents(io.BytesIO(text.encode())))
    assert walked == [json.loads(text, parse_int=str)]


def test_json_takes_no_more_memory_for_being_longer(monkeypatch):
    monkeypatch.setattr(json_walk, "_LARGEST_ITEM", 2**16)

    def peak(repeats):
        rows = ", ".join([json.dumps(SAMPLES.reshape(-1, 2).tolist())[1:-1]] * repeats)
        content = f'{{"note": "{"12, " * 9999}", "data": [{rows}]}}'.encode()
        file = io.BytesIO(content)
        tracemalloc.start()
        sheets = REGISTRY.get("readers", "json")().sheets(file)
        assert sum(len(piece) for sheet in sheets for piece in sheet.pieces) == 20_000 * repeats
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak(6) < peak(2) + 2**21


class Failing(io.BytesIO):
    """Its reads fail once, near the middle."""

    def __init__(self, content, error):
        super().__init__(content)
        self.errors, self.middle = [error], len(content) // 2

    def read(self, count=-1):
        if self.errors and self.tell() <= self.middle < self.tell() + count:
            raise self.errors.pop()
        return super().read(count)

    read1 = read

    def readinto(self, target):
        data = self.read(len(target))
        target[: len(data)] = data
        return len(data)


class Forgiving(Reader):
    name = "forgiving"

    def recognizes(self, head):
        return head.startswith(b"forgiving")

    def sheets(self, file):
        with contextlib.suppress(BaseException):
            file.read(2**20)
        yield Sheet("", [SAMPLES])


FILES = {
    "wav": SOUND,
    "npy": npy_bytes(SAMPLES),
    "npz": saved(np.savez, SAMPLES),
    "mat": saved(scipy_io.savemat, {"x": SAMPLES[:20_000]}),
    "xlsx": workbook(Data=[[x] for x in SAMPLES[:3000].tolist()]),
    "json": json.dumps({"x": SAMPLES.tolist()}).encode(),
    "gzip": gzip.compress(SAMPLES.tobytes()),
    "plugin": b"forgiving" + SAMPLES.tobytes(),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_failed_read_is_never_a_verdict(kind):
    registry = Registry()
    registry.add(Forgiving)
    for error, raised in (
        (OSError(errno.EIO, "Input/output error"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ):
        with pytest.raises(raised):
            rngbattery.run(Failing(FILES[kind], error), test="ks", workers=1, registry=registry)


def test_a_full_temporary_folder_is_named(monkeypatch):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: Full())
    with pytest.raises(InputError, match=r"temporary folder .*: No space left .* TMPDIR"):
        opened(gzip.compress(SOUND))
