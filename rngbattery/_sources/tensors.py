"""Arrays of PyTorch, JAX and the like as NumPy's, without importing those libraries."""

from typing import Any

import numpy as np


def is_bfloat16(given: object) -> bool:
    return str(getattr(given, "dtype", "")).endswith("bfloat16")


def to_numpy(given: Any) -> Any:
    """A tensor as a NumPy array, with bfloat16 widened to float32. Anything else is left as is."""
    if hasattr(given, "detach") and hasattr(given, "cpu"):
        given = given.detach().cpu()
        return np.asarray(given.float() if is_bfloat16(given) else given)
    if is_bfloat16(given):
        return np.asarray(given).astype(np.float32)
    return given
