"""Summarizing blocks on threads, and handing the summaries back in stream order."""

import math
import threading
import time
from collections.abc import Generator

from rngbattery._engine.battery import Battery
from rngbattery._engine.tally import Stretch
from rngbattery._sources.base import Source

_POLL_SECONDS = 0.1
_BLOCKS_AHEAD = 8  # Lets the other workers carry on while one block holds a long search.


class _Crew:
    """Each worker reads a block itself, so that it is tested on the core that holds it."""

    def __init__(
        self, source: Source, battery: Battery, start: int, stop: int, keep_state: bool
    ) -> None:
        self._source, self._battery, self._keep_state = source, battery, keep_state
        self._spans = battery.schedule.blocks(start, stop)
        self._turn_to_read = threading.Lock()
        self._issued = 0
        self._exhausted = False
        self.reader: threading.Thread | None = None
        self.cancelled = threading.Event()
        self.room = threading.Semaphore(0)
        self.arrival = threading.Condition()
        self.finished: dict[int, Stretch | BaseException | None] = {}  # None: the stream's end.

    def work(self) -> None:
        while self.room.acquire() and self._take_turn():
            try:
                index = self._issued
                self._issued += 1
                self.reader = threading.current_thread()
                began = time.perf_counter()
                block = self._read()
                seconds = time.perf_counter() - began
            except BaseException as error:
                self._exhausted = True
                self._post(index, error)
                return
            finally:
                self.reader = None
                self._turn_to_read.release()
            if block is None:
                self._post(index, None)
                return
            start, values, state = block
            try:
                summaries = self._battery.summarize(values, start, self.cancelled)
                self._post(index, Stretch(start + len(values), summaries, seconds, state))
            except BaseException as error:
                self._post(index, error)

    def _take_turn(self) -> bool:
        while not self.cancelled.is_set():
            if self._turn_to_read.acquire(timeout=_POLL_SECONDS):
                return True
        return False

    def _read(self) -> tuple | None:
        span = None if self._exhausted or self.cancelled.is_set() else next(self._spans, None)
        if span is None:
            return None
        start, end = span
        values = self._source.read(end - start)
        self._exhausted = len(values) < end - start
        if not len(values):
            return None
        wanted = self._keep_state and self._battery.schedule.closes_segment(end)
        return start, values, self._source.get_state() if wanted else None

    def _post(self, index: int, outcome: Stretch | BaseException | None) -> None:
        with self.arrival:
            self.finished[index] = outcome
            self.arrival.notify()


def summarize_on_threads(
    source: Source,
    battery: Battery,
    start: int,
    stop: int,
    workers: int,
    deadline: float = math.inf,
    keep_state: bool = False,
) -> Generator[Stretch, None, None]:
    """Blocks from `start` until `stop`, the end of the source, or the monotonic `deadline`."""
    crew = _Crew(source, battery, start, stop, keep_state)
    # Daemons, because a read from a silent pipe cannot be interrupted.
    threads = [threading.Thread(target=crew.work, daemon=True) for _ in range(workers)]
    try:
        for thread in threads:
            thread.start()
        # Begin one block at a time: a source that fails at once is spared the later searches.
        crew.room.release()
        index, ahead = 0, 1
        while time.monotonic() < deadline:
            with crew.arrival:
                if index not in crew.finished:
                    crew.arrival.wait(_POLL_SECONDS)
                    continue
                outcome = crew.finished.pop(index)
            if outcome is None:
                return
            if isinstance(outcome, BaseException):
                raise outcome
            yield outcome
            index += 1
            grown = min(4 * ahead, workers + _BLOCKS_AHEAD)
            crew.room.release(1 + grown - ahead)
            ahead = grown
    finally:
        crew.cancelled.set()
        crew.room.release(workers)
        for thread in threads:
            while thread.is_alive():
                thread.join(_POLL_SECONDS)
                if thread is crew.reader and not source.repeatable:
                    break
