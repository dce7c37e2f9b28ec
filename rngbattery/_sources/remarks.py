"""What the stages of reading have to tell the user."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from rngbattery._basics.units import counted

_SHOWN = 12


@dataclass
class Remarks:
    """One for each input, shared by all stages."""

    notes: dict[str, str] = field(default_factory=dict)
    misreadings: list[str] = field(default_factory=list)
    excuses: list[str] = field(default_factory=list)
    parts: list["Remarks"] = field(default_factory=list)  # Of the inputs that make up this one.
    _skipped: dict[str, tuple[int, int]] = field(default_factory=dict)

    def all(self, kind: Literal["notes", "misreadings", "excuses"]) -> list[str]:
        own = self.notes.values() if kind == "notes" else getattr(self, kind)
        return list(
            dict.fromkeys([*(text for part in self.parts for text in part.all(kind)), *own])
        )

    def note(self, sentence: str, topic: str = "") -> None:
        """A later note on the same `topic` replaces this one, as when a count grows."""
        self.notes[topic or sentence] = sentence

    def count(self, noun: str, more: int, line: int = 0) -> None:
        """Note that `more` such things were skipped, the first of them on that line."""
        count, first = self._skipped.get(noun, (0, line))
        self._skipped[noun] = count, first = count + more, min(first, line)
        where = f", {'the first ' * (count > 1)}on line {first}" if first else ""
        if count:
            self.note(f"Skipped {counted(count, noun)}{where}.", noun)


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def listed(items: Sequence[str]) -> str:
    return ", ".join([*items[:_SHOWN], *(["..."] if len(items) > _SHOWN else [])])
