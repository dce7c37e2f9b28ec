"""Arrays of PyTorch, JAX and the like as NumPy's, without importing those libraries."""

from typing import Any

import numpy as np


def is_bfloat16(given: object) -> bool:
    if isinstance(given, list | tuple) and given:
        return is_bfloat16(given[0])
    return "bfloat16" in str(getattr(given, "dtype", ""))


def to_numpy(given: Any) -> Any:
    """A tensor, or each in a list, as an array, with bfloat16 widened. All else is left as is."""
    if isinstance(given, list | tuple):
        changes = given and to_numpy(given[0]) is not given[0]
        return [to_numpy(each) for each in given] if changes else given
    widen = is_bfloat16(given)
    foreign = any(hasattr(type(given), name) for name in ("detach", "numpy", "__dlpack__"))
    if not widen and (isinstance(given, np.ndarray) or not foreign):
        return given
    for step in ("detach", "cpu", *["float"] * widen, "numpy"):
        given = getattr(given, step)() if hasattr(given, step) else given
    array = np.asarray(given) if hasattr(given, "__array__") else np.from_dlpack(given)
    return array.astype(np.float32) if widen else array
