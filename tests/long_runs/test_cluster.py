"""A real scheduler and two worker processes, on loopback."""

import socket
import subprocess
import sys

import pytest
from click.testing import CliRunner

import rngbattery
from flawed_sources import sound
from rngbattery._cli.main import main

distributed = pytest.importorskip("distributed")

# The first worker to reach one block dies there, as under kill -9.
FATAL_PLUGIN = """
import os, signal
from rngbattery.plugin import *

class Fatal(Test):
    name = "fatal"

    def summarize(self, block):
        if block.start == 2**18 and "A_WORKER" in os.environ and not os.path.exists(__file__ + "!"):
            open(__file__ + "!", "w").close()
            os.kill(os.getpid(), signal.SIGKILL)

    def evaluate(self, summary):
        return Outcome(p_value=1)

@hookimpl
def rngbattery_tests():
    return [Fatal]
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workers")
    with (
        distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", protocol="tcp", dashboard_address=None
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("A_WORKER", "1")
        flags = "--no-nanny --no-dashboard --nthreads 1 --host 127.0.0.1"
        command = [sys.executable, "-m", "dask", "worker", local.scheduler_address, *flags.split()]
        workers = [subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) for _ in "12"]
        patch.delenv("A_WORKER")
        try:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def findings(report):
    return (
        report.bytes_tested,
        report.notes,
        [(r.name, r.status, r.log10_p) for r in report.results],
    )


def test_a_shared_file(cluster, tmp_path):
    path = tmp_path / "capture.bin"
    path.write_bytes(sound(3_000_001).tobytes() + b"\x01")
    spread = rngbattery.run(path, test="bits", scheduler=cluster[0].scheduler.address)
    assert findings(spread) == findings(rngbattery.run(path, test="bits"))


def test_compare_and_calibrate(cluster):
    options = {"test": "textbook", "seed": 1, "length": "256KiB"}
    here, there = (
        rngbattery.compare(["randu", "sfc64"], scheduler=s, **options) for s in (None, cluster[0])
    )
    assert [*map(findings, there.reports)] == [*map(findings, here.reports)]
    options = {"runs": 250, "length": "4KiB"}
    spread = rngbattery.calibrate("poker", scheduler=cluster[0], **options)
    assert spread == rngbattery.calibrate("poker", **options)


def test_a_worker_that_lacks_a_plugin_is_named(cluster):
    class Local(rngbattery.Registry().get("generators", "pcg64")):
        name = "only_here"

    registry = rngbattery.Registry()
    registry.add(Local)
    with pytest.raises(rngbattery.UsageError, match=r"worker tcp://127.0.0.1.*only_here"):
        rngbattery.run("only_here", scheduler=cluster[0], registry=registry)


def test_a_generator_that_cannot_jump_is_refused(cluster):
    with pytest.raises(rngbattery.UsageError, match="cannot be split"):
        rngbattery.run("sfc64", scheduler=cluster[0])


def test_a_run_survives_the_death_of_a_worker(cluster, tmp_path):
    client, workers = cluster
    (tmp_path / "fatal.py").write_text(FATAL_PLUGIN)
    options = {"seed": 3, "length": "21MiB", "plugin": tmp_path / "fatal.py"}
    spread = rngbattery.run("pcg64dxsm", scheduler=client, **options)
    assert sorted(worker.poll() or 0 for worker in workers) == [-9, 0]
    assert findings(spread) == findings(rngbattery.run("pcg64dxsm", **options))


def test_an_unreachable_scheduler_and_a_missing_extra(monkeypatch):
    monkeypatch.setattr("rngbattery._engine.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:  # Bound but not listening, so nothing else can be there.
        reserved.bind(("127.0.0.1", 0))
        arguments = f"run pcg64 --no-report --scheduler tcp://127.0.0.1:{reserved.getsockname()[1]}"
        unreachable = CliRunner().invoke(main, arguments)
        monkeypatch.setitem(sys.modules, "distributed", None)
        missing = CliRunner().invoke(main, arguments)
    assert (unreachable.exit_code, missing.exit_code) == (2, 2)
    assert "cannot reach a Dask scheduler" in unreachable.stderr
    assert "[cluster]" in missing.stderr
