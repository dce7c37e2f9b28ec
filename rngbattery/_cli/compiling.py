"""Telling the user that kernels are being compiled, and how far that is."""

import contextlib
import sys
import threading
from collections.abc import Iterator
from typing import Any

from rngbattery._cli.console import open_bar, say

_TICK_SECONDS, _QUIET_TICKS = 0.2, 25  # A log gets a line after so many.
_BAR = "Compiling kernels: {percentage:3.0f}%|{bar}| {n} of {total}"


@contextlib.contextmanager
def announced_compiling() -> Iterator[None]:
    from numba.core import event

    ended = threading.Event()
    ticker = threading.Thread(target=_show_progress, args=(ended,), daemon=True)

    class Announcer(event.Listener):
        def on_start(self, _: object) -> None:
            if ticker.ident is None:
                say(f"Compiling kernels for this machine. {_what_becomes_of_them()}")
                ticker.start()

        def on_end(self, _: object) -> None:
            pass

    try:
        with event.install_listener("numba:compile", Announcer()):
            yield
    finally:
        ended.set()
        if ticker.ident is not None:
            ticker.join(_TICK_SECONDS)


def _what_becomes_of_them() -> str:
    from rngbattery._kernels import store

    if store.is_writable():
        return "Later runs reuse them."
    return f"To keep them, set RNGBATTERY_CACHE: {store.folder()} cannot be written."


def _show_progress(ended: threading.Event) -> None:
    from rngbattery._kernels import ahead

    bar: Any = None
    for tick in range(1, sys.maxsize):
        done, total = next((crew.progress() for crew in ahead.crews[-1:]), (0, 0))
        if bar is None and done < total:
            bar = open_bar(total=total, bar_format=_BAR)
        if bar is not None:
            bar.update(max(done - bar.n, 0))
        elif done < total and not tick % _QUIET_TICKS:
            say(f"Compiling kernels: {done} of {total}")
        if 0 < total == done or ended.wait(_TICK_SECONDS):
            break
    if bar is not None:
        bar.close()
