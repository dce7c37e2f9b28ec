"""Cells that hold no value, as in a record kept by hand."""

import re
from collections.abc import Sequence

# Not available. A sampler may print the others by mistake.
NOT_AVAILABLE = re.compile(r"(?i)|#?n/a|na|<na>|n\.a\.|#nv|--?|\?")
GAP = re.compile(rf"{NOT_AVAILABLE.pattern}|null|none|nan")

_SPREADSHEET_ERROR = re.compile(r"#?[A-Z/0]+[!?]")


def is_missing(cell: str) -> bool:
    """A gap, or a formula that failed. Neither says anything of how the others are spelled."""
    return bool(GAP.fullmatch(cell) or _SPREADSHEET_ERROR.fullmatch(cell))


def present(cells: Sequence[str]) -> list[str]:
    missing = set(filter(is_missing, set(cells))) - ({"-"} if "+" in cells else set())
    return [cell for cell in cells if cell not in missing] or [cell for cell in cells if cell]
