"""Reading a text, chunk by chunk, once its layout is known."""

import collections
import re
from abc import abstractmethod

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._sources.numbers import PiecewiseNumbers
from rngbattery._sources.text import parsing, splitting
from rngbattery._sources.text.decoding import Chunks, with_plain_comments
from rngbattery._sources.text.layout import BRACKETS, Layout
from rngbattery._sources.text.parsing import LONGEST_TOKEN, UNSETTLED, WHOLE
from rngbattery._sources.text.rows import BY_BLANKS
from rngbattery._sources.text.splitting import COMMENTS, CONSUMED, END, LINE, START, TOKEN_LINE

LONGEST_ROW = 2**20

_ARRAY_KEYWORD = re.compile(rb"\b(?:dtype=[\w.']+|shape=\([\d, ]*\))")
_SUMMARY_ROW = re.compile(rb'(?im)^[ \t,;"]{0,9}(total|sum|summe|gesamt|mean|average)[:"]*[\s,;]')
_DUMP_MARGINS = re.compile(rb"^[0-9a-f]{7,}(?::|  |$)|  \|.*|(?<=\w)  +(?:\S.{0,15})?$", re.M)


class _TextNumbers(PiecewiseNumbers):
    printed = True

    def __init__(self, chunks: Chunks, start: bytes, line: int, notes: list[str]) -> None:
        super().__init__()
        stream = chunks.stream
        self.name, self.finite, self.repeatable = stream.name, stream.finite, stream.repeatable
        self._chunks, self._notes = chunks, notes
        self._rest, self._fresh = start, True
        self._state = np.zeros(CONSUMED + 1, np.int64)
        self._state[LINE] = line

    @abstractmethod
    def scan(self, text: bytes) -> np.ndarray:
        """The numbers in `text`, up to the offset that it leaves in the state."""

    def next_piece(self) -> np.ndarray | None:
        if self._chunks.ended and not self._fresh:
            return None
        text = with_plain_comments(self._rest + (b"" if self._fresh else self._chunks.read()))
        self._fresh = False
        return self.scan(text)

    def notes(self) -> list[str]:
        comments = int(self._state[COMMENTS])
        return [*self._notes, *([f"Skipped {counted(comments, 'comment')}."] if comments else [])]

    def close(self) -> None:
        self._chunks.stream.close()

    def refusal(self, line: int, complaint: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {complaint}.")


class DigitNumbers(_TextNumbers):
    """A string of bits, or of hex digits that make bytes. Spaces and line breaks mean nothing."""

    def __init__(
        self, chunks: Chunks, start: bytes, line: int, notes: list[str], base: int, margins: bool
    ) -> None:
        super().__init__(chunks, start, line, notes)
        self.dtype, self._base, self._margins = np.dtype(np.uint8), base, margins
        self.form = "text: a string of 0s and 1s" if base == 2 else "text: a hex dump"
        self.resolution = Resolution(2) if base == 2 else None
        self.printed = False
        self._classes = splitting.byte_classes(",;:", BRACKETS)
        for digit in "0123456789abcdefABCDEF":
            if int(digit, 16) < base:
                self._classes[ord(digit)] = splitting.DIGIT + int(digit, 16)
        self._odd_digit = np.empty(0, np.uint8)

    def scan(self, text: bytes) -> np.ndarray:
        # What may be the first half of // or 0x, or of a line with margins, waits for the rest.
        waiting = re.search(rb"(?:/|0|#[A-Z/0]*)?\Z", text[-8:])
        cut = len(text) - len(waiting[0]) if waiting else len(text)
        if self._margins:
            cut = max(text.rfind(b"\n") + 1, len(text) - LONGEST_TOKEN)
        text, self._rest = text[:cut], text[cut:]
        if self._margins:
            text = _DUMP_MARGINS.sub(b"", text)
        if self._base == 16 and b"x" in text:
            text = re.sub(rb"\b0x", b"", text)
        digits = np.empty(len(text), np.uint8)
        count = splitting.split_digits(
            np.frombuffer(text, np.uint8), self._classes, self._state, digits
        )
        if (stop := self._state[CONSUMED]) < len(text):
            wrong = text[stop : stop + 4].decode(errors="replace")[0]
            expected = "0 or 1" if self._base == 2 else "a hex digit"
            raise self.refusal(self._state[LINE], f"{wrong!r} is not {expected}")
        if self._base == 2:
            return digits[:count]
        digits = np.concatenate([self._odd_digit, digits[:count]])
        digits, self._odd_digit = np.split(digits, [len(digits) & -2])
        return digits[::2] << 4 | digits[1::2]

    def notes(self) -> list[str]:
        odd = self._chunks.ended and len(self._odd_digit)
        return [*super().notes(), *(["Left out the last hex digit, half a byte."] if odd else [])]


class TokenNumbers(_TextNumbers):
    """Numbers with something between them. The first chunk settles their type."""

    announced: int | None = None  # How many a header says there are.

    def __init__(
        self, chunks: Chunks, start: bytes, layout: Layout, notes: list[str], as_floats: bool
    ) -> None:
        super().__init__(chunks, start, layout.line, notes)
        self._layout, self._notation = layout, layout.notation
        delimiter = layout.delimiter.strip(BY_BLANKS)
        if layout.column is None:
            extra = ":" if layout.notation.base == 16 else ";" * (delimiter == ",")
            self._classes = splitting.byte_classes(delimiter.strip() + extra, layout.brackets)
            if layout.notation.group:
                self._classes[ord(layout.notation.group)] = splitting.OTHER
        else:
            self._classes = splitting.byte_classes(delimiter, quotes='"')
        self._lines: collections.deque[tuple[int, np.ndarray]] = collections.deque()
        self._scanned = 0
        self._type: np.dtype | None = np.dtype(np.float64) if as_floats else None
        self.dtype = np.dtype(np.uint64)
        self.peek(1)
        self.dtype = self._type or self.dtype
        self.form = f"text: {self._describe()}"

    def read(self, count: int) -> np.ndarray:
        while len(self._lines) > 1 and self._lines[1][0] <= self.position:
            self._lines.popleft()
        return super().read(count)

    def notes(self) -> list[str]:
        if not self._chunks.ended or self.announced in (None, self._scanned):
            return super().notes()
        differs = f"The header announces {self.announced:,} numbers; there are {self._scanned:,}."
        return [*super().notes(), differs]

    def locate(self, index: int) -> str:
        first, lines = next(piece for piece in reversed(self._lines) if piece[0] <= index)
        return f"line {lines[index - first]}"

    def scan(self, text: bytes) -> np.ndarray:
        if b"=" in text and self._layout.column is None:
            text = _ARRAY_KEYWORD.sub(b"", text)
        codes = np.frombuffer(text, np.uint8)
        tokens = self._split(codes)
        sizes, kinds = np.zeros(len(tokens), np.uint64), np.empty(len(tokens), np.uint8)
        if self._notation.base == 16:
            parsing.parse_hex(codes, tokens, sizes, kinds)
            reals = sizes.astype(np.float64)
        elif self._notation.base == 2:
            parsing.parse_binary(codes, tokens, sizes, kinds)
            reals = sizes.astype(np.float64)
            reals[codes[tokens[:, START]] == ord("-")] *= -1
        else:
            reals = np.zeros(len(tokens))
            point, group = ord(self._notation.point), ord(self._notation.group or "\n")
            parsing.parse_decimal(codes, tokens, point, group, sizes, reals, kinds)
        for index in np.flatnonzero(kinds == UNSETTLED).tolist():
            reals[index] = self._settle(text, *tokens[index].tolist())
        self._keep_rest(text)
        if self._chunks.ended and self._layout.column is not None:
            self._refuse_summary_row(text)
        if not len(tokens):
            return np.empty(0, self._type or np.uint8)  # Joins any type without changing it.
        self._lines.append((self._scanned, tokens[:, TOKEN_LINE].copy()))
        self._scanned += len(tokens)
        return self._typed(text, tokens, sizes, reals, kinds == WHOLE)

    def _split(self, codes: np.ndarray) -> np.ndarray:
        layout = self._layout
        tokens = np.empty((len(codes) + 1, 3), np.int64)  # Only what is written takes memory.
        arguments = codes, self._classes, self._state, tokens
        if layout.column is None:
            return tokens[: splitting.split_all(*arguments)]
        by_blanks = layout.delimiter == BY_BLANKS
        return tokens[: splitting.split_column(*arguments, layout.column, layout.width, by_blanks)]

    def _keep_rest(self, text: bytes) -> None:
        self._rest, line = text[self._state[CONSUMED] :], self._state[LINE]
        if self._layout.column is None and len(self._rest) > LONGEST_TOKEN:
            raise self._too_long(line)
        if len(self._rest) > LONGEST_ROW:
            raise self.refusal(line, "a row may have 1 MiB; this is longer, or has an open quote")
        if self._rest and self._chunks.ended:
            raise self.refusal(line, "a quote is never closed")

    def _refuse_summary_row(self, text: bytes) -> None:
        """A spreadsheet's last row may be a total, which would pass for a value."""
        found = list(_SUMMARY_ROW.finditer(text, max(len(text) - 4096, 0)))
        if 0 < len(found) <= 3 and text.count(b"\n", 0, found[0].start()) > 3:
            line = self._state[LINE] - text.count(b"\n", found[0].start())
            raise self.refusal(line, f"the row {found[0][1].decode()!r} is a summary: remove it")

    def _too_long(self, line: int) -> InputError:
        return self.refusal(line, f"a number may have {LONGEST_TOKEN} characters; this has more")

    def _settle(self, text: bytes, start: int, end: int, line: int) -> float:
        """A token that the kernel passed on: a hard float, NaN, an infinity, or no number."""
        if end == splitting.WRONG_WIDTH:
            raise self.refusal(line, f"the row does not have {counted(self._layout.width, 'cell')}")
        if end - start > LONGEST_TOKEN:
            raise self._too_long(line)
        token = text[start:end].decode(errors="replace")
        if not token:
            raise self.refusal(line, "a cell is empty")
        if not self._notation.pattern.fullmatch(token):
            nothing_yet = not self._scanned and not self._layout.cells
            hint = ". To test the bytes themselves, give --format u8" if nothing_yet else ""
            raise self.refusal(line, f"{quoted(token)} is not a {self._notation.noun}{hint}")
        plain = self._notation.plain(token)
        if self._notation.base != 10 or (plain.lstrip("+-").isdigit() and self._type != "f8"):
            raise self.refusal(line, f"{quoted(token)} does not fit in 64 bits")
        return float(plain)

    def _typed(
        self,
        text: bytes,
        tokens: np.ndarray,
        sizes: np.ndarray,
        reals: np.ndarray,
        exact: np.ndarray,
    ) -> np.ndarray:
        def refuse(wrong: np.ndarray, complaint: str) -> None:
            if wrong.any():
                token = tokens[wrong.argmax()]
                spelled = quoted(text[token[START] : token[END]].decode())
                raise self.refusal(token[TOKEN_LINE], f"{spelled} {complaint}")

        if self._type is None:
            if np.any(reals != np.floor(reals)) or not np.isfinite(reals).all():
                self._type = np.dtype(np.float64)
            else:
                unsigned = reals.min() >= 0 and reals.max() >= 2**63
                self._type = np.dtype(np.uint64 if unsigned else np.int64)
        if self._type.kind == "f":
            return reals
        if not exact.all():
            whole = np.isfinite(reals) & (reals == np.floor(reals))
            refuse(~whole, "is not a whole number, as all before it are")
            refuse(
                ~exact & (abs(reals) > 2**53), "is a float beyond 2^53: its last digits are lost"
            )
            sizes[~exact] = abs(reals[~exact])
        negative = reals < 0
        if self._type.kind == "u":
            refuse(negative, "is negative, among numbers that need all of 64 bits")
            return sizes
        refuse(sizes > np.uint64(2**63 - 1) + negative, "does not fit in a signed 64-bit integer")
        return np.where(negative, -sizes, sizes).view(np.int64)

    def _describe(self) -> str:
        kind = "decimal fractions" if self.dtype.kind == "f" else "decimal integers"
        parts = [kind if self._notation.base == 10 else f"{self._notation.noun}s"]
        if self._notation.point == ",":
            parts[0] += " with a decimal comma"
        if self._notation.group:
            parts.append(f"{self._notation.group!r} between thousands")
        several = self._layout.width > 1 and self._layout.column is None
        parts.append(self._layout.label or ("row by row" if several else ""))
        return ", ".join(filter(None, parts))


def quoted(token: str) -> str:
    return repr(token if len(token) <= 40 else f"{token[:37]}...")
