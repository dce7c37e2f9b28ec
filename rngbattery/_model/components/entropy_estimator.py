"""Entropy estimators: bounds on the min-entropy of a sample."""

from typing import ClassVar


class EntropyEstimator:
    name: ClassVar[str]
    description: ClassVar[str] = ""
