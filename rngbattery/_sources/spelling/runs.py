"""Runs of digits of any length: 0s and 1s, hex and base64."""

import binascii
import re
from collections.abc import Sequence

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._sources.cells.spans import END, LINE, START, BadLine, Cells
from rngbattery._sources.remarks import Remarks
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.notation import BINARY, HEX, PREFIXES, Notation
from rngbattery._sources.spelling.parsing import DIGIT_VALUES, gather_digits

_BASE64 = re.compile(r"[A-Za-z0-9+/_-]+={,2}|={1,2}")
_FROM_URL_SAFE = bytes.maketrans(b"-_", b"+/")
_BETWEEN_BYTES = 254  # As in 9e:37:79 and 9E-37-79.
_HEX_VALUES = DIGIT_VALUES.copy()
_HEX_VALUES[list(b":-")] = _BETWEEN_BYTES


def gathered(cells: Cells, values: np.ndarray, width: int = 0) -> np.ndarray:
    """The cells end to end, with each byte replaced by its entry in `values`."""
    room = int(np.maximum(cells.spans[:, END] - cells.spans[:, START], width).sum())
    digits = np.empty(room, np.uint8)
    gather_digits(cells.codes, cells.spans, values, width, digits)
    return digits


class _Digits(Spelling):
    """Numbers that were printed without their leading zeros get them back, up to `width`."""

    runs_on = True

    def __init__(self, notation: Notation, width: int, expected: str) -> None:
        self._notation, self._width, self._expected = notation, width, expected
        self._rest = np.empty(0, np.uint8)

    def fits(self, cell: str) -> bool:
        return self._notation.pattern.fullmatch(cell) is not None

    def digits(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        base = self._notation.base
        cells = cells.without_prefix(PREFIXES[self._notation])
        digits = gathered(cells, DIGIT_VALUES if base == 2 else _HEX_VALUES, self._width)
        if digits.max() >= base:
            digits = digits[digits != _BETWEEN_BYTES]
        if digits.max(initial=0) >= base:
            wrong = re.compile(r"[^01]" if base == 2 else r"[^-:0-9a-fA-F]")
            for index, line in enumerate(cells.spans[:, LINE]):
                if found := wrong.search(cells.word(index)):
                    raise BadLine(line, f"{found[0]!r} is not {self._expected}")
        if self._width:
            remarks.note(
                f"Numbers of fewer than {self._width} digits got their leading zeros back."
            )
        return digits

    def whole_groups(self, cells: Cells, remarks: Remarks, size: int, noun: str) -> np.ndarray:
        """The digits in rows of `size`. Those left over wait for the next cells."""
        digits = np.concatenate([self._rest, self.digits(cells, remarks)])
        digits, self._rest = np.split(digits, [len(digits) - len(digits) % size])
        remarks.notes.pop("left over", None)
        if len(self._rest):
            last = noun if len(self._rest) == 1 else counted(len(self._rest), noun)
            remarks.note(f"Left out the last {last}, too little for a value.", "left over")
        return digits.reshape(-1, size)


class BitString(_Digits):
    description = "a string of 0s and 1s"
    resolution = Resolution(2)

    def __init__(self, width: int = 0) -> None:
        super().__init__(BINARY, width, "0 or 1")

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        return self.digits(cells, remarks)


class BitWords(_Digits):
    """Short strings of one length, as from qubits. Joined, a biased place would be diluted."""

    def __init__(self, length: int) -> None:
        super().__init__(BINARY, 0, "0 or 1")
        self.description = f"strings of {length} bits"
        self.resolution, self._length = Resolution.of_bits(length), length

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        bits = self.whole_groups(cells, remarks, self._length, "bit")
        return bits @ (1 << np.arange(self._length, dtype=np.uint32)[::-1])


class HexString(_Digits):
    description = "a hex dump"
    gives_bytes = True

    def __init__(self, width: int = 0) -> None:
        super().__init__(HEX, width, "a hex digit")
        self._is_first = True

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        pairs = self.whole_groups(cells, remarks, 2, "hex digit")
        if self._is_first and _lacks_half_its_zeros(pairs.ravel()):
            remarks.misreadings.append(
                "The hex digit 0 comes half as often as the others, as when bytes are printed "
                "without their leading zeros: print each with %02x."
            )
        self._is_first = False
        return pairs[:, 0] << 4 | pairs[:, 1]


def _lacks_half_its_zeros(digits: np.ndarray) -> bool:
    zeros, *others = np.bincount(digits, minlength=16) / max(len(digits), 1) * 31
    return len(digits) > 2000 and 0.7 < zeros < 1.3 and min(others) > 1.5


class Base64(Spelling):
    """Tokens are decoded one by one, since their last characters hold bits that are no data."""

    description, marks = "base64", "/"
    runs_on = gives_bytes = True

    def __init__(self, sample: Sequence[str]) -> None:
        self._shortest = min(max(map(len, sample), default=0), 16)
        # In a token those spare bits are 0. If they are not, the cells are lines of one text.
        spare = {1: "", 2: "AQgw", 3: "AEIMQUYcgkosw048"}
        ends = [cell[-1] in spare.get(len(cell) % 4, cell[-1]) for cell in sample[:-1]]
        self._separator = b"=" if all(ends) and any(len(cell) % 4 for cell in sample) else b""
        self._rest = b""

    def fits(self, cell: str) -> bool:
        return len(cell) >= self._shortest and _BASE64.fullmatch(cell) is not None

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        text = self._rest + self._separator.join([*cells.words(), b""])
        *parts, last = text.translate(_FROM_URL_SAFE).split(b"=")
        whole = len(last) & -4
        self._rest = last[whole:]
        try:
            return np.frombuffer(b"".join(map(_decoded, [*parts, last[:whole]])), np.uint8)
        except binascii.Error:
            wrong = (not _BASE64.fullmatch(cells.word(i)) for i in range(len(cells.spans)))
            cells.refuse(int(np.fromiter(wrong, bool).argmax()), "is not base64")


def _decoded(part: bytes) -> bytes:
    padding = (b"", b"A==", b"==", b"=")[len(part) % 4]
    return binascii.a2b_base64(part + padding, strict_mode=True)[: len(part) * 3 // 4]


def is_base64(cells: Sequence[str]) -> bool:
    """Tokens of letters and digits alone are not: read as base64 they would lack two values."""
    valid = [cell for cell in cells if _BASE64.fullmatch(cell)]
    text = "".join(valid)
    if len(valid) < 0.9 * len(cells) or len(text) < max(6 * len(valid), 16):
        return False
    upper, lower = (len(re.findall(letters, text)) for letters in ("[A-Z]", "[a-z]"))
    if not lower < 50 * upper < 2500 * lower or fixed_prefix(valid):
        return False
    if sum(cell.endswith("=") for cell in valid) > len(valid) / 2 or text.endswith("="):
        return True
    extras = [[text.count(mark) for mark in pair] for pair in ("+/", "-_")]
    if (any(extras[0]) and any(extras[1])) or sum(map(sum, extras)) > len(text) / 4:
        return False
    return any(all(counts) or (any(counts) and len(text) < 600) for counts in extras)


def fixed_prefix(cells: Sequence[str]) -> str:
    """The word that opens every token, such as "key_"."""
    found = re.match(r"(?:[a-z]+[_-])+|(?:[A-Z]+[_-])+", cells[0] if cells else "")
    shared = found and len(set(cells)) > 3 and all(cell.startswith(found[0]) for cell in cells)
    return found[0] if found and shared else ""
