"""A limit on the time spent waiting for a pipe or a device."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from rngbattery._basics.errors import InputError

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
        outcome: Future[_Result] = Future()

        def act() -> None:
            try:
                outcome.set_result(action())
            except BaseException as error:
                outcome.set_exception(error)

        began = time.monotonic()
        # A daemon, because a read from a silent pipe cannot be interrupted on every system.
        thread = threading.Thread(target=act, daemon=True)
        thread.start()
        thread.join(min(max(self._left, 0), threading.TIMEOUT_MAX))
        self._left -= time.monotonic() - began
        self.exhausted = not outcome.done()
        return None if self.exhausted else outcome.result()

    def refusal(self, name: str) -> InputError:
        return InputError(f"no numbers arrived from {name} within the time that --time allows")
