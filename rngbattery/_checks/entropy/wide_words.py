"""Noticing that bytes are the parts of wider words, such as an ADC's, and not samples."""

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._checks.entropy.figures import shannon_entropy

_FEWEST, _MOST = 2**11, 2**17  # Bytes to judge by.
_WORD_BYTES = (2, 4, 8)
_CLEAR_GAP = 1.5  # In bits, between the entropies of a word's low byte and its high one.


def doubt_about_bytes(data: np.ndarray, bits: int | None, name: str) -> str | None:
    """A warning if bytes differ by their place. If clearly so, the user has to say the format."""
    head = data[: min(len(data), _MOST) & -8]
    if len(head) < _FEWEST or _is_periodic(head.tobytes()):
        return None
    counts = np.stack([np.bincount(head[lane::8], minlength=256) for lane in range(8)])
    shares = counts / (len(head) // 8)
    noise = 2 * np.sqrt(np.count_nonzero(shares.any(axis=0)) / (len(head) // 8))
    if np.abs(shares - shares.mean(axis=0)).sum(axis=1).max() < 0.3 + noise / 2:
        return None
    # The narrowest word whose repetition explains the lanes.
    width = next(w for w in _WORD_BYTES if _gap(shares, np.roll(shares, w, 0)) < 0.15 + noise)
    first, last = shannon_entropy(shares[0]), shannon_entropy(shares[width - 1])
    word = f"u{8 * width}{'be' if first < last else ''}"
    doubt = (
        f"bytes in {name} differ with their place in each group of {width}, as in {8 * width}-bit "
        f"words. If they are such, give --format {word} (or i{word[1:]} if signed) and choose the "
        "bits to assess, such as --bits 4 for the low 4. For one sample a byte, give --format u8."
    )
    bytes_were_meant = bits is not None and int(head.max()) < 2**bits
    if abs(first - last) > _CLEAR_GAP and not bytes_were_meant:
        raise UsageError(f"the {doubt}")
    return f"The {doubt}"


def _is_periodic(head: bytes) -> bool:
    """Such bytes differ by their place too, and hold no entropy however they are read."""
    return head.find(head[: len(head) // 2], 1) > 0


def _gap(shares: np.ndarray, others: np.ndarray) -> float:
    return float(np.abs(shares - others).sum(axis=1).max())
