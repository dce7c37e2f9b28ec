"""The critical Ising model on a 16 x 16 torus, by Wolff clusters, against its exact solution.

Statistic: the mean energy, and the mean square of its distance from the exact mean (the specific
heat), each in standard errors from the exact value. Errors come from means of 256 successive
clusters, whose autocorrelation time is about 2.4.

Each block is a chain of its own, of a length fixed in advance. A sound generator brings it to
equilibrium first, and finishes it if the block runs out. So every measurement is unbiased, and no
start-up or stopping bias adds up over a long run.

Null law: Student's t for the batch means, less an allowance for their skew and for the little
correlation left between them.

Limits: it needs 64 batches, about 4 million words, and sees the top 32 bits of a word at most.
"""

import math
import zlib

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import (
    MIB,
    Block,
    NotEnoughData,
    Outcome,
    Plot,
    Series,
    Share,
    SourceInfo,
    Test,
    kernel,
)
from rngbattery_builtin.tests.applications.ising_exact import energy_moments

SIDE = 16
SITES = SIDE * SIDE
BATCH = 256
MIN_BATCHES = 64

_CRITICAL_BOND = 2 - math.sqrt(2)  # 1 - exp(-2 K) at the critical coupling K.
_WORDS_PER_STEP = 240  # About the mean; it decides only how much of a block is used.
_MOST_WORDS_PER_STEP = 2 * SITES + 2
_WARM_UP = 100  # Forty autocorrelation times.
_SKEW = 1.2  # Above that of either kind of batch mean.
_CORRELATION_ALLOWANCE = 1.03
_DOUBLINGS = 60

_GRID = np.arange(SITES).reshape(SIDE, SIDE)
_NEIGHBOURS = np.stack([np.roll(_GRID, by, axis).ravel() for by in (1, -1) for axis in (0, 1)], 1)


@kernel
def _wolff(
    spins: np.ndarray,
    neighbours: np.ndarray,
    words: np.ndarray,
    threshold: int,
    queue: np.ndarray,
    energies: np.ndarray,
) -> int:
    """Flip one cluster for each of `energies`, or until `words` might run out. Return how many."""
    used = 0
    for step in range(energies.size):
        if used + _MOST_WORDS_PER_STEP > words.size:
            return step
        site = int(np.int64(words[used]) * SITES >> 32)
        used += 1
        old = spins[site]
        spins[site] = -old
        queue[0] = site
        head, tail = 0, 1
        while head < tail:
            site = queue[head]
            head += 1
            for direction in range(4):
                # Arithmetic in place of branches, which a random bond would mispredict.
                other = neighbours[site, direction]
                aligned = int(spins[other] == old)
                joins = aligned & int(np.int64(words[used]) < threshold)
                used += aligned
                spins[other] -= 2 * old * joins
                queue[tail] = other
                tail += joins
        energy = 0
        for site in range(SITES):
            energy -= spins[site] * (spins[neighbours[site, 0]] + spins[neighbours[site, 1]])
        energies[step] = energy
    return energies.size


class Ising(Test[np.ndarray]):
    name = "ising"
    description = "the critical 2-D Ising model by Wolff clusters, against its exact solution"
    endangers = "cluster algorithms and other Markov chain simulations in statistical physics"
    tags = ("application", "slow")
    opt_in = True
    share = Share(first=768 * MIB, by_1gib=896 * MIB, piece=4 * MIB)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        assert source.resolution is not None
        bits = min(source.resolution.word_bits, 32)
        self._values_per_batch = BATCH * _WORDS_PER_STEP * source.resolution.values_per_word
        # The exact values are those of the temperature that this whole-number threshold gives.
        self._threshold = round(_CRITICAL_BOND * 2**bits) << 32 - bits
        self._coupling = -math.log1p(-self._threshold / 2**32) / 2
        bonds, self._variance = energy_moments(SIDE, self._coupling)
        self._mean = -bonds

    def summarize(self, block: Block) -> np.ndarray | None:
        """Batches, their sum and their sum of squares, by statistic and doubling of position."""
        batches = len(block) // self._values_per_batch
        if not batches:
            return None
        errors = self.energies(block, batches * BATCH).reshape(batches, BATCH) - self._mean
        means = np.array([errors.mean(axis=1), (errors**2).mean(axis=1) - self._variance])
        summary = np.zeros((2, 3, _DOUBLINGS))
        for power in range(3):
            summary[:, power, block.start.bit_length()] = (means**power).sum(axis=1)
        return summary

    def energies(self, block: Block, steps: int) -> np.ndarray:
        """The energy after each of `steps` clusters."""
        words, excess = block.words, block.bits - 32
        if excess:
            words = (words >> excess if excess > 0 else words << -excess).astype(np.uint32)
            words.flags.writeable = False  # One type, so one compiled kernel.
        spare = np.random.SFC64([block.start, zlib.crc32(words[:256].tobytes())])
        spins, queue = np.ones(SITES, np.int64), np.empty(SITES + 1, np.int64)

        def run_on_spare(energies: np.ndarray) -> None:
            while energies.size:
                noise = spare.random_raw(8 * _MOST_WORDS_PER_STEP).view(np.uint32)
                noise.flags.writeable = False
                done = _wolff(spins, _NEIGHBOURS, noise, self._threshold, queue, energies)
                energies = energies[done:]

        run_on_spare(np.empty(_WARM_UP))
        energies = np.empty(steps)
        done = _wolff(spins, _NEIGHBOURS, words, self._threshold, queue, energies)
        run_on_spare(energies[done:])
        return energies

    def evaluate(self, summary: np.ndarray | None) -> list[Outcome]:
        if summary is None or summary[0, 0].sum() < MIN_BATCHES:
            raise NotEnoughData(1 << (MIN_BATCHES * self._values_per_batch).bit_length())
        heat_unit = self._coupling**2 / SITES
        return [
            _outcome("energy", self._mean / SITES, 1 / SITES, summary[0]),
            _outcome("specific heat", self._variance * heat_unit, heat_unit, summary[1]),
        ]


def batch_log10_p(t: float, batches: int) -> float:
    """Two-sided, for Student's t of skewed batch means."""
    # The normal deviate with Student's tail is at least this one.
    df = batches - 1
    r = math.sqrt((df - 0.5) * math.log1p(t * t / _CORRELATION_ALLOWANCE / df))
    # Skew g moves the deviate of a studentized mean by up to g r^2 / (3 sqrt(batches)).
    bend = 2 * _SKEW / (3 * math.sqrt(batches))
    return pvalues.normal(math.log1p(bend * r) / bend)


def _outcome(quantity: str, exact: float, unit: float, history: np.ndarray) -> Outcome:
    batches, totals, squares = history[:, history[0] > 0].cumsum(axis=1)
    count, errors = int(batches[-1]), unit * totals / batches
    variance = (squares[-1] - totals[-1] ** 2 / count) / (count - 1)
    stderrs = unit * np.sqrt(max(variance, 1e-12) / batches)
    t, clusters = errors[-1] / stderrs[-1], batches * BATCH
    return Outcome(
        quantity.replace(" ", "_"),
        statistic=t,
        log10_p=batch_log10_p(t, count),
        message=f"the {quantity} per site of the Ising model comes out as {exact + errors[-1]:.5f} "
        f"for {exact:.5f}, {abs(t):.1f} standard errors off after {count * BATCH:,} clusters",
        plot=Plot(
            f"The {quantity} of the Ising model",
            "clusters",
            f"{quantity} per site",
            [
                Series("this source", clusters, exact + errors),
                Series("exact + 2 standard errors", clusters, exact + 2 * stderrs, "reference"),
                Series("exact - 2 standard errors", clusters, exact - 2 * stderrs, "reference"),
            ],
            log_x=True,
        ),
        details={"estimate": exact + errors[-1], "exact": exact, "stderr": stderrs[-1]},
    )
