"""Compiling ahead, on several cores. numba compiles one kernel at a time in a process.

So helper processes go through a list, and leave their work in the store. Whoever takes a kernel
first claims it with a file. A helper is a new interpreter that runs this module, and never the
user's script.
"""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from rngbattery._kernels import cache, listing, store
from rngbattery._kernels.listing import Listed

_POLL_SECONDS = 0.03
_HELPER = f"""
import gc; gc.disable()
from rngbattery._basics.quick_start import start_quickly; start_quickly()
from {__name__} import help_out; help_out()
"""
_FEWEST_FOR_A_HELPER = 5  # Its start costs as much as some kernels do.


class Crew:
    """It does nothing until a kernel turns out to be missing."""

    def __init__(self, plan: Iterable[Listed], helpers: int, work: Path | None = None) -> None:
        self._plan, self._helpers, self._work = plan, helpers, work
        self._missing: dict[str, Listed] | None = None  # By key.
        self._processes: list[subprocess.Popen[bytes]] = []
        self._starting, self._helping = threading.Lock(), threading.Lock()
        self._own: set[str] = set()  # What this process has claimed.
        self._done: set[str] = set()
        self._owner = os.getpid()

    def progress(self) -> tuple[int, int]:
        """How many of the missing kernels are done, and of how many."""
        keys = list(self._missing or ())
        return sum(map(self._is_done, keys)), len(keys)

    @contextlib.contextmanager
    def turn(self, key: str) -> Iterator[None]:
        """Waits, and helps, while another process is compiling this kernel."""
        if os.getpid() != self._owner:  # After a fork.
            yield
            return
        if key in self.missing() and not self._claim(key):
            while not self._is_done(key) and self._is_with_a_helper(key):
                if not self.compile_next():
                    time.sleep(_POLL_SECONDS)
        try:
            yield
        finally:
            self._finish(key)

    def missing(self) -> dict[str, Listed]:
        with self._starting:
            if self._missing is None:
                keyed = ((key_of(entry), entry) for entry in self._plan)
                self._missing = {key: entry for key, entry in keyed if key and not store.has(key)}
                self._start()
        return self._missing

    def compile_next(self) -> bool:
        """False if nothing is left to claim."""
        if not self._helping.acquire(blocking=False):
            return False
        try:
            for key, entry in self.missing().items():
                if not self._is_done(key) and self._claim(key):
                    try:
                        with contextlib.suppress(Exception):  # Whoever needs it gets the error.
                            entry.kernel.compile(entry.signature)
                    finally:
                        self._finish(key)
                    return True
            return False
        finally:
            self._helping.release()

    def is_busy(self) -> bool:
        return any(process.poll() is None for process in self._processes)

    def close(self) -> None:
        for process in self._processes:
            process.kill()
            process.wait()
        if self._work:
            shutil.rmtree(self._work, ignore_errors=True)

    def _start(self) -> None:
        if self._work or not self._missing or not store.is_writable():
            return
        helpers = min(self._helpers, len(self._missing) // _FEWEST_FOR_A_HELPER)
        # An application that embeds Python may name itself as the interpreter.
        helpers *= Path(sys.executable).name.lower().startswith("python")
        with contextlib.suppress(OSError):
            self._work = Path(tempfile.mkdtemp(prefix=store.WORK_PREFIX, dir=store.folder()))
            (self._work / "plan").write_text(json.dumps([*self._missing.values()]))
            environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
            environment["OPENBLAS_NUM_THREADS"] = "1"
            for _ in range(helpers):
                process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _HELPER, str(self._work)],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=environment,
                    start_new_session=True,
                )
                self._processes.append(process)

    def _mark(self, name: str) -> bool:
        """False if it was marked before."""
        try:
            if self._work:
                (self._work / name).touch(exist_ok=False)
        except FileExistsError:
            return False
        except OSError:
            pass
        return True

    def _claim(self, key: str) -> bool:
        if key in self._own or not self._mark(key):
            return False
        self._own.add(key)
        return True

    def _is_done(self, key: str) -> bool:
        is_marked = self._work and (self._work / f"{key}.done").exists()
        return key in self._done or store.has(key) or bool(is_marked)

    def _finish(self, key: str) -> None:
        self._done.add(key)
        self._mark(f"{key}.done")

    def _is_with_a_helper(self, key: str) -> bool:
        """A helper that crashed will never finish."""
        statuses = [process.poll() for process in self._processes]
        return key not in self._own and None in statuses and not any(statuses)


crews: list[Crew] = []  # Of the runs under way.


@contextlib.contextmanager
def compiling_ahead(plan: Iterable[Listed], cores: int) -> Iterator[Crew]:
    crew = Crew(plan, cores - 1)
    crews.append(crew)
    try:
        yield crew
    finally:
        crews.remove(crew)
        crew.close()


def plan_for(modules: Sequence[str], bits: int, length: int) -> list[Listed]:
    """What a run of `length` bytes needs, in that order."""
    needs = [(entry.needed_at(bits), entry) for entry in listing.listed(modules)]
    due = [(at, entry) for at, entry in needs if at is not None and at < length]
    return [entry for _, entry in sorted(due, key=lambda need: need[0])]


def key_of(entry: Listed) -> str:
    """Empty if the list is out of date, or the kernel is not kept in the store."""
    try:
        kept: Any = entry.kernel._cache
        return kept.key(entry.signature) if isinstance(kept, cache.KernelCache) else ""
    except (ImportError, AttributeError):
        return ""


def help_out() -> None:
    """A helper's whole life. It ends with its work, or with the process that started it."""
    work, parent = Path(sys.argv[1]), os.getppid()
    crew = Crew([Listed(*entry) for entry in json.loads((work / "plan").read_text())], 0, work)
    while os.getppid() == parent and work.exists() and crew.compile_next():
        pass
    if os.getppid() != parent:
        crew.close()
    os._exit(0)
