"""What a spelling is given, and what it gives."""

from abc import ABC, abstractmethod

import numpy as np

from rngbattery._model.resolution import Resolution
from rngbattery._sources.cells.spans import Cells
from rngbattery._sources.remarks import Remarks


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
