"""The ten estimators of NIST SP 800-90B, section 6.3, in the standard's order."""

from rngbattery.plugin import EntropyEstimator
from rngbattery_builtin.entropy_estimators.collision import Collision
from rngbattery_builtin.entropy_estimators.compression import Compression
from rngbattery_builtin.entropy_estimators.lag import Lag
from rngbattery_builtin.entropy_estimators.lz78y import Lz78y
from rngbattery_builtin.entropy_estimators.markov import Markov
from rngbattery_builtin.entropy_estimators.most_common_value import MostCommonValue
from rngbattery_builtin.entropy_estimators.multi_mcw import MultiMcw
from rngbattery_builtin.entropy_estimators.multi_mmc import MultiMmc
from rngbattery_builtin.entropy_estimators.tuples import LongestRepeat, TTuple

ENTROPY_ESTIMATORS: list[type[EntropyEstimator]] = [
    MostCommonValue,
    Collision,
    Markov,
    Compression,
    TTuple,
    LongestRepeat,
    MultiMcw,
    Lag,
    MultiMmc,
    Lz78y,
]
