"""What the tests for a bad stretch share: joining findings across blocks, and saying where."""

import math
from typing import ClassVar, TypedDict

import numpy as np

from rngbattery.plugin import KIB, Block, Outcome, SourceInfo, format_bytes
from rngbattery_builtin.tests.words import WORTH_A_PLOT, WordTest

# Bits of evidence past which a stretch needs no better one, and the earliest is kept.
DECISIVE = 72
NOTHING_FOUND = "no stretch stands out"

_SLACK = 8 * KIB  # Stretches this close to each other, or to the end, count as touching it.
_FIRST_BYTES = 64  # A stretch that begins within these begins with the stream.
_PIECES, _PIECE_WORDS = 9, 256
_SOUND_Z = 4.5


class Stretch(TypedDict):
    start: int  # In values, as is `stop`.
    stop: int
    evidence: float  # -log2 of the chance of such a stretch at any one place.
    what: str  # A clause, such as "every byte is 0x00".
    named: bool  # `what` tells all of the content, so it is a cause even if it fills the stream.
    isolated: bool  # The data around it is not plainly flawed too.
    more: bool  # There are others after it.


class StretchTest(WordTest):
    flaw = "change"
    endangers = "every use of that part of the data"
    tags: ClassVar[tuple[str, ...]] = ("stretches",)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._slack = _SLACK * 8 // source.value_bits

    def joined(self, earlier: Stretch | None, later: Stretch | None) -> Stretch | None:
        """The first decisive stretch, with what continues it, or else the strongest."""
        if earlier is None or later is None:
            return earlier or later
        if min(earlier["evidence"], later["evidence"]) < DECISIVE:
            return max(earlier, later, key=lambda stretch: stretch["evidence"])
        joint = earlier.copy()
        joint["evidence"] = max(earlier["evidence"], later["evidence"])
        if later["start"] - earlier["stop"] > self._slack:
            joint["more"] = True
        else:
            joint["stop"], joint["more"] = later["stop"], earlier["more"] or later["more"]
            joint["isolated"] &= later["isolated"]
        return joint

    def judged(self, stretch: Stretch, places: float, end: int, cause: int) -> Outcome:
        """`places` bounds where such a stretch could lie among the `end` values read."""
        log10_p = min(math.log10(places) - stretch["evidence"] * math.log10(2), 0)
        if log10_p > WORTH_A_PLOT:
            return Outcome(log10_p=log10_p, message=NOTHING_FOUND)
        start, stop, what = stretch["start"], stretch["stop"], stretch["what"]
        at_start = self.bytes_at(start) <= _FIRST_BYTES
        at_end = end - stop <= min(self._slack, (stop - start) // 8)
        extent = self.extent(stop - start)
        flaw = self.flaw
        advice = "Look at what happened to the source, or to its capture, at that point."
        if at_start and at_end:
            message = f"{what} in all that was read"
            advice = (
                "Check the seeding and the period, and that this is the data you meant to test."
            )
            cause, advice = (cause, advice) if stretch["named"] else (0, "")
            flaw = flaw if flaw == "copy" else "" if cause else "other"
        elif not stretch["isolated"]:
            message = f"{what} for {extent} from {self.place(start)}, and the rest may be no better"
            cause, advice, flaw = 0, "", "other"
        elif at_start and not stretch["more"]:
            message = f"{what} in the first {self.extent(stop)} only, which points at the seeding"
            flaw = flaw if flaw == "other" else "start"
            advice = (
                "Fill the whole state from a well-mixed seed, or discard the first outputs. "
                "If a file begins with a header, cut that off."
            )
        elif at_end:
            message = f"{what} from {self.place(start)} to the end of what was read"
        else:
            message = f"{what} for {extent} from {self.place(start)}"
            message += ", and there are more such stretches" if stretch["more"] else ""
        return Outcome(
            statistic=self.bytes_at(start),
            log10_p=log10_p,
            message=message,
            cause=cause,
            advice=advice,
            flaw=flaw,
            details={
                "offset": self.bytes_at(start),
                "length": self.bytes_at(stop - start),
                "first_value": start,
                "values": stop - start,
            },
        )

    def extent(self, values: int) -> str:
        return format_bytes(self.bytes_at(values)) if self.is_byte_input else f"{values:,} values"

    def place(self, position: int) -> str:
        """A position in bytes, for a binary capture, and in values, for text and generators."""
        offset = self.bytes_at(position)
        asides = [format_bytes(offset)] if offset >= 1024 * KIB else []
        place = f"value {position:,}"
        if self.is_byte_input:
            asides += [place] if offset != position else []
            place = f"byte {offset:,}"
        return f"{place} ({', '.join(asides)})" if asides else place


def paired_words(block: Block) -> tuple[np.ndarray, np.uint64]:
    """The block's words as uint64, two to each if they are narrow, and the bits that they fill."""
    words, mask = block.words, (1 << block.bits) - 1
    if words.itemsize == 8:
        return words, np.uint64(mask)
    return words[: words.size & -2].view(np.uint64), np.uint64(mask << 32 | mask)


def values_per_pair(block: Block) -> int:
    """The values behind each of `paired_words`."""
    assert block.resolution is not None
    return block.resolution.values_per_word * 8 // block.words.itemsize


def is_isolated(block: Block, start: int, stop: int) -> bool:
    """Whether the rest of the block, if there is any, has no gross flaw of its own.

    This only chooses the words of a finding. It looks at the balance of each bit, and of its
    changes, in a few pieces, most of which must be sound.
    """
    (words, mask), step = paired_words(block), values_per_pair(block)
    first, last = (start - block.start) // step, -((block.start - stop) // step)
    outside = words.size - (last - first)
    size = min(outside // _PIECES, _PIECE_WORDS)
    if size < 8:
        return True
    rows = np.arange(_PIECES)[:, None] * (outside // _PIECES) + np.arange(size)
    pieces = words[np.where(rows < first, rows, rows + last - first)]
    used = np.unpackbits(np.array([mask]).view(np.uint8), bitorder="little") > 0
    bits = np.unpackbits(pieces[..., None].view(np.uint8), -1, bitorder="little")[..., used]
    worst = np.zeros(_PIECES)
    for form in bits, bits[:, 1:] ^ bits[:, :-1], bits[..., 1:] ^ bits[..., :-1]:
        z = (2 * form.sum(1, dtype=np.int64) - form.shape[1]) / math.sqrt(form.shape[1])
        worst = np.max([worst, abs(z).max(1), abs(z.sum(1)) / math.sqrt(z.shape[1])], 0)
    return bool(np.median(worst) < _SOUND_Z)
