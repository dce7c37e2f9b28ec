"""Any bytes give numbers or one clear error, however they are cut into chunks."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rngbattery import BatteryError
from rngbattery._model.claimed_law import resolve_law
from rngbattery._sources.container import decoding
from sources.reading import REGISTRY, filled, read_own
from sources.test_cells import AROUND_THE_DATA
from sources.test_spellings import DATA, DUMPS, SPELLINGS, dump

SPELLED = [cells[:200] for cells, _, flags in SPELLINGS.values() if not flags]
TEXTS = [
    *(content for content, _ in AROUND_THE_DATA.values() if isinstance(content, str)),
    *(filled("{x}", cells) for cells in SPELLED),
    *(filled("{n};{x}", cells, "id;x\n") for cells in SPELLED),
    *(dump(DATA, *form) for form in DUMPS.values()),
]
MARKS = st.sampled_from(
    [
        *(bytes([code]) for code in b"\n\r\t \"',;|#%[](){}*=-+./:eEx019\0\xff"),
        *(b"\x1b[", b"0x", b"//", b"nan", b"e999", b"9" * 30, "²٣".encode()),
    ]
)
LAWS = ["norm", "subsets:n=9,k=2", "strings:alphabet=ab,length=2"]
FLAGS = st.sampled_from(
    [
        {},
        *({"column": column} for column in (1, "all", ("x", 0))),
        *({"format": name} for name in ("chars", "hex", "bits", "binary", "base64", "json")),
        *({"law": resolve_law(law, REGISTRY)} for law in LAWS),
    ]
)
SEEDED = settings(derandomize=True, deadline=None, max_examples=150, database=None)


def check(content, flags):
    try:
        assert len(read_own(content, limit=2**16, **flags).values)
    except BatteryError as error:
        assert str(error).isprintable()


@SEEDED
@given(st.binary(max_size=200) | st.lists(MARKS, max_size=60).map(b"".join), FLAGS)
def test_any_bytes(content, flags):
    check(content, flags)


@SEEDED
@given(
    st.sampled_from(TEXTS),
    st.integers(1, 900),
    st.lists(st.tuples(st.integers(0, 900), st.integers(0, 3), MARKS), max_size=4),
    FLAGS,
)
def test_any_damage_to_a_sound_file(text, length, changes, flags):
    content = bytearray(text.encode()[:length])
    for place, removed, mark in changes:
        content[place : place + removed] = mark
    check(bytes(content), flags)


@pytest.mark.parametrize("index", range(len(TEXTS)))
def test_chunks_change_nothing(index, monkeypatch):
    whole = read_own(TEXTS[index])
    monkeypatch.setattr(decoding, "SAMPLE_BYTES", 1500)
    monkeypatch.setattr(decoding, "CHUNK_BYTES", 41 + index)
    chunked = read_own(TEXTS[index])
    assert np.array_equal(chunked.values, whole.values)
