"""How the numbers in some cells are spelled."""

import functools
import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

_EXPONENT = r"(?:[eEdD][-+]?\d+)?"
_SPECIAL = r"(?i:nan|inf|infinity)"
_PATTERNS = {
    2: re.compile(r"-?(?:0[bB])?[01]+"),
    8: re.compile(r"-?(?:0[oO])?[0-7]+"),
    16: re.compile(
        r"(?:-?0[xX])?[0-9a-fA-F]+"
        r"|(?:(?:[0-9a-fA-F]{2}:){6,}|(?=.*[a-fA-F])(?:[0-9a-fA-F]{2}-){9,})[0-9a-fA-F]{,2}"
    ),
}


class Notation(NamedTuple):
    base: int = 10
    point: str = "."
    group: str = ""  # Between thousands.

    @property
    def noun(self) -> str:
        return {2: "binary number", 8: "octal number", 10: "number", 16: "hex number"}[self.base]

    @property
    def pattern(self) -> re.Pattern[str]:
        return _pattern_of(self)

    def plain(self, cell: str) -> str:
        """A decimal cell as Python spells it."""
        cell = cell.replace(self.group, "") if self.group else cell
        return cell.replace(self.point, ".").lower().replace("d", "e")

    def value(self, cell: str) -> float:
        """Near enough to compare cells by. NaN for one that is no number."""
        try:
            return float(self.plain(cell) if self.base == 10 else int(cell, self.base))
        except (ValueError, OverflowError):
            return math.nan


@functools.cache
def _pattern_of(notation: Notation) -> re.Pattern[str]:
    if notation.base != 10:
        return _PATTERNS[notation.base]
    point, group = re.escape(notation.point), re.escape(notation.group)
    whole = rf"(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d{{1,3}})" if group else r"\d++"
    number = rf"(?:{whole}(?:{point}\d*+)?|{point}\d++){_EXPONENT}"
    return re.compile(rf"[-+]?(?:{number}|{_SPECIAL})", re.ASCII)


PLAIN, DECIMAL_COMMA = Notation(), Notation(point=",")
BINARY, OCTAL, HEX = Notation(2), Notation(8), Notation(16)
PREFIXES = {BINARY: "0b", OCTAL: "0o", HEX: "0x"}
GROUPED = (
    Notation(group=","),
    Notation(point=",", group="."),
    Notation(group=" "),
    Notation(point=",", group=" "),
    Notation(group="'"),
)


def share(cells: Sequence[str], holds: Callable[[str], object]) -> float:
    return sum(map(bool, map(holds, cells))) / max(len(cells), 1)


def notation_of(cells: Sequence[str], least: float = 0.9) -> Notation | None:
    """The notation that explains the most cells, if that is at least the share `least`."""
    cells = [cell for cell in cells if cell]
    if not re.search(r"\d", " ".join(cells)):
        return None
    shares = {PLAIN: share(cells, PLAIN.pattern.fullmatch)}
    if shares[PLAIN] < 1:
        for notation in (BINARY, OCTAL):  # 0b101 is valid hex too.
            prefixed = [
                cell for cell in cells if cell.lstrip("-")[:2].lower() == PREFIXES[notation]
            ]
            if share(prefixed, notation.pattern.fullmatch) * len(prefixed) > len(cells) / 2:
                return notation
        shares |= {n: share(cells, n.pattern.fullmatch) for n in (DECIMAL_COMMA, *GROUPED, HEX)}
        # A stray "12,5" or "1f" among integers is a bad token, not a notation.
        for notation in shares.keys() - {PLAIN}:
            if shares[PLAIN] and shares[notation] - shares[PLAIN] < max(0.1, 1.5 / len(cells)):
                shares[notation] = 0
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] >= least else None


def reads_both_ways(cells: Sequence[str]) -> bool:
    """Whether each comma could part thousands as well as decimals, as in 1,234."""
    patterns = DECIMAL_COMMA.pattern, GROUPED[0].pattern
    return all(pattern.fullmatch(cell) for cell in cells if cell for pattern in patterns)


def grouping_of(cells: Sequence[str]) -> Notation | None:
    """The notation, if the cells are numbers with grouped thousands and not runs of numbers."""
    for notation in GROUPED:
        if share(cells, notation.pattern.fullmatch) < 0.98:
            continue
        groups = [cell.partition(notation.point)[0].split(notation.group) for cell in cells]
        padded = any(group[0] == "0" for parts in groups for group in parts[1:] if group)
        grouped = [parts for parts in groups if len(parts) > 1]
        uneven = len(grouped) >= 4 and len({len(parts[0].lstrip("-+")) for parts in grouped}) > 1
        if (padded or uneven) and share(cells, PLAIN.pattern.fullmatch) < 0.98:
            return notation
    return None
