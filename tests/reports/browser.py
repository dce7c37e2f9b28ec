"""Headless Chromium, for pages on this machine's disk."""

import os
import shutil
import subprocess
import tempfile

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
_QUIET = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --hide-scrollbars --allow-file-access-from-files"
)


def chromium(page, *flags):
    """What Chromium prints for the file `page`."""
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        words = [CHROMIUM, *_QUIET.split(), *as_root, f"--user-data-dir={profile}", *flags]
        done = subprocess.run(
            [*words, page.resolve().as_uri()], capture_output=True, check=True, timeout=120
        )
    return done.stdout.decode()
