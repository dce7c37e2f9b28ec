import pytest

from reports.made_up import command
from rngbattery._cli.completion import complete_suite, complete_test


def completions(line):
    environment = {
        "_RNGBATTERY_COMPLETE": "bash_complete",
        "COMP_WORDS": f"rngbattery {line}",
        "COMP_CWORD": str(len(line.split())),
    }
    return command(env=environment, prog_name="rngbattery").stdout.split()


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("rep", "plain,report"),
        ("run --sui", "plain,--suite"),
        ("compare randu pcg64d", "plain,pcg64dxsm"),
        ("compare ./capt", "file,./capt"),
    ],
)
def test_the_shell_is_offered(line, offered):
    assert completions(line) == [offered]


def test_suites_tests_and_tags_come_from_the_registry():
    assert [item.value for item in complete_suite(None, None, "qu")] == ["quick"]
    assert "structure" in complete_test(None, None, "str")
