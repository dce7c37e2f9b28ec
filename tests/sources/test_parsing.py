"""Text is parsed exactly, in flat memory, and within stated limits."""

import io
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rngbattery import BatteryError, InputError
from sources.reading import lines, opened, read_all, read_text

NORMAL = stats.norm()


class Endless(io.RawIOBase):
    def __init__(self, start, unit):
        self.pending, self.unit, self.served = start, unit, 0

    def readinto(self, target):
        data = (self.pending or self.unit)[: len(target)]
        self.pending = (self.pending or self.unit)[len(data) :]
        target[: len(data)] = data
        self.served += len(data)
        return len(data)


@pytest.mark.parametrize(
    ("start", "complaint"),
    [("", "512 characters"), ("12\n" * 99, "512 characters"), ("a,b\n" + "n,0.5\n" * 99, "1 MiB")],
)
def test_an_endless_token_is_refused_at_once(start, complaint):
    stream = Endless(start.encode(), b"7" * 9999)
    with pytest.raises(InputError, match=complaint):
        read_all(stream)
    assert stream.served < 2**22


@pytest.mark.parametrize("unit", ["0.25 0.123456 " * 999, "0110100" * 999], ids=["floats", "bits"])
def test_memory_is_flat_without_a_line_break(unit):
    def peak(source, length):
        tracemalloc.start()
        while stream.served < length:
            source.read(2**16)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    stream = Endless(b"", unit.encode() * 20)
    with opened(stream) as source:
        assert peak(source, 2**23) + 2**21 > peak(source, 2**25)


SPELLINGS = st.sampled_from(["%r", "%.17g", "%.18e", "%.6f", "%g", "%.30e", "%.15g", "%.0f"])


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=200), SPELLINGS)
def test_floats_are_parsed_as_python_parses_them(floats, spelling):
    text = "0.5\n" * 400 + lines(floats, spelling)
    assert read_text(text, law=NORMAL).values.tolist() == list(map(float, text.split()))


def test_floats_near_a_tie_round_correctly():
    rng = np.random.default_rng(2)
    ties = [(2 * int(m) + 1) << int(e) for m, e in rng.integers([2**52, 0], [2**53, 30], (3000, 2))]
    tokens = [f"{tie + step}.0" for tie in ties for step in (-1, 0, 1)]
    tokens += [f"{m}e{e}" for m, e in rng.integers([0, -330], [2**63, 300], (50_000, 2))]
    assert read_text("\n".join(tokens), law=NORMAL).values.tolist() == list(map(float, tokens))


@given(
    st.data(),
    st.sampled_from([(0, 2**64 - 1), (-(2**63), 2**63 - 1)]),
    st.sampled_from(["\n", " ", ", ", "\t", ";", "\r\n", " ,\n"]),
    st.integers(1, 50),
)
def test_integers_are_exact_to_64_bits(data, ends, separator, step):
    numbers = [*ends, *data.draw(st.lists(st.integers(*ends), max_size=60))]
    assert read_text(separator.join(map(str, numbers)), range=ends, step=step).numbers == numbers


@given(
    st.text("0123456789.,;-+eEx \t\n\r\"'#%[]()|:=/naé", max_size=80),
    st.sampled_from([{}, {"column": 1}, {"law": NORMAL}, {"format": "hex"}, {"format": "text"}]),
)
def test_any_text_is_read_or_refused_with_a_message(text, flags):
    try:
        assert len(read_text(text, **flags).values)
    except BatteryError as error:
        assert "\n" not in str(error)
