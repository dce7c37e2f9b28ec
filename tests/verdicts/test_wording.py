"""The closing sentences, as tests, sources and suites shape them."""

import json
import random

import numpy as np
import pytest

import rngbattery
from reports.made_up import HOSTILE, command, saved
from rngbattery import BatteryWarning, Report, Result, Suite
from rngbattery._engine import coverage
from rngbattery._engine.schedule import Schedule
from rngbattery._model.report import data
from rngbattery._model.report.report import Look
from rngbattery._sources.generator_source import GeneratorSource
from rngbattery.plugin import KIB, MIB, Outcome, Plot, Share, Table, Test

REGISTRY = rngbattery.Registry()


def fixed(name, fails_from=None, members=None, **outcome):
    """A test that passes until it has read `fails_from` bytes."""

    def evaluate(self, length):
        failed = fails_from is not None and length >= fails_from
        return Outcome(
            **{"p_value": 1e-30 if failed else 0.5, "message": f"{name} saw it"} | outcome
        )

    steps = {"summarize": lambda self, block: block.values.nbytes, "evaluate": evaluate}
    return type(name, (Test,), {"name": name, **steps, **(members or {})})


def run(*tests, source="sfc64", **options):
    options = {"length": "1MiB", "workers": 1, "registry": REGISTRY} | options
    return rngbattery.run(source, test=tests, **options)


def test_the_highest_cause_leads_and_its_advice_replaces_that_of_the_symptoms():
    symptom = fixed("symptom", 0, {"advice": "Treat the symptom."})
    assert run(symptom, fixed("other", 0)).summary.endswith("symptom saw it. Treat the symptom.")
    report = run(symptom, fixed("near", 0, cause=1), fixed("root", 0, cause=2, advice="Do this"))
    assert report.summary.endswith("(3 tests ran): root saw it. Do this.")
    assert [family.name for family in report.outline().families] == ["root", "near", "symptom"]


def test_a_passing_outcome_gives_its_sensitivity_and_neither_cause_nor_advice():
    calm = fixed("calm", cause=9, advice="Worry.", sensitivity=lambda limit: f"Sees {limit:.0f}.")
    summary = run(calm, alpha=2e-5).summary
    assert "Sees -5." in summary and "Worry" not in summary
    assert run(calm, fixed("loud", 0)).summary.endswith("loud saw it.")
    assert run(fixed("odd", sensitivity=lambda limit: 1 / 0)).verdict == "inconclusive"


def test_a_source_puts_a_misreading_before_the_blame_and_an_excuse_in_a_pass(monkeypatch):
    monkeypatch.setattr(GeneratorSource, "misreadings", lambda self: ["Rows are draws."])
    monkeypatch.setattr(GeneratorSource, "excuses", lambda self: ["Bit 9 was excused."])
    failed = run(fixed("loud", 0, {"endangers": "keys"})).summary
    assert failed.index("Rows are draws.") < failed.index("loud saw it") and "keys" not in failed
    passed = run(fixed("calm")).summary
    assert "Bit 9 was excused." in passed and "Rows" not in passed


def test_a_pass_says_how_much_each_test_read():
    share = Share(first=128 * KIB, by_1gib=MIB)
    counting = fixed("part", members={"share": share, "evaluate": lambda _, n: Outcome("", n, 0.5)})
    report = run(fixed("whole"), counting, length=10_000_000)
    whole, part = report.to_dict()["results"]
    assert (whole["bytes_read"], part["bytes_read"]) == (10_000_000, part["statistic"])
    assert (
        f"1 test read all of it, and 1 only a part, {part['statistic'] / 1e5:.2g}%"
        in report.summary
    )
    assert "only a part" not in run(fixed("whole")).summary


@pytest.mark.parametrize("steady", [False, True])
def test_what_a_share_takes_of_a_long_run_is_the_sum_over_its_blocks(steady):
    schedule, share = Schedule(32), Share(MIB, 48 * MIB, MIB, steady)
    position = 2**31 + 12_345
    blocks = schedule.blocks(0, position)
    expected = sum(min(schedule.taken(share, start), stop - start) for start, stop in blocks)
    assert coverage._taken(schedule, share, position) == expected


def test_the_types_of_the_stored_form_have_the_fields_of_the_classes():
    pairs = {Report: data.ReportData, Result: data.ResultData, Look: data.LookData}
    for kind, stored in (pairs | {Table: data.TableData, Plot: data.PlotData}).items():
        assert stored.__annotations__.keys() - {"schema_version"} == kind.__annotations__.keys()


def test_a_near_failure_does_not_open_with_no_flaw_found():
    near = run(fixed("near", p_value=1e-5))
    assert near.passed
    assert near.summary.startswith("Unusual, but not enough to fail, in 1 MiB (1 test ran): near")
    assert "in about 1 run of 90,000. About 2 MiB of new data would settle it." in near.summary
    assert run(fixed("near", p_value=0.02)).summary.startswith("No flaw found")


def test_a_structural_failure_lets_the_other_tests_go_on():
    linear = fixed("linear", 0, {"structural": True, "tags": ("algebra",)})
    later = run(linear, fixed("gaps", 256 * KIB))
    assert later.bytes_tested == 256 * KIB
    assert "linear saw it. Statistical tests fail too" in later.summary
    short, long = (run(linear, fixed("calm"), length=length) for length in (MIB, 32 * MIB))
    assert (long.verdict, long.bytes_tested) == ("fail", 32 * MIB)
    assert "too little to clear it" in short.summary and "nothing seen" not in short.summary
    assert "nothing seen speaks against it" in long.summary and "--skip algebra" in long.summary
    alone = run(linear)
    assert alone.bytes_tested == 64 * KIB and "No statistical test ran" in alone.summary


def test_structure_is_named_beside_a_cause_unless_that_explains_it():
    linear = fixed("linear", 0, {"structural": True})
    assert "linear saw it" in run(linear, fixed("stuck", 0, cause=1)).summary
    assert "linear saw it" not in run(linear, fixed("cycle", 0, cause=2)).summary


def test_a_generator_that_fails_later_is_not_called_harmless():
    report = run(source="lagfib:lags=[5,17]", seed=1)
    assert any(not result.structural for result in report.failures)
    assert "Only structure" not in report.summary


def test_pythons_random_gets_an_answer_and_the_command_shows_the_failure_at_once():
    summary = run("linear_complexity", "gap", source=random.Random(1)).summary
    assert "`secrets`" in summary and "found no flaw in 1 MiB" in summary
    flags = "--test linear_complexity --test gap --length 2MiB --no-report"
    assert "FAIL linear_complexity at" in command("run", "mt19937", *flags.split()).stderr


def test_only_a_capture_that_fails_for_bias_is_pointed_to_the_entropy_command(tmp_path):
    noise = np.packbits(np.random.default_rng(1).random(2**20) < 0.4)
    noise.tofile(tmp_path / "noise.bin")
    for suite in "quick", "nist":
        assert "rngbattery entropy" in run(source=tmp_path / "noise.bin", suite=suite).summary
    assert "entropy" not in run(source="randu").summary
    twister = np.random.MT19937(1).random_raw(2**18).astype(np.uint32)
    assert "entropy" not in run(source=twister).summary


def test_dice_are_not_told_of_keys():
    rolls = np.random.default_rng(1).integers(1, 7, 2000).repeat(2)
    report = run(source=rolls)
    assert report.verdict == "fail" and "keys" not in report.summary


def test_a_file_says_that_its_rest_was_not_reached():
    report = run(fixed("loud", 0), source=np.random.default_rng(1).bytes(MIB), bits=8)
    assert "after 64 KiB of 1 MiB; --keep-going" in report.notes[-1]


def test_the_truth_of_a_report_is_kept_with_a_warning():
    comparison = rngbattery.compare(["randu"], test="bit_frequency", registry=REGISTRY)
    for failed in comparison, comparison.reports[0]:
        with pytest.warns(BatteryWarning, match=r"\.passed") as caught:
            assert failed
        assert caught[0].filename == __file__


def marks(results):
    rows = [[result.name, HOSTILE, len(result.status)] for result in results]
    return Table(["check", "remark", "mark"], rows, "As Acme counts.", "Acme marks", [0])


def test_any_suite_has_a_table_in_every_format_even_without_its_plugin(tmp_path):
    run(suite=Suite("acme", [fixed("calm")], table=marks), report=tmp_path / "a.json")
    report = rngbattery.load_report(tmp_path / "a.json")
    assert report.outline().nist is None and report.tables["acme"].rows[0][2] == "4"
    files = [saved(report, tmp_path / f"b.{suffix}") for suffix in ("html", "md", "xml", "json")]
    for text in str(report), *files:
        assert all(words in text for words in ("Acme marks", "As Acme counts.", "remark"))
        assert "\x1b" not in text
    assert not any("<script>" in text for text in files[:3])


@pytest.mark.parametrize(
    "table", [lambda results: 1 / 0, lambda results: "x", lambda results: Table(["a"], [[]])]
)
def test_a_broken_table_costs_neither_the_run_nor_the_verdict(table):
    report = run(suite=Suite("acme", [fixed("calm")], table=table))
    assert report.passed and "could not draw its table" in str(report)


def test_a_report_stored_without_tables_gets_nists_from_its_results(tmp_path):
    report = run("nist_frequency", length=4000, seed=1)
    document = report.to_dict()
    del document["tables"]
    (tmp_path / "a.json").write_text(json.dumps(document))
    table = rngbattery.load_report(tmp_path / "a.json").outline().nist
    assert table == report.outline().nist and table.rows[0][0] == "nist_frequency"


def test_the_line_of_nist_runs_agrees_with_nists_table():
    bits = np.random.default_rng(0).permutation(np.arange(10_000) < 5220)
    report = run("nist_runs", source=bits)
    outline = report.outline()
    assert report.passed and outline.nist.rows == [["nist_runs", "0.000000", "missed"]]
    assert outline.families[0].p_value == "<1e-323" and "safer" in outline.families[0].message
