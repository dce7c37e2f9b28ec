import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rngbattery import UsageError
from rngbattery._basics.specs import parse_spec
from rngbattery._basics.units import parse_duration, parse_length


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2**32", 2**32),
        ("2^31 - 1", 2**31 - 1),
        ("3*2**4+1", 49),
        ("2**2**3", 256),
        ("-0x10", -16),
        ("007", 7),
        ("1e-3", 0.001),
        ("[1,[2,-3]]", (1, (2, -3))),
        ("true", True),
        ("__import__('os').getpid()", "__import__('os').getpid()"),
    ],
)
def test_values_are_parsed_not_evaluated(text, value):
    assert parse_spec(f"name:key={text}") == ("name", {"key": value})


@pytest.mark.parametrize(
    "spec", ["g:m=9**9**9", "g:m=" + "9" * 5000, "g:m", "g:m=", "g:m=1,m=2", "g:m=[1", "g:m=1__"]
)
def test_bad_specs_are_refused(spec):
    with pytest.raises(UsageError):
        parse_spec(spec)


@given(st.text("0123456789*^+-xe._[](), ", max_size=30))
def test_any_text_gives_a_value_or_one_clear_error(text):
    with contextlib.suppress(UsageError):
        assert parse_spec(f"g:m={text}")[0] == "g"


def test_lengths_and_durations():
    lengths = ["256MiB", "1TiB", "1.5 kB", "4k", "2**20", "1e3", 7]
    assert [*map(parse_length, lengths)] == [2**28, 2**40, 1500, 4096, 2**20, 1000, 7]
    assert [*map(parse_duration, ["10m", "8h", "0.5s", 3])] == [600, 28800, 0.5, 3]
    for bad in "0", "-1", "many", "1XB", "inf", "":
        for parse in parse_length, parse_duration:
            with pytest.raises(UsageError):
                parse(bad)


def test_text_in_quotes_or_of_a_verbatim_key_stays_text():
    spec = """a:x=["007", '1,]', it's],y="a,b",z=0-9,w='(1'"""
    expected = {"x": ("007", "1,]", "it's"), "y": "a,b", "z": "0-9", "w": "(1"}
    assert parse_spec(spec, verbatim=("z", "w")) == ("a", expected)
