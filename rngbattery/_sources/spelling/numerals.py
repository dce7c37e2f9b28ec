"""One number to a cell: decimal, hex, octal or binary."""

from collections.abc import Sequence

import numpy as np

from rngbattery._sources.cells.spans import END, LINE, START, BadLine, Cells
from rngbattery._sources.remarks import Remarks
from rngbattery._sources.spelling import parsing
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.notation import HEX, PREFIXES, Notation
from rngbattery._sources.spelling.parsing import LONGEST_TOKEN, UNSETTLED, WHOLE
from rngbattery._sources.spelling.rounded import RoundedIntegers

TOO_LONG = f"a number may have {LONGEST_TOKEN} characters; this has more"

_ENOUGH_CELLS = 16  # For all to be spelled alike beyond chance.
_BY_CHARACTER = ". If each digit is a value, give --format chars"


class Numerals(Spelling):
    """The first cells settle the type. `advice` follows a complaint about a bad cell."""

    printed = True

    def __init__(
        self, notation: Notation, sample: Sequence[str], as_floats: bool, advice: str = ""
    ) -> None:
        self.notation, self._pattern, self._advice = notation, notation.pattern, advice
        self._type: np.dtype | None = np.dtype(np.float64) if as_floats else None
        self._rounded: RoundedIntegers | None = None
        self._sample = sample
        self._needs_prefix = notation.base < 10 and any(c[1:2].isalpha() for c in sample)
        self.most_bits = _padded_hex_bits(sample) if notation == HEX else None

    def fits(self, cell: str) -> bool:
        return self._pattern.fullmatch(cell) is not None

    @property
    def description(self) -> str:  # type: ignore[override]
        if self.notation.base != 10:
            return f"{self.notation.noun}s"
        words = "decimal fractions" if self._type == np.float64 else "decimal integers"
        if self.notation.point == ",":
            words += " with a decimal comma"
        group = self.notation.group
        return f"{words}, {group!r} between thousands" if group else words

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        count = len(cells.spans)
        sizes, kinds = np.zeros(count, np.uint64), np.empty(count, np.uint8)
        if self.notation.base == 10:
            reals = np.zeros(count)
            point, group = ord(self.notation.point), ord(self.notation.group or "\n")
            parsing.parse_decimal(cells.codes, cells.spans, point, group, sizes, reals, kinds)
        else:
            reals = self._parse_in_base(cells, sizes, kinds)
        for index in np.flatnonzero(kinds == UNSETTLED).tolist():
            reals[index] = self._settle(cells, index)
        if self._type is None:
            self._choose_type(reals, remarks)
        if self._type == np.float64:
            return reals
        return self._integers(cells, sizes, reals, kinds == WHOLE)

    def _parse_in_base(self, cells: Cells, sizes: np.ndarray, kinds: np.ndarray) -> np.ndarray:
        negative = cells.codes[cells.spans[:, START]] == ord("-") if b"-" in cells.text else False
        unsigned = cells
        if np.any(negative):
            unsigned = Cells(cells.text, cells.spans.copy())
            unsigned.spans[:, START] += negative
        bare = unsigned.without_prefix(PREFIXES[self.notation])
        bits = self.notation.base.bit_length() - 1
        parsing.parse_in_base(cells.codes, bare.spans, bits, sizes, kinds)
        if self._needs_prefix:  # A plain 1011 among 0b1011 may be decimal.
            lacking = bare.spans[:, START] == unsigned.spans[:, START]
            cells.refuse_any(lacking, f"is not {self._noun}")
        reals = sizes.astype(np.float64)
        return np.negative(reals, out=reals, where=negative)

    @property
    def _noun(self) -> str:
        return f"{'an' if self.notation.base == 8 else 'a'} {self.notation.noun}"

    def _settle(self, cells: Cells, index: int) -> float:
        """A cell that the kernel passed on: a hard float, NaN, an infinity, or no number."""
        cell = cells.word(index)
        if not self.fits(cell[:LONGEST_TOKEN]):
            may_be_hex = self.notation.base == 10 and HEX.pattern.fullmatch(cell)
            advice = ". If all the numbers are hex, give --format hex" if may_be_hex else ""
            cells.refuse(index, f"is not {self._noun}{self._advice or advice}")
        if cells.spans[index, END] - cells.spans[index, START] > LONGEST_TOKEN:
            raise BadLine(cells.spans[index, LINE], TOO_LONG + _BY_CHARACTER)
        plain = self.notation.plain(cell)
        if self.notation.base != 10:
            cells.refuse(index, "does not fit in 64 bits")
        if plain.lstrip("+-").isdigit() and self._type != np.float64:
            cells.refuse(index, f"does not fit in 64 bits{_BY_CHARACTER}")
        return float(plain)

    def _choose_type(self, reals: np.ndarray, remarks: Remarks) -> None:
        if np.any(reals != np.floor(reals)) or not np.isfinite(reals).all():
            self._type = np.dtype(np.float64)
            return
        unsigned = reals.min() >= 0 and reals.max() >= 2**63
        self._type = np.dtype(np.uint64 if unsigned else np.int64)
        if self.notation.base == 10:
            spelled = [self.notation.plain(cell) for cell in self._sample if self.fits(cell)]
            self._rounded = RoundedIntegers.find(spelled, reals)
        if self._rounded:
            remarks.note(self._rounded.note)

    def _integers(
        self, cells: Cells, sizes: np.ndarray, reals: np.ndarray, exact: np.ndarray
    ) -> np.ndarray:
        if self._rounded or not exact.all():
            whole = np.isfinite(reals) & (reals == np.floor(reals))
            cells.refuse_any(~whole, "is not a whole number, as all before it are")
            if self._rounded:
                cells.refuse_any(abs(reals) > self._rounded.largest, "does not fit in 64 bits")
                sizes = self._rounded.restore(abs(reals))
            else:
                lost = ~exact & (abs(reals) > 2**53)
                cells.refuse_any(lost, "is a float beyond 2^53: its last digits are lost")
                sizes[~exact] = abs(reals[~exact])
        negative = reals < 0
        if self._type == np.uint64:
            cells.refuse_any(negative, "is negative, among numbers that need all of 64 bits")
            return sizes
        integers = sizes.view(np.int64)
        if negative.any():
            integers = np.where(negative, -integers, integers)
        cells.refuse_any((integers < 0) != negative, "does not fit in a signed 64-bit integer")
        return integers


def _padded_hex_bits(sample: Sequence[str]) -> int | None:
    """The width of hex numbers that all have the same length, such as the bytes in 9e 07 79."""
    spelled = [cell.lower().removeprefix("0x") for cell in sample]
    lengths = set(map(len, spelled))
    padded = any(len(cell) > 1 and cell.startswith("0") for cell in spelled)
    return (
        4 * lengths.pop() if padded and len(lengths) == 1 and len(sample) >= _ENOUGH_CELLS else None
    )
