"""Ctrl-C: ending a command within a second, whatever its threads are doing.

Only the command calls `watch`. In a program that imports the library, `pending` is never true.
"""

import _thread
import contextlib
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any, NoReturn, TypeVar

INTERRUPTED = 130  # The exit status.

_GRACE_SECONDS = 0.6

_Result = TypeVar("_Result")

_pressed = _answered = False


def pending() -> bool:
    """Whether the process is about to leave, and so should wait for no thread."""
    return _pressed


def answer() -> None:
    """Say that the interrupt has arrived, and that what is left to do is short or must be done."""
    global _answered
    _answered = _pressed


def leave() -> NoReturn:
    """An orderly exit would wait for threads that still compute, or crash under them."""
    for output in sys.stdout, sys.stderr:
        with contextlib.suppress(OSError, ValueError, AttributeError):
            output.flush()
    os._exit(INTERRUPTED)


def watch() -> None:
    """Python sees a signal only between steps of the main thread, so a second thread looks too."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return  # As in a background job.

    def on_signal(*_: object) -> NoReturn:
        global _pressed
        _pressed = True
        raise KeyboardInterrupt

    def on_swallowed(swallowed: Any) -> None:
        if swallowed.exc_type is KeyboardInterrupt:  # It was raised in a finalizer or a callback.
            threading.Timer(0.01, _thread.interrupt_main).start()
        else:
            sys.__unraisablehook__(swallowed)

    def stand_by(signals: socket.socket, _kept_open: socket.socket) -> None:
        while signals.recv(1)[0] != signal.SIGINT:
            pass
        time.sleep(_GRACE_SECONDS)
        if not _answered:
            with contextlib.suppress(OSError):
                os.write(2, b"Interrupted.\n")
            os._exit(INTERRUPTED)

    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
    signal.signal(signal.SIGINT, on_signal)
    sys.unraisablehook = on_swallowed
    threading.Thread(target=stand_by, args=(receiver, sender), daemon=True).start()


@contextlib.contextmanager
def postponed() -> Iterator[None]:
    """Keep Ctrl-C until the block has ended. A command's watching thread does not wait for that."""
    handler, arrived = signal.getsignal(signal.SIGINT), []
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda *signal_and_frame: arrived.append(signal_and_frame))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if arrived:
            handler(*arrived[0])


def in_background(action: Callable[[], _Result]) -> Future[_Result]:
    """Start `action` on a thread. Unlike the action, waiting for it can be interrupted or timed."""
    outcome: Future[_Result] = Future()

    def act() -> None:
        try:
            outcome.set_result(action())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=act, daemon=True).start()
    return outcome
