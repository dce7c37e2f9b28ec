"""The built-in entropy estimators."""

from rngbattery.plugin import EntropyEstimator

ENTROPY_ESTIMATORS: list[type[EntropyEstimator]] = []
