"""Many cells at once, as places in a chunk of text."""

from collections.abc import Sequence
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from rngbattery._sources.remarks import quoted

START, END, LINE, COLUMN = range(4)


class BadLine(Exception):
    def __init__(self, line: int, complaint: str) -> None:
        super().__init__(f"line {line}: {complaint}")


class Cells(NamedTuple):
    """Some cells of a text. Each row of `spans` has the START, END, LINE and COLUMN of one."""

    text: bytes
    spans: np.ndarray

    @classmethod
    def of(cls, words: Sequence[bytes], lines: ArrayLike, columns: ArrayLike = 0) -> "Cells":
        spans = np.empty((len(words), 4), np.int64)
        lengths = np.fromiter(map(len, words), np.int64, len(words))
        spans[:, END] = np.cumsum(lengths + 1) - 1
        spans[:, START], spans[:, LINE], spans[:, COLUMN] = spans[:, END] - lengths, lines, columns
        return cls(b"\n".join([*words, b""]), spans)

    def only(self, chosen: np.ndarray | slice) -> "Cells":
        return Cells(self.text, self.spans[chosen])

    @property
    def codes(self) -> np.ndarray:
        return np.frombuffer(self.text, np.uint8)

    def words(self) -> list[bytes]:
        starts, ends = self.spans[:, START].tolist(), self.spans[:, END].tolist()
        return [self.text[start:end] for start, end in zip(starts, ends, strict=True)]

    def word(self, index: int) -> str:
        return self.text[self.spans[index, START] : self.spans[index, END]].decode(errors="replace")

    def without_prefix(self, prefix: str) -> "Cells":
        """For a prefix such as 0x, which each cell may have or lack."""
        if prefix[1].encode() not in self.text and prefix[1].upper().encode() not in self.text:
            return self
        spans, starts = self.spans.copy(), self.spans[:, START]
        second = self.codes.take(starts + 1, mode="clip") | 0x20
        has_prefix = (self.codes[starts] == ord("0")) & (second == ord(prefix[1]))
        spans[:, START] += 2 * (has_prefix & (spans[:, END] - starts > 2))
        return Cells(self.text, spans)

    def refuse(self, index: int, complaint: str) -> NoReturn:
        raise BadLine(self.spans[index, LINE], f"{quoted(self.word(index))} {complaint}")

    def refuse_any(self, wrong: np.ndarray, complaint: str) -> None:
        if wrong.any():
            self.refuse(int(wrong.argmax()), complaint)
