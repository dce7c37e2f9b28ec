"""Strings of one length, whose characters are independent and equally likely."""

import collections
import re
from collections.abc import Iterable

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Screened, SourceInfo, View, integer_parameter
from rngbattery_builtin.laws.discrete import (
    MOST_OUTCOMES,
    DiscreteLaw,
    Tally,
    dependence_view,
    index_type,
)

_RANGES = re.compile(r"(?:[0-9]-[0-9]|[a-z]-[a-z]|[A-Z]-[A-Z])+[^0-9A-Za-z]*")
_LONGEST = 2**20
_SPELLED = 70


class Strings(DiscreteLaw):
    """The screened form of a string holds the index of each character in the alphabet."""

    name = "strings"
    description = "tokens, codes and passwords of one length over an alphabet"
    example = "strings:alphabet=0-9a-z,length=12"
    verbatim = ("alphabet",)
    noun = "string"
    cells = "text"

    def __init__(self, alphabet: str | bytes | Iterable[str], length: int) -> None:
        self._given = _as_text(alphabet if isinstance(alphabet, str | bytes) else list(alphabet))
        self.alphabet = _expanded(self._given) if isinstance(alphabet, str) else self._given
        self.length = integer_parameter("length", length, 1, _LONGEST)
        for character, count in collections.Counter(self.alphabet).items():
            if count > 1:
                raise UsageError(f"the alphabet holds {character!r} {count} times: list it once")
        if len(self.alphabet) < 2:
            raise UsageError("the alphabet must have two characters or more")
        self.places = np.arange(self.length)  # Where each random character stands in a string.
        points = code_points(self.alphabet)
        self._indices = np.full(points.max() + 2, -1, index_type(points.size))
        self._indices[points] = np.arange(points.size)

    @property
    def width(self) -> int:
        return self.length

    def characters(self, rows: np.ndarray) -> np.ndarray:
        return rows[:, : self.length]

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        points = rng.choice(code_points(self.alphabet), size * self.length)
        text = points.tobytes().decode("utf-32-le", "surrogatepass")
        starts = range(0, len(text), self.length)
        return np.array([text[start : start + self.length] for start in starts], object)

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        texts = [draw if type(draw) is str else _as_text(draw) for draw in draws.tolist()]
        rows, fits = self._indexed(texts, self.length)
        faults = {
            f"are not {self.length:,} characters long": ~fits,
            "hold a character that is not in the alphabet": fits & (rows < 0).any(axis=1),
        }
        return Screened(rows, faults)

    def _indexed(self, texts: list[str], length: int) -> tuple[np.ndarray, np.ndarray]:
        """The index of each character or -1, and which texts have the right length."""
        fits = np.fromiter(map(len, texts), np.int64, len(texts)) == length
        whole = texts if fits.all() else [text[:length].ljust(length) for text in texts]
        rows = self._indices.take(code_points("".join(whole)), mode="clip")
        return rows.reshape(-1, length), fits

    def tallies(self) -> list[Tally]:
        longest = 1
        while longest < self.length and len(self.alphabet) ** (longest + 1) <= MOST_OUTCOMES:
            longest += 1
        tallies = [self._tally("characters", "character", 1)]
        if longest > 1:
            tallies.append(self._tally("pairs", "pair", 2))
        if longest > 1 and self.length > 2:
            tallies.append(self._tally("odd pairs", "pair", 2, first=1))
        if longest > 2:
            outcome = "string" if longest == self.length else "stretch"
            tallies.append(self._tally(f"{longest} in a row", outcome, longest))
        return tallies

    def _tally(self, label: str, outcome: str, span: int, first: int = 0) -> Tally:
        """Stretches of `span` characters that do not overlap."""
        sides = (len(self.alphabet),) * span
        stop = self.length - (self.length - first) % span

        def indices(rows: np.ndarray) -> np.ndarray:
            parts = tuple(rows[:, first + offset : stop : span] for offset in range(span))
            return np.ravel_multi_index(parts, sides) if span > 1 else parts[0]

        def spell(index: int) -> str:
            text = repr("".join(self.alphabet[i] for i in np.unravel_index(index, sides)))
            return f"the {outcome} {text}" if span > 1 else text

        count = len(self.alphabet) ** span
        return Tally(label, np.full(count, 1 / count), indices, spell, outcome, outcome)

    def views(self, source: SourceInfo) -> list[View]:
        chances = np.full(len(self.alphabet), 1 / len(self.alphabet))
        subject = "with each character as one draw"
        return dependence_view("characters", subject, chances, self.characters, self.length)

    def largest_chance(self, source: SourceInfo) -> float:
        return float(len(self.alphabet)) ** -self.length

    def __str__(self) -> str:
        alphabet = repr(self._given[:_SPELLED])[1:-1] + "..." * (len(self._given) > _SPELLED)
        return f"strings:alphabet={alphabet},length={self.length}"


def code_points(text: str) -> np.ndarray:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def _as_text(draw: object) -> str:
    if isinstance(draw, bytes | bytearray):
        return draw.decode("latin-1")
    return "".join(map(str, draw)) if isinstance(draw, list | tuple) else str(draw)


def _expanded(alphabet: str) -> str:
    """Ranges such as 0-9a-f written out, if the alphabet is ranges and then only punctuation."""
    if not _RANGES.fullmatch(alphabet):
        return alphabet

    def written_out(span: re.Match[str]) -> str:
        return "".join(map(chr, range(ord(span[1]), ord(span[2]) + 1)))

    return re.sub(r"([0-9A-Za-z])-([0-9A-Za-z])", written_out, alphabet)
