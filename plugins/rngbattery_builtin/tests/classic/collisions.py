"""Collisions.

Statistic: how many separate tuples of d = 2, 4, 8 or 24 words fall in an occupied one of 2^24
cells, made of their high (or low) bits. Null law: Poisson with the exact mean, which is
conservative on both sides; see `collision_law`. Limits: 128 tuples.
"""

from rngbattery.plugin import MIB, Block, Outcome, Share
from rngbattery_builtin.tests.collision_law import expected_collisions, poisson_two_sided
from rngbattery_builtin.tests.sorting import count_repeats
from rngbattery_builtin.tests.words import ENDS, WordTest, about, cells_of

_CELL_BITS = 24
_CASES = {f"{end},d={d}": (end, d) for end in ENDS for d in (2, 4, 8, 24)}
_MIN_TUPLES = 128

Summary = dict[str, tuple[int, int, float]]  # Tuples, collisions, expected collisions.


class Collisions(WordTest[Summary]):
    name = "collisions"
    description = "tuples that fall in an occupied cell of a fine grid"
    endangers = "hashing, random identifiers and sampling in many dimensions"
    tags = ("classic",)
    share = Share(first=2 * MIB, by_1gib=20 * MIB, piece=2 * MIB)

    def summarize(self, block: Block) -> Summary:
        summary = {}
        for label, (end, d) in _CASES.items():
            cells = cells_of(block, end, _CELL_BITS // d, d)
            found = count_repeats(cells)
            summary[label] = cells.size, found, expected_collisions(cells.size, 2**_CELL_BITS)
        return summary

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        outcomes = []
        for label, (end, d) in _CASES.items():
            tuples, found, mean = summary[label] if summary else (0, 0, 0.0)
            if tuples < _MIN_TUPLES:
                outcomes.append(Outcome(label, needs=self.values_for(_MIN_TUPLES * d)))
                continue
            message = (
                f"tuples of the {end} {_CELL_BITS // d} bits of {d} words collide {found:,} "
                f"times, where {about(mean)} would be usual"
            )
            log10_p = poisson_two_sided(found, mean)
            outcomes.append(Outcome(label, found, log10_p=log10_p, message=message))
        return outcomes
