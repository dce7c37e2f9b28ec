"""Showing which point is being checked, in case it never ends."""

import contextlib
import sys
import threading
from collections.abc import Iterator

from tqdm import tqdm

_PATIENCE = 5.0  # Seconds.


class Watch:
    def __init__(self, progress: bool | None) -> None:
        self._bar = tqdm(
            disable=None if progress is None else not progress,
            leave=False,
            bar_format="check_family: {n} checks in {elapsed}, now at {desc}",
        )

    @contextlib.contextmanager
    def at(self, point: str) -> Iterator[None]:
        self._bar.set_description_str(point)
        message = f"check_family has been at {point} for {_PATIENCE:g} s"
        timer = threading.Timer(_PATIENCE, tqdm.write, [message, sys.stderr])
        timer.daemon = True
        timer.start()
        try:
            yield
        except BaseException as stop:
            if not isinstance(stop, Exception):  # Ctrl-C, or the time limit of a test.
                stop.add_note(f"check_family was at {point}")
            raise
        finally:
            timer.cancel()
            self._bar.update()

    def close(self) -> None:
        self._bar.close()
