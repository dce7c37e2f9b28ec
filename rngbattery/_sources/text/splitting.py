"""Kernels that find the tokens of a text. Each stops before what the next chunk may continue."""

import numpy as np

from rngbattery._kernels.decorator import kernel

# What a byte is. The first two continue a token.
OTHER, COMMENT, BLANK, NEWLINE, DELIMITER, QUOTE, PARENTHESIS = range(7)
DIGIT = 16  # Plus its value, in a string of digits.

# The state that is carried from chunk to chunk.
LINE, IN_COMMENT, COMMENTS, DELIMITERS, CONSUMED = range(5)

START, END, TOKEN_LINE = range(3)
WRONG_WIDTH = -1  # As the end of a token.


def byte_classes(delimiters: str, blanks: str = "", quotes: str = "\"'") -> np.ndarray:
    classes = np.full(256, OTHER, np.uint8)
    for characters, kind in (
        ("#%", COMMENT),
        (" \t\f\v" + blanks, BLANK),
        (quotes, QUOTE),
        (delimiters, DELIMITER),
        ("(" * ("(" in blanks), PARENTHESIS),
        ("\n", NEWLINE),
    ):
        classes[list(characters.encode())] = kind
    return classes


@kernel
def split_all(text: np.ndarray, classes: np.ndarray, state: np.ndarray, tokens: np.ndarray) -> int:
    """Every token. A cell with nothing in it is an empty token."""
    line, in_comment, delimiters = state[LINE], state[IN_COMMENT], state[DELIMITERS]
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
            # A name before a parenthesis is a call, such as array(...).
            found = classes[text[i]] != PARENTHESIS or text[start] < ord("A")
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
            tokens[count, START], tokens[count, END], tokens[count, TOKEN_LINE] = start, i, line
            count += 1
        if kind != OTHER or in_comment:
            i += 1
    state[LINE], state[IN_COMMENT], state[DELIMITERS] = line, in_comment, delimiters
    state[CONSUMED] = i
    return count


@kernel
def split_column(
    text: np.ndarray,
    classes: np.ndarray,
    state: np.ndarray,
    tokens: np.ndarray,
    column: int,
    width: int,
    by_blanks: bool,
) -> int:
    """One cell of each row that is not blank, without its quotes and padding."""
    count = breaks = cell = filled = start = end = 0
    quoted = in_comment = in_cell = False
    state[CONSUMED] = 0
    for i in range(text.size):
        kind = classes[text[i]]
        breaks += kind == NEWLINE
        if kind == NEWLINE and not quoted:
            if filled:
                if filled > width or (by_blanks and filled < width):
                    end = WRONG_WIDTH
                tokens[count, START], tokens[count, END] = start, end
                tokens[count, TOKEN_LINE] = state[LINE]
                count += 1
            state[LINE] += breaks
            state[COMMENTS] += in_comment
            state[CONSUMED] = i + 1
            breaks = cell = filled = start = end = 0
            in_comment = in_cell = False
        elif in_comment:
            pass
        elif kind == QUOTE and (quoted or not in_cell or classes[text[i - 1]] == QUOTE):
            quoted, in_cell = not quoted, True
        elif not quoted and (kind == DELIMITER or (by_blanks and kind == BLANK and in_cell)):
            cell += 1
            in_cell = False
        elif (
            kind == COMMENT
            and not quoted
            and (cell + filled == 0 or (end > 0 and classes[text[i - 1]] == BLANK))
        ):
            in_comment = True
        elif kind != BLANK:
            in_cell, filled = True, cell + 1
            if cell == column:
                start, end = start if end else i, i + 1
    return count


@kernel
def split_digits(
    text: np.ndarray, classes: np.ndarray, state: np.ndarray, digits: np.ndarray
) -> int:
    """The value of each digit. It stops at a byte that does not belong."""
    count = 0
    in_comment = state[IN_COMMENT]
    state[CONSUMED] = text.size
    for i in range(text.size):
        kind = classes[text[i]]
        if kind >= DIGIT and not in_comment:
            digits[count] = kind - DIGIT
            count += 1
        elif kind == NEWLINE:
            state[LINE] += 1
            in_comment = 0
        elif kind == COMMENT and not in_comment:
            in_comment = 1
            state[COMMENTS] += 1
        elif kind == OTHER and not in_comment:
            state[CONSUMED] = i
            break
    state[IN_COMMENT] = in_comment
    return count
