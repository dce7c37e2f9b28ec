"""The checks of `draw(seed, size)`. Small seeds come first, since large ones may be slow."""

import contextlib
import math
from collections.abc import Iterator, Sequence

import numpy as np

from rngbattery import pvalues
from rngbattery._basics.errors import InputError
from rngbattery._checks.seeding import copies, findings, relations
from rngbattery._checks.seeding.calls import Caller, labelled
from rngbattery._model.report.result import Result

PARTS = 3  # Of alpha.

_TRIPLES, _STRIKING = 80, 6.5
_SMALL_SEEDS = 2048
_BASES = 256
_ROUND_DIGITS = 6


class SeededCheck:
    def __init__(
        self, call: Caller, rng: np.random.Generator, sizes: tuple[int, int], bits: int
    ) -> None:
        self._call, self._rng, (self._short, self._long), self.bits = call, rng, sizes, bits
        self.notes: list[str] = []
        self.varies = False
        self._taken = set(range(_SMALL_SEEDS + 2))
        self._first = 0
        self._shifts: list[tuple[float, int, int, int]] = []
        try:
            call(0, self._short)
        except InputError as error:
            self._first = 1
            self.notes.append(f"Seed 0 was left out: {error}.")

    def results(self, alpha: float, fork: bool) -> Iterator[Result]:
        """Ends at a proof, which would only show again in the later checks."""
        small = range(self._first, self._first + 8)
        if finding := self._unrepeated([*small[:3], 42], fork):
            yield findings.SAME_SEED.result(finding)
            return
        if finding := self._shared([(seed, seed + 1) for seed in small]):
            yield from (findings.SAME_SEED.result(), findings.DISTINCT.result(finding))
            return
        self._find_bits()
        base = self._fresh()
        if finding := self._unrepeated([base], False):
            yield findings.SAME_SEED.result(finding)
            return
        yield findings.SAME_SEED.result()
        bases, controls = self._bases(), [self._fresh() for _ in range(_SMALL_SEEDS // 2)]
        consecutive = list(range(self._first, self._first + _SMALL_SEEDS + 1))
        flipped = [seed ^ 1 << bit for bit in range(self.bits) for seed in bases]
        seeds = [*consecutive, *controls, *bases, *flipped]
        calls = [self._call(seed, self._short) for seed in seeds]
        labels = labelled(calls)
        self.varies = any(not np.array_equal(each, labels[0]) for each in labels)
        pairs = [(base, base ^ 1 << bit) for bit in range(self.bits)]
        finding = self._shared(pairs) or self._alike(seeds, labels) or self._fixed(calls, labels)
        yield (not finding and self._shifted(alpha / PARTS)) or findings.DISTINCT.result(finding)
        if not finding and min(call.size for call in calls):
            ranks = dict(zip(seeds, relations.ranked(calls), strict=True))
            neighbours = {
                f"seeds n and n + 1, such as {seeds[odd]} and {seeds[odd] + 1}": (
                    consecutive[odd:-1:2],
                    consecutive[odd + 1 :: 2],
                )
                for odd in (0, 1)
            }
            yield _related(findings.CONSECUTIVE, neighbours, controls, ranks, alpha / PARTS)
            one_bit = {
                f"seeds that differ in bit {bit}, such as {bases[0]} and {bases[0] ^ 1 << bit}": (
                    bases,
                    [seed ^ 1 << bit for seed in bases],
                )
                for bit in range(self.bits)
            }
            yield _related(findings.ONE_BIT, one_bit, controls, ranks, alpha / PARTS)

    def _find_bits(self) -> None:
        """A function may refuse large seeds."""
        asked = self.bits
        for self.bits in (asked, *(bits for bits in (63, 32, 31, 24) if bits < asked)):
            with contextlib.suppress(InputError):
                self._call(2**self.bits - 3, 2)
                break
        if self.bits < asked:
            self.notes.append(f"Seeds of more than {self.bits} bits were left out, as it raises.")

    def _fresh(self) -> int:
        while (
            seed := int.from_bytes(self._rng.bytes(-(-self.bits // 8))) % 2**self.bits
        ) in self._taken:
            pass
        self._taken.add(seed)
        return seed

    def _bases(self) -> list[int]:
        """No two have a relative in common, so that all pairs are independent."""
        bases: list[int] = []
        while len(bases) < _BASES:
            seed = self._fresh()
            if self._taken.isdisjoint(relatives := {seed ^ 1 << bit for bit in range(self.bits)}):
                self._taken |= relatives
                bases.append(seed)
        return bases

    def _unrepeated(self, seeds: Sequence[int], fork: bool) -> str:
        """An odd size too, after which a generator may keep half of a pair."""
        size = self._short - 1 + self._short % 2
        firsts = [self._call(seed, size) for seed in seeds]
        for seed, first in [*zip(seeds, firsts, strict=True)][::-1]:
            again = [self._call(seed, size) for _ in range(3)]
            again += self._call.in_children(1, seed, size) if fork else []
            one, *others = labelled([first, *again])
            for index, other in enumerate(others):
                if not np.array_equal(one, other):
                    where = "in a forked worker" if index > 2 else "when it is used again"
                    return f"seed {seed} gives other draws {where}"
        return ""

    def _shared(self, pairs: Sequence[tuple[int, int]]) -> str:
        """Also notes the pair whose draws correlate most at some shift."""
        if not self._call.takes_size:
            return ""
        seeds = list(dict.fromkeys(seed for pair in pairs for seed in pair))
        labels = labelled([self._call(seed, self._long) for seed in seeds])
        for pair in pairs:
            if copy := copies.shared_stretch(labels, *map(seeds.index, pair)):
                return _in_words(copy, seeds, labels)
        ranks = dict(zip(seeds, map(relations.centred, labels), strict=True))
        for one, other in pairs:
            self._shifts.append((*relations.likeliest_shift(ranks[one], ranks[other]), one, other))
        return ""

    def _shifted(self, alpha: float) -> Result | None:
        """A failure, if fresh seeds that differ as that pair did bear it out."""
        strength, shift, one, other = max(self._shifts, default=(0, 0, 0, 0))
        if strength < _STRIKING or abs(shift) < self._short:
            return None
        differences: list[np.ndarray] = []
        while len(differences) < _TRIPLES:
            seed = self._fresh()
            relative = seed + 1 if other == one + 1 else seed ^ one ^ other
            if (
                relative in self._taken
                or relative >> self.bits
                or (relative > seed) != (other > one)
            ):
                continue
            self._taken.add(relative)
            calls = [self._call(each, self._long) for each in (seed, relative, self._fresh())]
            own, *others = map(relations.centred, labelled(calls))
            differences.append(-np.diff([relations.at_shift(own, each, shift) for each in others]))
        log10_p = float(relations.log10_p_of(np.array(differences))[0])
        finding = (
            f"seed {one} and seed {other}, and other such pairs, give related draws "
            f"at a shift of {abs(shift):,}"
        )
        return findings.DISTINCT.result(finding, log10_p) if log10_p < math.log10(alpha) else None

    def _alike(self, seeds: Sequence[int], labels: Sequence[np.ndarray]) -> str:
        """Among so many seeds, a pair or two may meet in a state of 32 bits."""
        equal = list(copies.equal_calls(labels)) if self._call.takes_size else []
        if len(equal) < 3 and not any(copy.calls[1] < 64 for copy in equal):
            return ""
        more = f"; {len(equal):,} of {len(seeds):,} seeds repeat another" * (len(equal) > 1)
        return _in_words(equal[0], seeds, labels) + more

    def _fixed(self, calls: Sequence[np.ndarray], labels: Sequence[np.ndarray]) -> str:
        """A path may begin at a round number. A value with all its digits is no such start."""
        if not all(len(each) and each[0] == labels[0][0] for each in labels):
            return ""
        first = calls[0][0]
        if first.dtype.kind not in "iuf" or all(
            math.isclose(
                x,
                float(f"{x:.{_ROUND_DIGITS}g}"),
                rel_tol=2e-7 * (first.itemsize < 8 and first.dtype.kind == "f"),
            )
            for x in first.tolist()
        ):
            self.notes.append(
                "The first draw is the same for every seed. It is taken for a fixed start."
            )
            return ""
        return (
            f"all {len(calls):,} seeds that were tried, such as 1 and 2, give the same first value"
        )


def _in_words(copy: copies.Copy, seeds: Sequence[int], labels: Sequence[np.ndarray]) -> str:
    return findings.copy_in_words(copy, [f"seed {seed}" for seed in seeds], [*map(len, labels)])


def _related(
    claim: findings.Claim,
    groups: dict[str, tuple[list[int], list[int]]],
    controls: list[int],
    ranks: dict[int, np.ndarray],
    alpha: float,
) -> Result:
    found = {}
    for name, (seeds, relatives) in groups.items():
        tables = (
            [ranks[seed] for seed in each] for each in (seeds, relatives, controls[: len(seeds)])
        )
        found[name] = relations.relation(*map(np.array, tables))
    limit = math.log10(alpha / len(found))
    log10_p = pvalues.best_of(min(each.log10_p for each in found.values()), len(found))
    for name, each in found.items():
        if each.log10_p < limit:
            return claim.result(f"for {name}, {each.finding}", log10_p, each.points)
    return claim.result("", log10_p)
