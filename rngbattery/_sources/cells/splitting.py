"""Kernels that find the cells of a text. Each stops before what the next chunk may continue."""

import numpy as np

from rngbattery._kernels.decorator import kernel
from rngbattery._sources.spelling.base import END, LINE, START

# What a byte is. The first two continue a cell.
OTHER, COMMENT, BLANK, NEWLINE, DELIMITER, QUOTE = range(6)

# The state that is carried from chunk to chunk.
AT_LINE, IN_COMMENT, COMMENTS, DELIMITERS, CONSUMED = range(5)

WRONG_WIDTH = -1  # As the end of a cell.


def byte_classes(delimiters: str, quotes: str, plain: str) -> np.ndarray:
    """`plain` has the marks that mean nothing special, unless they are delimiters."""
    classes = np.full(256, OTHER, np.uint8)
    for characters, kind in (
        ("#%", COMMENT),
        (" \t\f\v", BLANK),
        (plain, OTHER),
        (quotes, QUOTE),
        (delimiters, DELIMITER),
        ("\n", NEWLINE),
    ):
        classes[list(characters.encode())] = kind
    return classes


@kernel
def split_all(text: np.ndarray, classes: np.ndarray, state: np.ndarray, spans: np.ndarray) -> int:
    """Every cell, empty ones too."""
    line, in_comment, delimiters = state[AT_LINE], state[IN_COMMENT], state[DELIMITERS]
    count = i = 0
    while i < text.size:
        kind = classes[text[i]]
        start, found = i, False
        if kind == NEWLINE:
            line += 1
            in_comment = delimiters = 0
        elif in_comment:
            pass
        elif kind == OTHER:
            while i < text.size and classes[text[i]] <= COMMENT:
                i += 1
            if i == text.size:
                i = start
                break
            found = True
            if delimiters > 2:
                start = i
            delimiters = 1
        elif kind == DELIMITER:
            delimiters += delimiters > 0
        elif kind == COMMENT:
            in_comment = 1
            state[COMMENTS] += 1
        elif kind == QUOTE:
            if i + 1 == text.size:
                break
            found = text[i + 1] == text[i]
        if found:
            spans[count, START], spans[count, END], spans[count, LINE] = start, i, line
            count += 1
        if kind != OTHER or in_comment:
            i += 1
    state[AT_LINE], state[IN_COMMENT], state[DELIMITERS] = line, in_comment, delimiters
    state[CONSUMED] = i
    return count


@kernel
def split_columns(
    text: np.ndarray,
    classes: np.ndarray,
    state: np.ndarray,
    spans: np.ndarray,
    slots: np.ndarray,
    by_blanks: bool,
) -> int:
    """Some cells of each row that is not blank, without their quotes and padding.

    `slots` gives each column's place among the chosen, or -1. It stops when `spans` is full.
    """
    width, chosen = slots.size, slots.max() + 1
    count = breaks = cell = filled = start = end = 0
    quoted = in_comment = in_cell = False
    state[CONSUMED] = 0
    spans[:chosen, :] = 0
    for i in range(text.size):
        kind = classes[text[i]]
        if kind == OTHER and not in_comment:
            in_cell, filled = True, cell + 1
            start, end = start if end else i, i + 1
            continue
        breaks += kind == NEWLINE
        ends_row = kind == NEWLINE and not quoted
        parts = kind == DELIMITER or (by_blanks and kind == BLANK and in_cell)
        after_value = filled > 0 and (by_blanks or in_cell) and classes[text[i - 1]] == BLANK
        if ends_row or (parts and not quoted and not in_comment):
            if cell < width and slots[cell] >= 0:
                spans[count + slots[cell], START], spans[count + slots[cell], END] = start, end
            cell, start, end, in_cell = cell + 1, 0, 0, False
        elif in_comment or kind == BLANK:
            pass
        elif kind == QUOTE and (quoted or not in_cell):
            quoted, in_cell = not quoted, True
        elif kind == COMMENT and not quoted and (cell + filled == 0 or after_value):
            in_comment = True
        else:
            doubled = kind == QUOTE and classes[text[i - 1]] == QUOTE
            quoted |= doubled
            in_cell, filled = True, cell + 1
            start, end = start if end else i - doubled, i + 1
        if ends_row:
            if filled > width or (by_blanks and 0 < filled < width):
                spans[count, END] = WRONG_WIDTH
            for slot in range(chosen):
                spans[count + slot, LINE] = state[AT_LINE]
            count += chosen * (filled > 0)
            state[AT_LINE] += breaks
            state[COMMENTS] += in_comment
            state[CONSUMED] = i + 1
            breaks = cell = filled = 0
            in_comment = False
            if count + chosen > len(spans):
                break
            for slot in range(chosen):
                spans[count + slot, START] = spans[count + slot, END] = 0
    return count
