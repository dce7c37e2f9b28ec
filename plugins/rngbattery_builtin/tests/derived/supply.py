"""Uniforms for one transform, which never run out in the middle of a draw."""

import numpy as np

_MOST_UNIFORMS = 2**24  # A sampler that asks for more of one block is taken to be stuck.


class Supply:
    """The block's uniforms, then sound ones.

    Stopping when the block runs out would favour draws that need few trials. So the number of
    draws is fixed beforehand, and sound uniforms finish the last of them.
    """

    def __init__(self, uniforms: np.ndarray, key: int) -> None:
        self._uniforms, self._key = uniforms, key
        self._spare: np.random.Generator | None = None
        self.used = 0

    def __call__(self, count: int) -> np.ndarray:
        count = int(count)
        own = self._uniforms[self.used : self.used + count]
        self.used += count
        if own.size == count:
            return own.copy()
        if self.used > _MOST_UNIFORMS:
            raise RuntimeError(f"it asked for more than {_MOST_UNIFORMS:,} uniforms")
        self._spare = self._spare or np.random.Generator(np.random.SFC64(self._key))
        return np.append(own, np.maximum(self._spare.random(count - own.size), 2.0**-54))
