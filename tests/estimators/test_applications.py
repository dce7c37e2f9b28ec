"""The battery's application tests: null laws, and sources that must fail."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import rngbattery
from rngbattery.plugin import Block, NotEnoughData, Resolution, SourceInfo
from rngbattery_builtin.tests.applications import integrals, ising
from rngbattery_builtin.tests.applications.ising_exact import energy_moments

CRITICAL = math.log(1 + math.sqrt(2)) / 2


def prepared(test, size):
    test.prepare(SourceInfo("sound", Resolution(size)))
    return test


def sound_block(rng, size, count, start=0):
    resolution = Resolution(size)
    return Block(rng.integers(size, size=count, dtype=resolution.dtype), resolution, start)


@pytest.mark.parametrize("size", [6, 2**31])
def test_integrals_are_calibrated_at_the_smallest_sample(size):
    test, rng, runs = prepared(integrals.Integrals(), size), np.random.default_rng(1), 300
    outcomes = [
        test.evaluate(test.summarize(sound_block(rng, size, 2 * integrals.MIN_DRAWS)))
        for _ in range(runs)
    ]
    p = 10 ** np.array([[o.log10_p for o in run if not o.skipped] for run in outcomes])
    assert p.shape[1] == len(integrals.cases()) - 1
    for level in (0.01, 0.1, 0.5):
        assert (p <= level).sum(axis=0).max() <= stats.binom.isf(1e-4, runs, level)
    assert (p <= 0.5).mean(axis=0).min() > 0.3


@pytest.mark.parametrize(
    "case", [c for c in integrals.cases() if c.hit_value is None], ids=lambda c: c.label
)
def test_integrals_hold_in_the_far_tail(case):
    """Draws tilted towards the error that gives p = 1e-10 measure its true probability."""
    rng, n = np.random.default_rng(1), integrals.MIN_DRAWS
    # Points crowd at the ends, where the rare large weights are.
    cube = stats.beta(0.5, 0.5).rvs((2**16, case.dimension), rng).clip(1e-15, 1 - 1e-15)
    mass = np.sqrt(cube * (1 - cube)).prod(axis=1)
    mass /= mass.sum()
    errors = (case.values(cube) - case.exact) / case.deviation
    assert mass @ errors**2 == pytest.approx(1, rel=0.03)
    errors -= mass @ errors

    def tail(sign):
        x = sign * errors
        edge = optimize.brentq(
            lambda e: case.log10_p(n * (case.exact + sign * e * case.deviation), n) + 10, 0, 9
        )
        tilt = optimize.brentq(lambda t: (mass * np.exp(t * x)) @ (x - edge), 0, 12, xtol=1e-3)
        tilted = mass * np.exp(tilt * x)
        totals = rng.choice(x, (300, n), p=tilted / tilted.sum()).sum(axis=1)
        return np.mean((totals > n * edge) * np.exp(n * math.log(tilted.sum()) - tilt * totals))

    assert 0 < tail(1) + tail(-1) < 1e-10


def test_integrals_fail_on_dependent_pairs_with_a_plot():
    values = np.random.default_rng(1).integers(2**32, size=2**15, dtype=np.uint32)
    values[1::4] = values[::4]
    report = rngbattery.run(values, test="integrals", keep_going=True)
    failed = {result.name: result for result in report.failures}
    assert "integrals[gaussian,plain]" not in failed
    result = failed["integrals[pi,plain]"]
    assert result.endangers and len(result.plot["series"][0]["x"]) > 10


@pytest.mark.parametrize("coupling", [CRITICAL, 0.43, 0.46])
def test_exact_ising_moments_match_enumeration(coupling):
    spins = (1 - 2 * (np.arange(2**16)[:, None] >> np.arange(16) & 1)).reshape(-1, 4, 4)
    bonds = (spins * (np.roll(spins, 1, 1) + np.roll(spins, 1, 2))).sum(axis=(1, 2))
    weights = np.exp(coupling * bonds)
    mean = np.average(bonds, weights=weights)
    variance = np.average((bonds - mean) ** 2, weights=weights)
    assert energy_moments(4, coupling) == pytest.approx((mean, variance), rel=1e-11)


def test_exact_ising_moments_match_the_published_ones():
    coupling = 0.4406868  # The rounded coupling to which SPRNG's reference values belong.
    mean, variance = energy_moments(16, coupling)
    assert mean / 256 == pytest.approx(1.4530649029, abs=1e-9)
    assert variance * coupling**2 / 256 == pytest.approx(1.4987048885, abs=1e-9)


@pytest.mark.parametrize("size", [2**16 + 1, 2**32, 2**64])
def test_short_ising_blocks_have_no_start_up_or_stopping_bias(size):
    test, rng = prepared(ising.Ising(), size), np.random.default_rng(1)
    # Four clusters need about 1,000 words, so many of these chains run out.
    chains = [test.energies(sound_block(rng, size, 1200, start), 4) for start in range(1000)]
    mean, variance = energy_moments(16, CRITICAL)
    errors = np.array(chains) + mean
    for deviations in (errors.mean(axis=1), (errors**2).mean(axis=1) - variance):
        assert stats.ttest_1samp(deviations, 0).pvalue > 0.001


def test_ising_errors_allow_for_autocorrelation():
    test, rng = prepared(ising.Ising(), 2**32), np.random.default_rng(1)
    summaries = [test.summarize(sound_block(rng, 2**32, 2**20, i << 20)) for i in range(100)]
    outcomes = test.evaluate(sum(summaries))
    between_chains = np.std([s[0, 1].sum() / s[0, 0].sum() for s in summaries]) / 10 / ising.SITES
    assert outcomes[0].details["stderr"] == pytest.approx(between_chains, rel=0.25)
    assert min(outcome.log10_p for outcome in outcomes) > -3
    with pytest.raises(NotEnoughData):
        test.evaluate(summaries[0])


def test_ising_p_values_allow_for_skew():
    rng, batches, shape = np.random.default_rng(1), ising.MIN_BATCHES, 4  # A skew of 1.
    t = stats.ttest_1samp(rng.gamma(shape, size=(100_000, batches)), shape, axis=1).statistic
    assert ising.batch_log10_p(np.quantile(np.abs(t), 0.9995), batches) > math.log10(0.0005)
    for t in (1, 4, 10, 40):
        assert ising.batch_log10_p(t, 10**4) > math.log10(2) + stats.t.logsf(t, 9999) / math.log(10)


def test_ising_fails_r250():
    report = rngbattery.run("r250", test="ising", seed=1)
    assert [result.name for result in report.failures] == ["ising[specific_heat]"]
    assert report.failures[0].details["estimate"] == pytest.approx(1.449, abs=0.03)


@pytest.mark.parametrize("word", [0, 2**32 - 1])
def test_ising_fails_a_constant_stream(word):
    test = prepared(ising.Ising(), 2**32)
    summary = test.summarize(Block(np.full(2**22, word, np.uint32), Resolution(2**32)))
    assert test.evaluate(summary)[0].log10_p < -12
