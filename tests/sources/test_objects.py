"""Names, paths and Python objects as sources."""

import gzip
import io
import random
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from rngbattery import BatteryError
from rngbattery._model.resolution import Resolution
from sources.reading import REGISTRY, lines, read_all

COUNT = 70_000  # More than one call of a function gives.
WORDS = np.random.default_rng(10).integers(0, 2**32, 5000, np.uint32)
NORMAL = stats.norm()
MODULE = """
import numpy as np

words = np.random.default_rng(10).integers(0, 2**32, 5000, np.uint32)

def draw(rng, size):
    return rng.random(size)

def factory(seed):
    return np.random.PCG64(seed)

def fixed():
    return np.random.PCG64(5)
"""


def first(given, **flags):
    return read_all(given, limit=COUNT, step=COUNT // 7, **flags)


def pcg_words():
    return np.random.PCG64(5).random_raw(COUNT)


def python_draws(method, *args):
    draw = getattr(random.Random(5), method)
    return np.array([draw(*args) for _ in range(COUNT)])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my_source.py").write_text(MODULE)
    Path("broken_source.py").write_text("import a_module_that_is_missing")
    Path("data.bin").write_bytes(WORDS.tobytes())
    yield
    sys.modules.pop("my_source", None)


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: np.random.default_rng(5), pcg_words),
        (lambda: np.random.PCG64(5), pcg_words),
        (lambda: np.random.PCG64(5).random_raw, pcg_words),
        (lambda: np.random.default_rng(5).random, lambda: pcg_words() >> np.uint64(11)),
        (lambda: np.random.default_rng(5).uniform, lambda: pcg_words() >> np.uint64(11)),
        (lambda: np.random.default_rng(5).bytes, lambda: pcg_words().view("<u4")[:COUNT]),
        (lambda: np.random.MT19937(5), lambda: np.random.MT19937(5).random_raw(COUNT)),
        (
            lambda: np.random.RandomState(np.random.MT19937(5)),
            lambda: np.random.MT19937(5).random_raw(COUNT),
        ),
        (lambda: random.Random(5), lambda: python_draws("getrandbits", 32)),
        (lambda: random.Random(5).random, lambda: python_draws("random") * 2**53),
        (lambda: iter(pcg_words().tolist()), pcg_words),
        (lambda: pcg_words().tolist(), pcg_words),
        (lambda: REGISTRY.generator("pcg64", 5), lambda: first("pcg64", seed=5).values),
    ],
)
def test_objects_give_their_own_output(make, expected):
    assert np.array_equal(first(make()).values, expected())


def test_a_subclass_of_random_is_read_through_what_it_overrides():
    class Stuck(random.Random):
        def random(self):
            return 0.25

    class Ones(random.Random):
        def getrandbits(self, bits):
            return 2**bits - 1

    assert set(first(Stuck(1)).numbers) == {2**30}
    assert set(first(Ones(1)).numbers) == {2**32 - 1}


@pytest.mark.parametrize(
    "given",
    [
        WORDS,
        WORDS.astype(">u4"),
        WORDS.astype(float),
        np.asfortranarray(WORDS.reshape(-1, 5)),
        np.repeat(WORDS, 2)[::2],
        np.rec.fromarrays([WORDS, ["label"] * len(WORDS)]),
        WORDS.tobytes(),
        bytearray(WORDS.tobytes()),
        memoryview(WORDS),
        io.BytesIO(WORDS.tobytes()),
        io.StringIO(lines(WORDS)),
        gzip.open(io.BytesIO(gzip.compress(WORDS.tobytes()))),  # noqa: SIM115
    ],
    ids=range(12),
)
def test_data_in_memory(given):
    read = read_all(given, step=999)
    assert np.array_equal(read.values, WORDS)
    assert read.source.finite


def test_the_callers_array_is_not_changed():
    rolls = np.arange(600, dtype=np.uint8) % 6 + 1
    assert read_all(rolls).values.min() == 0
    assert rolls.min() == 1


def test_an_open_file_is_read_from_where_it_stands_and_stays_open(folder):
    with Path("data.bin").open("rb") as file:
        file.read(40)
        read = read_all(file)
        assert not file.closed
    assert np.array_equal(read.values, WORDS[10:])
    assert read.source.size == len(WORDS) - 10


def test_booleans_are_bits():
    assert read_all(np.zeros(99, bool)).resolution == Resolution(2)


@pytest.mark.parametrize(
    "given",
    [
        "py:my_source:draw",
        "py:my_source:factory",
        "py:numpy.random:default_rng",
        "py:numpy.random:RandomState",
        "py:random:Random",
        REGISTRY.get("generators", "pcg64"),
    ],
)
def test_a_drawn_seed_repeats_the_stream(folder, given):
    read = first(given)
    seed = read.source.info.seed
    assert read.source.repeatable
    assert np.array_equal(first(given, seed=seed).values, read.values)
    assert not np.array_equal(first(given, seed=seed ^ 2).values, read.values)


def test_attributes_that_take_no_seed(folder):
    assert np.array_equal(first("py:my_source:fixed").values, pcg_words())
    read = read_all("py:my_source:words", seed=1)
    assert np.array_equal(read.values, WORDS)
    assert read.source.info.seed is None
    assert "seed was not used" in read.notes


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int16])
def test_draws_pass_through_in_their_own_type(dtype):
    read = first(lambda rng, size: (9 * rng.normal(size=size)).astype(dtype), seed=5, law=NORMAL)
    info = read.source.info
    assert (info.kind, info.resolution, info.law, info.dtype) == ("sample", None, NORMAL, dtype)
    assert read.values.dtype == dtype
    assert np.array_equal(
        read.values, (9 * np.random.default_rng(5).normal(size=COUNT)).astype(dtype)
    )


def test_generators_and_transforms_under_a_law():
    uniforms = first("pcg64", seed=5, law=stats.uniform())
    assert np.array_equal(uniforms.values, REGISTRY.generator("pcg64", 5).uniforms(COUNT))
    name = next(iter(REGISTRY.all("transforms")))
    draws = read_all(name, seed=5, limit=100)
    sound = REGISTRY.generator("pcg64dxsm", 5)
    assert np.array_equal(
        draws.values, REGISTRY.transform(name).sample(sound.uniforms, 2**16)[:100]
    )


def test_a_generator_wins_over_a_file_of_its_name_but_not_over_a_path(folder):
    Path("data.bin").rename("randu")
    assert "./randu" in first("randu").notes
    assert np.array_equal(read_all(Path("randu")).values, WORDS)
    assert np.array_equal(read_all("./randu").values, WORDS)


def changes_type():
    dtypes = iter([np.uint8, np.float64])
    return lambda size: (np.arange(size) % 256 / 2).astype(next(dtypes))


@pytest.mark.parametrize(
    ("given", "flags", "complaint"),
    [
        ("mt19973", {}, "no generator or file 'mt19973'. Did you mean mt19937"),
        ("dat.bin", {}, "no such file: dat.bin. Did you mean data.bin"),
        ("nowhere/data", {}, "no such file"),
        (Path("pcg64"), {}, "no such file"),
        ("", {}, "no generator or file"),
        (".", {}, "cannot read"),
        ("py:my_source", {}, "py:module:attribute"),
        ("py:my_sourc:draw", {}, "no module 'my_sourc'.*Did you mean my_source"),
        ("py:my_source:drw", {}, "no attribute 'drw'. Did you mean draw"),
        ("py:broken_source:draw", {}, "raised ModuleNotFoundError.*a_module_that_is_missing"),
        ("pcg64", {"format": "u32"}, "--format does not apply"),
        (random.Random(1), {"bits": 8}, "--bits does not apply"),
        (WORDS, {"format": "u8"}, "--format does not apply"),
        (WORDS, {"column": 0}, "--column needs a table"),
        (42, {}, "cannot test this source, of type int"),
        ([], {}, "no numbers"),
        (["a", "b"], {}, "'a' is not a number.* base64\\.$"),
        ([1j, 2j], {}, "not real numbers"),
        ([[1, 2], [3]], {}, "not an array"),
        ([1, 2**64], {}, "64 bits"),
        (np.ma.masked_equal([1, 2, 3], 2), {}, "masked"),
        (lambda size: 1 / 0, {}, "raised ZeroDivisionError"),
        (lambda size: None, {}, "returned None"),
        (lambda size: 0.5, {}, "gave one float"),
        (lambda size: np.ones(3), {}, "numbers, and gave 3"),
        (lambda a, b, c: 0, {}, r"not \(size\) or \(rng, size\)"),
        (changes_type(), {}, "gave uint8 at first, and then float64"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_sources_get_one_clear_message(folder, given, flags, complaint):
    with pytest.raises(BatteryError, match=complaint):
        first(given, **flags)


def test_pythons_random_is_drawn_in_bulk_and_gives_its_own_doubles():
    one_by_one = random.Random(7)
    expected = [one_by_one.random() for _ in range(999)]
    assert read_all(random.Random(7).random, limit=999, raw=True).values.tolist() == expected


def test_a_module_of_generators_is_pointed_to():
    with pytest.raises(BatteryError, match="give py:random"):
        first("random")
    assert first("py:random").resolution.bits == 32
