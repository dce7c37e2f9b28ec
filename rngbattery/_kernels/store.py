"""The folder of compiled kernels: one file for each, named by a digest of all that went into it.

A file is complete before it gets its name, and never changes, so no lock is needed.
"""

import contextlib
import functools
import os
import shutil
import time
from pathlib import Path

_SUFFIX, WORK_PREFIX = ".kernel", "kernel-work-"
_DAY = 24 * 3600
_MOST_DAYS, _MOST_BYTES = 30, 256 * 2**20


def folder() -> Path:
    if own := os.environ.get("RNGBATTERY_CACHE"):
        return Path(own).expanduser().absolute()
    if numbas := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(numbas).absolute() / "rngbattery"
    return _users_folder(os.environ.get("HOME"), os.environ.get("XDG_CACHE_HOME"))


@functools.cache
def _users_folder(*settings: str | None) -> Path:
    """Looked up again only when the settings that it follows change."""
    import platformdirs

    return platformdirs.user_cache_path("rngbattery", appauthor=False)


def is_writable() -> bool:
    with contextlib.suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
    return folder().is_dir() and os.access(folder(), os.W_OK | os.X_OK)


def has(key: str) -> bool:
    return os.access(folder() / f"{key}{_SUFFIX}", os.R_OK)


def read(key: str) -> bytes | None:
    path = folder() / f"{key}{_SUFFIX}"
    try:
        content = path.read_bytes()
    except OSError:
        return None
    with contextlib.suppress(OSError):  # The folder may be read-only.
        if path.stat().st_mtime < time.time() - _DAY:
            path.touch()
    return content


def write(key: str, content: bytes) -> None:
    """Trouble with the folder costs a compilation next time, and no more."""
    draft = folder() / f"{WORK_PREFIX}{os.urandom(8).hex()}"
    try:
        if is_writable():
            draft.write_bytes(content)
            draft.replace(folder() / f"{key}{_SUFFIX}")
            _prune_once(folder())
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()


@functools.cache
def _prune_once(place: Path) -> None:
    """Entries go after a month without use, and the longest unused first if they take too much."""
    room, now = _MOST_BYTES, time.time()
    entries = [(path.stat(), path) for path in place.glob(f"*{_SUFFIX}")]
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        room -= status.st_size
        if room < 0 or status.st_mtime < now - _MOST_DAYS * _DAY:
            path.unlink(missing_ok=True)
    for path in place.glob(f"{WORK_PREFIX}*"):  # Left by a process that was killed.
        if path.stat().st_mtime < now - _DAY:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
