"""What is assessed is the source's own values, however they are stored."""

import gzip
import io
import wave

import numpy as np
import pytest

import rngbattery
from entropy.captures import CAPTURES, noise
from rngbattery import BatteryError, estimate_entropy
from rngbattery._checks.entropy import capture

pytestmark = pytest.mark.filterwarnings("error::rngbattery.BatteryWarning", "ignore:There are only")

BELL = CAPTURES["bell"][0].astype(np.int64)[:3000]
ADC = noise(3000).astype(np.int64) + 1920


def estimates(report):
    return report.bits, report.samples, report.literal, report.bitstring


def same(report, samples, bits):
    return estimates(report) == estimates(estimate_entropy(np.asarray(samples, np.uint8), bits))


def wav(samples):
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(samples.astype("<i2").tobytes())
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("bytes.bin", BELL.astype(np.uint8).tobytes()),
        ("bytes.bin.gz", gzip.compress(BELL.astype(np.uint8).tobytes())),
        ("column.txt", "\n".join(map(str, BELL)).encode()),
        ("floats.txt", "\n".join(f"{v}.0" for v in BELL).encode()),
        ("table.csv", "".join(["n,adc\n", *(f"{i},{v}\n" for i, v in enumerate(BELL))]).encode()),
        ("sound.wav", wav(BELL)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_offset_bell_is_neither_moved_nor_stretched(name, content, tmp_path):
    (tmp_path / name).write_bytes(content)
    report = estimate_entropy(tmp_path / name)
    assert same(report, BELL, 8)
    assert report.statistics["mean"] == pytest.approx(BELL.mean())


@pytest.mark.parametrize("name", ["two_values", "sparse", "counter", "period_37", "alternating"])
def test_a_binary_file_has_one_sample_a_byte(name):
    samples, bits = CAPTURES[name]
    assert same(estimate_entropy(samples.astype(np.uint8).tobytes()), samples, bits)


@pytest.mark.parametrize("values", [(32, 64, 96), (9, 10), (55,), tuple(range(48, 58))])
def test_samples_that_look_like_text_are_bytes_if_the_name_says_so(values, tmp_path):
    samples = np.array(values, np.uint8)[noise(1500) % len(values)]
    samples.tofile(tmp_path / "noise.bin")
    assert same(estimate_entropy(tmp_path / "noise.bin", bits=8), samples, 8)


def test_signed_samples_are_twos_complement():
    signed = BELL - 128
    assert same(estimate_entropy(signed.astype(np.int8)), signed % 256, 8)
    assert same(estimate_entropy(wav(signed), bits=3), signed % 8, 3)
    report = estimate_entropy(signed)
    assert same(report, signed % 64, 6)
    assert report.statistics["mean"] == pytest.approx(signed.mean())
    counts, first = report.histogram["counts"], report.histogram["first"]
    assert counts[-5 - first] == np.count_nonzero(signed == -5)


def test_the_user_chooses_the_bits_of_wider_numbers():
    words = ADC.astype(">u2").tobytes()
    report = estimate_entropy(words, bits=4, format="u16be")
    assert same(report, ADC % 16, 4)
    assert "bits 0 to 3" in report.notes[-1]
    assert same(estimate_entropy(ADC << 4, bits=5, shift=6), (ADC >> 2) % 32, 5)
    assert same(estimate_entropy(ADC, range=(1920, 2175)), ADC - 1920, 8)
    assert same(estimate_entropy((ADC + 0.5) / 4096, bits=8), ADC >> 4, 8)


@pytest.mark.parametrize(("packed", "order"), [("msb", "big"), ("lsb", "little")])
def test_packed_samples(packed, order):
    bits = CAPTURES["sticky_bits"][0][:2400].astype(np.uint8)
    data = np.packbits(bits, bitorder=order).tobytes()
    assert same(estimate_entropy(data, packed=packed), bits, 1)
    assert same(estimate_entropy(data, packed=packed, length=1001), bits[:1001], 1)
    threes = bits.reshape(-1, 3) @ ([4, 2, 1] if packed == "msb" else [1, 2, 4])
    words = "u32be" if packed == "msb" else "u32"
    assert same(estimate_entropy(data, bits=3, packed=packed, format=words), threes, 3)
    assert "--packed" in estimate_entropy(data, bits=1).notes[-1]


def test_generators_and_functions_give_their_own_outputs():
    states = [pow(16807, k, 2**31 - 1) for k in range(1, 501)]
    report = estimate_entropy("minstd", bits=8, seed=1, length=500)
    assert same(report, np.array(states) % 256, 8)
    assert report.command == "rngbattery entropy minstd --seed 1 --length 500 --bits 8"
    assert same(estimate_entropy(iter(BELL.tolist()), length=2000), BELL[:2000], 8)
    assert estimate_entropy("pcg64dxsm", bits=2, streams=3, length=300).samples == 300


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        (ADC, {}, "1920 to 2175, which takes 12 bits.*--bits 8 takes the low 8"),
        (ADC * 9, {}, "--bits 4 takes the low 4.*--shift 7 --bits 8"),
        ("pcg64dxsm", {"length": 9}, "64 bits.*--bits 4"),
        (ADC, {"bits": 12}, "1 to 8 bits, not 12.*--bits 4"),
        (ADC.astype("<u2").tobytes(), {}, "--format u16 "),
        (ADC.astype(">u4").tobytes(), {"bits": 4}, "--format u32be"),
        (ADC, {"range": (0, 4095)}, "--bits 4"),
        (ADC, {"range": (1920, 2000)}, "outside --range"),
        (ADC, {"shift": 2}, "needs --bits"),
        (ADC, {"shift": 12, "bits": 2}, "skips all 12 bits"),
        (ADC / 4096, {}, "fractions.*--bits 8"),
        (ADC * 0.0008, {"bits": 4}, "not an integer"),
        (np.array([1.0, np.nan, 2.0]), {}, "value 2: nan"),
        (ADC, {"packed": "yes"}, "msb or lsb"),
        ("minstd", {"packed": "msb", "length": 99}, "whole bits"),
        (np.array([3]), {}, "2 samples"),
        (ADC, {"length": 10**10}, "length must be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors_say_how_to_go_on(source, keywords, message):
    with pytest.raises(BatteryError, match=message):
        estimate_entropy(source, **keywords)


def test_a_long_capture_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(capture, "MOST_BY_DEFAULT", 2000)
    report = estimate_entropy(BELL)
    assert same(report, BELL[:2000], 8)
    assert "first 2,000 samples" in report.notes[-1]
    assert not estimate_entropy(BELL[:2000]).notes
    assert estimate_entropy(BELL, length=2500).samples == 2500


def test_a_source_that_dies_for_a_while_is_pointed_out():
    samples = noise(20_000) % 4
    samples[12_000:13_000] = 2
    with pytest.raises(rngbattery.BatteryWarning, match="samples 12,001 to 13,000"):
        estimate_entropy(samples)
    assert len(estimate_entropy(noise(20_000) % 4).warnings) == 1
