"""A limit on the time spent waiting for a pipe or a device."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import wait
from typing import TypeVar

from rngbattery._basics.errors import InputError
from rngbattery._basics.interrupts import in_background

_Result = TypeVar("_Result")


class WaitLimit:
    """Only waiting counts against `seconds`, so a slow start of the program costs no data."""

    def __init__(self, seconds: float | None = None) -> None:
        self._left = seconds
        self.exhausted = False

    def wait_for(self, action: Callable[[], _Result]) -> _Result | None:
        """What `action` gives, or None once the time is up."""
        if self._left is None:
            return action()
        began = time.monotonic()
        outcome = in_background(action)  # No system lets every read be interrupted.
        wait([outcome], min(max(self._left, 0), threading.TIMEOUT_MAX))
        self._left -= time.monotonic() - began
        self.exhausted = not outcome.done()
        return None if self.exhausted else outcome.result()

    def refusal(self, name: str) -> InputError:
        return InputError(f"no numbers arrived from {name} within the time that --time allows")
