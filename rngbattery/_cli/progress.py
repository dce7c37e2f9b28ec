"""Progress on standard error: a bar on a terminal, and a few lines in a log."""

import time
from typing import TYPE_CHECKING, Self

from rngbattery._basics.units import GIB, counted, format_bytes
from rngbattery._cli.console import open_bar, say
from rngbattery._engine.session import Observer
from rngbattery._model.report.report import Look
from rngbattery._model.report.result import Result
from rngbattery._sources.base import Source

if TYPE_CHECKING:
    from tqdm import tqdm

_QUIET_SECONDS = 5  # Between the lines on a stage, in a log.


class TerminalProgress(Observer):
    def __init__(self) -> None:
        self._bar: tqdm | None = None
        self._due = time.monotonic() + _QUIET_SECONDS
        self._long_run = False
        self._unit, self._draw_bits = "", 0  # And what one counts for, unless lengths are in bytes.
        self._explained = self._rereading = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def begin(self, source: Source, position: int, length: int | None) -> None:
        self._long_run = length > GIB if length is not None else not source.finite
        self._draw_bits = 0 if source.in_bytes else source.info.value_bits
        self._unit = "draw" if source.info.kind == "sample" else "value"
        if self._long_run and source.info.seed is not None:
            say(f"Testing {source.info.spec} with seed {source.info.seed}")
        if position:
            say(f"Resuming at {self._amount(position)}")
        self._bar = open_bar(
            total=length, initial=position, unit="B", unit_scale=True, unit_divisor=1024
        )

    def stage(self, name: str, share: float) -> None:
        """For work that is not counted in bytes: what is being done, and how much of it is."""
        if self._bar is None:
            self._bar = open_bar(total=100, bar_format="{l_bar}{bar}|", delay=0.5, miniters=0)
        if self._bar is not None:
            self._bar.set_description_str(name, refresh=False)
            self.advance(int(100 * share))
        elif time.monotonic() >= self._due:
            say(f"{name}: {share:.0%}")
            self._due = time.monotonic() + _QUIET_SECONDS

    def reread(self, done: int, length: int) -> None:
        if not self._rereading:
            self._rereading = True
            first = f"the first {format_bytes(length)}"
            say(f"Reading {first} again, for tests that have changed since the checkpoint")

    def advance(self, position: int) -> None:
        if self._bar is not None:
            self._bar.update(position - self._bar.n)

    def look(self, look: Look) -> None:
        if not self._long_run and look.seconds < 10:
            return
        state = f"failed: {', '.join(look.failed)}" if look.failed else "no failure"
        say(f"{self._amount(look.bytes):>9} {look.seconds:8.1f} s  {state}")

    def failure(self, result: Result) -> None:
        length = self._amount(result.failed_at or 0)
        say(f"FAIL {result.test} at {length}: {result.message}")
        if result.structural and not self._explained:
            self._explained = True
            say("The statistical tests go on, to see if simulations suffer. Ctrl-C stops.")

    def _amount(self, length: int) -> str:
        return (
            counted(length * 8 // self._draw_bits, self._unit)
            if self._draw_bits
            else format_bytes(length)
        )
