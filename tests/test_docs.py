"""Runs the examples of README.md and docs/*.md, each page in an empty folder.

`python` blocks share a namespace. In `console` blocks each `$ ` line must exit 0, or N if it ends
in `# exit N`. It runs in bash, but one plain `rngbattery` command runs in this process.
A block after `<!-- file: NAME -->` is written to that file, and one after
`<!-- not run: reason -->` is left alone.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

from rngbattery._cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OPTIONAL_TOOLS = ("cc", "gcc", "rustc", "node")
BLOCK = re.compile(
    r"^(?: *<!-- (?:file: (?P<file>\S+)|(?P<idle>not run):.*) -->\n)?"
    r" *(?P<fence>`{3,})(?P<language>\w*)\n(?P<body>(?:.*\n)*?) *(?P=fence)$",
    re.MULTILINE,
)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)", re.MULTILINE)


@pytest.fixture
def run_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")

    def run(text, name="page"):
        namespace, missing = {"__name__": "__main__"}, []
        for block in BLOCK.finditer(text):
            body = textwrap.dedent(block["body"])
            if block["file"]:
                Path(block["file"]).parent.mkdir(parents=True, exist_ok=True)
                Path(block["file"]).write_text(body, encoding="utf-8")
            elif block["idle"]:
                continue
            elif block["language"] == "python":
                padding = "\n" * text.count("\n", 0, block.start("body"))  # For line numbers.
                exec(compile(padding + body, name, "exec"), namespace)
            elif block["language"] == "console":
                for line in COMMAND.findall(body):
                    missing += run_command(line)
        if missing:
            pytest.skip(f"everything ran but the commands that need {', '.join(missing)}")

    return run


def run_command(line):
    """Run one line, or give the tools that it needs and this machine lacks."""
    needed = ["bash", *(tool for tool in OPTIONAL_TOOLS if tool in line.split())]
    if missing := [tool for tool in needed if not shutil.which(tool)]:
        return missing
    stated = re.search(r"# exit (\d+)\s*$", line)
    status = int(stated[1]) if stated else 0
    if re.fullmatch(r"rngbattery [^|&<>;$]*", line):
        arguments = shlex.split(line, comments=True)[1:]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == status, f"{line}\n{result.output[-3000:]}"
        return []
    done = subprocess.run(
        ["bash", "-c", line], stdin=subprocess.DEVNULL, capture_output=True, timeout=600
    )
    output = (done.stdout[-3000:] + done.stderr[-3000:]).decode(errors="replace")
    assert done.returncode == status, f"{line}\n{output}"
    # A crash also exits 1, which must not pass for a generator's failure.
    assert b"Traceback (most recent call last)" not in done.stderr, f"{line}\n{output}"
    return []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, run_page):
    run_page(page.read_text(encoding="utf-8"), str(page))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub("`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\(([^):#\s]+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "wrong",
    [
        "```python\nx = 1\n```\n\n```python\nassert x == 2\n```",
        "```console\n$ true\nshown\n$ false\n```",
        "```console\n$ true  # exit 1\n```",
        "```console\n$ rngbattery run missing.bin\n```",
        "<!-- file: a.txt -->\n```text\nx\n```\n```console\n$ test \\\n  ! -s a.txt\n```",
    ],
)
def test_a_wrong_example_is_noticed(wrong, run_page):
    run_page("<!-- not run: it would fail -->\n```console\n$ false\n```")
    with pytest.raises(AssertionError):
        run_page(wrong)
