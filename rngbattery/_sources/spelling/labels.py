"""Labels from a small set, such as H and T."""

import string
import unicodedata
from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence

import numpy as np

from rngbattery._model.resolution import Resolution
from rngbattery._sources.cells.spans import Cells
from rngbattery._sources.remarks import Remarks, listed, quoted
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.gaps import is_missing
from rngbattery._sources.spelling.notation import PLAIN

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
FINITE_FLAG = "--dist finite:values=[...],weights=[...]"


def are_labels(cells: Sequence[str]) -> bool:
    """Whether the cells come from a small set, and are more than numbers with words between."""
    counts = Counter(map(_folding_for(cells), cells))
    if pair_of(counts) and (len(cells) > 3 or are_coins(cells)):
        return True
    if not 0 < len(counts) <= min(len(cells) / 2.5, MOST_LABELS) or max(map(len, counts)) > 40:
        return False
    numbers = [count for label, count in counts.items() if PLAIN.pattern.fullmatch(label)]
    gaps = [count for label, count in counts.items() if is_missing(label)]
    kinds, total = len(counts) - len(numbers) - len(gaps), len(cells) - sum(numbers) - sum(gaps)
    if kinds < min(len(counts), 2):
        return False
    # Among the ranks of cards, a J comes as often as a 10.
    return not numbers or 0.6 < total / kinds / np.mean(numbers) < 1.6


def _folding_for(cells: Sequence[str]) -> Callable[[str], str]:
    """Heads and heads are one label. The letters A and a may well be two."""
    labels = set(cells)
    is_word = max(map(len, labels), default=0) > 2 or pair_of({c.casefold() for c in labels})
    return (lambda label: unicodedata.normalize("NFKC", label).casefold()) if is_word else str


def are_coins(cells: Sequence[str]) -> bool:
    return pair_of({cell.casefold() for cell in cells}) in _COINS


def pair_of(labels: Mapping[str, int] | set[str]) -> tuple[str, str] | None:
    return next((pair for pair in _PAIRS if labels and set(labels) <= set(pair)), None)


def outcomes_among(counts: Counter[str]) -> list[str]:
    """The labels in order. A stray is none: as a rare outcome it would fail the run."""
    leading = dict(counts.most_common(2))
    if (pair := pair_of(leading)) and sum(leading.values()) >= 0.9 * counts.total():
        return list(pair)
    usual = sum(count * count for count in counts.values()) / max(counts.total(), 1)
    labels = [label for label, count in counts.items() if count > min(usual / 15, 2 + usual / 100)]
    return sorted(labels if len(labels) > 1 else counts)


def as_written(labels: Sequence[str], written: Iterable[str]) -> tuple[str, ...]:
    """Folded `labels` in the user's own case. One that never came takes the case of the others."""
    forms = {form.casefold(): form for form in sorted(written, reverse=True)}
    model = next((forms[label] for label in labels if label in forms), "")
    recased = str.upper if model.isupper() else str.title if model.istitle() else str
    return tuple(forms.get(label) or recased(label) for label in labels)


def marks_in(characters: Container[str]) -> str:
    return "".join(mark for mark in string.punctuation if mark in characters)


def _listed(labels: Sequence[str]) -> str:
    return listed([quoted(label) for label in labels])


def only_those_seen(count: int, noun: str, flag: str) -> str:
    return f"The {count} {noun} that occur were taken to be all; if others should, give {flag}."


class Labels(Spelling):
    """One label to a cell. Under a law of numbers only a pair will do."""

    def __init__(self, sample: Sequence[str], as_numbers: bool) -> None:
        self._folded = _folding_for(sample)
        self._known = set(map(self._folded, sample))
        self.marks = marks_in("".join(self._known))
        self._known |= set(pair_of(self._known) or ())
        # Of many single letters, such as the ranks of cards, some may not have come yet.
        self._any_letter = (
            len(self._known) > max(len(sample) / 10, 2) and max(map(len, self._known)) == 1
        )
        self._as_numbers = as_numbers
        self._values: dict[str, int] = {}

    def fits(self, cell: str) -> bool:
        return self._folded(cell) in self._known or (len(cell) == 1 and self._any_letter)

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        words = cells.words()
        written = {word: word.decode(errors="replace") for word in set(words)}
        if not self._values:
            self._learn(cells, Counter(map(written.__getitem__, words)), remarks)
        codes = {word: self._values.get(self._folded(text), -1) for word, text in written.items()}
        values = np.fromiter(map(codes.__getitem__, words), np.int64, len(words))
        cells.refuse_any(
            values < 0,
            f"is not among the labels {_listed(self.labels)}. If it is an outcome too, "
            f"give the chance of each with {FINITE_FLAG}",
        )
        return values

    def _learn(self, cells: Cells, written: Counter[str], remarks: Remarks) -> None:
        counts: Counter[str] = Counter()
        for label, count in written.items():
            if label == "-" or not is_missing(label):
                counts[self._folded(label)] += count
        outcomes = outcomes_among(counts or written)
        is_pair = tuple(outcomes) in _PAIRS
        if self._as_numbers and not is_pair:
            cells.refuse(0, f"is not a number. For labels give {FINITE_FLAG}")
        self._values = {label: value for value, label in enumerate(outcomes)}
        self.labels = tuple(outcomes) if self._folded is str else as_written(outcomes, written)
        self.resolution = Resolution(max(len(outcomes), 2))
        self.description = f"the labels {_listed(self.labels)} as 0 to {len(outcomes) - 1}"
        if not is_pair:
            remarks.excuses.append(only_those_seen(len(outcomes), "labels", FINITE_FLAG))
