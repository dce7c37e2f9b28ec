"""Ctrl-C ends every command with status 130 and no traceback, whatever it is doing."""

import contextlib
import json
import signal
import subprocess
import sys

import pytest

from rngbattery.plugin import kernel

PLUGIN = """
import pathlib, time
from rngbattery.plugin import EntropyEstimator, Outcome, Test, hookimpl

def stall():
    print("busy", flush=True)
    time.sleep(600)

def deaf():
    while True:
        try:
            stall()
        except BaseException:
            pass

class Stalling(Test):
    name = "stalling"
    def summarize(self, block):
        if block.start > 2**17:
            {way}()
    def evaluate(self, summary):
        return Outcome(p_value=0.5)

class Slow(EntropyEstimator):
    name, cost = "slow", 1e9
    def estimate(self, symbols):
        stall()

@hookimpl
def rngbattery_tests():
    return [Stalling]

@hookimpl
def rngbattery_entropy_estimators():
    return [Slow]
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("command", "way"),
    [
        ("run pcg64 --test stalling --workers 2 --report out.json", "stall"),
        ("run pcg64 --test stalling --workers 1 --no-report", "deaf"),
        ("entropy pcg64 --bits 8 --length 2000", "stall"),
    ],
)
def test_a_command_does_not_wait_for_its_work(command, way, tmp_path):
    (tmp_path / "slow.py").write_text(PLUGIN.format(way=way))
    with subprocess.Popen(
        [sys.executable, "-m", "rngbattery", *command.split(), "--plugin", "slow.py"],
        cwd=tmp_path,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert process.stdout.readline().startswith("busy")
        process.send_signal(signal.SIGINT)
        try:
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert (process.returncode, "Traceback" in errors) == (130, False)
    if "out.json" in command:
        assert json.loads((tmp_path / "out.json").read_text())["complete"] is False


def test_ctrl_c_is_not_lost_in_the_compiler():
    @kernel
    def double(x):
        return 2 * x

    def swallowing(*_):
        with contextlib.suppress(BaseException):
            signal.raise_signal(signal.SIGINT)

    double._cache.load_overload = swallowing
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            double(21)
    finally:
        signal.signal(signal.SIGINT, before)
    assert double(21) == 42
