import pytest

import rngbattery
from rngbattery._engine.suite_file import read_suite_file
from rngbattery.plugin import Outcome, Test


class Echo(Test):
    name = "echo"
    tags = ("toys",)

    def __init__(self, size=0, lags=()):
        self.said = f"{size!r} {lags!r}"

    def evaluate(self, summary):
        return Outcome(p_value=0.5, message=self.said)


def run_suite(text, folder):
    (folder / "mine.toml").write_text(text, encoding="utf-8")
    registry = rngbattery.Registry()
    registry.add(Echo)
    return rngbattery.run("pcg64", suite=str(folder / "mine.toml"), seed=1, registry=registry)


def test_tests_are_names_tags_specs_or_tables(tmp_path):
    text = """\ufefflength = "128KiB"
        tests = [
            "toys",
            "echo:size=1",
            { name = "echo", size = "2**4", lags = [1, 2] },
            { name = "echo:size=3", parameters = { lags = [5] } },
        ]"""
    report = run_suite(text, tmp_path)
    assert [r.message for r in report.results] == ["0 ()", "1 ()", "16 (1, 2)", "3 (5,)"]
    assert (report.suite, report.bytes_tested) == ("mine", 2**17)


def test_arrays_of_tables_and_skip(tmp_path):
    text = (
        'name = "x"\nlength = 4096\nskip = ["ks"]\n[[tests]]\nname = "ks"\n[[tests]]\nname = "echo"'
    )
    report = run_suite(text, tmp_path)
    assert (report.suite, [result.test for result in report.results]) == ("x", ["echo"])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("tests = [", "cannot read the suite .*mine.toml"),
        ("test = ['ks']", "Did you mean tests"),
        ("tests = 'ks'", "must be a list"),
        ("tests = []", "tests is empty"),
        ("tests = [3]", "not 3"),
        ("tests = [{size = 3}]", "a table with name"),
        ("tests = ['echo:size']", "expected name=value"),
        ("tests = ['ecko']", "Did you mean echo"),
        ("tests = [{name = 'echo', sise = 1}]", "Did you mean size"),
        ("skip = [1]", "only the names"),
        ("length = 'long'", "such as 256MiB"),
        ("length = true", "must be a size"),
        ("whole_files = 'no'", "true or false"),
    ],
)
def test_a_mistake_is_named(text, reason, tmp_path):
    with pytest.raises(rngbattery.UsageError, match=reason):
        run_suite(text, tmp_path)


@pytest.mark.parametrize("content", [None, b"\xff\xfe", b"#" * 2**21], ids=["none", "bytes", "big"])
def test_a_file_that_is_no_suite(content, tmp_path):
    if content:
        (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(rngbattery.UsageError, match="cannot read the suite"):
        read_suite_file(tmp_path / "a.toml")
