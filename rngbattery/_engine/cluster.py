"""Spreading work over dask.distributed."""

import collections
import contextlib
import itertools
import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any

from rngbattery._basics.errors import BatteryError, UsageError, describe_exception
from rngbattery._basics.version import __version__

_CONNECT_SECONDS = 8
_REPLACEMENT_SECONDS = 60  # For a replacement, once every worker is gone.
_POLL_SECONDS = 0.5
_SAME_PLUGINS = "Every worker needs the same rngbattery, plugins and files as this machine"


def spread(
    function: Callable[..., Any],
    jobs: Iterable[tuple],
    scheduler: Any,
    deadline: float = math.inf,
    check: Callable[[], None] | None = None,
) -> Generator[Any, None, None]:
    """`function(*job)` for each job, in order: on the cluster, or here if `scheduler` is None.

    `check` runs on every worker first. Dask runs the jobs of a lost worker again elsewhere.
    """
    if scheduler is None:
        yield from itertools.starmap(function, jobs)
        return
    with _connected(scheduler) as client:
        _check_workers(client, check)
        waiting, futures = iter(jobs), collections.deque[Any]()
        try:
            while True:
                room = 3 * max(sum(client.nthreads().values()), 1) - len(futures)
                for job in itertools.islice(waiting, max(room, 0)):
                    futures.append(client.submit(_attempt, function, _Sealed(job), pure=False))
                if not futures or (answer := _result(client, futures[0], deadline)) is None:
                    return
                futures.popleft()
                yield answer.content
        finally:
            if futures and client.status == "running":
                client.cancel(list(futures))


class _Sealed:
    """Keeps Dask from reading tuples and strings as tasks and keys."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _attempt(function: Callable[..., Any], job: _Sealed) -> _Sealed:
    return _Sealed(function(*job.content))


@contextlib.contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise UsageError(
            '--scheduler needs Dask: install the extra, as in pip install ".[cluster]"'
        ) from None
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise UsageError(f"the scheduler must be an address or a Dask client, not {scheduler!r}")
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        yield client


def _check_workers(client: Any, check: Callable[[], None] | None) -> None:
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
    except TimeoutError:
        raise UsageError(
            "the Dask scheduler has no workers: start one with `dask worker`"
        ) from None
    for worker, answer in client.run(
        _inspect_worker, __version__, check, on_error="return"
    ).items():
        if isinstance(answer, BaseException):
            answer = describe_exception(answer)
        if answer:
            raise UsageError(f"worker {worker}: {answer.rstrip('.')}. {_SAME_PLUGINS}")


def _inspect_worker(version: str, check: Callable[[], None] | None) -> str:
    if version != __version__:
        return f"it has rngbattery {__version__}, not {version}"
    try:
        if check:
            check()
    except BatteryError as error:
        return str(error)
    return ""


def _result(client: Any, future: Any, deadline: float) -> _Sealed | None:
    """None if the deadline comes first."""
    last_seen = time.monotonic()
    while (now := time.monotonic()) < deadline:
        try:
            return future.result(timeout=_POLL_SECONDS)
        except BatteryError as error:
            raise type(error)(f"on a worker: {str(error).rstrip('.')}. {_SAME_PLUGINS}") from None
        except Exception as error:
            if not isinstance(error, TimeoutError) or future.status == "error":
                raise BatteryError(f"the cluster failed: {describe_exception(error)}") from error
        if client.status != "running":
            raise BatteryError("the connection to the Dask scheduler was lost")
        if client.nthreads():
            last_seen = now
        elif now - last_seen > _REPLACEMENT_SECONDS:
            raise BatteryError("the Dask cluster has lost all its workers")
    return None
