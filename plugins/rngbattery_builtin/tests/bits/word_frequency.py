"""Frequency of bytes and of 16-bit words.

Statistics: Pearson's on each byte and on each 16-bit part of the words, and the least likely count
of any 16-bit value. Null law: multinomial with equal cells; the single count is binomial, times
the number of cells. Limits: 2,560 words for a byte, 655,360 for 16 bits; until then all bytes are
also judged together, from 160 words.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, NotEnoughData, Outcome, Share, kernel
from rngbattery_builtin.tests.cells import fit_outcome
from rngbattery_builtin.tests.words import WordTest, about, times

_CELLS = 2**16
_MIN_WORDS = 160


@kernel
def _count_part(words: np.ndarray, shift: int, counts: np.ndarray) -> None:
    for i in range(words.size):
        counts[np.uint16(words[i] >> shift)] += np.uint32(1)


class WordFrequency(WordTest[np.ndarray]):
    name = "word_frequency"
    flaw = "uneven"
    description = "how often each byte and each 16-bit value occurs"
    endangers = "table look-ups, hashing and any use of a part of the word"
    tags = ("bits",)
    version = 2
    first_look = 8 * MIB
    share = Share(first=16 * MIB, by_1gib=96 * MIB, piece=4 * MIB)

    def _shifts(self) -> list[int]:
        bits = self.resolution.word_bits
        return [min(shift, bits - 16) for shift in range(0, bits, 16)]

    def summarize(self, block: Block) -> np.ndarray:
        counts = np.zeros((len(self._shifts()), _CELLS), np.uint32)  # Narrow, to stay in the cache.
        for part, shift in zip(counts, self._shifts(), strict=True):
            _count_part(block.words, shift, part)
        return counts.astype(np.int64)

    def evaluate(self, summary: np.ndarray | None) -> list[Outcome]:
        if summary is None or (words := int(summary[0].sum())) < _MIN_WORDS:
            raise NotEnoughData(self.values_for(_MIN_WORDS))
        parts = dict(zip(self._shifts(), summary, strict=True))
        single_bytes: dict[int, np.ndarray] = {}
        for shift, counts in parts.items():
            square = counts.reshape(256, 256)
            single_bytes |= {shift: square.sum(0), shift + 8: square.sum(1)}
        # Only bytes that share no bit can be pooled.
        pooled = np.sum([c for shift, c in single_bytes.items() if shift % 8 == 0], axis=0)
        outcomes = [fit_outcome("all bytes", pooled, None, "the byte {:#04x}".format)]
        for width, tables in (8, single_bytes), (16, parts):
            for shift, counts in tables.items():
                label = f"bits {shift}-{shift + width - 1}"
                if words < pvalues.MIN_EXPECTED << width:
                    needs = self.values_for(pvalues.MIN_EXPECTED << width)
                    outcomes.append(Outcome(label, needs=needs))
                else:
                    describe = f"{{:#x}} in {label}{self.remark()}".format
                    outcomes.append(fit_outcome(label, counts, None, describe))

        (value, log10_p), shift = min(
            ((pvalues.worst_cell(counts), shift) for shift, counts in parts.items()),
            key=lambda found: found[0][1],
        )
        count = int(parts[shift][value])
        message = (
            f"{value:#06x} in bits {shift}-{shift + 15}{self.remark()} came up {times(count)}, "
            f"where {about(words / _CELLS)} would be usual"
        )
        log10_p = pvalues.best_of(log10_p, len(parts))
        return [*outcomes, Outcome("worst value", count, None, log10_p, message)]
