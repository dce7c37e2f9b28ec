"""A start-up saving that suits the command's own process, and would be rude in a library."""

import importlib.util
import sys

# Importing scipy.special touches every part of NumPy, and these are slow to load.
_SELDOM_USED = ("f2py", "testing", "ctypeslib")


def defer_parts_of_numpy() -> None:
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
