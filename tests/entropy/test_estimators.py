"""The fast estimators against the standard's steps, carried out one by one."""

import collections
import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rngbattery.plugin import NotApplicable, Symbols
from rngbattery_builtin.entropy_estimators import lz78y, multi_mmc, tuples
from rngbattery_builtin.entropy_estimators.bounds import upper_bound
from rngbattery_builtin.entropy_estimators.lag import Lag
from rngbattery_builtin.entropy_estimators.prediction import Scoreboard
from rngbattery_builtin.entropy_estimators.suffixes import shared_lengths

seeded = settings(max_examples=60, deadline=None, derandomize=True, database=None)


@st.composite
def sequences(draw):
    """Patterns that repeat, one after another, so that ties and late symbols are common."""
    alphabet = draw(st.sampled_from([2, 2, 3, 5, 12]))
    pattern = st.lists(st.integers(0, alphabet - 1), min_size=1, max_size=25)
    pieces = draw(st.lists(st.tuples(pattern, st.integers(6, 60)), min_size=3, max_size=6))
    values = np.concatenate([np.resize(*piece) for piece in pieces])
    return Symbols(values.astype(np.uint8), alphabet)


def entropy_of(outcomes, alphabet):
    """Of guesses that were right (True), wrong (False) or passed (None)."""
    board = Scoreboard(1)
    padded = outcomes + [False] * (-len(outcomes) % 64)
    hits, passes = (
        np.packbits([o is wanted for o in padded], bitorder="little").view("<u8")[:, None]
        for wanted in (True, None)
    )
    board.add(hits.copy(), passes.copy())
    return board.entropy(len(outcomes), alphabet)


def played(guesses, values):
    """The outcomes of following the best guesser, given each one's guess for each value."""
    scores, leader, outcomes = collections.Counter(), 0, []
    for own, value in zip(guesses, values, strict=True):
        outcomes.append(None if own[leader] is None else own[leader] == value)
        for guesser, guess in enumerate(own):
            scores[guesser] += guess == value
            if guess == value and scores[guesser] >= scores[leader]:
                leader = guesser
    return outcomes


def likeliest(followers):
    return max((count, symbol) for symbol, count in followers.items())


@seeded
@given(sequences())
def test_neighbours_among_sorted_suffixes(symbols):
    text = symbols.values.tobytes()
    suffixes = sorted(text[start:] for start in range(len(text)))
    expected = [
        next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(a))
        for a, b in itertools.pairwise(suffixes)
    ]
    assert shared_lengths(symbols).tolist() == [0, *expected, 0]


@seeded
@given(sequences(), st.sampled_from([3, 1000]))
def test_tuples_are_counted_at_every_length(symbols, lengths_a_pass):
    text, common, rare = symbols.values.tobytes(), [], []
    for length in range(1, len(text)):
        strings = len(text) - length + 1
        counts = collections.Counter(text[i : i + length] for i in range(strings)).values()
        if max(counts) >= 35:
            common.append((max(counts) / strings) ** (1 / length))
        elif max(counts) > 1:
            pairs = sum(math.comb(count, 2) for count in counts)
            rare.append((pairs / math.comb(strings, 2)) ** (1 / length))
        else:
            break
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuples, "_LENGTHS_A_PASS", lengths_a_pass)
        for estimator, chances in ((tuples.TTuple(), common), (tuples.LongestRepeat(), rare)):
            if chances:
                expected = -math.log2(upper_bound(max(chances), len(text)))
                assert estimator.estimate(symbols) == pytest.approx(expected, abs=1e-7)
            else:
                with pytest.raises(NotApplicable):
                    estimator.estimate(symbols)


@seeded
@given(sequences())
def test_lag_follows_the_best_distance(symbols):
    values = symbols.values.tolist()
    guesses = [
        [values[i - lag] if lag <= i else None for lag in range(1, 129)]
        for i in range(1, len(values))
    ]
    assert Lag().estimate(symbols) == entropy_of(played(guesses, values[1:]), symbols.alphabet)


@seeded
@given(sequences(), st.integers(1, 80))
def test_markov_models_that_run_out_of_room(symbols, room):
    values = tuple(symbols.values.tolist())
    models, pairs, guesses = collections.defaultdict(collections.Counter), [0] * 17, []
    for i in range(1, len(values)):
        own = [None] * 16
        for order in range(1, min(i, 16) + 1):
            followers = models[values[i - order : i]]
            if followers and (order == 1 or own[order - 2] is not None):
                own[order - 1] = likeliest(followers)[1]
            # Of bits, only the highest order can fill the room that the standard gives.
            unlimited = symbols.alphabet == 2 and order < 16
            if values[i] in followers or pairs[order] < room or unlimited:
                pairs[order] += values[i] not in followers
                followers[values[i]] += 1
        guesses.append(own)
    expected = entropy_of(played(guesses[1:], values[2:]), symbols.alphabet)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(multi_mmc, "_MOST_PAIRS", room)
        assert multi_mmc.MultiMmc().estimate(symbols) == expected


@settings(seeded, max_examples=150)
@given(sequences(), st.integers(16, 300))
def test_dictionary_that_runs_out_of_room(symbols, room):
    values, dictionary, outcomes = tuple(symbols.values.tolist()), {}, []
    for i in range(16, len(values)):
        contexts = [values[i - length : i] for length in range(16, 0, -1)]
        known = [likeliest(dictionary[context]) for context in contexts if context in dictionary]
        outcomes.append(bool(known) and max(known, key=lambda best: best[0])[1] == values[i])
        for context in contexts:
            if context in dictionary or len(dictionary) < room:
                dictionary.setdefault(context, collections.Counter())[values[i]] += 1
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lz78y, "_MOST_CONTEXTS", room)
        assert lz78y.Lz78y().estimate(symbols) == entropy_of(outcomes[1:], symbols.alphabet)
