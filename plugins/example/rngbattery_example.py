"""An example rngbattery plugin: a generator, a transform and a test."""

import hashlib

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import (
    Block,
    Generator,
    NotEnoughData,
    Outcome,
    Resolution,
    Test,
    Transform,
    Uniforms,
    hookimpl,
)


class HashCounter(Generator):
    name = "example_shake"
    description = "SHAKE-128 of the seed and a counter"
    resolution = Resolution.of_bits(32)

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.position = 0

    def read(self, count: int) -> np.ndarray:
        # Each hash gives a page of 4,096 words, so the output does not depend on how reads are cut.
        first, offset = divmod(self.position, 4096)
        self.position += count
        pages = range(first, self.position // 4096 + 1)
        hashes = (hashlib.shake_128(f"{self.seed}:{page}".encode()) for page in pages)
        words = np.frombuffer(b"".join(one.digest(4 * 4096) for one in hashes), "<u4")
        return words[offset : offset + count].astype(np.uint32)


class Rayleigh(Transform):
    name = "example_rayleigh"
    description = "the Rayleigh law, by inversion"

    def sample(self, uniforms: Uniforms, size: int) -> np.ndarray:
        return np.sqrt(-2 * np.log(uniforms(size)))

    def law(self) -> object:
        from scipy import stats  # Slow to import, so not before it is needed.

        return stats.rayleigh()


class Parity(Test[tuple[int, int]]):
    """The number of odd words among n is binomial (n, 1/2), and the tail used is exact."""

    name = "example_parity"
    description = "odd and even words are equally common"
    endangers = "any choice made with `value % 2`"

    def summarize(self, block: Block) -> tuple[int, int]:
        return int(np.count_nonzero(block.words & 1)), block.words.size  # Merged by adding.

    def evaluate(self, summary: tuple[int, int] | None) -> Outcome:
        odd, count = summary or (0, 0)
        if count < 64:
            raise NotEnoughData(64 * self.source.resolution.values_per_word)
        message = f"{odd:,} of {count:,} words are odd"
        return Outcome(statistic=odd, log10_p=pvalues.binomial(odd, count, 0.5), message=message)


@hookimpl
def rngbattery_generators() -> list[type[Generator]]:
    return [HashCounter]


@hookimpl
def rngbattery_transforms() -> list[type[Transform]]:
    return [Rayleigh]


@hookimpl
def rngbattery_tests() -> list[type[Test]]:
    return [Parity]
