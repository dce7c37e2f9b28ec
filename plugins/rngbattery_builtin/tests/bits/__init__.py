"""Tests of single bits, of Hamming weights and of repeats."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.bits.bit_columns import BitColumns
from rngbattery_builtin.tests.bits.bit_frequency import BitFrequency
from rngbattery_builtin.tests.bits.bit_history import BitHistory
from rngbattery_builtin.tests.bits.bit_pairs import BitPairs
from rngbattery_builtin.tests.bits.duplicate_block import DuplicateBlock
from rngbattery_builtin.tests.bits.equal_neighbours import EqualNeighbours
from rngbattery_builtin.tests.bits.frequent_word import FrequentWord
from rngbattery_builtin.tests.bits.halfword_frequency import HalfwordFrequency
from rngbattery_builtin.tests.bits.halfword_gaps import HalfwordGaps
from rngbattery_builtin.tests.bits.hamming_dependence import HammingDependence
from rngbattery_builtin.tests.bits.hamming_weights import HammingWeights
from rngbattery_builtin.tests.bits.long_runs import LongRuns
from rngbattery_builtin.tests.bits.repeated_words import RepeatedWords
from rngbattery_builtin.tests.bits.short_lags import ShortLags
from rngbattery_builtin.tests.bits.word_frequency import WordFrequency
from rngbattery_builtin.tests.bits.word_remainders import WordRemainders
from rngbattery_builtin.tests.bits.xor_weight import XorWeight

TESTS: list[type[Test]] = [
    BitFrequency,
    EqualNeighbours,
    DuplicateBlock,
    WordFrequency,
    BitHistory,
    BitPairs,
    BitColumns,
    RepeatedWords,
    FrequentWord,
    HammingDependence,
    XorWeight,
    HalfwordFrequency,
    HalfwordGaps,
    ShortLags,
    LongRuns,
    HammingWeights,
    WordRemainders,
]
