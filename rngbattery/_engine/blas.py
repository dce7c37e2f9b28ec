"""One thread for linear algebra while tests run.

The run has threads of its own. Those of the BLAS library would spin beside them after each long dot
product, which doubles the CPU time of a small check and is far worse on a busy machine.
"""

import contextlib
import functools
import threading
from collections.abc import Iterator

import threadpoolctl

_lock = threading.Lock()
_limits = contextlib.ExitStack()
_users = 0  # Runs may overlap on several threads, and the last to end lifts the limit.


@functools.cache
def _controller() -> threadpoolctl.ThreadpoolController:
    return threadpoolctl.ThreadpoolController()


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    global _users
    with _lock:
        if not _users:
            _limits.enter_context(_controller().limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limits.close()
