"""Cells that were cut when a log was begun or stopped in the middle of a line."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

_ENOUGH_CELLS = 16
_COMMON = 60  # If the range went lower, a ninth as many would be a digit shorter.


def is_cut_start(cell: str, others: Sequence[str]) -> bool:
    return _is_part(cell, others, str.endswith)


def is_cut_end(cell: str, others: Sequence[str]) -> bool:
    return _is_part(cell, others, str.startswith)


def _is_part(cell: str, others: Sequence[str], holds: Callable[[str, str], bool]) -> bool:
    """Whether `cell` is unlike every other, and yet spelled as one end of some other is."""
    others = others[:2000]
    if len(others) < _ENOUGH_CELLS:
        return False
    is_hex = any(
        re.fullmatch(r"(?i)(?:0x)?(?=.*[a-f])(?=.*\d)[-0-9a-f]+", other) for other in others
    )
    digit = re.compile("[0-9a-fA-F]" if is_hex and "." not in others[0] else "[0-9]")
    shape, shapes = digit.sub("9", cell), Counter(digit.sub("9", other) for other in others)
    if shape in shapes or not any(holds(other, shape) for other in shapes):
        return False
    # Any number may be shorter than the others by chance, unless their shortest length is common.
    alike = [other for other in shapes if re.sub("9+", "9", other) == re.sub("9+", "9", shape)]
    shortest = min(alike, key=len, default="")
    is_floor = shapes[shortest] >= min(len(others), _COMMON)
    return not alike or (len(shape) < len(shortest) and is_floor)
