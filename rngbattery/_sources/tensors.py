"""Arrays of PyTorch, JAX and the like as NumPy's, without importing those libraries."""

from typing import Any

import numpy as np


def is_bfloat16(given: object) -> bool:
    if isinstance(given, list | tuple) and given:
        return is_bfloat16(given[0])
    return str(getattr(given, "dtype", "")).endswith("bfloat16")


def to_numpy(given: Any) -> Any:
    """A tensor, or each in a list, as an array, with bfloat16 widened. All else is left as is."""
    if hasattr(given, "detach") and hasattr(given, "cpu"):
        given = given.detach().cpu()
        return np.asarray(given.float() if is_bfloat16(given) else given)
    if isinstance(given, list | tuple) and given and to_numpy(given[0]) is not given[0]:
        return [to_numpy(each) for each in given]
    if is_bfloat16(given):
        return np.asarray(given).astype(np.float32)
    return given
