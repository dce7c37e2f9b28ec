"""What the stages of reading have to tell the user."""

from collections.abc import Sequence
from dataclasses import dataclass, field

_SHOWN = 12


@dataclass
class Remarks:
    """One for each input, shared by all stages."""

    notes: dict[str, str] = field(default_factory=dict)
    misreadings: list[str] = field(default_factory=list)
    excuses: list[str] = field(default_factory=list)

    def note(self, sentence: str, topic: str = "") -> None:
        """A later note on the same `topic` replaces this one, as when a count grows."""
        self.notes[topic or sentence] = sentence


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def listed(items: Sequence[str]) -> str:
    return ", ".join([*items[:_SHOWN], *(["..."] if len(items) > _SHOWN else [])])
