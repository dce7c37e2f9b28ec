"""The command, its reports and their stored form, and estimators from plugins."""

import json
import math
from pathlib import Path

import jsonschema
import pytest
from click.testing import CliRunner

import rngbattery
from entropy.captures import CAPTURES
from rngbattery._cli import progress
from rngbattery._cli.main import main
from rngbattery._output.schema import schema_text
from rngbattery.plugin import EntropyEstimator

pytestmark = pytest.mark.filterwarnings("ignore:There are only")

STORED = Path(__file__).with_name("version-1.json")  # Never made again.
BIASED = CAPTURES["biased"][0].astype("u1")


@pytest.fixture
def call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    BIASED.tofile("noise.bin")

    def invoke(line, status=0, **keywords):
        result = CliRunner().invoke(main, line.split(), catch_exceptions=False, **keywords)
        assert result.exit_code == status, result.output
        return result

    return invoke


def test_the_sentence_comes_first_and_each_limit_once(call):
    text = " ".join(call("entropy noise.bin").stdout.split())
    stored = json.loads(call("entropy noise.bin --json").stdout)
    assert text.startswith(stored["summary"])
    assert f"{math.floor(stored['min_entropy'] * 1000) / 1000:.3f} bits a sample" in text
    assert f"The {stored['bound']['estimator']} estimator" in stored["summary"]
    assert f"at least {math.ceil(256 / stored['min_entropy']):,} samples" in stored["summary"]
    for words in ("only 9,000 samples", "pseudorandom", "7.2", "no validation", "restart"):
        assert text.count(words) == 1
    assert [path.name for path in Path().iterdir()] == ["noise.bin"]


def test_json_is_alone_on_standard_output_and_fits_its_schema(call):
    result = call("entropy - --json --report out.json", input=BIASED.tobytes())
    stored = json.loads(result.stdout)
    assert "Warning: There are only 9,000" in result.stderr
    assert stored == json.loads(Path("out.json").read_text())
    assert stored["literal"] == json.loads(call("entropy noise.bin --json").stdout)["literal"]
    schema = json.loads(schema_text("entropy_schema.json"))
    jsonschema.validate(stored, schema)
    assert stored.keys() == schema["properties"].keys()


def test_a_stored_assessment_is_shown_and_converted(call):
    shown = call("entropy noise.bin --report a.json --report a.html --report a.md").stdout
    assert call("report a.json --report b.html --report b.md").stdout == shown
    for suffix in ("html", "md"):
        assert Path(f"a.{suffix}").read_text() == Path(f"b.{suffix}").read_text()
    assert Path("a.html").read_text().count("<svg") == 2
    with pytest.raises(rngbattery.InputError, match="assessment of entropy"):
        rngbattery.load_report("a.json")


def test_version_1_opens_whole(call):
    Path("old.json").write_bytes(STORED.read_bytes())
    shown = call("report old.json --report new.json --report new.html").stdout
    old, new = json.loads(STORED.read_text()), json.loads(Path("new.json").read_text())
    assert {key: new[key] for key in old} == old
    assert f"{old['literal']['lz78y']:.6f}" in shown


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"schema_version": 2}, "Upgrade"),
        ({"literal": {"lag": "high"}}, "literal.lag should be"),
        ({"histogram": {}}, "histogram.first is missing"),
    ],
)
def test_a_damaged_or_newer_file_gets_one_error(call, change, message):
    Path("bad.json").write_text(json.dumps(json.loads(STORED.read_text()) | change))
    assert message in call("report bad.json", 2).stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [("--report a.xml", "must end in one of .json, .html, .md"), ("--bits 12", "--bits 4")],
)
def test_bad_usage(call, flags, message):
    assert message in call(f"entropy noise.bin {flags}", 2).stderr


def test_a_report_never_replaces_the_capture(call):
    Path("noise.json").write_text(json.dumps(BIASED.tolist()))
    assert "would replace" in call("entropy noise.json --report noise.json", 2).stderr


def test_a_name_stays_text(call):
    BIASED.tofile("<b>&*x*.bin")
    call("entropy <b>&*x*.bin --report a.html --report a.md")
    assert "<b>&*" not in Path("a.html").read_text()
    assert "&lt;b&gt;&amp;\\*x\\*" in Path("a.md").read_text()


def test_long_work_shows_progress(call, monkeypatch):
    assert "%" not in call("entropy noise.bin").stderr
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    assert "Estimating: 100%" in call("entropy noise.bin").stderr


def assessed_with(answer):
    class Mine(EntropyEstimator):
        name = "mine"
        finding = "the plugin knows better"

        def estimate(self, symbols):
            return answer(symbols)

    registry = rngbattery.Registry()
    registry.add(Mine)
    return rngbattery.estimate_entropy(BIASED, registry=registry)


def test_a_plugin_can_set_the_bound():
    report = assessed_with(lambda symbols: 0.001 if symbols.alphabet == 2 else 1)
    assert (report.min_entropy, report.literal["mine"]) == (0.008, 1)
    assert "the plugin knows better" in report.summary


@pytest.mark.parametrize(
    "answer", [lambda s: math.nan, lambda s: -1, lambda s: None, lambda s: s.values.fill(0)]
)
def test_a_broken_plugin_gives_no_assessment(answer):
    with pytest.raises(rngbattery.PluginError, match="estimator mine"):
        assessed_with(answer)
