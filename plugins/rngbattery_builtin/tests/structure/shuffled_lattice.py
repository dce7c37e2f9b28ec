"""A lattice behind a Bays-Durham shuffle.

Such a generator hands out one slot of a table, chosen by its last output, and refills that slot
from an LCG. So the output itself tells in which order the values went in: each comes out when its
slot is next chosen.
Search: undo the shuffle for each table size, and look for hyperplanes as `hyperplanes` does.
Statistic and null law: those of `hyperplanes`. Shuffling independent uniform values gives such
values again, so undoing a shuffle of them does too.
Limits: tables of 2 to 1,024 slots in powers of two, chosen by the high or the low bits.
"""

from collections.abc import Iterator

import numpy as np

from rngbattery.plugin import KIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.hyperplanes import Lattice, find_hyperplanes
from rngbattery_builtin.tests.structure.search import Search
from rngbattery_builtin.tests.words import ENDS, Stream, integer_streams

_SIZES = [2**k for k in range(1, 11)]
_LATTICE = Lattice(8, 8, 32)
_UNDONE = 256
_LONGEST_WAIT = 16  # A slot waits this many times the table's size once in ten million.


class ShuffledLattice(Search[None]):
    name = "shuffled_lattice"
    description = "a lattice of hyperplanes behind a Bays-Durham shuffle"
    nothing_found = "no shuffled lattice found"
    min_words = 1024
    schedule = dict.fromkeys([256 * KIB])

    def search(self, block: Block, effort: None) -> Iterator[Finding]:
        for stream in integer_streams(block, 2**15):
            for size in _SIZES:
                for end in ENDS:
                    yield _search(stream, size, end)


def _search(stream: Stream, size: int, end: str) -> Finding:
    values = stream.values[: _UNDONE + _LONGEST_WAIT * size]
    scaled = values * (size / stream.modulus)
    slots = (scaled if end == "high" else values % size)[:-1].astype(np.uint16)
    by_slot = slots.argsort(kind="stable")
    again = np.zeros(slots.size, np.int64)
    again[by_slot[:-1]] = np.where(np.diff(slots[by_slot]) == 0, by_slot[1:], 0)
    if not again[:_UNDONE].all():
        return finding(0.0)
    remark = f"{stream.remark}, unshuffled from {size} slots chosen by the {end} bits,"
    unshuffled = Stream(values[again[:_UNDONE] + 1], stream.modulus, remark)
    found = find_hyperplanes(unshuffled, _LATTICE)
    found["details"] |= {"slots": size, "end": end}
    return found
