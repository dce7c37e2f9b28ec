"""Savings that suit the command's own process, and would be rude in a library."""

import importlib.util
import os
import sys
from pathlib import Path
from typing import Any

# Importing scipy.special touches every part of NumPy, and these are slow to load.
_SELDOM_USED = ("f2py", "testing", "ctypeslib")
_BLAS_THREADS = "OPENBLAS_NUM_THREADS"


def start_quickly() -> None:
    is_ours = _BLAS_THREADS not in os.environ
    # A run uses one BLAS thread. Others would spin from the moment that the library is loaded.
    os.environ.setdefault(_BLAS_THREADS, "1")
    try:
        _defer_parts_of_numpy()
        importlib.import_module("scipy.special")
    finally:
        if is_ours:  # The user's own programs are not to inherit it.
            del os.environ[_BLAS_THREADS]
    _import_numba()


def _defer_parts_of_numpy() -> None:
    """Each part is loaded when something first uses it."""
    import numpy

    for part in _SELDOM_USED:
        name = f"numpy.{part}"
        if name in sys.modules or not (spec := importlib.util.find_spec(name)) or not spec.loader:
            continue
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(numpy, part, module)


def _import_numba() -> None:
    """It imports two large packages if it finds them, though they have nothing to do."""
    idle = ["coverage"] if Path(".numba_config.yaml").exists() else ["coverage", "yaml"]
    hidden: dict[str, Any] = {name: None for name in idle if name not in sys.modules}
    sys.modules.update(hidden)
    try:
        importlib.import_module("numba")
    finally:
        for name in hidden:
            del sys.modules[name]
