import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_mypy_refuses_wrong_calls_and_takes_right_ones(tmp_path):
    program = Path(__file__).with_name("user_program.py.txt").read_text(encoding="utf-8")
    (tmp_path / "program.py").write_text(program, encoding="utf-8")
    marked = enumerate((re.search(r"  # ([a-z-]+)$", line) for line in program.splitlines()), 1)
    expected = {(number, mark[1]) for number, mark in marked if mark}

    flags = "--follow-imports=silent", "--no-pretty", f"--cache-dir={os.devnull}"
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *flags, "program.py"],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    errors = re.findall(r"^program.py:(\d+): error: .*\[([a-z-]+)\]$", done.stdout, re.MULTILINE)
    assert {(int(number), code) for number, code in errors} == expected, done.stdout + done.stderr
