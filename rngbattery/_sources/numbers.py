"""Numbers as a reader finds them, before their range or grid is known."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._model.components.law import Law
from rngbattery._model.resolution import Resolution
from rngbattery._sources.container.byte_input import ByteInput


class Numbers(ABC):
    """Integers or floats of one native `dtype`. With no bytes, `content` only names them."""

    form: str  # How they are stored, for the line that says how the data is read.
    dtype: np.dtype
    position = 0
    size: int | None = None
    can_jump = False
    is_raw = False  # Bytes with nothing around them.
    tally: dict[Hashable, int] | None = None  # If so, there are no numbers to read.
    printed = False  # Decimal text, which may have been rounded.
    resolution: Resolution | None = None  # Where the form itself settles it.
    most_bits: int | None = None  # Where the form holds fewer bits than `dtype`.
    cut = False  # Bytes that were cut into words with nothing to show their width.
    labels: tuple[str, ...] = ()  # What the values 0, 1, ... stand for, if a text named them.
    row_width: int | None = None  # Where the numbers stand in rows of one length.

    def __init__(self, content: ByteInput) -> None:
        self.content, self.name, self.remarks = content, content.name, content.remarks
        self.finite, self.repeatable = content.finite, content.repeatable

    @abstractmethod
    def peek(self, count: int) -> np.ndarray:
        """What `read` would give."""

    @abstractmethod
    def read(self, count: int) -> np.ndarray:
        """The next `count` numbers; fewer only at the end."""

    def jump(self, count: int) -> None:
        raise NotImplementedError

    def locate(self, index: int) -> str:
        """Where a number that was just read or peeked at stands, for a message."""
        return f"value {index + 1:,}"

    def close(self) -> None:
        self.content.close()


class PiecewiseNumbers(Numbers):
    """Numbers that arrive in pieces whose sizes owe nothing to the reads."""

    def __init__(self, content: ByteInput) -> None:
        super().__init__(content)
        self._pieces: list[np.ndarray] = []
        self._held = 0
        self._ended = False

    @abstractmethod
    def next_piece(self) -> np.ndarray | None:
        """None at the end."""

    def peek(self, count: int) -> np.ndarray:
        while self._held < count and not self._ended:
            piece = self.next_piece()
            self._ended = piece is None
            if piece is not None:
                self.hold(piece)
        if len(self._pieces) != 1:
            self._pieces = [np.concatenate(self._pieces or [np.empty(0, self.dtype)])]
        return self._pieces[0][:count]

    def read(self, count: int) -> np.ndarray:
        numbers = self.peek(count)
        self._pieces = [self._pieces[0][count:]]
        self._held -= len(numbers)
        self.position += len(numbers)
        return numbers

    def hold(self, piece: np.ndarray) -> None:
        self._pieces.append(piece)
        self._held += len(piece)


def working_type(dtype: np.dtype, name: str) -> np.dtype:
    if dtype.kind not in "buif":
        raise InputError(f"{name} holds values of type {dtype}, not real numbers of up to 64 bits")
    if dtype.kind == "b":
        return np.dtype(np.uint8)
    return np.dtype(np.float64) if dtype.itemsize > 8 else dtype.newbyteorder("=")


def describe_type(dtype: np.dtype) -> str:
    kind = {"u": "unsigned integers", "i": "signed integers", "f": "floats"}.get(dtype.kind)
    return f"{8 * dtype.itemsize}-bit {kind}" if kind else "booleans"


def is_continuous(law: object) -> bool:
    if isinstance(law, Law):
        return law.cells == "floats"
    return law is not None and not getattr(
        law, "discrete", not hasattr(getattr(law, "dist", law), "pdf")
    )


def takes_text(law: object) -> bool:
    return isinstance(law, Law) and law.cells == "text"


def cells_per_draw(law: object) -> int:
    return math.prod(law.shape) if isinstance(law, Law) else 1
