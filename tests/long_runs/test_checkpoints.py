import gzip
import io
import json
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest

import rngbattery
from flawed_sources import sound
from rngbattery._engine.checkpoint import Checkpoint
from rngbattery.plugin import Outcome, Share, Test, hookimpl

SMALL = {"test": ["ks", "bits"], "length": "700KiB"}

# Holds the run at its fifth block until it is killed, unless the file `go` exists.
STALLING_PLUGIN = """
import os, time
from rngbattery.plugin import *

class Stall(Test):
    name = "stall"

    def summarize(self, block):
        while block.start >= 2**16 and not os.path.exists("go"):
            time.sleep(0.05)

    def evaluate(self, summary):
        return Outcome(p_value=1)

@hookimpl
def rngbattery_tests():
    return [Stall]
"""


def findings(report):
    return [(r.name, r.status, r.log10_p, r.failed_at) for r in report.results]


def test_a_killed_run_resumes_to_the_results_of_an_unbroken_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("stall.py").write_text(STALLING_PLUGIN)
    arguments = "run sfc64 --length 6MiB --checkpoint run.ckpt --plugin stall.py --report run.json"
    command = [sys.executable, "-m", "rngbattery", *arguments.split()]
    with subprocess.Popen(command) as first:
        while not Path("run.ckpt").exists() and first.poll() is None:
            time.sleep(0.02)
        first.kill()
    Path("go").touch()
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Resuming at" in done.stderr
    resumed = rngbattery.load_report("run.json")
    unbroken = rngbattery.run(
        "sfc64", seed=resumed.source["seed"], length="6MiB", plugin="stall.py"
    )
    assert findings(resumed) == findings(unbroken)
    assert [look.log10_p for look in resumed.looks] == [look.log10_p for look in unbroken.looks]


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("mt19937", {"seed": 1}),
        ("randu", {"seed": 1, "keep_going": True}),
        ("pcg64", {"seed": 1, "streams": 3}),
        ("words.bin", {}),
        ("words.bin.gz", {}),
        ("words.txt", {}),
        ("normal.npy", {"dist": "norm", "test": ()}),
    ],
)
def test_resuming_changes_nothing(tmp_path, monkeypatch, source, options):
    monkeypatch.chdir(tmp_path)
    words = sound(150_000)
    Path("words.bin").write_bytes(words.tobytes())
    Path("words.bin.gz").write_bytes(gzip.compress(words.tobytes(), 1))
    Path("words.txt").write_text("\n".join(map(str, words.tolist())))
    np.save("normal.npy", np.random.default_rng(1).standard_normal(80_000))
    first = rngbattery.run(source, checkpoint="run.ckpt", **SMALL | options)
    assert Checkpoint("run.ckpt").stored.position > 0
    assert findings(rngbattery.run(source, checkpoint="run.ckpt", **SMALL | options)) == findings(
        first
    )


@pytest.fixture
def saved(tmp_path):
    rngbattery.run("pcg64", seed=1, checkpoint=tmp_path / "run.ckpt", **SMALL)
    return tmp_path / "run.ckpt"


def assert_refused(path, complaint, source="pcg64", **options):
    before = path.read_bytes()
    with pytest.raises(rngbattery.InputError, match=complaint):
        rngbattery.run(source, checkpoint=path, **SMALL | {"seed": 1} | options)
    assert path.read_bytes() == before


def test_another_configuration_is_refused(saved):
    assert_refused(saved, "its source", source="philox")
    changes = {"seed": 2, "alpha": 0.01, "length": "1MiB", "test": "ks", "skip": "ks", "streams": 2}
    for option, value in changes.items():
        assert_refused(saved, "from another run", **{option: value})


def test_an_edited_file_is_refused(tmp_path):
    words, path = sound(150_000), tmp_path / "words.bin"
    words.tofile(path)
    rngbattery.run(path, checkpoint=tmp_path / "run.ckpt", **SMALL)
    words[100_000] ^= 1
    words.tofile(path)
    assert_refused(tmp_path / "run.ckpt", "its file digest", source=path, seed=None)


def test_a_damaged_checkpoint_is_refused(saved):
    whole = saved.read_bytes()
    middle = len(whole) // 2
    flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    for content in b"", b"my thesis", whole[:middle], flipped:
        saved.write_bytes(content)
        assert_refused(saved, "damaged")


def test_a_newer_format_is_refused(saved):
    with zipfile.ZipFile(saved, "w") as archive:
        manifest = {"dict": [["format", "rngbattery checkpoint"], ["version", 2]]}
        archive.writestr("manifest.json", json.dumps(manifest))
    assert_refused(saved, "newer rngbattery")


def test_what_cannot_be_resumed_is_refused_at_the_start(tmp_path):
    class KeepsASet(Test):
        name = "keeps_a_set"

        def summarize(self, block):
            return {1}

        def evaluate(self, summary):
            return Outcome(p_value=1)

    path = tmp_path / "run.ckpt"
    for source, options, complaint in [
        (io.BytesIO(sound(99).tobytes()), {}, "cannot be read again"),
        ("urandom", {}, "cannot be read again"),
        ("pcg64", {"checkpoint": tmp_path / "absent" / "run.ckpt"}, "cannot write"),
        ("pcg64", {"test": KeepsASet}, "summary of keeps_a_set"),
    ]:
        with pytest.raises(rngbattery.BatteryError, match=complaint):
            rngbattery.run(source, **{"checkpoint": path} | options)
    assert not path.exists()


def counting(version, share=None, name="counting"):
    class Counting(Test):
        def summarize(self, block):
            return len(block) if version == 1 else (len(block), int(block.values[0]))

        def evaluate(self, summary):
            return Outcome(p_value=1, message=str(summary))

    Counting.name, Counting.version, Counting.share = name, version, share
    return Counting


def run_with(tests, **options):
    class Plugin:
        @hookimpl
        def rngbattery_tests(self):
            return tests

    for test in tests:
        test.tags = ("mine",)
    options |= {"seed": 1, "length": "700KiB", "test": ["ks", "mine"]}
    return rngbattery.run("pcg64", plugin=Plugin(), **options)


@pytest.mark.parametrize("share", [None, Share(100_000), Share(70_000, 2**20)])
def test_changed_and_new_tests_catch_up_with_a_checkpoint(tmp_path, share):
    path = tmp_path / "run.ckpt"
    run_with([counting(1), counting(1, name="dropped")], checkpoint=path)
    later = [counting(2, share), counting(1, share, "added")]
    resumed, unbroken = run_with(later, checkpoint=path), run_with(later)
    assert resumed.results == unbroken.results
    assert any("read again" in note and "ks" not in note for note in resumed.notes)
    assert any("not installed: dropped" in note for note in resumed.notes)
    again = run_with(later, checkpoint=path)
    assert again.results == unbroken.results
    assert not any("read again" in note for note in again.notes)
    with pytest.raises(rngbattery.InputError, match="needs version 2 of the test counting"):
        run_with([counting(1)], checkpoint=path)


def test_a_new_test_alone_is_not_worth_reading_again(tmp_path):
    run_with([counting(1)], checkpoint=tmp_path / "run.ckpt")
    resumed = run_with([counting(1), counting(1, name="added")], checkpoint=tmp_path / "run.ckpt")
    assert "Left out, as newer than the checkpoint: added." in resumed.notes


def test_a_stored_version_1_checkpoint_resumes(tmp_path):
    """The stored file is never made again: a change that breaks this test needs a migration."""
    stored = Path(__file__).with_name("version-1.ckpt.gz")
    (tmp_path / "run.ckpt").write_bytes(gzip.decompress(stored.read_bytes()))
    options = {"seed": 1, "length": "100KiB"}
    resumed = rngbattery.run("pcg64dxsm", checkpoint=tmp_path / "run.ckpt", **options)
    unbroken = {r.name: r.log10_p for r in rngbattery.run("pcg64dxsm", **options).results}
    assert resumed.passed
    assert len(resumed.results) > 100
    for result in resumed.results:
        assert result.log10_p == pytest.approx(unbroken[result.name], abs=1e-6)
