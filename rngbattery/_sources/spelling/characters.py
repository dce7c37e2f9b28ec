"""One value to a character: dice typed in a row, digits and tokens."""

import codecs
import re
import string
from collections import Counter
from collections.abc import Sequence

import numpy as np

from rngbattery._model.resolution import Resolution
from rngbattery._sources.cells.spans import LINE, START, BadLine, Cells
from rngbattery._sources.remarks import Remarks, listed, quoted
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.labels import (
    FINITE_FLAG,
    as_written,
    marks_in,
    only_those_seen,
    outcomes_among,
    pair_of,
)
from rngbattery._sources.spelling.runs import fixed_prefix, gathered

_SAME_BYTES = np.arange(256, dtype=np.uint8)


class Characters(Spelling):
    """Each character is one value. Digits stand for themselves, so that a gap among them shows."""

    runs_on = True

    def __init__(self, sample: Sequence[str], as_numbers: bool) -> None:
        self._prefix = fixed_prefix(sample)
        tokens = [cell.removeprefix(self._prefix) for cell in sample]
        self._fixed = _fixed_punctuation(tokens)
        self._seen = Counter("".join(sample))
        self._shortest = min(map(len, sample[:-1] or [""]))
        self._as_numbers = as_numbers
        self.marks = marks_in(self._seen)
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._values: dict[str, int] = {}

    def fits(self, cell: str) -> bool:
        complete = min(self._seen.values(), default=0) > 3  # Or others may yet come.
        known = all(
            c in self._seen or not (complete or "".join(self._seen).isdigit()) for c in cell
        )
        return known and len(cell) >= self._shortest

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        if self._prefix:
            prefix, spans = self._prefix.encode(), cells.spans.copy()
            spans[:, START] += [len(prefix) * word.startswith(prefix) for word in cells.words()]
            cells = cells._replace(spans=spans)
        text = self._decoder.decode(gathered(cells, _SAME_BYTES).tobytes())
        for mark in self._fixed:
            text = text.replace(mark, "")
        if not self._values:
            if point := re.match(r"\d\.(?=\d{50})", text):  # The digits of a constant.
                text = text[point.end() :]
                remarks.note(f"Left out the leading {point[0]!r}.")
            self._learn(cells, Counter(text), remarks)
        points = np.frombuffer(text.encode("utf-32-le"), np.uint32)
        table = np.full(max(map(ord, self._values), default=0) + 2, -1, np.int32)
        table[list(map(ord, self._values))] = list(self._values.values())
        values = table.take(points, mode="clip")
        if values.min(initial=0) < 0:
            stray = text[values.argmin()]
            index = next((i for i in range(len(cells.spans)) if stray in cells.word(i)), 0)
            raise BadLine(
                cells.spans[index, LINE], f"{stray!r} is not among the {self.description}"
            )
        return values

    def _learn(self, cells: Cells, counts: Counter[str], remarks: Remarks) -> None:
        alphabet = outcomes_among(counts)
        pair = pair_of({character.casefold() for character in alphabet})
        if set(alphabet) <= set(string.digits):
            self._values, self.printed = {digit: int(digit) for digit in string.digits}, True
            self.description = "digits, each a value"
        elif self._as_numbers and not pair:
            cells.refuse(0, f"is not a number. For letters give {FINITE_FLAG}")
        else:
            self.labels = as_written(pair, counts) if pair else tuple(alphabet)
            self._values = {c: i for i, c in enumerate(self.labels)}
            self.resolution = Resolution(max(len(self.labels), 2))
            self.description = f"characters {''.join(self.labels)[:100]!r}, each a value"
            if pair:
                self._values |= {c.swapcase(): i for c, i in self._values.items()}
            else:
                law = "--dist strings:alphabet=...,length=..."
                remarks.excuses.append(only_those_seen(len(alphabet), "characters", law))
        if left_out := [quoted(part) for part in (self._prefix, *self._fixed) if part]:
            remarks.note(f"Left out {listed(left_out)}, which every token has in the same place.")


def _fixed_punctuation(tokens: Sequence[str]) -> str:
    """The marks that stand at the same places in every token, as the hyphens in a licence key."""
    if len(set(tokens)) < 8:
        return ""
    marks = sorted(set(tokens[0]) & set(string.punctuation))
    places = {
        mark: {tuple(i for i, c in enumerate(token[:200]) if c == mark) for token in tokens[:-1]}
        for mark in marks
    }
    return "".join(mark for mark in marks if len(places[mark]) == 1)
