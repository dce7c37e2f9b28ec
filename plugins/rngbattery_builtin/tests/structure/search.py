"""The base of the tests that search chosen blocks of the stream."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Generic, TypeVar

from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.findings import Finding, FindingTest, Summary

Effort = TypeVar("Effort")


class Search(FindingTest, Generic[Effort]):
    """Costly searches come late in `schedule`, so that a plain flaw does not wait for them."""

    tags = ("structure",)
    structural = True
    endangers = "anything that must be unpredictable"
    needs_binary = False  # It looks at how bits are laid out in a word.
    schedule: Mapping[int, Effort]  # How far to search, by the byte at which the block starts.

    @abstractmethod
    def search(self, block: Block, effort: Effort) -> Iterator[Finding]:
        """One finding for each attempt. The block has at least `min_words` words."""

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.needs_binary and not self.resolution.is_power_of_two:
            raise NotApplicable("it needs a range that is a power of two")

    def attempts(self, block: Block) -> Iterator[Finding]:
        start = self.bytes_at(block.start)
        if start in self.schedule and block.words.size >= self.min_words:
            yield from self.search(block, self.schedule[start])

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None:
            before = min(self.schedule) * 8 // self.source.value_bits
            raise NotEnoughData(before + self.values_for(self.min_words))
        return super().evaluate(summary)
