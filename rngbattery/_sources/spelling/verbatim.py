"""Cells as they stand, for a law of labels or strings."""

from collections.abc import Sequence

import numpy as np

from rngbattery._model.components.law import Law
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.cells.spans import Cells
from rngbattery._sources.remarks import Remarks
from rngbattery._sources.spelling.base import Spelling


class Verbatim(Spelling):
    """The law reads the text itself, and its tests report a draw that it cannot give."""

    marks = "#%/'"

    def __init__(self, law: Law, by_character: bool = False) -> None:
        self._law, self.runs_on = law, by_character
        self.description = "characters, each a draw" if by_character else "cells as they stand"

    def possible(self, cells: Sequence[str]) -> np.ndarray:
        """Which of the cells the law could give. Of a law of rows, a cell alone tells nothing."""
        possible = np.ones(len(cells), bool)
        if cells and not self._law.shape:
            info = SourceInfo("", None, "sample", law=self._law, dtype=np.dtype(object))
            for faulty in self._law.screen(np.array(cells, object), info).faults.values():
                possible &= ~faulty
        return possible

    def fits(self, cell: str) -> bool:
        return bool(self.possible(list(cell[:200]) if self.runs_on else [cell]).all())

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        words = [word.decode(errors="replace") for word in cells.words()]
        return np.array(list("".join(words)) if self.runs_on else words, object)
