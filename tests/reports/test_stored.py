import json
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rngbattery
from reports.made_up import command, failure, hostile_report, mixed_report, report_of, saved
from rngbattery._output.schema import first_fault, schema_text

VERSION_1 = Path(__file__).with_name("version-1.json")  # Never regenerate it.
SAMPLES = Path(__file__).parents[2] / "reports" / "samples"
VALIDATOR = jsonschema.Draft202012Validator(json.loads(schema_text()))


@pytest.mark.parametrize("report", [mixed_report(), hostile_report()])
def test_a_stored_report_opens_whole(report, tmp_path):
    VALIDATOR.validate(json.loads(saved(report, tmp_path / "a.json")))
    assert rngbattery.load_report(tmp_path / "a.json") == report


def test_a_real_run_meets_the_schema_and_renders_the_same_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    suffixes = ("json", "html", "md", "xml")
    run = command("run", "randu", "--test", "serial", *(f"--report=a.{s}" for s in suffixes))
    again = command("report", "a.json", *(f"--report=b.{s}" for s in suffixes))
    assert (run.exit_code, again.exit_code, again.stdout) == (1, 0, run.stdout)
    assert all(Path(f"a.{s}").read_bytes() == Path(f"b.{s}").read_bytes() for s in suffixes)
    schema = json.loads(command("report", "--schema").stdout)
    jsonschema.validate(json.loads(Path("a.json").read_bytes()), schema)


def test_a_version_1_report_still_opens_with_its_pictures(tmp_path):
    report = rngbattery.load_report(VERSION_1)
    assert (report.verdict, report.source["spec"], report.source["seed"]) == ("fail", "randu", 1)
    html = saved(report, tmp_path / "a.html")
    pictured = {result.test for result in report.failures if result.plot}
    assert html.count("<svg") > len(pictured) > 1
    assert json.loads(VERSION_1.read_bytes()).items() <= report.to_dict().items()


def test_the_sample_report_opens():
    assert rngbattery.load_report(SAMPLES / "randu-short.json").failures


def test_the_fewest_fields_and_unknown_fields_are_both_fine(tmp_path):
    result = {"test": "a", "name": "a", "status": "pass", "later": 1}
    document = {"schema_version": 1, "verdict": "pass", "alpha": 1e-6, "bytes_tested": 8}
    document |= {"source": {"spec": "x"}, "results": [result], "later": 1}
    (tmp_path / "a.json").write_text(json.dumps(document))
    flags = [f"--report={tmp_path}/a.{suffix}" for suffix in ("html", "md", "xml")]
    result = command("report", tmp_path / "a.json", *flags)
    assert result.exit_code == 0 and "PASS" in result.stdout


def altered(**fields):
    return json.dumps(report_of(failure("a")).to_dict() | fields).encode()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (None, "cannot read"),
        (b"", "not a JSON report"),
        (b"\x89\xff\x00", "not a JSON report"),
        (b"[1]", "not a JSON report"),
        (b'{"a": "\xff"}', "damaged"),
        (b'{"a":' * 20_000, "damaged"),
        (altered()[:200], "damaged"),
        (b'{"name": "a package"}', "not an rngbattery report"),
        (altered(schema_version=2), "Upgrade"),
        (altered(results=[{"test": "a"}]), "results[0].name is missing"),
        (altered(alpha=float("nan")), "alpha should be a finite number"),
        (altered(verdict="fine"), "verdict should be pass or fail or inconclusive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_one_clear_error(content, reason, tmp_path):
    if content is not None:
        (tmp_path / "a.json").write_bytes(content)
    result = command("report", tmp_path / "a.json", "--report", tmp_path / "a.html")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert reason in result.stderr
    assert not (tmp_path / "a.html").exists()


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@settings(max_examples=300)
@given(st.data(), st.sampled_from([None, True, -1, 7, 0.5, 2**70, "x", [], [1], {}, {"a": 1}]))
def test_damage_is_judged_as_jsonschema_judges_it_and_what_passes_renders(
    tmp_path_factory, data, damage
):
    document = json.loads(altered())
    parent, key = data.draw(st.sampled_from(list(places(document))))
    parent[key] = damage
    assert (first_fault(document) is None) == VALIDATOR.is_valid(document)
    if first_fault(document) is None:
        path = tmp_path_factory.getbasetemp() / "damaged.json"
        path.write_text(json.dumps(document))
        assert "FAIL" in saved(rngbattery.load_report(path), path.with_suffix(".html"))
