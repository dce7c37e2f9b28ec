"""A table of text, which every report format can draw."""

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Table:
    """Each of `rows` has one cell for each of `headers`. All of it is plain text, never markup."""

    headers: list[str]
    rows: list[list[str]]
    caption: str = ""
    title: str = ""  # By default, the name of the suite.
    flagged: list[int] = field(default_factory=list)  # The rows to highlight, counted from 0.

    def spelled(self, spell: Callable[[str], str]) -> "Table":
        """The table with `spell` applied to each of its texts."""
        return Table(
            [*map(spell, self.headers)],
            [[*map(spell, row)] for row in self.rows],
            spell(self.caption),
            spell(self.title),
            [*map(int, self.flagged)],
        )
