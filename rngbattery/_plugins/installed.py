"""The entry points of the installed plugins."""

import functools
import importlib.metadata
import os
import sys
from collections.abc import Callable, Iterable
from importlib.metadata import EntryPoint

Installed = list[tuple[str, str, EntryPoint]]  # Each with its package's name and version.


def installed_plugins() -> Installed:
    """The search costs more than a small run, so it is repeated only when a folder has changed."""
    return _search(importlib.metadata.entry_points, tuple(map(_state_of, sys.path)))


def _state_of(folder: str) -> tuple[object, ...]:
    try:
        status = os.stat(folder or ".")  # noqa: PTH116
    except (OSError, TypeError, ValueError):
        return ()
    return folder, status.st_ino, status.st_mtime_ns


@functools.lru_cache(maxsize=1)
def _search(entry_points: Callable[..., Iterable[EntryPoint]], _folders: object) -> Installed:
    found = [(*_package_of(point), point) for point in entry_points(group="rngbattery")]
    # Our own package goes first, so that installing a plugin never changes a built-in name.
    return sorted(found, key=lambda each: (each[0] != "rngbattery", each[0], each[2].name))


def _package_of(point: EntryPoint) -> tuple[str, str]:
    if point.dist is None:
        return point.name, ""
    metadata = point.dist.metadata  # Parsed anew at each use.
    return metadata["Name"], metadata["Version"]
