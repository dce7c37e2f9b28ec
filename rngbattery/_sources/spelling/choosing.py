"""Which spelling a sample of cells is in. Where two are plausible, the flag for each is named."""

import re
from collections.abc import Sequence

import numpy as np

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.spans import Cells
from rngbattery._sources.numbers import is_continuous, takes_text
from rngbattery._sources.remarks import Remarks
from rngbattery._sources.spelling import uuids
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.characters import Characters
from rngbattery._sources.spelling.labels import Labels, are_coins, are_labels
from rngbattery._sources.spelling.notation import (
    BINARY,
    GROUPED,
    HEX,
    OCTAL,
    PLAIN,
    PREFIXES,
    Notation,
    notation_of,
    reads_both_ways,
)
from rngbattery._sources.spelling.numerals import Numerals
from rngbattery._sources.spelling.parsing import DIGIT_VALUES
from rngbattery._sources.spelling.runs import (
    Base64,
    BitString,
    BitWords,
    HexString,
    gathered,
    is_base64,
)
from rngbattery._sources.spelling.verbatim import Verbatim

_DECLARED = {"binary": BINARY, "octal": OCTAL, "hex": HEX}
_ENOUGH_CELLS = 16  # For all to be spelled alike beyond chance.
_WIDEST_NUMBER = 4096  # In digits.
_LONGEST_BIT_WORD = 24  # Longer lines are more likely one stream that was wrapped.
_FEW_LETTERS = 6


class Refused(Spelling):
    """Cells that look like data, but that cannot be tested without the user's word."""

    description = ""

    def __init__(self, like: Spelling, complaint: str) -> None:
        self._like, self._complaint = like, complaint

    def fits(self, cell: str) -> bool:
        return self._like.fits(cell)

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        cells.refuse(0, self._complaint)


def spelling_of(
    cells: Sequence[str], options: ReadOptions, notation: Notation | None = None
) -> Spelling | None:
    """None if the cells are no values. `notation` is given if it was settled with the delimiter."""
    cells = [cell for cell in cells if cell]
    if not cells:
        return None
    if takes_text(options.law):
        return _for_law_of_text(cells, options)
    if options.format == "chars":
        return Characters(cells, options.law is not None)
    if options.format == "base64":
        return Base64(cells) if Base64(cells).fits(max(cells, key=len)) else None
    if (version := uuids.version_of(cells)) is not None and options.format != "hex":
        return _for_uuids(version)
    if notation := notation or notation_of(cells, 0.9):
        return _for_numbers(cells, notation, options)
    if _are_runs_of_letters(cells):
        return Characters(cells, options.law is not None)
    if is_base64(cells):
        return Base64(cells)
    if are_labels(cells) and options.format not in _DECLARED:
        return Labels(cells, options.law is not None)
    notation = notation_of(cells, 0.3)  # Numbers, and the first cell that is none will be shown.
    return notation and _for_numbers(cells, notation, options)


def reconsidered(spelling: Spelling, cells: Cells, options: ReadOptions) -> Spelling:
    """Hex of few values may look like decimals or labels, until more than a sample is seen."""
    is_decimal = isinstance(spelling, Numerals) and spelling.notation == PLAIN
    if options.format or not (is_decimal or isinstance(spelling, Labels)):
        return spelling
    digits = gathered(cells, DIGIT_VALUES)
    if not digits.min() < 10 <= digits.max() < 16:
        return spelling
    words = [word.decode() for word in cells.words()]
    # Slips of the hand are no notation, unless every cell has the length of a byte.
    are_bytes = set(map(len, words)) == {2} and np.count_nonzero(digits >= 10) > _FEW_LETTERS
    is_hex = are_bytes or notation_of(words[:: len(words) // 5000 | 1]) == HEX
    return _for_numbers(words, HEX, options) if is_hex else spelling


def last_resort(cells: Sequence[str], options: ReadOptions, is_file: bool = True) -> Spelling:
    """For cells in no known spelling. They are tried, so that the error can show one."""
    if takes_text(options.law):
        return Verbatim(options.law)
    if options.format == "base64":
        return Base64(cells)
    advice = ". If each character is a value, give --format chars; for base64, --format base64"
    advice += ". To test the bytes themselves, give --format u8" * is_file
    if options.format in (*_DECLARED, "bits"):
        return _for_numbers(cells, PLAIN, options)
    return Numerals(PLAIN, cells, is_continuous(options.law), advice)


def _for_law_of_text(cells: Sequence[str], options: ReadOptions) -> Spelling | None:
    whole, by_character = Verbatim(options.law), Verbatim(options.law, by_character=True)
    possible = np.average(whole.possible(cells), weights=list(map(len, cells)))
    typed_in_a_row = possible < 0.5 and whole.possible(list("".join(cells)[:1000])).mean() > 0.9
    if options.format == "chars" or typed_in_a_row:
        return by_character
    return whole if possible else None


def _for_uuids(version: str) -> Spelling:
    spelling = uuids.Uuids(versioned=bool(version))
    if version in ("4", ""):
        return spelling
    return Refused(
        spelling,
        f"is a UUID of version {version}, which is made from a clock or a name. "
        "Only version 4 is random throughout",
    )


def _for_numbers(cells: Sequence[str], notation: Notation, options: ReadOptions) -> Spelling:
    as_floats = is_continuous(options.law)
    notation = _DECLARED.get(options.format or "", notation)
    if options.format == "bits":
        return BitString()
    is_guessed = not (options.format or options.range or options.bits or options.law or options.raw)
    if is_guessed and _has_two_zeros(cells):
        return Labels(cells, False)
    if notation == PLAIN and options.format is None and _are_bits(cells):
        if not _lack_leading_zeros(cells, BINARY):
            return _for_bits(cells, options)
        notation = BINARY
    if notation in (BINARY, HEX):
        lengths = [len(_bare(cell, notation)) for cell in cells]
        if sum(length > (64 if notation == BINARY else 16) for length in lengths) > len(cells) / 10:
            longest = max(lengths)
            pads = longest <= _WIDEST_NUMBER and _lack_leading_zeros(cells, notation)
            return (BitString if notation == BINARY else HexString)(longest * pads)
    if "," in notation and reads_both_ways(cells):
        if as_floats:
            return Refused(
                Numerals(notation, cells, as_floats),
                "may have a decimal comma or a comma between thousands. "
                "Save the numbers with a decimal point and no other commas",
            )
        notation = GROUPED[0]
    numerals = Numerals(notation, cells, as_floats)
    if notation == PLAIN and options.format is None and (digits := _few_digits(cells, options)):
        octal = " For octal numbers give --format octal." * (digits[0] + digits[-1] == "07")
        return Refused(
            numerals,
            f"is ambiguous: only the digits {digits} occur, as in dice rolls typed in a row. "
            f"If each digit is a value, give --format chars.{octal} "
            "For decimal numbers give --format text",
        )
    return numerals


def _has_two_zeros(cells: Sequence[str]) -> bool:
    """As on a roulette wheel. No other number is padded, so 00 is no spelling of 0."""
    others = set(cells) - {"0", "00"}
    are_plain = all(re.fullmatch(r"[1-9]\d?", cell) for cell in others)
    return len(others) + 2 == len(set(cells)) and are_plain and len(others) > 3


def _for_bits(cells: Sequence[str], options: ReadOptions) -> Spelling:
    length, *others = {len(cell) for cell in cells[:-1]} or {0}
    # The tests join bits into words, in which strings of 2, 4, 8 or 16 keep their places anyway.
    is_odd_word = not others and length.bit_count() > 1 and length <= _LONGEST_BIT_WORD
    is_declared = options.law is not None or options.range or options.bits not in (None, length)
    return BitWords(length) if is_odd_word and not (is_declared or options.raw) else BitString()


def _bare(cell: str, notation: Notation) -> str:
    return cell.lower().lstrip("-").removeprefix(PREFIXES[notation])


def _are_bits(cells: Sequence[str]) -> bool:
    """Whether these are strings of 0s and 1s. A few decimal numbers, such as 10 and 11, are not."""
    digits, longest = "".join(cells), max(map(len, cells))
    others = len(digits) - digits.count("0") - digits.count("1")
    if longest == 1 or others > len(digits) // 100:
        return False
    return longest > 20 or len(set(cells)) >= 4 or any(re.match(r"0\d", cell) for cell in cells)


def _lack_leading_zeros(cells: Sequence[str], notation: Notation) -> bool:
    """Whether these are numbers of one size. In a dump with ragged lines, some begin with 0."""
    bare = [_bare(cell, notation) for cell in cells[:-1]]  # Any last line may be short.
    if not bare or any(len(digits) > 1 and digits.startswith("0") for digits in bare):
        return False
    if len(bare[0]) < len(cells[0]):
        return True
    enough = notation == HEX or sum(len(digits) > 1 for digits in bare) >= _ENOUGH_CELLS
    return enough and len(set(map(len, bare))) > 1 and any("0" in digits for digits in bare)


def _few_digits(cells: Sequence[str], options: ReadOptions) -> str:
    """The digits that occur, if every place draws on the same few. No range of numbers does so."""
    runs = [cell for cell in cells if len(cell) >= (2 if options.law is None else 4)]
    text = "".join(runs)
    digits = "".join(sorted(set(text)))
    if len(runs) < 0.9 * len(cells) or not text.isdigit() or not 2 <= len(digits) < 10:
        return ""
    if (len(digits) / 10) ** len(text) > 1e-6 or len(set(runs)) < min(len(runs), 9):
        return ""
    expected = min(len(digits), len(runs) / 2) * 0.6
    places = [{run[place] for run in runs} for place in (0, 1, -1)]
    # The first digit of a padded octal word is limited too.
    varied = all(len(place) >= expected for place in places[len(digits) == 8 :])
    return digits if varied else ""


def _are_runs_of_letters(cells: Sequence[str]) -> bool:
    """As in HTTHT or GATTACA. Words that happen to share few letters come again and again."""
    letters = set("".join(cells))
    if len(letters) > _FEW_LETTERS or not "".join(letters).isalpha():
        return False
    longest = max(map(len, cells))
    return longest > 1 and (
        are_coins(list(letters)) or longest > 16 or len(set(cells)) > 2 * len(letters)
    )
