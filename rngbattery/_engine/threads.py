"""Summarizing blocks on threads, and handing the summaries back in stream order."""

import collections
import math
import threading
import time
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from rngbattery._basics import interrupts
from rngbattery._engine.battery import Battery
from rngbattery._engine.head import Head
from rngbattery._engine.schedule import Schedule
from rngbattery._engine.totals import Stretch
from rngbattery._sources.base import Source

_POLL_SECONDS = 0.1
_BLOCKS_AHEAD = 48  # Lets the other workers carry on while one block holds a long search.


class _Read(NamedTuple):
    start: int
    values: np.ndarray
    seconds: float
    state: object

    def summarized(self, battery: Battery, cancelled: threading.Event | None = None) -> Stretch:
        summaries = battery.summarize(self.values, self.start, cancelled)
        return Stretch(self.start + len(self.values), summaries, self.seconds, self.state)


def _read_blocks(
    source: Source, schedule: Schedule, start: int, stop: int, keep_state: bool, head: Head | None
) -> Iterator[_Read]:
    for first, end in schedule.blocks(start, stop):
        began = time.perf_counter()
        values = head.read(first, end - first) if head else source.read(end - first)
        seconds = time.perf_counter() - began
        if len(values):
            wanted = keep_state and schedule.closes_segment(end)
            yield _Read(first, values, seconds, source.get_state() if wanted else None)
        if len(values) < end - first:
            return


class _Crew:
    """Workers that read and test. Only one can read at a time, so reading comes first."""

    def __init__(self, blocks: Iterator[_Read], battery: Battery, size: int) -> None:
        self._blocks, self._battery, self._size = blocks, battery, size
        self._waiting: collections.deque[tuple[int, _Read]] = collections.deque()
        self.issued = 0
        self._exhausted = False
        lock = threading.Lock()
        self.work_changed, self.arrival = threading.Condition(lock), threading.Condition(lock)
        self.allowed = 0  # Blocks with a lower number may be read.
        self.reader: threading.Thread | None = None
        self.cancelled = threading.Event()
        self.finished: dict[int, Stretch | BaseException | None] = {}  # None: the stream's end.

    def work(self) -> None:
        while True:
            with self.work_changed:
                self.work_changed.wait_for(
                    lambda: self.cancelled.is_set() or self._may_read() or self._waiting
                )
                if self.cancelled.is_set():
                    return
                block = None if self._may_read() else self._waiting.popleft()
                if block is None:
                    self.reader = threading.current_thread()
                else:
                    self.work_changed.notify()  # There is now room for another block.
            if block is None:
                self._read()
            else:
                self._summarize(*block)

    def _may_read(self) -> bool:
        has_room = len(self._waiting) < self._size and self.issued < self.allowed
        return has_room and self.reader is None and not self._exhausted

    def _read(self) -> None:
        block, ending = None, None
        try:
            block = next(self._blocks, None)
        except BaseException as error:
            ending = error
        with self.work_changed:
            self.reader = None
            if block:
                self._waiting.append((self.issued, block))
                self.issued += 1
            else:
                self._exhausted = True
                self.finished[self.issued] = ending
                self.arrival.notify()
            self.work_changed.notify()

    def _summarize(self, number: int, block: _Read) -> None:
        outcome: Stretch | BaseException
        try:
            outcome = block.summarized(self._battery, self.cancelled)
        except BaseException as error:
            outcome = error
        with self.arrival:
            self.finished[number] = outcome
            self.arrival.notify()


def summarize_on_threads(
    source: Source,
    battery: Battery,
    start: int,
    stop: int,
    workers: int,
    deadline: float = math.inf,
    keep_state: bool = False,
    head: Head | None = None,
) -> Generator[Stretch, None, None]:
    """Blocks from `start` until `stop`, the end of the source, or the monotonic `deadline`."""
    blocks = _read_blocks(source, battery.schedule, start, stop, keep_state, head)
    if workers == 1 and deadline == math.inf:
        # The caller's own thread: for a debugger, and for a source that belongs to one thread.
        yield from (block.summarized(battery) for block in blocks)
        return
    crew = _Crew(blocks, battery, workers)
    # Daemons, because a read from a silent pipe cannot be interrupted.
    threads = [threading.Thread(target=crew.work, daemon=True) for _ in range(workers)]
    try:
        for thread in threads:
            thread.start()
        number, first_blocks = 0, 3 if workers > 1 else 1
        # A first block that has been read is finished even past the deadline: it is all there is.
        while time.monotonic() < deadline or (number == 0 and crew.issued):
            with crew.arrival:
                # The first blocks go alone: a source that fails at once is spared the rest.
                crew.allowed = number + workers + _BLOCKS_AHEAD if number else first_blocks
                crew.work_changed.notify()
                if number not in crew.finished:
                    crew.arrival.wait(_POLL_SECONDS)
                    continue
                outcome = crew.finished.pop(number)
            if outcome is None:
                return
            if isinstance(outcome, BaseException):
                raise outcome
            yield outcome
            number += 1
    finally:
        crew.cancelled.set()
        with crew.work_changed:
            crew.work_changed.notify_all()
        for thread in threads:
            while thread.is_alive() and not interrupts.pending():
                thread.join(_POLL_SECONDS)
                if thread is crew.reader and not source.repeatable:
                    break
