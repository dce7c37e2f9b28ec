"""Short samples: power beside SciPy's single tests, the false-alarm rate, and the rule of 1e-10.

    python benchmarks/small_data.py [power] [alarms] [rule] [--runs 100]

Each textbook test is told which pattern to look for, and has all of alpha. The battery is not.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import stats
from tabulate import tabulate

import rngbattery

REGISTRY = rngbattery.Registry()


def cut(uniforms, size):
    """Floats if `size` is 0."""
    return (uniforms * size).astype(int) if size else uniforms


def table_p(rows, columns):
    table = stats.contingency.crosstab(rows, columns).count
    enough = stats.contingency.expected_freq(table).min() >= 5
    return stats.chi2_contingency(table).pvalue if enough else 1.0


def counts_of(x, size):
    return np.bincount(x if size else cut(x, 10), minlength=size or 10)


def chi_squared(x, size):
    return stats.chisquare(counts_of(x, size)).pvalue if len(x) >= 5 * (size or 10) else 1.0


def loaded(rng, n, size, strength):
    return cut(np.where(rng.random(n) < strength, 0.9 + rng.random(n) / 10, rng.random(n)), size)


def wobbly(rng, n, size, strength):
    weights = np.exp(3 * strength * rng.standard_normal(size or 10))
    cells = rng.choice(weights.size, n, p=weights / weights.sum())
    return cells if size else (cells + rng.random(n)) / 10


def sticky(rng, n, size, strength):
    x, keeps = cut(rng.random(n), size), rng.random(n) < strength
    return x[np.maximum.accumulate(np.where(keeps, 0, np.arange(n)))]


def restless(rng, n, size, strength):
    size = size or 6
    steps = np.where(rng.random(n) < strength, rng.integers(1, size, n), rng.integers(size, size=n))
    return np.cumsum(steps) % size


def repeats(x, size):
    seen = int(np.sum(x[1:] == x[:-1]))
    return stats.binomtest(seen, len(x) - 1, 1 / (size or 2**53)).pvalue


def habits(rng, n, size, strength):
    size = size or 10
    x, successor = rng.integers(size, size=n), rng.permutation(size)
    for i in np.flatnonzero(rng.random(n - 1) < strength):
        x[i + 1] = successor[x[i]]
    return x


def blurred(rng, n, size, signal):
    scores = signal + rng.standard_normal(n)
    return cut(stats.norm.cdf(scores / np.sqrt(1 + np.var(signal))), size)


def correlated(rng, n, size, strength):
    scores, weight = rng.standard_normal(n), strength * rng.choice([-1, 1])
    for i in range(1, n):
        scores[i] = weight * scores[i - 1] + np.sqrt(1 - weight**2) * scores[i]
    return cut(stats.norm.cdf(scores), size)


def with_run(rng, n, size, strength):
    x, length = cut(rng.random(n), size), min(int(60 * strength), n // 2)
    x[n // 3 : n // 3 + length] = x[n // 3]
    return x


def longest_run(x, size):
    longest = np.diff(np.flatnonzero(np.r_[True, x[1:] != x[:-1], True])).max()
    return len(x) * float(size or 2**53) ** (1 - int(longest))


def dealt(rng, n, size, strength):
    x = rng.permutation(np.arange(n) / n + rng.random(n) / n)
    return cut(np.where(rng.random(n) < strength**0.1, x, rng.random(n)), size)


def too_even(x, size):
    counts = counts_of(x, size)
    # The limit law gives equal counts the chance 0, which is not theirs.
    equal = stats.multinomial.pmf(counts, len(x), np.full(counts.size, 1 / counts.size))
    return max(1 - chi_squared(x, size), equal) if len(x) >= 5 * counts.size else 1.0


def fisher_g(x, size):
    powers = np.abs(np.fft.rfft(x)[1 : (len(x) + 1) // 2]) ** 2
    return powers.size * (1 - powers.max() / powers.sum()) ** (powers.size - 1)


def place(n):
    return np.arange(n) / n


PATTERNS = {
    "one value too common": (loaded, "chisquare", chi_squared),
    "all counts a little off": (wobbly, "chisquare", chi_squared),
    "values run high": (
        lambda rng, n, size, s: cut(rng.random(n) ** (1 - s), size),
        "kstest",
        lambda x, size: stats.kstest(x, "uniform").pvalue if not size else chi_squared(x, size),
    ),
    "too many repeats": (sticky, "binomtest", repeats),
    "too few repeats": (restless, "binomtest", repeats),
    "a favourite successor": (habits, "chi2_contingency", lambda x, _: table_p(x[:-1], x[1:])),
    "correlation": (correlated, "pearsonr", lambda x, _: stats.pearsonr(x[:-1], x[1:]).pvalue),
    "a long run": (with_run, "its exact bound", longest_run),
    "a trend": (
        lambda rng, n, size, s: blurred(rng, n, size, 12 * s * (place(n) - 0.5)),
        "kendalltau",
        lambda x, _: stats.kendalltau(place(len(x)), x).pvalue,
    ),
    "a change halfway": (
        lambda rng, n, size, s: blurred(rng, n, size, 5 * s * ((place(n) < 0.5) - 0.5)),
        "mannwhitneyu",
        lambda x, _: stats.mannwhitneyu(*np.array_split(x, 2)).pvalue,
    ),
    "other counts after halfway": (
        lambda rng, n, size, s: np.r_[loaded(rng, n // 2, size, 0), wobbly(rng, n // 2, size, s)],
        "chi2_contingency",
        lambda x, size: table_p(place(len(x)) < 0.5, x if size else cut(x, 10)),
    ),
    "a cycle of 7": (
        lambda rng, n, size, s: blurred(rng, n, size, 4 * s * np.sin(np.arange(n) * np.pi / 3.5)),
        "Fisher's g",
        fisher_g,
    ),
    "too even": (dealt, "chisquare, lower tail", too_even),
}
# The pattern, the number of values, their range, and its strength.
POWER = [
    ("one value too common", 600, 6, 0.076),
    ("one value too common", 100, 2, 0.4),
    ("all counts a little off", 2000, 100, 0.08),
    ("values run high", 200, 0, 0.28),
    ("too many repeats", 600, 6, 0.09),
    ("too few repeats", 100, 2, 0.46),
    ("a favourite successor", 600, 6, 0.15),
    ("correlation", 300, 0, 0.3),
    ("a trend", 100, 0, 0.16),
    ("a change halfway", 600, 6, 0.08),
    ("a cycle of 7", 300, 10, 0.13),
]
SOUND = [(n, size) for n in (20, 60, 200, 600, 5000) for size in (2, 6, 100, 0)]


def judged(x, size, **options):
    declared = {"range": (0, size - 1)} if size else {}
    return rngbattery.run(x, registry=REGISTRY, workers=1, **declared, **options)


def power_of(case, runs):
    name, n, size, strength = case
    (make, test, textbook), rng = PATTERNS[name], np.random.default_rng(1)
    samples = [make(rng, n, size, strength) for _ in range(runs)]
    ours = np.mean([not judged(x, size, alpha=0.05).passed for x in samples])
    theirs = np.mean([textbook(x, size) < 0.05 for x in samples])
    return name, n, size or "floats", f"{ours:.0%}", f"{theirs:.0%}", test


def p_values_of(case, runs):
    """With no range declared, as most people run it."""
    rng = np.random.default_rng(case)
    samples = (cut(rng.random(case[0]), case[1]) for _ in range(runs))
    return [rngbattery.run(x, registry=REGISTRY, workers=1).p_value for x in samples]


def rule_for(name, runs):
    """Samples that the textbook puts just below 1e-10, and those of them that pass."""
    (make, _, textbook), rng, tried, missed = PATTERNS[name], np.random.default_rng(2), 0, []
    for _ in range(400 * runs):
        n, size = (
            int(rng.choice([20, 30, 50, 100, 200, 600, 2000])),
            int(rng.choice([2, 6, 20, 100, 0])),
        )
        x = make(rng, n, size, 10 ** rng.uniform(-1.5, 0))
        size = size or (0 if x.dtype.kind == "f" else int(x.max()) + 1)
        if np.ptp(x) and 1e-12 < textbook(x, size) < 1e-10:
            tried += 1
            if (report := judged(x, size)).passed:
                missed.append(f"{n} of {size or 'floats'} (p = {report.p_value:.0e})")
        if tried == runs:
            break
    return name, tried, len(missed), ", ".join(missed[:4])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["power", "alarms", "rule"])
    parser.add_argument("--runs", type=int, default=100)
    arguments = parser.parse_args()

    def each(function, cases):
        with ProcessPoolExecutor() as pool:
            return list(pool.map(function, cases, [arguments.runs] * len(cases)))

    if "power" in arguments.parts:
        headers = ["at alpha 0.05", "values", "range", "battery", "textbook", "which"]
        print(tabulate(each(power_of, POWER), headers), end="\n\n")
    if "alarms" in arguments.parts:
        found = np.concatenate(each(p_values_of, SOUND))
        rows = [
            (alpha, int(np.sum(found < alpha)), found.size) for alpha in (0.2, 0.05, 0.01, 1e-6)
        ]
        print(tabulate(rows, ["alpha", "sound samples that fail", "of"]), end="\n\n")
    if "rule" in arguments.parts:
        headers = ["textbook p from 1e-12 to 1e-10", "samples", "passed", "such as"]
        print(tabulate(each(rule_for, list(PATTERNS)), headers))


if __name__ == "__main__":
    main()
