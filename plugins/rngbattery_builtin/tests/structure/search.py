"""The bases of the tests that search chosen parts of the stream."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import ClassVar, Generic, TypeVar

from rngbattery import UsageError
from rngbattery.plugin import MIB, Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.findings import Finding, FindingTest, Summary
from rngbattery_builtin.tests.words import WordTest

Effort = TypeVar("Effort")
Kept = TypeVar("Kept")

GIB = 1024 * MIB
_FIRST_FULL_BLOCK = 4 * MIB


class Search(FindingTest, Generic[Effort]):
    """Costly searches come late in `schedule`, so that a plain flaw does not wait for them.

    A `thorough` search brings those of the first GiB forward to the first block of full size. A
    source that ends sooner gets them on its first values.
    """

    tags = ("structure",)
    structural = True
    endangers = "anything that must be unpredictable"
    needs_binary = False  # It looks at how bits are laid out in a word.
    schedule: Mapping[int, Effort]  # How far to search, by the byte at which the block starts.

    def __init__(self, thorough: bool = False) -> None:
        if not isinstance(thorough, bool):
            raise UsageError(f"thorough must be true or false, not {thorough!r}")
        self._efforts: dict[int, list[Effort]] = {}
        for start, effort in self.schedule.items():
            forward = thorough and _FIRST_FULL_BLOCK < start < GIB
            # An effort that is made twice needs two blocks, so the second keeps its place.
            if forward and effort not in self._efforts.get(_FIRST_FULL_BLOCK, ()):
                self._efforts.setdefault(_FIRST_FULL_BLOCK, []).append(effort)
            else:
                self._efforts.setdefault(start, []).append(effort)

    @abstractmethod
    def search(self, block: Block, effort: Effort) -> Iterator[Finding]:
        """One finding for each attempt. The block has at least `min_words` words."""

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.needs_binary and not self.resolution.is_power_of_two:
            raise NotApplicable("it needs a range that is a power of two")

    @property
    def min_values(self) -> int:
        return self.values_for(self.min_words)

    def attempts(self, block: Block) -> Iterator[Finding]:
        return self._searches(block, self._efforts.get(self.bytes_at(block.start), ()))

    def conclude(self, block: Block, length: int) -> Summary | None:
        """The efforts of the first GiB that have had no block, or only a part of one."""
        end, due = self.bytes_at(length), []
        for start, efforts in self._efforts.items():
            if 0 < start < GIB and end < start + min(start, _FIRST_FULL_BLOCK):
                due += [effort for effort in efforts if effort not in due]
        return self.summary_of(self._searches(block, due))

    def _searches(self, block: Block, efforts: Iterable[Effort]) -> Iterator[Finding]:
        for effort in efforts:
            if len(block) >= self.min_values:
                yield from self.search(block, effort)

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None:
            before = 0 if self.source.captured else min(self._efforts) * 8 // self.source.value_bits
            raise NotEnoughData(before + self.min_values)
        return super().evaluate(summary)


class SpanningTest(WordTest[Kept]):
    """A search that keeps words from several blocks, so none may be lost at a block's end."""

    tags: ClassVar[tuple[str, ...]] = ("structure",)
    structural = True

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.resolution.values_per_word.bit_count() > 1:
            raise NotApplicable("its values do not fill whole words")
