"""A stretch in which some bits do not vary: stuck bits, padding, a counter, text or a header.

Statistic: the longest run of 64-bit words in which the same k bits equal those 96 bytes earlier.
That holds for a stuck bit, for the top bit of ASCII, and for the lowest bit of any counter whose
width divides 48 bytes, whatever its step, byte order and alignment.
Null law: those comparisons are independent fair coins, so k given bits agree for n words with
chance 2^-kn. There are fewer than 2^6k ways to choose them, which gives k(n - 6) bits of evidence;
the bound is then summed over k and over the places. Limits: 64 words. It reads every byte, and
finds 350 bytes of text, or one bit that is stuck for 700 bytes.
"""

import numpy as np
from llvmlite import ir

from rngbattery.plugin import Block, NotEnoughData, Outcome, kernel, popcount
from rngbattery_builtin.tests.simd import WORD, Load, at_index, in_python, reduced
from rngbattery_builtin.tests.stretches.contents import bit_names, recognized
from rngbattery_builtin.tests.stretches.stretch import (
    DECISIVE,
    NOTHING_FOUND,
    Stretch,
    StretchTest,
    is_isolated,
    paired_words,
    values_per_pair,
)

_LAG = 12
_WINDOW = 16  # A run is looked into only if it covers one of these.
_NOTABLE = 32  # Bits of evidence. Less is common in a long run, and is given p = 1.
_MIN_WORDS = 64

_Summary = tuple[int, Stretch | None]  # The values read, and the finding.


@in_python(lambda x, at: np.bitwise_or.reduce(x[at:][:_WINDOW] ^ x[at + _LAG :][:_WINDOW]))
@at_index
def _changes(builder: ir.IRBuilder, load: Load) -> ir.Value:
    window = ir.VectorType(WORD, _WINDOW)
    return reduced(builder, "or", builder.xor(load(window, 0), load(window, 8 * _LAG)))


@kernel
def _find_run(words: np.ndarray, mask: np.uint64) -> tuple[int, int, int, bool]:
    """The evidence, start and stop of the first decisive run, or the best, and if more follow."""
    later, count = words[_LAG:], words.size - _LAG
    best = best_start = best_stop = window = 0
    while window + _WINDOW <= count:
        still, start, stop = mask & ~_changes(words, window), window, window + _WINDOW
        window = stop
        if still == np.uint64(0):
            continue
        while start > 0 and still & (words[start - 1] ^ later[start - 1]) == np.uint64(0):
            start -= 1
        evidence = 0
        while still != np.uint64(0):
            evidence = max(evidence, popcount(still) * (stop - start - 6))
            still = still & ~(words[stop] ^ later[stop]) if stop < count else np.uint64(0)
            stop += 1
        window = max(window, stop - 1)
        if min(evidence, best) >= DECISIVE:
            return best, best_start, best_stop, True
        if evidence > best:
            best, best_start, best_stop = evidence, start, stop - 1 + _LAG
    return best, best_start, best_stop, False


class StuckStretch(StretchTest):
    name = "stuck_stretch"
    description = "a stretch of stuck bits, padding, a counter or text"

    def summarize(self, block: Block) -> _Summary:
        words, mask = paired_words(block)
        end = block.start + len(block)
        evidence, first, last, more = _find_run(words, mask)
        if evidence < _NOTABLE:
            return end, None
        step = values_per_pair(block)
        start, stop = block.start + first * step, block.start + last * step
        margin = min((last - first) // 4, _WINDOW)  # Chance blurs the ends.
        inside = words[first + margin : last - margin]
        values = block.values[(first + margin) * step : (last - margin) * step]
        data = inside.view(np.uint8) if self.is_byte_input else None
        content = recognized(values, self.resolution, data)
        return end, Stretch(
            start=start,
            stop=stop,
            evidence=evidence,
            what=content or self._stuck_bits(block, inside),
            named=content is not None,
            isolated=is_isolated(block, start, stop),
            more=more,
        )

    def _stuck_bits(self, block: Block, inside: np.ndarray) -> str:
        """Told of the narrowest word in which they are the same bits each time."""
        for size in (1, 2, 4, 8) if self.is_byte_input else (block.words.itemsize,):
            words, width = inside.view(f"u{size}"), 8 * size if self.is_byte_input else block.bits
            ones = int(np.bitwise_and.reduce(words))
            zeros = ~int(np.bitwise_or.reduce(words)) & (1 << width) - 1
            if stuck := ones | zeros:
                unit = "byte" if width == 8 else f"{width}-bit word"
                verb = "is" if stuck.bit_count() == 1 else "are"
                level = "" if ones and zeros else f" at {int(bool(ones))}"
                return f"{bit_names(stuck)} of each {unit} {verb} stuck{level}"
        return "some bits follow a short cycle"

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return later[0], self.joined(earlier[1], later[1])

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or summary[0] < self.values_for(_MIN_WORDS):
            raise NotEnoughData(self.values_for(_MIN_WORDS))
        end, stretch = summary
        if stretch is None:
            return Outcome(log10_p=0.0, message=NOTHING_FOUND)
        return self.judged(stretch, 2 * end / self.values_for(1), end, cause=2)
