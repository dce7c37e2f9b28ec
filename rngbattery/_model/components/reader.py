"""Readers: containers that hold numbers, such as JSON or a workbook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import BinaryIO, ClassVar, NamedTuple

import numpy as np


class Sheet(NamedTuple):
    """One array or table of a container: a worksheet, a variable, the value of a key.

    `pieces` gives its rows in order, some at a time, and should be lazy. A piece is a NumPy array
    whose first axis counts rows, or a list of rows. A row in a list is one cell, or a list or tuple
    of cells. Such cells are read as they would be in a CSV file, and None is an empty one.
    A string in place of a piece is a note for the summary, such as on something left out.
    """

    name: str  # What `--column` calls it. It may be empty if there is no other sheet.
    pieces: Iterable[np.ndarray | Sequence[object]]
    columns: Sequence[str] = ()  # Their names. Without them, a list's first rows may be a heading.


class Reader(ABC):
    """Opens a container. Choosing the column and judging the numbers are left to the battery."""

    name: ClassVar[str]  # `--format NAME` chooses this reader whatever the file looks like.
    description: ClassVar[str] = ""
    seeks: ClassVar[bool] = True  # If so, a pipe is first copied to a temporary file.

    @abstractmethod
    def recognizes(self, head: bytes) -> bool:
        """Whether a file that begins with these bytes, up to 4 KiB, is for this reader.

        It is asked of every file, so it must be quick, and must not be fooled by random bytes.
        """

    @abstractmethod
    def sheets(self, file: BinaryIO) -> Iterable[Sheet | str]:
        """All that the file holds, and notes. Any exception is shown as a fault of the file."""
