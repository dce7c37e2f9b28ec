"""Writing a file so that it is either whole or unchanged."""

import contextlib
import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from pathlib import Path


def write_atomically(path: Path, content: bytes) -> None:
    path = Path(os.path.realpath(path))  # Write through a link, not over it.
    with staged(path, content) as temporary:
        with contextlib.suppress(OSError):  # A private file stays private.
            shutil.copymode(path, temporary)
        temporary.replace(path)


def create_atomically(path: Path, content: bytes) -> None:
    """Write a new file, or raise FileExistsError: of two racing processes only one succeeds."""
    with staged(path, content) as temporary:
        try:
            os.link(temporary, path)
        except FileExistsError:
            raise
        except OSError:  # A file system without hard links: claim the name, then fill it.
            path.touch(exist_ok=False)
            temporary.replace(path)


def check_writable(path: Path) -> None:
    """Raise the OSError that writing `path` would meet. Nothing is changed."""
    path = Path(os.path.realpath(path))
    with contextlib.suppress(FileNotFoundError):
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):
            kind = "a directory" if stat.S_ISDIR(mode) else "not a regular file"
            raise OSError(errno.EINVAL, f"it is {kind}")
        if not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
    if not path.parent.exists():
        raise OSError(errno.ENOENT, "its directory does not exist")
    with staged(path, b""):  # Permission bits do not tell of read-only mounts; trying does.
        pass


@contextlib.contextmanager
def staged(path: Path, content: bytes) -> Iterator[Path]:
    temporary = path.with_name(f".rngbattery-{secrets.token_hex(6)}.tmp")
    file = temporary.open("xb")
    try:
        with file:
            if content:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        yield temporary
    finally:
        temporary.unlink(missing_ok=True)
