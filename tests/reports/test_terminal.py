import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rngbattery
from reports.made_up import failure, hostile_report, mixed_report, report_of, saved, success
from rngbattery._basics.printable import printable
from rngbattery._output.outlining import format_p
from rngbattery._output.text import render_text, wants_color


def table_rows(text):
    return text.split("\n\n")[0].splitlines()[2:]


def test_failures_come_first_with_one_line_for_each_family():
    rows = table_rows(str(mixed_report()))
    assert [row.split()[:2] for row in rows[:2]] == [["FAIL", "broken"], ["ERROR", "buggy"]]
    assert rows[0].endswith("[strong] broken[strong] is off (2 of 3 failed)")
    assert rows[2:] == ["Other tests: 1 passed, 1 skipped. --verbose lists them."]


def test_verbose_shows_every_statistic():
    names = [row.split()[1] for row in table_rows(render_text(mixed_report(), verbose=True))]
    assert names == ["broken[strong]", "broken[weak]", "broken[fine]", "buggy", "calm", "hungry"]


def test_the_facts_come_before_the_closing_sentence():
    *_, facts, closing = str(mixed_report()).split("\n\n")
    lines = [" ".join(line.split()) for line in facts.splitlines()]
    wanted = {"Read as read with care", "Seed 0", "Note A note."}
    assert {*wanted, "Repeat rngbattery run toy --seed 0"} <= set(lines)
    assert closing == "FAIL: The closing words."


@pytest.mark.parametrize(
    ("log10_p", "shown"),
    [
        (None, ""),
        (0.0, "1"),
        (-0.30103, "0.5"),
        (-9.5, "3.2e-10"),
        (-400.2, "1e-400"),
        (-323.3062153431158, "<1e-323"),
        (-3e12, "<1e-999999"),
        (-1e300, "0"),
    ],
)
def test_p_values_of_any_size_are_short(log10_p, shown):
    assert format_p(log10_p) == shown


@given(st.text(st.characters()))
def test_printable_text_is_one_clean_line_and_stays_so(text):
    assert printable(text).isprintable()
    assert printable(printable(text)) == printable(text)


def test_no_control_character_reaches_the_terminal():
    text = render_text(hostile_report(), verbose=True) + str(hostile_report())
    assert text.replace("\n", "").isprintable()
    assert r"\x1b[31m \x00\x0b\r\n# \xff" in text


def test_color_needs_a_terminal_and_obeys_no_color(monkeypatch):
    assert "\x1b[1;31mFAIL" in render_text(mixed_report(), color=True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: False)
    assert not wants_color()
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert wants_color()
    monkeypatch.setenv("NO_COLOR", "1")
    assert not wants_color()


def test_a_failure_shows_the_p_value_that_the_verdict_read():
    result = failure("runs", log10_p=-2.0, details={"verdict_log10_p": -30.0})
    (row,) = table_rows(str(report_of(result)))
    assert row.split()[2] == "1.0e-30" and row.endswith("own p-value is 0.01)")


def test_nist_tables_appear_in_every_readable_format(tmp_path):
    details = {
        "nist_passed": False,
        "sequences": 145,
        "passed": 120,
        "histogram": list(range(10, 20)),
        "uniformity_p": 0.012345,
        "proportion_ok": False,
        "uniformity_ok": True,
    }
    several = report_of(failure("runs", tags=["nist"], details=details))
    single = report_of(success("runs", tags=["nist"], details={"nist_passed": True}))
    for report, cells in (
        (several, ["C10", "19", "0.012345", "120/145", "missed"]),
        (single, ["0.500000", "1 of 1 statistics"]),
    ):
        for text in (
            str(report),
            saved(report, tmp_path / "a.md"),
            saved(report, tmp_path / "a.html"),
        ):
            assert [cell for cell in cells if cell not in text] == []
    assert "0.012345      120/145 *" in str(several)


def test_many_tests_skipped_for_one_reason_share_a_line():
    text = str(rngbattery.run("halton:dim=2", test=["star_discrepancy", "classic", "bits"]))
    assert text.count("low-discrepancy by design") == 1
    assert "each: it assumes i.i.d. values" in text
