"""Too many or too few equal words, however far apart.

Statistic: collisions among the words that fall in the lowest part of the range, which is narrowed
as the run grows so that about 2^18 are kept. Null law: given their number, those words are uniform
on that part; see `collision_law`. Limits: 64 words. It stops once half the range could be taken.
A generator that never repeats a 32-bit word fails within a few MiB; with 64 bits it never does.
"""

import numpy as np

from rngbattery.plugin import MIB, Block, NotEnoughData, Outcome, Share, kernel
from rngbattery_builtin.tests.collision_law import expected_collisions, poisson_two_sided
from rngbattery_builtin.tests.sorting import count_repeats
from rngbattery_builtin.tests.words import WordTest, about, integer_streams

_KEPT = 2**18
_MOST_KEPT = 4 * _KEPT  # Reached only by a source that is stuck in the lowest part.
_MIN_WORDS = 64
_SHARE = Share(first=16 * MIB, by_1gib=64 * MIB, piece=1 * MIB)

# By label: the words seen, the bound below which they are kept, those kept, and a remark.
Summary = dict[str, tuple[int, int, np.ndarray, str]]


@kernel
def _keep_up_to(words: np.ndarray, largest: np.uint64, kept: np.ndarray) -> int:
    count = 0
    for i in range(words.size):
        kept[np.uint64(count)] = words[i]
        count += int(np.uint64(words[i]) <= largest)
    return count


def _below(words: np.ndarray, bound: int) -> np.ndarray:
    words, kept = words.view(), np.empty(words.size + 1, words.dtype)
    words.flags.writeable = False  # One signature, so one compilation.
    return kept[: _keep_up_to(words, np.uint64(bound - 1), kept)].copy()


class RepeatedWords(WordTest[Summary]):
    name = "repeated_words"
    description = "too many or too few equal words"
    endangers = "random identifiers, hashing and estimates of collisions"
    tags = ("bits", "repeats")
    first_look = 8 * MIB
    version = 2
    share = _SHARE

    def summarize(self, block: Block) -> Summary:
        summary = {}
        start, length = self.bytes_at(block.start), max(self.bytes_at(len(block)), 1)
        for values, modulus, remark in integer_streams(block, 2**16 + 1):
            before = _SHARE.bytes_of(0, start) * values.size // length
            if 2 * before > modulus or not values.size:
                continue
            bound = modulus >> ((before + values.size - 1) // _KEPT).bit_length()
            label = f"{(modulus - 1).bit_length()} bits"
            summary[label] = values.size, bound, _below(values, bound), remark
        return summary

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        merged = earlier | later
        for label in earlier.keys() & later.keys():
            parts = earlier[label], later[label]
            bound = min(part[1] for part in parts)
            kept = [words if own == bound else _below(words, bound) for _, own, words, _ in parts]
            seen = parts[0][0] + parts[1][0]
            merged[label] = seen, bound, np.concatenate(kept)[:_MOST_KEPT], parts[0][3]
        return merged

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if not summary or max(part[0] for part in summary.values()) < _MIN_WORDS:
            raise NotEnoughData(self.values_for(_MIN_WORDS))
        outcomes = []
        for label, (_, bound, kept, remark) in summary.items():
            repeats = count_repeats(kept.astype(np.uint64))
            mean = expected_collisions(kept.size, bound)
            message = (
                f"{repeats:,} of {kept.size:,} sampled words{remark} repeat an earlier one, "
                f"where {about(mean)} would be usual"
            )
            log10_p = poisson_two_sided(repeats, mean)
            outcomes.append(Outcome(label, repeats, None, log10_p, message))
        return outcomes
