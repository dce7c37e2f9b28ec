"""Values that are named, not counted: labels, single characters, and the text of a law."""

import codecs
import re
import string
import unicodedata
from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence

import numpy as np

from rngbattery._model.components.law import Law
from rngbattery._model.resolution import Resolution
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.remarks import Remarks, listed, quoted
from rngbattery._sources.spelling.base import LINE, START, BadLine, Cells, Spelling
from rngbattery._sources.spelling.notation import PLAIN
from rngbattery._sources.spelling.runs import fixed_prefix, gathered

MISSING = re.compile(r"(?i)|n/?a|nan|null|none|-|\?|#N/A|(?-i:#?[A-Z/0]+[!?])")
MOST_LABELS = 256

# Each pair is known to be whole, so one of them alone is a stuck source. The second counts as 1.
_COINS = (("t", "h"), ("tails", "heads"), ("tail", "head"))
_PAIRS = (
    *_COINS,
    ("false", "true"),
    ("f", "t"),
    ("no", "yes"),
    ("n", "y"),
    ("off", "on"),
    ("-", "+"),
)
_FINITE = "--dist finite:values=[...],weights=[...]"
_SAME_BYTES = np.arange(256, dtype=np.uint8)


def are_labels(cells: Sequence[str]) -> bool:
    """Whether the cells come from a small set, and are more than numbers with words between."""
    counts = Counter(map(_folding_for(cells), cells))
    if _pair_of(counts) and (len(cells) > 3 or are_coins(cells)):
        return True
    if not 0 < len(counts) <= min(len(cells) / 2.5, MOST_LABELS) or max(map(len, counts)) > 40:
        return False
    numbers = [count for label, count in counts.items() if PLAIN.pattern.fullmatch(label)]
    gaps = [count for label, count in counts.items() if MISSING.fullmatch(label)]
    kinds, total = len(counts) - len(numbers) - len(gaps), len(cells) - sum(numbers) - sum(gaps)
    if kinds < min(len(counts), 2):
        return False
    # Among the ranks of cards, a J comes as often as a 10.
    return not numbers or 0.6 < total / kinds / np.mean(numbers) < 1.6


def _folding_for(cells: Sequence[str]) -> Callable[[str], str]:
    """Heads and heads are one label. The letters A and a may well be two."""
    labels = set(cells)
    is_word = max(map(len, labels), default=0) > 2 or _pair_of({c.casefold() for c in labels})
    return (lambda label: unicodedata.normalize("NFKC", label).casefold()) if is_word else str


def are_coins(cells: Sequence[str]) -> bool:
    return _pair_of({cell.casefold() for cell in cells}) in _COINS


def _pair_of(labels: Mapping[str, int] | set[str]) -> tuple[str, str] | None:
    return next((pair for pair in _PAIRS if labels and set(labels) <= set(pair)), None)


def _outcomes(counts: Counter[str]) -> list[str]:
    """The labels in order. A stray is none: as a rare outcome it would fail the run."""
    leading = dict(counts.most_common(2))
    if (pair := _pair_of(leading)) and sum(leading.values()) >= 0.9 * counts.total():
        return list(pair)
    usual = sum(count * count for count in counts.values()) / max(counts.total(), 1)
    labels = [label for label, count in counts.items() if count > min(usual / 15, 2 + usual / 100)]
    return sorted(labels if len(labels) > 1 else counts)


def _marks_in(characters: Container[str]) -> str:
    return "".join(mark for mark in string.punctuation if mark in characters)


def _listed(labels: Sequence[str]) -> str:
    return listed([quoted(label) for label in labels])


def _only_those_seen(count: int, noun: str, flag: str) -> str:
    return f"The {count} {noun} that occur were taken to be all; if others should, give {flag}."


class Labels(Spelling):
    """One label to a cell. Under a law of numbers only a pair will do."""

    def __init__(self, sample: Sequence[str], as_numbers: bool) -> None:
        self._folded = _folding_for(sample)
        self._known = set(map(self._folded, sample))
        self.marks = _marks_in("".join(self._known))
        self._known |= set(_pair_of(self._known) or ())
        # Of many single letters, such as the ranks of cards, some may not have come yet.
        self._any_letter = (
            len(self._known) > max(len(sample) / 10, 2) and max(map(len, self._known)) == 1
        )
        self._as_numbers = as_numbers
        self._labels: list[str] = []

    def fits(self, cell: str) -> bool:
        return self._folded(cell) in self._known or (len(cell) == 1 and self._any_letter)

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        words = cells.words()
        labels = {word: self._folded(word.decode(errors="replace")) for word in set(words)}
        if not self._labels:
            self._learn(cells, Counter(map(labels.__getitem__, words)), remarks)
        numbers = {label: number for number, label in enumerate(self._labels)}
        codes = {word: numbers.get(label, -1) for word, label in labels.items()}
        values = np.fromiter(map(codes.__getitem__, words), np.int64, len(words))
        cells.refuse_any(
            values < 0,
            f"is not among the labels {_listed(self._labels)}. If it is an outcome too, "
            f"give the chance of each with {_FINITE}",
        )
        return values

    def _learn(self, cells: Cells, counts: Counter[str], remarks: Remarks) -> None:
        present = Counter({k: n for k, n in counts.items() if not MISSING.fullmatch(k) or k == "-"})
        self._labels = _outcomes(present or counts)
        if self._as_numbers and tuple(self._labels) not in _PAIRS:
            cells.refuse(0, f"is not a number. For labels give {_FINITE}")
        self.resolution = Resolution(max(len(self._labels), 2))
        last = max(len(self._labels) - 1, 0)
        self.description = f"the labels {_listed(self._labels)} as 0 to {last}"
        if tuple(self._labels) not in _PAIRS:
            remarks.excuses.append(_only_those_seen(len(self._labels), "labels", _FINITE))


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
        self.marks = _marks_in(self._seen)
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
            cells = Cells(cells.text, spans)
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
        alphabet = _outcomes(counts)
        if "".join(alphabet).isdigit() and "".join(alphabet).isascii():
            self._values, self.printed = {digit: int(digit) for digit in string.digits}, True
            self.description = "digits, each a value"
        else:
            pair = _pair_of({character.casefold() for character in alphabet})
            if self._as_numbers and not pair:
                cells.refuse(0, f"is not a number. For letters give {_FINITE}")
            self._values = {c: i for i, c in enumerate(alphabet)}
            if pair:
                self._values = {
                    c: i for i, label in enumerate(pair) for c in (label, label.upper())
                }
            self.resolution = Resolution(2 if pair else max(len(alphabet), 2))
            if not pair:
                law = "--dist strings:alphabet=...,length=..."
                remarks.excuses.append(_only_those_seen(len(alphabet), "characters", law))
            self.description = f"characters {''.join(alphabet)[:100]!r}, each a value"
        if left_out := [self._prefix, *self._fixed][not self._prefix :]:
            remarks.note(f"Left out {_listed(left_out)}, which every token has in the same place.")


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


class Verbatim(Spelling):
    """For a law of labels or strings, which reads the text itself."""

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
