"""Samplers with the faults that bug reports show. Each is sound unless `bug` is set.

CASES[name] is the sampler, its law, the number of draws, and the test that must see the fault.
"""

import math
import string
import uuid

import numpy as np

from rngbattery import laws

CASES = {}
BASE62 = string.digits + string.ascii_letters


def case(law, draws, test):
    def add(draw):
        CASES[draw.__name__] = draw, law, draws, test
        return draw

    return add


def decks(size, n):
    return np.tile(np.arange(n), (size, 1))


def shuffled(rng, size, n):
    return rng.permuted(decks(size, n), axis=1)


def swapped(cards, partner):
    """Fisher and Yates's shuffle from the top, where `partner(i)` picks the other place."""
    rows = np.arange(len(cards))
    for i in range(cards.shape[1] - 1, 0, -1):
        j = partner(i)
        cards[rows, i], cards[rows, j] = cards[rows, j], cards[rows, i]
    return cards


def spelled(indices, alphabet):
    return np.array(list(alphabet))[indices].view(f"U{indices.shape[1]}").ravel()


def lowest(keys, k):
    return np.argsort(keys, axis=1)[:, :k]


def probed(picks, n):
    """Each pick that is already taken moves on to the next free item."""
    for place in range(1, picks.shape[1]):
        while (taken := (picks[:, :place] == picks[:, place, None]).any(axis=1)).any():
            picks[taken, place] = (picks[taken, place] + 1) % n
    return picks


# Shuffles


@case(laws.permutations(20), 4000, "law_places")
def swap_with_any_place(rng, size, bug=False):
    return swapped(decks(size, 20), lambda i: rng.integers(20 if bug else i + 1, size=size))


@case(laws.permutations(1000), 30, "law_cycles")
def sattolo(rng, size, bug=False):
    return swapped(decks(size, 1000), lambda i: rng.integers(i + (not bug), size=size))


@case(laws.permutations(52), 20_000, "law_places")
def byte_modulo_place(rng, size, bug=False):
    return swapped(
        decks(size, 52), lambda i: rng.integers(256 if bug else i + 1, size=size) % (i + 1)
    )


@case(laws.permutations(300), 600, "law_cycles")
def rounded_partner(rng, size, bug=False):
    def partner(i):
        return np.rint(rng.random(size) * i).astype(int) if bug else rng.integers(i + 1, size=size)

    return swapped(decks(size, 300), partner)


@case(laws.permutations(5), 500, "law_outcomes")
def random_comparison(rng, size, bug=False):
    if not bug:
        return shuffled(rng, size, 5)
    results = []
    for _ in range(size):  # An insertion sort, whose comparisons are coin flips.
        cards = []
        for card in range(5):
            cards.insert(max(len(cards) + 1 - rng.geometric(0.5), 0), card)
        results.append(cards)
    return results


@case(laws.permutations(2000), 300, "law_order")
def keys_that_tie(rng, size, bug=False):
    return np.argsort(rng.integers(2**15 if bug else 2**60, size=(size, 2000)), kind="stable")


@case(laws.permutations(52), 3000, "law_order")
def nine_riffles(rng, size, bug=False):
    keys = rng.integers(2**9 if bug else 2**60, size=(size, 52))
    return np.argsort(np.argsort(keys, kind="stable"))


@case(laws.permutations(52), 200, "law_cycles")
def always_an_even_number_of_swaps(rng, size, bug=False):
    cards, rows = shuffled(rng, size, 52), np.arange(size)
    odd = (np.triu(cards[:, :, None] > cards[:, None, :]).sum(axis=(1, 2)) % 2) * bug
    cards[rows, 0], cards[rows, odd] = cards[rows, odd], cards[rows, 0]
    return cards


@case(laws.permutations(1009), 100, "law_adjacency")
def fixed_stride(rng, size, bug=False):
    strides, offsets = rng.integers(1, 1009, (2, size, 1))
    return (np.arange(1009) * strides + offsets) % 1009 if bug else shuffled(rng, size, 1009)


@case(laws.permutations(30), 3000, "law_adjacency")
def two_cards_stick_together(rng, size, bug=False):
    keys = rng.random((size, 30))
    stuck = (rng.random(size) < 0.1) & bug
    keys[stuck, 20] = keys[stuck, 7] + 1e-12
    return np.argsort(keys)


@case(laws.permutations(10), 3000, "law_places")
def one_deck_shuffled_again_and_again(rng, size, bug=False):
    cards, results = np.arange(10), []
    for step in swapped(decks(size, 10), lambda i: rng.integers(10 if bug else i + 1, size=size)):
        results.append(cards := cards[step])
    return results


@case(laws.permutations(52), 3000, "law_repeats")
def seed_of_18_bits(rng, size, bug=False):
    seeds = rng.integers(2**18 if bug else 2**60, size=size)
    return [np.random.default_rng(seed).permutation(52) for seed in seeds]


@case(laws.permutations(52), 100, "law_support")
def swap_that_copies(rng, size, bug=False):
    cards = shuffled(rng, size, 52)
    cards[size // 2, 0] = cards[size // 2, int(bug)]
    return cards


# Subsets


@case(laws.subsets(30, 4), 40_000, "law_inclusion")
def reservoir_off_by_one(rng, size, bug=False):
    kept = decks(size, 4)
    for item in range(4, 30):
        slot = rng.integers(item + (not bug), size=size)
        kept[slot < 4, slot[slot < 4]] = item
    return kept


@case(laws.subsets(49, 6, start=1), 1000, "law_inclusion")
def last_ball_missing(rng, size, bug=False):
    return 1 + shuffled(rng, size, 49 - bug)[:, :6]


@case(laws.subsets(200, 8), 5000, "law_spacing")
def next_free_item_on_a_collision(rng, size, bug=False):
    if not bug:
        return shuffled(rng, size, 200)[:, :8]
    return probed(rng.integers(200, size=(size, 8)), 200)


@case(laws.subsets(10**6, 10), 300, "law_spacing")
def one_from_each_stratum(rng, size, bug=False):
    if bug:
        return np.arange(10) * 10**5 + rng.integers(10**5, size=(size, 10))
    return [rng.choice(10**6, 10, replace=False) for _ in range(size)]


@case(laws.subsets(10**12, 3), 5000, "dist_repeats")
def uniform_of_20_bits_scaled(rng, size, bug=False):
    if bug:
        return [rng.choice(2**20, 3, replace=False) * 10**12 // 2**20 for _ in range(size)]
    return rng.integers(10**12, size=(size, 3))


@case(laws.subsets(40, 5), 300, "law_spacing")
def last_subset_left_out(rng, size, bug=False):
    keys = rng.random((size, 40))
    for row in range(1, size * bug):
        keys[row, np.argsort(keys[row - 1])[:5]] = 2
    return lowest(keys, 5)


@case(laws.subsets(1000, 5), 2000, "law_support")
def drawn_with_replacement(rng, size, bug=False):
    if bug:
        return [set(row) for row in rng.integers(1000, size=(size, 5)).tolist()]
    return [set(rng.choice(1000, 5, replace=False)) for _ in range(size)]


# Weighted picks

ZIPF = 1 / np.arange(1, 601)


@case(laws.without_replacement(ZIPF, 10), 1000, "law_picks")
def keys_of_weight_times_uniform(rng, size, bug=False):
    u = rng.random((size, ZIPF.size))
    return lowest(-(u * ZIPF if bug else np.log(u) / ZIPF), 10)


@case(laws.without_replacement(ZIPF, 10), 1000, "law_picks")
def later_picks_out_of_order(rng, size, bug=False):
    picks = lowest(rng.exponential(size=(size, ZIPF.size)) / ZIPF, 10)
    picks[:, 4:] = np.sort(picks[:, 4:]) if bug else picks[:, 4:]
    return picks


@case(laws.without_replacement([1, 1e-20, 2e-20, 1e-40, 0], 3), 1000, "law_outcomes")
def tiny_weights_made_equal(rng, size, bug=False):
    weights = np.array([1, 1e-20, 1e-20 if bug else 2e-20, 1e-40])
    return lowest(rng.exponential(size=(size, 4)) / weights, 3)


@case(laws.without_replacement(ZIPF[100:], 8), 3000, "law_picks")
def next_item_when_one_is_taken(rng, size, bug=False):
    if not bug:
        return lowest(rng.exponential(size=(size, 500)) / ZIPF[100:], 8)
    return probed(rng.choice(500, (size, 8), p=ZIPF[100:] / ZIPF[100:].sum()), 500)


# Labels

VOCABULARY = 1 / np.arange(1, 50_001) ** 1.1
VOCABULARY = np.random.default_rng(0).permutation(VOCABULARY / VOCABULARY.sum())
TOKENS = dict(enumerate(VOCABULARY))


def tokens(rng, size, weights):
    return rng.choice(weights.size, size, p=weights / weights.sum())


@case(TOKENS, 20_000, "law_outcomes")
def top_p_that_was_not_asked_for(rng, size, bug=False):
    rising = np.sort(VOCABULARY)
    least = rising[np.searchsorted(rising.cumsum(), 0.004)] * bug
    return tokens(rng, size, VOCABULARY * (least <= VOCABULARY))


@case(TOKENS, 30_000, "law_outcomes")
def temperature_off_by_3_percent(rng, size, bug=False):
    return tokens(rng, size, VOCABULARY ** (1.03 if bug else 1))


@case(TOKENS, 30_000, "law_outcomes")
def uniform_of_16_bits(rng, size, bug=False):
    u = rng.integers(2**16, size=size) / 2**16 if bug else rng.random(size)
    return np.searchsorted(VOCABULARY.cumsum(), u)


@case({"the": 5, "a": 3, "an": 2, "this": 0}, 500, "law_support")
def top_k_keeps_one_too_many(rng, size, bug=False):
    return np.array(["the", "a", "an", "this"])[tokens(rng, size, np.array([5, 3, 2, 0.5 * bug]))]


@case({(0, "x"): 1, (1, "x"): 2, (1, "y"): 5}, 5000, "law_outcomes")
def alias_table_with_a_stale_share(rng, size, bug=False):
    keep = np.array([3 / 8, 5 / 8 if bug else 6 / 8, 1])
    column = rng.integers(3, size=size)
    index = np.where(rng.random(size) < keep[column], column, 2)
    return [[(0, "x"), (1, "x"), (1, "y")][i] for i in index]


@case({True: 1, False: 1}, 3000, "dist_neighbours")
def coin_that_sticks(rng, size, bug=False):
    return np.cumsum(rng.random(size) < (0.4 if bug else 0.5)) % 2 == 1


# Strings


@case(laws.strings(BASE62, 16), 3000, "law_outcomes")
def byte_modulo_62(rng, size, bug=False):
    return spelled(rng.integers(256 if bug else 62, size=(size, 16)) % 62, BASE62)


@case(laws.strings("0-9", 6), 1000, "law_characters")
def code_that_never_starts_with_0(rng, size, bug=False):
    return [f"{code:06}" for code in rng.integers(10**5 * bug, 10**6, size)]


@case(laws.strings("0-9a-f", 16), 200, "law_support")
def leading_zeros_dropped(rng, size, bug=False):
    return [
        f"{code:{'' if bug else '016'}x}" for code in rng.integers(2**64, None, size, np.uint64)
    ]


@case(laws.strings(BASE62, 8), 500, "law_composition")
def no_character_twice(rng, size, bug=False):
    return spelled(
        shuffled(rng, size, 62)[:, :8] if bug else rng.integers(62, size=(size, 8)), BASE62
    )


@case(laws.strings(BASE62, 12), 500, "law_composition")
def always_a_digit(rng, size, bug=False):
    indices = rng.integers(62, size=(2 * size + 50, 12))
    return spelled(indices[(indices < 10).any(axis=1) | (not bug)][:size], BASE62)


@case(laws.strings("a-z", 20), 3000, "law_outcomes")
def letter_that_leans_on_the_one_before(rng, size, bug=False):
    steps = rng.integers(26, size=(size, 20))
    steps[(rng.random(steps.shape) < 0.04) & bug] = 7
    return spelled(steps.cumsum(axis=1) % 26, string.ascii_lowercase)


@case(laws.strings("0-9a-f", 32), 500, "dist_autocorrelation")
def low_bits_of_a_short_cycle(rng, size, bug=False):
    indices = rng.integers(16, size=size * 32)
    indices = indices & 3 | np.resize(indices[:1000], indices.size) & 12 if bug else indices
    return spelled(indices.reshape(size, 32), "0123456789abcdef")


@case(laws.uuid4(), 1000, "law_characters")
def uuid_from_two_positive_longs(rng, size, bug=False):
    halves = rng.integers(2 ** (64 - bug), size=(size, 2), dtype=np.uint64).tolist()
    return [uuid.UUID(int=high << 64 | low, version=4) for high, low in halves]


@case(laws.uuid4(), 400, "law_repeats")
def forked_workers_share_a_state(rng, size, bug=False):
    made = laws.uuid4().sample(rng, 40 * math.ceil(size / 40)).reshape(-1, 4, 10)
    return (made[:, [0, 0, 0, 0]] if bug else made).ravel()[:size]


# A reference


@case(laws.like(lambda rng, size: rng.gamma(2, size=size)), 50_000, "law_reference")
def clipped_tail(rng, size, bug=False):
    return rng.gamma(2, size=size).clip(0, 8 if bug else None).astype(np.float32)


@case(laws.like(np.random.default_rng(0).normal(size=500)), 20_000, "law_reference")
def wider_than_a_small_reference(rng, size, bug=False):
    return rng.normal(0, 1.6 if bug else 1, size)


@case(laws.like(lambda rng, size: rng.random(size)), 5000, "law_reference")
def coarser_than_the_reference(rng, size, bug=False):
    return rng.integers(2**16, size=size) / 2**16 if bug else rng.random(size)


@case(laws.like(lambda rng: "abcd"[rng.binomial(3, 0.3)]), 3000, "law_reference")
def label_of_the_reference_missing(rng, size, bug=False):
    return np.array(list("abcd"))[rng.binomial(3, 0.3, size).clip(0, 3 - bug)]


def correlated(rng, size, correlation=0.5):
    return rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], size)


@case(laws.like(correlated), 10_000, "law_reference")
def weaker_correlation(rng, size, bug=False):
    return correlated(rng, size, 0.4 if bug else 0.5)


def normalized(vectors):
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


@case(laws.like(lambda rng, size: normalized(rng.normal(size=(size, 3)))), 10_000, "law_reference")
def direction_from_a_cube(rng, size, bug=False):
    height, angle = rng.uniform(-1, 1, size), rng.uniform(0, 2 * np.pi, size)
    ring = np.sqrt(1 - height**2)
    exact = np.column_stack([ring * np.cos(angle), ring * np.sin(angle), height])
    return normalized(rng.uniform(-1, 1, (size, 3))) if bug else exact
