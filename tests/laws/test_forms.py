"""Samplers, draws and laws in the forms that people have them."""

import functools
import pickle
import random
import uuid

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import InputError, UsageError, laws
from rngbattery.plugin import Law, LawTest, Outcome, Screened, View, hookimpl

REGISTRY = rngbattery.Registry()
RNG, RANDOM = np.random.default_rng(1), random.Random(1)
LINE = np.array([1, 2, -3])
CARDS = [(rank, suit) for rank in range(3) for suit in "xy"]


def check(draw, law, n=200, **options):
    return rngbattery.check_sampler(draw, law, n, **{"registry": REGISTRY, "workers": 1, **options})


class Tensor:
    """Behaves as a PyTorch tensor on a device, with a gradient."""

    def __init__(self, values, dtype="torch.float32", free=False):
        self.values, self.dtype, self.free = values, dtype, free

    def detach(self):
        return self

    def cpu(self):
        return Tensor(self.values, self.dtype, True)

    def float(self):
        return Tensor(self.values, free=self.free)

    def __array__(self, dtype=None, copy=None):
        if not self.free or self.dtype == "torch.bfloat16":
            raise TypeError("cannot convert this tensor")
        return self.values


@pytest.mark.parametrize(
    ("draw", "seeded"),
    [
        (lambda rng, size: rng.random(size), True),
        (lambda g, m=3: g.random(m), True),
        (lambda size, rng: rng.random(size), True),
        (lambda *both: both[0].random(both[1]), True),
        (lambda rng: rng.random(), True),
        (lambda rng, scale=1.0: scale * rng.random(), True),
        (lambda seed: random.Random(seed).random(), True),
        (lambda n, random_state=None: random_state.random(n), True),
        (np.random.Generator.random, True),
        (stats.uniform().rvs, True),
        (stats.uniform.rvs, True),
        (stats.uniform(), True),
        (lambda size: RNG.random(size), False),
        (lambda k: [RANDOM.random() for _ in range(k)], False),
        (lambda shape: RNG.random(shape), False),
        (RNG.uniform, False),
        (np.random.RandomState(1).rand, False),
        (RANDOM.random, False),
        ((RANDOM.random() for _ in range(999)), False),
        (lambda size: Tensor(RNG.random((size, 1), np.float32)), False),
        (lambda: Tensor(np.array(RNG.random())), False),
    ],
)
def test_samplers_as_people_write_them(draw, seeded):
    report = check(draw, {0.5: 1}, seed=7, test="law_support")
    assert "200 of 200 draws are not among the law's outcomes, such as 0." in report.summary
    assert report.source["seed"] == (7 if seeded else None)


def test_a_bfloat16_tensor_declares_its_precision():
    bits = RNG.standard_normal(3000, np.float32).view(np.uint32)
    values = ((bits + 0x8000) & 0xFFFF0000).view(np.float32)
    assert check(Tensor(values, "torch.bfloat16"), "norm", None).passed
    assert not check(Tensor(values), "norm", None).passed


def shuffled_in_place(deck=[*range(5)]):  # noqa: B006
    RANDOM.shuffle(deck)
    return deck


def version_4():
    return uuid.UUID(int=RANDOM.getrandbits(128), version=4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (shuffled_in_place, laws.permutations(5)),
        (lambda: RANDOM.sample(CARDS, 6), laws.permutations(CARDS)),
        (lambda: "".join(RANDOM.sample("abcd", 4)), laws.permutations("abcd")),
        (lambda rng: rng.permutation(4) + 1.0, "permutations:n=4,start=1"),
        (lambda: [0], laws.permutations(1)),
        (functools.partial(RANDOM.sample, range(1, 50), 6), "subsets:n=49,k=6,start=1"),
        (lambda: set(RANDOM.sample("abcdef", 2)), laws.subsets("abcdef", 2)),
        (lambda: RANDOM.sample(range(3), 3), laws.subsets(3, 3)),
        (lambda: RANDOM.sample("ab", 2), laws.without_replacement({"a": 1, "b": 1, "c": 0}, 2)),
        (lambda: RANDOM.randbytes(3), laws.strings(bytes(range(256)), 3)),
        (lambda: RANDOM.choices("äö€", k=3), laws.strings("äö€", 3)),
        (lambda: f"{RANDOM.randrange(100):02}", "strings:alphabet=0123456789,length=2"),
        (lambda: RANDOM.choice("a-+"), laws.strings("a-+", 1)),
        (version_4, "uuid4"),
        (lambda: version_4().urn.upper(), laws.uuid4()),
        (lambda: version_4().bytes, laws.uuid4()),
        (lambda: version_4().int, laws.uuid4()),
        (lambda: RANDOM.choice([None, "a", 2**70]), {None: 1, "a": 1, 2**70: 1}),
        (lambda: RANDOM.choice([(), [1], (1, 2)]), {(): 1, (1,): 1, (1, 2): 1}),
        (RNG.integers(2, size=(200, 2)), {(0, 0): 1, (0, 1): 1, (1, 0): 1, (1, 1): 1}),
        (RNG.choice([0.1, 0.3], 200).astype(np.float32), {0.1: 1, 0.2: 0, 0.3: 1}),
        (RNG.choice([2**62 + 1, 2**62 + 2], 200).astype(np.uint64), {2**62 + 1: 1, 2**62 + 2: 1}),
        (RNG.choice([5, 7], 200, p=[0.75, 0.25]), "finite:weights=[1,1,2],values=[5,7,5]"),
        (["a"] * 20, {"a": 1, "b": 0}),
        (RNG.integers(10, size=200) * 0.1, laws.like(RNG.integers(10, size=900) / 10)),
        (lambda rng, size: rng.random(size), laws.like(np.random.default_rng(1).random(200))),
        (lambda: set(RANDOM.sample("abc", 2)), laws.like(lambda: set(RANDOM.sample("cab", 2)))),
        (stats.wishart(4, np.eye(2)).rvs, laws.like(stats.wishart(4, np.eye(2)))),
        (np.ones((20, 2)), laws.like(np.ones((20, 2)))),
        (
            RNG.normal(size=(200, 1)) * LINE,
            laws.like(RNG.multivariate_normal(LINE * 0, np.outer(LINE, LINE), 200)),
        ),
        (RNG.random(200), laws.like(RNG.random(9000).astype(np.float16).astype(float))),
    ],
)
def test_sound_draws_of_every_form_pass(draw, law):
    report = check(draw, law, test="law")
    assert report.passed, report.summary


@pytest.mark.parametrize(
    ("draws", "law", "words"),
    [
        ([[1, 2, 3]], laws.permutations(3), "give start=1"),
        ([[0, 1.5, 2]], laws.permutations(3), "not one of 0 to 2"),
        ([[0, 1], [2], [3, 4]], laws.subsets(5, 2), r"does not hold 2 items: \[2\] at index 1"),
        ([[0, 2]], laws.without_replacement([1, 1, 0], 2), "an item of weight 0"),
        (["ab", "a\0"], laws.strings("ab", 2), "not in the alphabet"),
        ([str(uuid.UUID(int=1, version=1))], laws.uuid4(), "version other than 4"),
        (["00000000-0000-4000-c000-000000000000"], laws.uuid4(), "variant digit"),
        ([0.1, np.nan], {0.1: 1}, "not among the law's outcomes: nan"),
        ([[0, np.nan]], laws.like(np.ones((10, 2))), "holds NaN"),
    ],
)
def test_one_impossible_draw_fails(draws, law, words):
    with pytest.raises(AssertionError, match=words):
        rngbattery.testing.assert_distribution(draws, law, registry=REGISTRY)


@pytest.mark.parametrize(
    ("attempt", "error", "words"),
    [
        (lambda: check([1], {1: -1}), UsageError, "none below 0"),
        (lambda: check([1], "permutation:n=3"), UsageError, "Did you mean permutations"),
        (lambda: laws.subsets(3, 4), UsageError, "from 1 to 3"),
        (lambda: laws.without_replacement([1, 0], 2), UsageError, "from 1 to 1"),
        (lambda: laws.strings("aba", 4), UsageError, "'a' 2 times"),
        (lambda: laws.like([1.0, np.nan] * 9), InputError, "NaN"),
        (lambda: laws.like([1, 2]), UsageError, "10 draws"),
        (lambda: check([1], "like:reference=no.txt"), InputError, "cannot read"),
        (lambda: check(lambda: [0, 1], laws.permutations(3)), InputError, r"\(3,\), not \(2,\)"),
        (lambda: check(lambda: RANDOM.shuffle([0, 1]), laws.permutations(2)), InputError, "None"),
    ],
)
def test_a_mistake_gets_a_clear_error(attempt, error, words):
    with pytest.raises(error, match=words):
        attempt()


def test_one_large_shuffle_is_enough_to_judge():
    law, deck = laws.permutations(5000), np.random.default_rng(1).permutation(5000)
    assert check([deck], law, test="law").passed
    assert not check([np.append(np.sort(deck[:500]), deck[500:])], law, test="law").passed


def test_a_reference_in_a_text_file_is_as_coarse_as_its_digits(tmp_path):
    rng, path = np.random.default_rng(1), tmp_path / "reference.csv"
    np.savetxt(path, rng.normal(size=3000), "%.1f", header="x", comments="")
    assert check(rng.normal(size=3000), f"like:reference={path}", None).passed
    assert not check(rng.normal(0.3, size=3000), f"like:reference={path}", None).passed


def test_a_narrower_type_than_the_references_is_named():
    def halves(rng, size):
        return rng.random(size).astype(np.float16).astype(float)

    law = laws.like(lambda rng, size: rng.random(size))
    assert 'precision="float16"' in check(halves, law, 2000).summary
    assert check(halves, law, 2000, precision="float16").passed


def test_a_file_a_function_and_threads_give_the_same_results(tmp_path):
    law, path = pickle.loads(pickle.dumps(laws.subsets(49, 6, start=1))), tmp_path / "lotto.csv"
    np.savetxt(path, law.sample(np.random.default_rng(3), 2500), "%d", delimiter=",")
    read = rngbattery.run(path, dist=str(law), workers=2, registry=REGISTRY)
    assert read.passed
    assert read.results == check(law.sample, law, 2500, seed=3).results


class Disc(Law):
    name, noun, shape, example = "disc", "point", (2,), "disc:radius=2"

    def __init__(self, radius=1):
        self.radius = radius

    def sample(self, rng, size, power=0.5):
        points = self.radius * rng.random(size) ** power * np.exp(2j * np.pi * rng.random(size))
        return np.column_stack([points.real, points.imag])

    def screen(self, draws, source):
        rows = draws / self.radius
        return Screened(rows, {"lie outside the disc": (rows**2).sum(axis=1) > 1})

    def views(self, source):
        return [View("area", "uniform", lambda rows: (rows**2).sum(axis=1), "the area within")]


class Halves(LawTest):
    name, laws = "halves", ("disc",)

    def summarize(self, block):
        return np.bincount(self.rows(block)[:, 0] > 0, minlength=2)

    def evaluate(self, counts):
        counts = np.zeros(2) if counts is None else counts
        return Outcome(log10_p=rngbattery.pvalues.binomial(counts[0], counts.sum(), 0.5))


class DiscPlugin:
    @hookimpl
    def rngbattery_laws(self):
        return [Disc]

    @hookimpl
    def rngbattery_tests(self):
        return [Halves]


def test_a_third_party_adds_a_law_with_a_view_and_a_test():
    registry = rngbattery.Registry([DiscPlugin()])

    def failures(draw):
        report = check(draw, "disc:radius=2", 500, registry=registry, test=["law", "dist_ks"])
        return {failure.name: failure.message for failure in report.failures}

    assert not failures(Disc(2).sample)
    assert "halves" in failures(lambda rng, size: abs(Disc(2).sample(rng, size)))
    assert "lie outside the disc" in failures(Disc(2.1).sample)["law_support"]
    found = failures(functools.partial(Disc(2).sample, power=1))
    assert found["dist_ks[area]"].startswith("the area within: ")
    assert "halves" not in {r.test for r in check(["a"] * 20, {"a": 1}, registry=registry).results}
    assert rngbattery.calibrate("halves", runs=20, length=1024, registry=registry).passed
