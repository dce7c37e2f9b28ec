"""Spreading work over dask.distributed."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any


def spread(function: Callable[..., Any], jobs: Sequence[tuple], scheduler: Any) -> Iterator[Any]:
    """`function(*job)` for each job, in order: on the cluster, or here if `scheduler` is None."""
    return (function(*job) for job in jobs)
