import _thread
import io
import json
import math
import os
import random
import subprocess
import sys
import threading

import numpy as np
import pytest
import threadpoolctl
from click.testing import CliRunner

import rngbattery
from flawed_sources import sound
from rngbattery._cli.main import main
from rngbattery.plugin import KIB, Outcome, Test


def p_values(report):
    return {r.name: r.log10_p for r in report.results if r.log10_p is not None}


def fixed(evaluate, **members):
    members = {"name": "fixed", "summarize": lambda self, block: len(block), **members}
    return type("Fixed", (Test,), {"evaluate": lambda self, n: evaluate(n), **members})


def test_the_same_bytes_give_the_same_p_values(tmp_path):
    data = np.random.PCG64(5).random_raw(1_300_001).tobytes()
    (tmp_path / "capture.bin").write_bytes(data)
    options = {"skip": "hyperplanes", "length": len(data)}
    reports = [
        rngbattery.run("pcg64", seed=5, workers=1, **options),
        rngbattery.run(tmp_path / "capture.bin", format="u64", workers=2, **options),
        rngbattery.run(io.BytesIO(data), format="u64", workers=5, **options),
    ]
    assert [(r.verdict, r.bytes_tested) for r in reports] == [("pass", len(data))] * 3
    assert p_values(reports[0]) == p_values(reports[1]) == p_values(reports[2])


def test_one_worker_is_the_callers_own_thread():
    threads = set()

    def draw(size):
        threads.add(threading.current_thread())
        return sound(size, len(threads))

    rngbattery.run(draw, test="ks", length="1MiB", workers=1)
    assert threads == {threading.current_thread()}


def test_blas_has_one_thread_during_a_run_and_its_own_number_after():
    def counts():
        return {
            p["num_threads"] for p in threadpoolctl.threadpool_info() if p["user_api"] == "blas"
        }

    def draw(size):
        during.update(counts())
        return sound(size, 1)

    during = set()
    with threadpoolctl.threadpool_limits(2, "blas"):
        before = counts()
        rngbattery.run(draw, test="ks", length="64KiB", workers=1)
        assert (during, counts()) == ({1} if before else set(), before)


def test_looks_double_and_their_alphas_add_up_to_no_more_than_alpha():
    three = fixed(lambda n: [Outcome(str(i), p_value=0.5) for i in range(3)])
    report = rngbattery.run("sfc64", test=three, length="300KiB", alpha=0.01)
    assert [look.bytes for look in report.looks] == [64 * KIB, 128 * KIB, 256 * KIB, 300 * KIB]
    spent = [3 * 10**look.log10_threshold for look in report.looks]
    # Each doubling keeps as much back for a pause, and the end gets all the rest.
    assert 2 * sum(spent[:-1]) + spent[-1] == pytest.approx(0.01)


def test_a_run_stops_at_its_first_failure_unless_told_to_keep_going():
    once = fixed(lambda n: Outcome(p_value=1e-20 if n == 2**14 else 0.5))
    for keep_going, length in (False, 128 * KIB), (True, 1024 * KIB):
        report = rngbattery.run("sfc64", test=once, length="1MiB", keep_going=keep_going)
        assert (report.verdict, report.bytes_tested) == ("fail", length)
        assert report.failures[0].failed_at == 128 * KIB


def broken(*_):
    raise RuntimeError("<oops>")


@pytest.mark.parametrize(
    "test",
    [
        fixed(broken),
        fixed(lambda n: sys.exit(0)),
        fixed(lambda n: Outcome(p_value=0.5), summarize=lambda self, block: sys.exit(0)),
        *(
            fixed(lambda n: Outcome(p_value=0.5), **{step: broken})
            for step in ("prepare", "summarize", "merge")
        ),
        *(fixed(lambda n, p=p: Outcome(p_value=p)) for p in (math.nan, -1, 2)),
        fixed(lambda n: Outcome(log10_p=math.nan)),
        fixed(lambda n: 0.5),
        fixed(lambda n: []),
    ],
)
def test_a_broken_test_is_an_error_and_the_rest_still_run(test):
    report = rngbattery.run("sfc64", seed=1, test=[test, "ks"], length="200KiB")
    assert [result.status for result in report.results] == ["error", "pass"]
    assert report.verdict == "inconclusive"
    assert rngbattery.run("randu", seed=1, test=[test, "bit_frequency"]).verdict == "fail"


def test_too_little_data_is_never_a_pass():
    report = rngbattery.run("minstd", length=8, seed=1)
    assert report.verdict == "inconclusive"
    assert next(r for r in report.results if r.test == "ks").message.startswith("needs about 80")


def test_a_kilobyte_gets_what_is_valid_and_a_warning():
    report = rngbattery.run(sound(256).tobytes())
    assert report.passed
    assert {"pass", "skipped"} == {result.status for result in report.results}
    assert "only gross flaws" in report.summary


@pytest.mark.parametrize(("byte", "format"), [(0, "u32"), (1, "u64"), (0x55, "u32"), (255, "u64")])
def test_a_constant_stream_fails_and_no_test_chokes(byte, format):
    report = rngbattery.run(bytes([byte]) * 150 * KIB, format=format, keep_going=True)
    assert report.verdict == "fail"
    assert not [result for result in report.results if result.status == "error"]
    json.dumps(report.to_dict(), allow_nan=False)


def test_only_structure_is_said_in_plain_words():
    report = rngbattery.run(random.Random(1), length="1MiB")
    assert {result.test for result in report.failures} == {"linear_complexity"}
    assert "Only structure tests failed" in report.summary
    assert rngbattery.run(random.Random(1), length="1MiB", skip="structure").passed


def test_a_time_limit_gives_a_command_that_repeats_the_run():
    report = rngbattery.run("sfc64", test="bit_frequency", time=0.3)
    again = CliRunner().invoke(main, [*report.command.split()[1:], "--no-report"])
    assert f"--length {report.bytes_tested}" in report.command
    assert again.exit_code == 0


def test_ctrl_c_writes_what_was_found(tmp_path):
    def interrupt(n):
        if n == 2**15 and not seen:
            seen.append(n)
            _thread.interrupt_main()
        return Outcome(p_value=0.5)

    seen = []
    with pytest.raises(KeyboardInterrupt):
        rngbattery.run("sfc64", test=fixed(interrupt), report=tmp_path / "run.json")
    stored = rngbattery.load_report(tmp_path / "run.json")
    assert (stored.complete, stored.verdict) == (False, "inconclusive")
    assert stored.bytes_tested >= 256 * KIB


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("pcg64dxs", "pcg64dxsm"),
        ("lcg:a=3,c=1,m=0", "m must"),
        ("lcg:a=3,m=9**9**9", "too large"),
        ("lcg:a=3,mm=7", "no parameter 'mm'"),
        ("absent.bin", "absent.bin"),
        ("pcg64 --test permutaton", "permutation"),
        ("pcg64 --skip structur", "structure"),
        ("pcg64 --test permutation:d=99", "d must"),
        ("pcg64 --suite quik", "quick"),
        ("pcg64 --suite quick:size=1", "no test of the suite"),
        ("pcg64 --alpha 0", "alpha"),
        ("pcg64 --alpha nan", "alpha"),
        ("pcg64 --length lots", "length"),
        ("pcg64 --workers 0", "workers"),
        ("pcg64 --seed -1", "seed"),
        ("pcg64 --seeding spawn", "--streams"),
        ("- --range 6:1", "range"),
    ],
)
def test_bad_usage_gets_one_line_and_status_2(arguments, complaint):
    done = CliRunner().invoke(main, f"run {arguments} --no-report")
    assert (done.exit_code, done.stdout) == (2, "")
    assert complaint in done.stderr
    assert done.stderr.count("\n") == 1


def test_list():
    listed = json.loads(CliRunner().invoke(main, "list tests --json").stdout)
    assert {"name": "permutation", "parameters": ["d"]}.items() <= next(
        entry for entry in listed["tests"] if entry["name"] == "permutation"
    ).items()
    assert "pcg64dxsm" in CliRunner().invoke(main, "list").stdout
    assert CliRunner().invoke(main, "list things").exit_code == 2


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        (["--help"], ["numpy", "numba"]),
        (["run", "pcg64dxsm", "--length", "64KiB"], ["scipy.stats", "matplotlib", "distributed"]),
    ],
)
def test_start_up_imports_nothing_heavy(tmp_path, arguments, heavy):
    command = [sys.executable, "-X", "importtime", "-m", "rngbattery", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & set(heavy)


def test_a_terminal_gets_a_progress_bar():
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "rngbattery", "run", "sfc64", "--test", "ks", "--no-report"]
    subprocess.run([*command, "--length", "1MiB"], stdout=subprocess.PIPE, stderr=terminal)
    os.write(terminal, b"\n")
    assert b"/1.00M" in os.read(screen, 65536)
    os.close(terminal)
    os.close(screen)


def test_a_report_never_replaces_the_data(tmp_path):
    path = tmp_path / "numbers.json"
    path.write_text("[1, 2, 3]")
    with pytest.raises(rngbattery.UsageError, match="would replace"):
        rngbattery.run(path, report=path)
    assert path.read_text() == "[1, 2, 3]"


def test_the_notes_say_what_was_left_or_lacking():
    words = sound(5000)
    assert "not tested" in rngbattery.run(words, test="ks", length="1KiB").notes[0]
    assert "ended after" in rngbattery.run(words, test="ks", length="1MiB").notes[0]
    assert not rngbattery.run(words, test="ks").notes


def test_a_source_that_exits_is_an_error():
    with pytest.raises(rngbattery.BatteryError, match=r"(?i)exit"):
        rngbattery.run(lambda size: sys.exit(0), test="ks")
