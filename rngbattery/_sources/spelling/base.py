"""What a spelling is given, and what it gives."""

from abc import ABC, abstractmethod
from typing import NamedTuple, NoReturn

import numpy as np

from rngbattery._model.resolution import Resolution
from rngbattery._sources.remarks import Remarks, quoted

START, END, LINE = range(3)


class BadLine(Exception):
    def __init__(self, line: int, complaint: str) -> None:
        super().__init__(f"line {line}: {complaint}")


class Cells(NamedTuple):
    """Some cells of a text. Each row of `spans` has the START, END and LINE of one."""

    text: bytes
    spans: np.ndarray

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


class Spelling(ABC):
    """Turns the cells of one input into values. It may learn from the first that it is given."""

    description: str  # For the line that says how the data is read.
    marks = ""  # Punctuation that belongs to the cells, and so opens no comment or quote.
    runs_on = False  # Each character counts by itself, so a cell may be cut anywhere.
    gives_bytes = False  # The values are the bytes of a raw file.
    printed = False
    resolution: Resolution | None = None
    labels: tuple[str, ...] = ()  # What the values 0, 1, ... stand for.
    most_bits: int | None = None

    @abstractmethod
    def fits(self, cell: str) -> bool:
        """Whether `cell` could be one of the values, and so is no heading."""

    @abstractmethod
    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        """Of one type in every call. There is at least one cell, and none is empty."""
